import type { ScanView } from '../../design/circuit/scan-cut.js';
import { storageGates } from '../../design/clocking/registers.js';
import type { Setting } from '../../design/clocking/settings.js';
import { Hold, type ScanPlan } from './plan.js';

/** How the tester gets at the design. Inputs are written `NAME=VALUE`, as the options take them. */
export interface ScanSummary {
  /** Without chains, flip-flops are taken to be set and read directly. */
  readonly style: 'chains' | 'assumed-full-scan';
  /** The flip-flops that patterns name. */
  readonly scanned: number;
  /** `length` is the number of shifts that load it. */
  readonly chains: readonly { readonly input: string; readonly output: string; readonly length: number }[];
  readonly clocks: readonly string[];
  readonly resets: readonly string[];
  readonly scanEnables: readonly string[];
  readonly held: readonly string[];
  /** Where there are any: the other inputs that have a fixed value only while the chains shift. */
  readonly shiftHolds?: readonly string[];
  /** Where there are any: the scan cells that every pattern loads alike, and the cells that the set-up fixes. */
  readonly heldCells?: readonly string[];
  readonly fixed?: readonly string[];
  readonly setupCycles?: number;
  /** From timing constraints: each clock's period in nanoseconds, and the number of false and multicycle paths. */
  readonly periods?: Readonly<Record<string, number>>;
  readonly exceptions?: number;
  /** How many outputs and flip-flops the tester ignores. */
  readonly masked: number;
  readonly violations: readonly {
    readonly rule: string;
    readonly message: string;
    readonly names: readonly string[];
  }[];
}

export function summarizeScan(view: ScanView, plan: ScanPlan): ScanSummary {
  const { design } = view;
  const { heldCells = [], fixed = [], setup, speed } = plan;
  const { inputs, outputs, netNames } = design;
  const written = ({ input, value }: Setting): string => `${netNames[inputs[input]]}=${'01X'[value]}`;
  const isControl = new Set([...plan.clocks, ...plan.resets].map(({ input }) => input));
  const shiftHolds = Array.from(plan.shift, (value, input) => ({ input, value })).filter(
    ({ input, value }) =>
      value !== plan.held[input] && value !== Hold.Free && !plan.scanEnables.some((it) => it.input === input),
  );
  const holds = Array.from(plan.held, (value, input) => ({ input, value }));
  const constants = Array.from(fixed, (value, input) => ({ input, value })).filter(({ value }) => value < Hold.Unknown);
  function ofCells(settings: readonly Setting[]): string[] {
    const storage = storageGates(view);
    return settings.map(({ input, value }) => `${storage[input - inputs.length].name}=${'01X'[value]}`);
  }
  return {
    style: plan.chains.length > 0 ? 'chains' : 'assumed-full-scan',
    scanned: plan.isScanned.reduce((count, flag) => count + flag, 0),
    chains: plan.chains.map(({ input, output, stages }) => ({
      input: netNames[inputs[input]],
      output: netNames[outputs[output]],
      length: stages.length,
    })),
    clocks: plan.clocks.map(written),
    resets: plan.resets.map(written),
    scanEnables: plan.scanEnables.map(written),
    held: holds.filter(({ input, value }) => value !== Hold.Free && !isControl.has(input)).map(written),
    ...(shiftHolds.length > 0 && { shiftHolds: shiftHolds.map(written) }),
    ...(heldCells.length > 0 && { heldCells: ofCells(heldCells) }),
    ...(constants.length > 0 && { fixed: ofCells(constants) }),
    ...(setup && { setupCycles: setup.length }),
    ...(speed && {
      periods: Object.fromEntries(plan.clocks.map(({ input }, at) => [netNames[inputs[input]], speed.periods[at]])),
      exceptions: speed.exceptions.length,
    }),
    masked: plan.isMasked.reduce((count, flag) => count + flag, 0),
    violations: plan.violations,
  };
}
