// How patterns are applied, as plain data: all that a tester format needs to know of a design.
import type { ScanView } from '../../design/circuit/scan-cut.js';
import { storageGates } from '../../design/clocking/registers.js';
import type { Setting } from '../../design/clocking/settings.js';
import { bitNames, type Supply } from '../../design/netlist/netlist.js';
import type { ScanPlan, SetupCycle } from '../rules/plan.js';
import { pulsedInputs } from './columns.js';

/** By `Hold`. */
const HOLD_CHARACTERS = '01X-';

/**
 * A pattern is a load, some cycles, and an unload. In a shift or a cycle the inputs are set, the outputs are
 * read, and then some inputs pulse together. Without chains, the cells are taken to be set and read directly.
 */
export interface Protocol {
  /** The primary inputs and outputs, and the scanned flip-flops' instances, each in the order of a pattern's columns. */
  readonly inputs: readonly string[];
  readonly outputs: readonly string[];
  readonly cells: readonly string[];
  /** The names of those inputs and outputs that are bits of inout ports. */
  readonly bidirectional: ReadonlySet<string>;
  /** Ports that are no signals, but that a pattern file may name. */
  readonly supplies?: readonly Supply[];
  /** A character for each input, in every cycle and in every shift: `0`, `1`, `X`, or `-` if it is free. */
  readonly held: string;
  readonly shift: string;
  /** With their off values. There are none without chains. */
  readonly clocks: readonly Setting[];
  readonly shiftClocks: readonly Setting[];
  /** The clocks and then the resets, with the values that they rest at. */
  readonly pulsed: readonly Setting[];
  /** Whether the chains must be filled with known values before anything is compared. */
  readonly needsWarmUp: boolean;
  readonly chains: readonly ProtocolChain[];
  readonly setup?: readonly SetupCycle[];
}

export interface ProtocolChain {
  readonly input: number;
  readonly output: number;
  /** From the scan input on. `cell` is -1 where a stage holds nothing that a pattern names. */
  readonly stages: readonly { readonly cell: number; readonly isInverted: boolean }[];
  readonly isInverted: boolean;
}

export function protocolOf(view: ScanView, plan: ScanPlan): Protocol {
  const { inputs, outputs, netNames, layer } = view.design;
  const cells: string[] = [];
  const cellOf = storageGates(view).map(({ name }, flipFlop) => (plan.isScanned[flipFlop] ? cells.push(name) - 1 : -1));
  const spell = (holds: Uint8Array): string => Array.from(holds, (hold) => HOLD_CHARACTERS[hold]).join('');
  return {
    inputs: Array.from(inputs, (net) => netNames[net]),
    outputs: Array.from(outputs, (net) => netNames[net]),
    cells,
    bidirectional: new Set(layer?.netlist.ports.filter(({ direction }) => direction === 'inout').flatMap(bitNames)),
    supplies: layer?.netlist.supplies,
    held: spell(plan.alwaysHeld),
    shift: spell(plan.shift),
    clocks: plan.chains.length > 0 ? plan.clocks : [],
    shiftClocks: plan.shiftClocks,
    pulsed: pulsedInputs(plan),
    needsWarmUp: plan.needsWarmUp,
    setup: plan.setup,
    chains: plan.chains.map(({ input, output, stages, isInverted }) => ({
      input,
      output,
      isInverted,
      stages: stages.map((stage) => ({ cell: cellOf[stage.flipFlop] ?? -1, isInverted: stage.isInverted })),
    })),
  };
}
