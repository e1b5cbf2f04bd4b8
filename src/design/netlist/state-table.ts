// Finds the flip-flop or latch that a table of transitions describes: a Liberty statetable, or a Verilog primitive.
// Only changes between 0 and 1 count. What a table says about x merely makes a simulator less pessimistic.
import type { Storage } from './cell-type.js';
import { choose, constant, type Logic, named, or, UNKNOWN } from './logic.js';
import { namesRead } from './storage.js';
import { literal, MAX_VARIABLES, Space, type Table } from './truth-table.js';

export const MAX_TABLE_INPUTS = MAX_VARIABLES - 1;
export const MAX_TABLE_ROWS = 4096;

/** In the masks, bit K stands for input K, and the bit after the last input for the present state. */
export interface Row {
  /** The row matches if the bits in `care` are as in `levels` after the change. */
  readonly care: number;
  readonly levels: number;
  /** The inputs to whose rise and fall it answers. */
  readonly rises: number;
  readonly falls: number;
  readonly result: 0 | 1 | 'hold' | 'unknown';
}

export type TableMeaning =
  | { readonly logic: Logic }
  /** `gaps` are the inputs for some change of which the table gives no value, and the state is taken to stay. */
  | { readonly storage: Storage; readonly gaps: readonly string[] };

/** The first row that matches counts. Undefined if the state changes on more than one edge. */
export function meaningOfTable(
  inputs: readonly string[],
  state: string,
  rows: readonly Row[],
): TableMeaning | undefined {
  return new Transitions(inputs, state, rows).meaning();
}

/** Logic that is 1 in `ones` and unknown in `unknown`. It may be anything in `free`. */
export function partialLogic(space: Space, ones: Table, unknown: Table, free: Table = 0n): Logic {
  if ((unknown & ~free) === 0n) return space.logic(ones, free);
  if ((unknown | free) === space.all) return UNKNOWN;
  return choose(space.logic(unknown, free), UNKNOWN, space.logic(ones, free | unknown));
}

const NO_VALUE = -1;
const OPPOSITE = { L: 'H', H: 'L', X: 'X' } as const;

/** A point is a value for each input and for the state, as in a row's masks. */
class Transitions {
  private readonly space: Space;
  private readonly stateBit: number;
  /** By point and input: the state after that input has changed to its level in the point. */
  private readonly results: Int8Array;
  private readonly isReached: Uint8Array;
  /** Where the inputs alone make the state 0, 1 or unknown, and where it can be either. */
  private readonly regions: Record<'L' | 'H' | 'X' | 'hold', Table>;

  constructor(
    private readonly inputs: readonly string[],
    private readonly state: string,
    rows: readonly Row[],
  ) {
    this.space = Space.over([...inputs, state]) as Space;
    const stateBit = 1 << inputs.length;
    this.stateBit = stateBit;
    this.results = new Int8Array(2 * stateBit * inputs.length);
    for (let point = 0; point < 2 * stateBit; point++) {
      const matching = rows.filter(({ care, levels }) => (point & care) === levels);
      for (const input of inputs.keys()) {
        const row = matching.find(({ rises, falls }) => (((point >> input) & 1 ? rises : falls) >> input) & 1);
        const { result = 'unknown' } = row ?? {};
        const value = result === 'hold' ? point >> inputs.length : result === 'unknown' ? NO_VALUE : result;
        this.results[point * inputs.length + input] = value;
      }
    }
    const strictly = this.reach(() => false);
    const isReached = this.reach((point) => strictly[point] + strictly[point ^ stateBit] > 0);
    this.isReached = isReached;
    const where = (zero: number, one: number): Table =>
      this.space.where((point) => isReached[point & ~stateBit] === zero && isReached[point | stateBit] === one);
    this.regions = { L: where(1, 0), H: where(0, 1), X: where(0, 0), hold: where(1, 1) };
  }

  meaning(): TableMeaning | undefined {
    const { inputs, regions, isReached, stateBit } = this;
    if (regions.hold === 0n) return { logic: partialLogic(this.space, regions.H, regions.X) };
    // Both hold changes, as `input * 2 + level`.
    const [edges, gaps] = [new Set<number>(), new Set<number>()];
    for (let point = 0; point < 2 * stateBit; point++) {
      for (const input of inputs.keys()) {
        if (!isReached[point ^ (1 << input)] || !isReached[point] || !isReached[point ^ stateBit]) continue;
        const result = this.result(point, input);
        if (result !== point >> inputs.length)
          (result === NO_VALUE ? gaps : edges).add(input * 2 + ((point >> input) & 1));
      }
    }
    const [edge, another] = edges;
    if (another !== undefined) return undefined;
    gaps.delete(edge);
    const storage = edge === undefined ? this.latch() : this.flipFlop(edge >> 1, edge & 1);
    // What is not read, such as a notifier, drops out.
    const read = new Set(namesRead([], [storage]));
    return { storage, gaps: inputs.filter((name, at) => read.has(name) && (gaps.has(at * 2) || gaps.has(at * 2 + 1))) };
  }

