// The options that choose faults: a list of them, or one on the command line.
import type { Command } from 'commander';
import { type FaultFile, MODELS, type RunOptions } from '../index.js';
import { CIRCUIT_HELP } from './circuit.js';
import type { RunFlags } from './options.js';
import { warn } from './print.js';
import {
  choices,
  collectList,
  collectPath,
  onePath,
  parsePercent,
  parseShare,
  parseVolts,
  parseWholeNumber,
} from './values.js';

const FAULTS = 'Fault options:';
const PER_MODEL = 'Options of single models:';

const LIBRARY_FLAGS: readonly (keyof RunOptions & keyof RunFlags)[] = [
  'model',
  'faults',
  'sample',
  'seed',
  'maxFanin',
  'coneInputs',
  'maxFanout',
  'bridgeKind',
  'feedback',
  'launch',
  'steadyInputs',
  'spice',
  'tech',
  'vdd',
  'resistances',
  'robust',
  'capacitances',
  'yield',
  'openConfidence',
  'detect',
  'twoThresholds',
  'threads',
];

/** The flags that the library takes under the same name. */
export function runOptions(flags: RunFlags): RunOptions {
  return { ...Object.fromEntries(LIBRARY_FLAGS.map((name) => [name, flags[name]])), onWarning };
}

const warned = new Set<string>();

/** A command may read one file several times. */
export function onWarning(message: string): void {
  if (!warned.has(message)) warn(message);
  warned.add(message);
}

export function addFaultOptions(command: Command): void {
  command
    .optionsGroup(FAULTS)
    .option('--model <names>', `fault models, comma-separated: ${choices(MODELS, 'stuck-at')}`, collectList)
    .option(
      '--faults <file>',
      'work on this list; with several models repeatable, and also MODEL=FILE',
      collectFaultFile,
    )
    .option('--sample <n>', 'work on this many faults of each model, drawn at random', parseWholeNumber)
    .optionsGroup(PER_MODEL)
    .option('--max-fanin <n>', 'gate-exhaustive: the widest gate enumerated (default: 12)', parseWholeNumber)
    .option('--max-fanout <n>', 'x-fault: the widest stem enumerated (default: 6)', parseWholeNumber)
    .option('--bridge-kind <kind>', 'bridge: what a bare pair is: four-way (default), and, or, dom, dom0, dom1')
    .option('--no-feedback', 'bridge, resistive-bridge: leave out pairs that close a loop')
    .option('--launch <mode>', 'transition, stuck-open: what makes the second state: capture (default), shift')
    .option('--steady-inputs', 'transition, stuck-open: the primary inputs do not change between the cycles')
    .option('--robust', 'stuck-open: only tests that no hazard can spoil')
    .option(
      '--capacitances <file>',
      'stuck-open: SPEF or a list of wire capacitances, to flag charge sharing',
      onePath,
    );
  addLineOptions(command, 'stuck-open, resistive-bridge');
}

/** What the commands that make or grade patterns take as well. */
export function addDetectionOptions(command: Command): void {
  command
    .optionsGroup(FAULTS)
    .option('--detect <n>', 'detect each fault with this many different patterns (default: 1)', parseWholeNumber)
    .option('--yield <share>', 'give the defect level for this yield, such as 0.9 or 90%', parseShare)
    .optionsGroup(PER_MODEL)
    .option('--two-thresholds', 'resistive-bridge: a pin may read either value between two thresholds')
    .option(
      '--open-confidence <percent>',
      'open: choose --detect so that all floating wires are found this surely',
      parsePercent,
    );
}

/** The arguments of `explain` and `cnf`, and the options that say how to read the fault. */
export function addOneFault(command: Command): void {
  const oneCycle = MODELS.filter((model) => model !== 'transition' && model !== 'stuck-open');
  command
    .argument('<circuit>', CIRCUIT_HELP)
    .argument(
      '<fault...>',
      'a line of a fault list, such as SITE sa0; a SITE is a net, a cell pin, or NET/K for input K of its gate',
    )
    .optionsGroup(FAULTS)
    .option('--model <name>', `${oneCycle.join(', ')} (default: the one that the fault's form shows)`);
  addLineOptions(command, 'resistive-bridge');
}

function addLineOptions(command: Command, electricalModels: string): void {
  command
    .optionsGroup(PER_MODEL)
    .option('--cone-inputs <k>', 'pseudo-functional: the most inputs of a cone (default: 4)', parseWholeNumber)
    .option('--spice <file>', `${electricalModels}: SPICE or CDL subcircuits of the cells; repeatable`, collectPath)
    .option('--tech <file>', `${electricalModels}: a technology file`, onePath)
    .option('--vdd <volts>', "resistive-bridge: the supply during the test (default: the technology's)", parseVolts)
    .option('--resistances <file>', 'resistive-bridge: a table of critical resistances', onePath);
}

/** A path may hold `=` too, so only a model's name counts as a prefix. */
function collectFaultFile(text: string, earlier: FaultFile[] = []): FaultFile[] {
  const model = MODELS.find((name) => text.startsWith(`${name}=`));
  return [...earlier, model ? { model, file: text.slice(model.length + 1) } : text];
}
