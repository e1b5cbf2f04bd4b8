import type { Setting } from '../../design/clocking/settings.js';
import type { StilTemplate } from '../protocol/pattern-set.js';
import type { Speed } from '../timing/speed.js';

/** What an input is held at. The first three are the values of `Bit`. */
export enum Hold {
  Zero,
  One,
  Unknown,
  Free,
}

/** One step of a chain. */
export interface Stage {
  /** -1 where a lock-up latch alone takes a step, and holds nothing that a pattern names. */
  readonly flipFlop: number;
  /** Whether it holds the complement of what went into the chain. */
  readonly isInverted: boolean;
  /** A latch after the flip-flop that is closed while the clocks are off. What it holds is shifted out in its place. */
  readonly slave?: { readonly latch: number; readonly isInverted: boolean };
}

export interface Chain {
  /** Indices of a primary input and a primary output. */
  readonly input: number;
  readonly output: number;
  /** From the scan input on. Before the first pulse, the output shows the last. */
  readonly stages: readonly Stage[];
  /** Whether what comes out is the complement of what went in. */
  readonly isInverted: boolean;
}

export type Rule =
  | 'floating-net'
  | 'open-control-pin'
  | 'uncontrolled-clock'
  | 'clock-glitch'
  | 'uncontrolled-reset'
  | 'clock-as-data'
  | 'not-in-chain'
  | 'latch'
  | 'shift-race'
  | 'shift-contention'
  | 'broken-chain'
  | 'clock-crossing'
  | 'masked-scan-output'
  | 'shift-needs-known-state'
  | 'combinational-loop';

/** The nets, pins or cells that break one design rule. */
export interface Violation {
  readonly rule: Rule;
  /** What it means for the test. */
  readonly message: string;
  readonly names: readonly string[];
}

/**
 * How a tester gets at a design. With chains, a pattern is: shift, set the inputs, read the outputs, pulse
 * clocks or resets, and shift. Without, flip-flops are taken to be set and read directly, and no clock pulses.
 */
export interface ScanPlan {
  /** By primary input: its `Hold` in the usual procedure. A clock is held at its off value. */
  readonly held: Uint8Array;
  /** The same in any procedure: only what the user holds, the clocks and the resets. */
  readonly alwaysHeld: Uint8Array;
  /** By primary input: its `Hold` while the chains shift. */
  readonly shift: Uint8Array;
  /** Each with its off value, its active value and its active value. */
  readonly clocks: readonly Setting[];
  readonly resets: readonly Setting[];
  readonly scanEnables: readonly Setting[];
  /** Those of the clocks that pulse in a shift. */
  readonly shiftClocks: readonly Setting[];
  /** By clock: a number that balanced ones share. */
  readonly clockGroups: readonly number[];
  /** Whether what a scanned cell loads can depend on the skew between two groups. */
  readonly hasCrossings: boolean;
  /** Whether some cell follows its predecessor only by function, so that a simulator needs known values in the chain. */
  readonly needsWarmUp: boolean;
  /** Whether the usual procedure holds an input, such as a test mode, to keep latches transparent. */
  readonly opensLatches?: boolean;
  readonly chains: readonly Chain[];
  /** By flip-flop. The state of any other is unknown, and patterns do not name it. */
  readonly isScanned: Uint8Array;
  /** By flip-flop: its `Edge`, and whether its clock passes any logic but buffers. */
  readonly edge: Uint8Array;
  readonly isGated: Uint8Array;
  /** By primary output, then by flip-flop: 1 if the tester ignores it. */
  readonly isMasked: Uint8Array;
  /** Gates that must be 0 in every pattern: bus clashes, and asynchronous pins that no held input keeps inactive. */
  readonly forbidden: readonly number[];
  /** The bus clashes among them. */
  readonly clashes: readonly number[];
  /** By site: 1 if a chain cannot shift with it stuck at either value. */
  readonly isShiftSite: Uint8Array;
  /** Each `site * 2 + value` that keeps a lock-up latch closed. */
  readonly closesLatch: ReadonlySet<number>;
  readonly violations: readonly Violation[];
  /** By input of the view: its `Bit` if the set-up fixes it for the whole test, and otherwise unknown. */
  readonly fixed?: Uint8Array;
  /** Scan cells that every pattern loads with one value, each by its input of the view. */
  readonly heldCells?: readonly Setting[];
  readonly setup?: readonly SetupCycle[];
  readonly template?: StilTemplate;
  readonly speed?: Speed;
}

/** A cycle before the first load. The inputs are set, the outputs are read, and then some inputs pulse. */
export interface SetupCycle {
  /** By input and by output: `0`, `1` or `X`. */
  readonly inputs: string;
  readonly outputs: string;
  /** Each goes to its other level and back. */
  readonly pulses: readonly number[];
}

/** The user's say. Inputs and outputs are by index; what is given replaces what would be found. */
export interface ScanChoices {
  readonly holds: readonly Setting[];
  readonly masks: readonly number[];
  readonly clocks?: readonly OpenSetting[];
  readonly resets?: readonly OpenSetting[];
  readonly scanEnables?: readonly OpenSetting[];
  /** Groups of clock inputs whose trees are balanced against each other. */
  readonly balanced?: readonly (readonly number[])[];
  /** Ignores the chains that there are. */
  readonly fullScan?: boolean;
  /** As in a `ScanPlan`. */
  readonly fixed?: Uint8Array;
  readonly heldCells?: readonly Setting[];
  /** From a procedure file: the inputs' values while the chains shift, and the outputs at the chains' ends. */
  readonly shiftHolds?: readonly Setting[];
  readonly scanOutputs?: readonly number[];
}

/** Where the value is left out, the design decides it. */
export type OpenSetting = Pick<Setting, 'input'> & Partial<Setting>;