  private result(point: number, input: number): number {
    return this.results[point * this.inputs.length + input];
  }

  /** The points that follow from a known state. Where `holds` is true, a change with no value keeps the state. */
  private reach(holds: (point: number) => boolean): Uint8Array {
    const { inputs, stateBit } = this;
    const known = (isWritten: boolean): Set<number> => {
      const points = new Set<number>();
      for (let point = 0; point < 2 * stateBit; point++) {
        for (const input of inputs.keys()) {
          const result = this.result(point, input);
          if (result !== NO_VALUE && (!isWritten || result === this.result(point ^ stateBit, input)))
            points.add((point & ~stateBit) + result * stateBit);
        }
      }
      return points;
    };
    let points = known(true);
    // A toggle has no change that writes a value whatever came before.
    if (new Set([...points].map((point) => point & stateBit)).size < 2) points = known(false);
    const isReached = new Uint8Array(2 * stateBit);
    for (const before of points) {
      isReached[before] = 1;
      for (const input of inputs.keys()) {
        const point = before ^ (1 << input);
        const result = this.result(point, input);
        if (result !== NO_VALUE) points.add((point & ~stateBit) + result * stateBit);
        else if (holds(point)) points.add(point);
      }
    }
    return isReached;
  }

  private flipFlop(clock: number, level: number): Storage {
    const { space, state, isReached } = this;
    const forced = space.all ^ this.regions.hold;
    const after = (point: number): number => (point & ~(1 << clock)) | (level << clock);
    const giving = (value: number): Table => space.where((point) => this.result(after(point), clock) === value);
    const neverBefore = space.where((point) => !isReached[after(point) ^ (1 << clock)]);
    const free = space.given(forced, this.inputs[clock], level === 1) | neverBefore;
    const next = partialLogic(space, giving(1), giving(NO_VALUE), free);
    return {
      kind: 'flip-flop',
      state,
      next,
      clock: literal(this.inputs[clock], level === 1),
      ...this.asynchronous(forced),
    };
  }

  private latch(): Storage {
    const { space, state, regions } = this;
    const forced = space.table(or(...this.forcing('L'), ...this.forcing('H')));
    const open = space.all ^ (regions.hold | forced);
    const loads =
      open === 0n
        ? { next: named(state), clock: constant(0) }
        : { next: partialLogic(space, regions.H, regions.X, space.all ^ open), clock: space.logic(open, forced) };
    return { kind: 'latch', state, ...loads, ...this.asynchronous(forced) };
  }

  /** The literals that overrule the stored value, and give this one while no other such literal is active. */
  private forcing(value: 'L' | 'H'): Logic[] {
    const { space, regions } = this;
    const literals = this.inputs.flatMap((name) => [literal(name, true), literal(name, false)]);
    const overruling = literals.filter((it) => (space.table(it) & regions.hold) === 0n);
    return overruling.filter((it) => {
      const others = space.table(or(...overruling.filter((other) => other !== it)));
      return (space.table(it) & ~others & ~regions[value]) === 0n;
    });
  }

  /** As plain pins with a rule for both, where that is what the table does. */
  private asynchronous(forced: Table): Pick<Storage, 'clear' | 'preset' | 'whenBoth'> {
    const { space, regions } = this;
    const isWithin = (part: Table, whole: Table): boolean => (part & ~whole) === 0n;
    const ruleFor = (both: Table): keyof typeof OPPOSITE | undefined =>
      (['L', 'H', 'X'] as const).find((value) => isWithin(both, regions[value]));
    let [clear, preset] = (['L', 'H'] as const).map((value) => space.table(or(...this.forcing(value))));
    const arePins =
      (clear | preset) === forced &&
      isWithin(clear & ~preset, regions.L) &&
      isWithin(preset & ~clear, regions.H) &&
      ruleFor(clear & preset) !== undefined;
    if (!arePins) [clear, preset] = [regions.L, regions.H].map((region) => (region | regions.X) & forced);
    const both = (clear & preset) !== 0n && ruleFor(clear & preset);
    return {
      ...(clear !== 0n && { clear: space.logic(clear) }),
      ...(preset !== 0n && { preset: space.logic(preset) }),
      ...(both && { whenBoth: [both, OPPOSITE[both]] }),
    };
  }
}
