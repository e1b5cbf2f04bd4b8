/** The supply nodes of every network, whatever its file calls them. No other node's name holds a blank. */
export const VDD = 'supply vdd';
export const GND = 'supply gnd';

export interface Transistor {
  readonly name: string;
  readonly isP: boolean;
  readonly gate: string;
  /** Source and drain, in no order. */
  readonly ends: readonly [string, string];
  /** In micrometres. Parallel fingers are one transistor, of their whole width. */
  readonly width: number;
  readonly length: number;
}

/** A cell's transistors. Its pins are the nodes of their names, in lower case. */
export interface Subcircuit {
  readonly name: string;
  readonly transistors: readonly Transistor[];
}

/** A SPICE library: subcircuits by their names in lower case. */
export type Subcircuits = ReadonlyMap<string, Subcircuit>;

export function otherEnd({ ends }: Transistor, node: string): string {
  return ends[0] === node ? ends[1] : ends[0];
}

/** Joins transistors that have one gate and the same ends, keeping the sum of their W/L. */
export function mergeFingers(transistors: readonly Transistor[]): Transistor[] {
  const merged = new Map<string, Transistor>();
  for (const next of transistors) {
    const key = [next.isP, next.gate, ...next.ends.toSorted()].join('\n');
    const first = merged.get(key);
    merged.set(key, first ? { ...first, width: first.width + (next.width * first.length) / next.length } : next);
  }
  return [...merged.values()];
}
