import type { CellType } from './cell-type.js';

/** On a pin, in place of a net. */
export const UNCONNECTED = -1;

/**
 * A flat netlist of cells, as a reader found it. A net may have no driver or several: `elaborate` judges that.
 * Levels of hierarchy are joined by `/` in names, and a bit of a bus is `name[3]`. No name holds a blank.
 */
export interface Netlist {
  /** The top module's name. */
  readonly name: string;
  readonly file: string;
  /** A net with several names is called after its input port, or else an output port, or else its topmost name. */
  readonly netNames: readonly string[];
  /** Every name of every net. */
  readonly netByName: ReadonlyMap<string, number>;
  /** In the order of the module's header. */
  readonly ports: readonly Port[];
  /** The bits of ports that are supplies. They are left out of `ports`, unless their bus carries signals too. */
  readonly supplies?: readonly Supply[];
  /** In declared order, depth first. A constant is an unnamed instance of a type whose output is that constant. */
  readonly instances: readonly Instance[];
  /** Fillers, taps and the like that no library describes. They have no pins, and only a writer needs them. */
  readonly physical?: readonly Instance[];
}

export interface Port {
  readonly name: string;
  readonly direction: 'input' | 'output' | 'inout';
  /** For a bus: its left and right index. */
  readonly range?: readonly [number, number];
  /** From left to right. Two ports may share a net. */
  readonly nets: readonly number[];
  readonly line: number;
}

export interface Supply {
  readonly name: string;
  /** The port of the Verilog module that it is a bit of. */
  readonly port?: string;
  /** Absent where the design does not tell, or does not depend on it. */
  readonly level?: 0 | 1;
}

/** An instance of a module. */
export interface Scope {
  readonly module: string;
  /** The instance names from the top down to it; empty for the top. */
  readonly path: readonly string[];
}

export interface Instance {
  /** Within its scope. Absent for an assignment, a constant or an unnamed gate, which have one output. */
  readonly name?: string;
  /** Whether a name like `u[3]` is that of an array's member, and no escaped name. */
  readonly isArrayMember?: boolean;
  /** Shared by all that are in it. */
  readonly scope: Scope;
  /** Shared by all of its kind, wherever possible: work is done once for each object. */
  readonly type: CellType;
  /** The net on each of the type's pins. */
  readonly nets: readonly number[];
  /** Its power pins that are connected. */
  readonly power?: readonly PowerConnection[];
  /** For a storage cell: its state at power-up, where the netlist gives one. */
  readonly initial?: 0 | 1;
  readonly file: string;
  readonly line: number;
}

export interface PowerConnection {
  readonly pin: string;
  /** The net's topmost name, or its constant level. */
  readonly net: string | 0 | 1;
}

/** The inverse of `bitNames`, for one name. */
export function busBitOf(name: string): { bus: string; index: number } | undefined {
  const match = /^(.+)\[(-?\d+)\]$/.exec(name);
  return match ? { bus: match[1], index: Number(match[2]) } : undefined;
}

/** The places of some pins, by the name of their bus, or by their own where they are in none. */
export function busesOf(pins: readonly { readonly name: string }[]): Map<string, number[]> {
  const buses = new Map<string, number[]>();
  for (const [place, { name }] of pins.entries()) {
    const bus = busBitOf(name)?.bus ?? name;
    if (!buses.get(bus)?.push(place)) buses.set(bus, [place]);
  }
  return buses;
}

/** The names of a port's bits, from left to right. */
export function bitNames({ name, range }: Pick<Port, 'name' | 'range'>): string[] {
  if (!range) return [name];
  const [left, right] = range;
  return Array.from(
    { length: Math.abs(left - right) + 1 },
    (_, at) => `${name}[${left + Math.sign(right - left) * at}]`,
  );
}
