// Where memory may run short, the program runs in a second process. That one can be given flags, and when Node aborts
// it, which no program can catch, the first is left to say why.
import { statSync } from 'node:fs';
import { createRequire } from 'node:module';
import { addressSpace, hasNodeFlag, largestMemory, memoryAdvice, SMALL_MEMORIES_FLAG } from '../base/util/machine.js';
import { PAGE_BYTES } from '../base/util/wasm.js';
import { ExitCode } from './exit-code.js';
import { releaseTerminal, STOP_SIGNALS, signalsToIgnore } from './signals.js';

/** Reading so much takes far longer than starting a second Node. */
const LARGE_INPUT_BYTES = 32e6;
const GZIP_RATIO = 8;
const PARENT_CHECK_MS = 250;

export function needsRelaunch(): boolean {
  return Number.isFinite(addressSpace()) || hasNodeFlag('--max-old-space-size') || process.argv.slice(2).some(isLarge);
}

function isLarge(word: string): boolean {
  try {
    const size = statSync(word, { throwIfNoEntry: false })?.size ?? 0;
    return size * (word.endsWith('.gz') ? GZIP_RATIO : 1) > LARGE_INPUT_BYTES;
  } catch {
    return false;
  }
}

/** In the second process: arranges that it ends if the first is killed, and returns true. */
export function followParent(): boolean {
  const parent = Number(process.env.DCHAIN_PARENT);
  if (!parent) return false;
  // A Slurm job inherits the environment.
  delete process.env.DCHAIN_PARENT;
  setInterval(() => process.ppid === parent || process.exit(ExitCode.Interrupted), PARENT_CHECK_MS).unref();
  return true;
}

/** `runHere` is for a machine that allows no second process. */
export function relaunch(runHere: () => void): void {
  const { spawn }: typeof import('node:child_process') = createRequire(process.execPath)('node:child_process');
  const child = spawn(process.execPath, [...addressFlags(), ...process.execArgv, ...process.argv.slice(1)], {
    stdio: 'inherit',
    // The C library would reserve 64 MB for every thread that allocates.
    env: {
      ...(Number.isFinite(addressSpace()) && { MALLOC_ARENA_MAX: '2' }),
      ...process.env,
      DCHAIN_PARENT: `${process.pid}`,
    },
  });
  if (child.pid === undefined) return void child.on('error', runHere);
  process.on('exit', releaseTerminal);
  const ignored = signalsToIgnore();
  for (const signal of STOP_SIGNALS) process.on(signal, () => ignored.includes(signal) || child.kill(signal));
  child.on('exit', (code, signal) => {
    process.exitCode = code ?? reportDeath(signal as NodeJS.Signals);
  });
}

function addressFlags(): string[] {
  if (!Number.isFinite(addressSpace()) || !process.allowedNodeEnvironmentFlags.has(SMALL_MEMORIES_FLAG)) return [];
  // The second keeps CaDiCaL, which declares its own memory, from reserving all that is left.
  return [SMALL_MEMORIES_FLAG, `--wasm-max-mem-pages=${Math.floor(largestMemory() / PAGE_BYTES)}`];
}

function reportDeath(signal: NodeJS.Signals): ExitCode {
  if (STOP_SIGNALS.includes(signal)) return ExitCode.Interrupted;
  if (signal === 'SIGKILL') {
    console.error('error: the run was killed, as the system does at a limit on memory or CPU time. Ask for more');
    return ExitCode.BadInput;
  }
  const isLimited = Number.isFinite(addressSpace());
  if (signal !== 'SIGABRT' && signal !== 'SIGTRAP' && !isLimited) {
    console.error(`internal error: Node ended with ${signal}`);
    return ExitCode.InternalError;
  }
  const heap = "Raise the limit of Node's heap with NODE_OPTIONS=--max-old-space-size=MB";
  const advice = isLimited ? [memoryAdvice(), ...(hasNodeFlag('--max-old-space-size') ? [heap] : [])] : [heap];
  console.error(`error: Node gave up (${signal}), as it does when it is out of memory. ${advice.join('. ')}`);
  return ExitCode.BadInput;
}
