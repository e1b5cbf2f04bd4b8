// A handler runs only between turns of the event loop. So until there is work to save, signals keep their default
// action, which ends the process at once even while it reads a netlist or enumerates faults.
import { ExitCode } from './exit-code.js';
import { STOP_SIGNALS, signalsToIgnore } from './signals.js';

/** npm passes on a Ctrl-C that the terminal has already sent, so a repeat this soon is not a second request. */
const ECHO_MS = 1000;
/** The others are warnings, which may repeat by themselves or come ahead of a SIGTERM. */
const INSISTING: readonly NodeJS.Signals[] = ['SIGINT', 'SIGTERM'];

const controller = new AbortController();
const handled = new Set<NodeJS.Signals>();
let isCatching = false;
let firstAsked: number | undefined;

/** Takes over the signals whose default action is wrong from the start. That of SIGUSR1 is to open Node's debugger. */
export function prepareSignals(): void {
  for (const signal of signalsToIgnore()) handle(signal, () => {});
  if (STOP_SIGNALS.includes('SIGUSR1')) handle('SIGUSR1', interrupt);
}

/** From now on a signal aborts `interruption()`, and cannot end the process in the middle of a set of files. */
export function catchSignals(): void {
  isCatching = true;
  for (const signal of STOP_SIGNALS) handle(signal, interrupt);
}

export function interruption(): AbortSignal {
  return controller.signal;
}

function handle(signal: NodeJS.Signals, listener: NodeJS.SignalsListener): void {
  if (!handled.has(signal)) process.on(signal, listener);
  handled.add(signal);
}

/** Asking a second time ends the process at once. */
function interrupt(signal: NodeJS.Signals): void {
  if (!isCatching) process.exit(ExitCode.Interrupted);
  if (INSISTING.includes(signal)) {
    firstAsked ??= Date.now();
    if (Date.now() - firstAsked > ECHO_MS) process.exit(ExitCode.Interrupted);
  }
  controller.abort();
}
