/** What an input is held at. The first three are the values of `Bit`. */
export enum Hold {
  Zero,
  One,
  Unknown,
  Free,
}

/** The edge of a clock pulse on which a flip-flop loads. */
export enum Edge {
  None,
  Leading,
  Trailing,
}

/** What can move a clock pin while the clocks are on, the worst last. */
export enum Glitch {
  None,
  FromState,
  FromClock,
}

/** A primary input, by its index, and a value of it. */
export interface Setting {
  readonly input: number;
  readonly value: number;
}

/** One step of a chain. */
export interface Stage {
  /** -1 where a lock-up latch alone takes a step, and holds nothing that a pattern names. */
  readonly flipFlop: number;
  /** Whether it holds the complement of what went into the chain. */
  readonly isInverted: boolean;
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
  | 'shift-contention';

/** The nets, pins or cells that break one design rule. */
export interface Violation {
  readonly rule: Rule;
  /** What it means for the test. */
  readonly message: string;
  readonly names: readonly string[];
}

/**
 * How a tester gets at a design. With chains, a pattern is: shift, set the inputs, read the outputs, pulse every
 * clock together, shift. Without, flip-flops are taken to be set and read directly, and no clock pulses.
 */
export interface ScanPlan {
  /** By primary input: its `Hold` in every pattern. A clock is held at its off value. */
  readonly held: Uint8Array;
  /** By primary input: its `Hold` while the chains shift. */
  readonly shift: Uint8Array;
  /** Each with its off value, its active value and its active value. */
  readonly clocks: readonly Setting[];
  readonly resets: readonly Setting[];
  readonly scanEnables: readonly Setting[];
  readonly chains: readonly Chain[];
  /** By flip-flop. The state of any other is unknown, and patterns do not name it. */
  readonly isScanned: Uint8Array;
  /** By flip-flop: its `Edge`, and whether its clock passes any logic but buffers. */
  readonly edge: Uint8Array;
  readonly isGated: Uint8Array;
  /** By flip-flop in a chain: its `Glitch`. */
  readonly glitch: Uint8Array;
  /** By primary output, then by flip-flop: 1 if the tester ignores it. */
  readonly isMasked: Uint8Array;
  /** Gates that must be 0 in every pattern: bus clashes, and asynchronous pins that no held input keeps inactive. */
  readonly forbidden: readonly number[];
  /** By site: 1 if a chain cannot shift with it stuck at either value. */
  readonly isShiftSite: Uint8Array;
  /** Each `site * 2 + value` that keeps a lock-up latch closed. */
  readonly closesLatch: ReadonlySet<number>;
  readonly violations: readonly Violation[];
}

/** The user's say. Inputs and outputs are by index; what is given replaces what would be found. */
export interface ScanChoices {
  readonly holds: readonly Setting[];
  readonly masks: readonly number[];
  readonly clocks?: readonly OpenSetting[];
  readonly resets?: readonly OpenSetting[];
  readonly scanEnables?: readonly OpenSetting[];
  /** Ignores the chains that there are. */
  readonly fullScan?: boolean;
}

/** Where the value is left out, the design decides it. */
export type OpenSetting = Pick<Setting, 'input'> & Partial<Setting>;
