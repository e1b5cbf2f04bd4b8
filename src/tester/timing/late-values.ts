// False and multicycle paths in the capture cycle. A copy of the logic has X wherever a transition, or a glitch, travels
// along one of them, and what the tester would read is unknown where that X arrives.

import { Bit } from '../../design/circuit/gate-graph.js';
import { faninCone, fanoutCone } from '../../design/circuit/reach.js';
import { type Clocking, Edge } from '../../design/clocking/clocking.js';
import type { Cycle } from '../../design/clocking/cycle.js';
import { emptyFrame, type Frame, type FrameBuilder } from '../../design/clocking/frames.js';
import { asyncGates, NO_GATE } from '../../design/clocking/registers.js';
import { inverted } from '../../design/clocking/settings.js';
import type { Exception } from './speed.js';

/** Stands for a late value among an expansion's unknown sources. */
export const LATE_VALUE = -2;
/** Each set of exceptions that some ends share takes a copy. Past this many, the rarest sets are joined, which masks more. */
const MOST_COPIES = 16;

export interface MaskedValues {
  /** By output and flip-flop of the view. */
  readonly values: readonly number[];
  /** The copies, in which faults must act too. */
  readonly passes: readonly Frame[];
}

/** `ideal` are the gates of what is read if all paths are fast. */
export function maskLateValues(
  clocking: Clocking,
  frames: FrameBuilder,
  exceptions: readonly Exception[],
  [launch, capture]: readonly Cycle[],
  ideal: readonly number[],
  unknown: () => number,
): MaskedValues {
  if (exceptions.length === 0) return { values: ideal, passes: [] };
  const { view, storage } = clocking;
  const { circuit } = view;
  const outputCount = view.design.outputs.length;
  const [before, settled] = [launch, capture].map(({ moments }) => moments[0].data);
  const passes: Frame[] = [];
  const flux = new Map<number, number>();
  const allInputs = [...settled.sources.keys()];
  const startsOf = ({ from }: Exception): readonly number[] => from ?? allInputs;

  /** A source that is X if it has changed. */
  function inFlux(input: number): number {
    const [was, is] = [before.sources[input], settled.sources[input]];
    if (was !== is && !flux.has(input))
      flux.set(input, frames.or(frames.and(was, is), frames.and(frames.or(was, is), unknown())));
    return flux.get(input) ?? is;
  }
  function copy(
    starts: Iterable<number>,
    late: ReadonlyMap<number, number>,
    roots: readonly number[],
    areClocksOn = false,
  ): Frame {
    const needed = faninCone(circuit, roots);
    const frame = emptyFrame(circuit, [...settled.sources]);
    for (const input of starts) if (needed[input]) frame.sources[input] = inFlux(input);
    for (const { input, value } of areClocksOn ? inverted(clocking.inputs.clocks) : [])
      frame.sources[input] = frames.bit(value);
    for (const [gate, value] of late) frame.copies[gate] = value;
    frames.extend(frame, [settled], needed);
    // What was put in is another frame's, or no fault's site.
    passes.push({ ...frame, copies: frame.copies.map((own, gate) => (late.has(gate) ? NO_GATE : own)) });
    return frame;
  }
  const arrivals = new Map<Exception, ReadonlyMap<number, number>>();
  /** By gate of its last -through: a value that is X if a transition of the exception is there. */
  function arrivalsOf(exception: Exception): ReadonlyMap<number, number> {
    const found =
      arrivals.get(exception) ??
      exception.through.reduce((late, gates, at) => {
        const { copies } = copy(at === 0 ? startsOf(exception) : [], late, gates);
        return new Map(gates.map((gate) => [gate, copies[gate]]));
      }, new Map<number, number>());
    arrivals.set(exception, found);
    return found;
  }
  const spoiled = (value: number, doubt: number): number => frames.choose(doubt, value, value);

  const merged = withoutRepeats(exceptions);
  const reachOf = (exception: Exception): Uint8Array =>
    fanoutCone(circuit, exception.through.at(-1) ?? startsOf(exception));
  const endGates = ideal.map((_, end) => {
    const cell = storage[end - outputCount];
    return cell ? [cell.clock, ...asyncGates(cell)].filter((gate) => gate !== NO_GATE) : [];
  });
  const applying = ideal.map((): number[] => []);
  const samplesLate = (cell: number): boolean => storage[cell].isLatch || clocking.edge(cell) === Edge.Trailing;
  // A late value that a latch, a trailing-edge flip-flop or a loop takes in goes on from there, to any end.
  const relays = new Set<number>();
  for (let index = 0; index < merged.length; index++) {
    const [exception, found] = [merged[index], [] as number[]];
    const isReached = reachOf(exception);
    for (const end of exception.to ?? ideal.keys()) {
      if (!isReached[circuit.outputs[end]] && !endGates[end].some((gate) => isReached[gate])) continue;
      applying[end].push(index);
      if (end >= outputCount && samplesLate(end - outputCount)) found.push(storage[end - outputCount].state);
    }
    for (const { input, net } of view.loops) if (isReached[view.netGate[net]]) found.push(input);
    const fresh = found.filter((input) => !relays.has(input));
    for (const input of fresh) relays.add(input);
    if (fresh.length > 0) merged.push({ from: fresh, through: [] });
  }
  // A latch that is open with the clocks off is in doubt only while its data is, unless another relay feeds that.
  const isRelayed = fanoutCone(circuit, relays);
  const open = storage.filter(
    ({ isLatch, state, data, clock }) =>
      isLatch && relays.has(state) && clocking.off[clock] === Bit.One && !isRelayed[data],
  );
  const { copies: moving } = copy(
    merged.flatMap(startsOf),
    new Map(),
    open.map(({ data }) => data),
  );
  for (const input of relays) flux.set(input, unknown());
  for (const { state, data } of open) flux.set(state, spoiled(settled.sources[state], moving[data]));

  const values = [...ideal];
  for (const { indices, ends } of byExceptions(applying, ideal)) {
    const own = indices.map((index) => merged[index]);
    const starts = own.filter(({ through }) => through.length === 0).flatMap(startsOf);
    const points = own.flatMap((exception) => [...arrivalsOf(exception)]);
    const late = new Map(points);
    // Where exceptions share a point, or one lies behind another, their transitions can be late together.
    const isBehind = fanoutCone(circuit, [...starts, ...late.keys()]);
    const { fanin, faninStart } = circuit;
    const isStart = new Set(starts);
    const shared = points.flatMap(([gate, value]) => {
      const drivers = fanin.subarray(faninStart[gate], faninStart[gate + 1]);
      return late.get(gate) !== value || isStart.has(gate) || drivers.some((it) => isBehind[it]) ? gate : [];
    });
    const { copies: together } = copy(own.flatMap(startsOf), new Map(), shared);
    for (const gate of shared) late.set(gate, together[gate]);

    const data = copy(
      starts,
      late,
      ends.map((end) => circuit.outputs[end]),
    );
    const pins = ends.flatMap((end) => endGates[end].filter((gate) => isBehind[gate]));
    const control = copy(starts, late, pins, true);
    const changedIn = ({ copies }: Frame, gates: readonly number[]): number[] =>
      gates.filter((gate) => isBehind[gate] && copies[gate] !== settled.copies[gate]).map((gate) => copies[gate]);
    for (const end of ends) {
      const cell = end - outputCount;
      // These sample when the capture's own pulse has changed other state too.
      const doubts =
        cell >= 0 && samplesLate(cell)
          ? [unknown()]
          : [...changedIn(data, [circuit.outputs[end]]), ...changedIn(control, endGates[end])];
      values[end] = doubts.reduce((value, doubt) => spoiled(value, doubt), ideal[end]);
    }
  }
  return { values, passes };
}

/** By gate: 1 if all its transitions are excepted, wherever they lead. A search would take long to prove that. */
export function alwaysLate(
  { view: { circuit }, resting }: Clocking,
  exceptions: readonly Exception[],
): Uint8Array | undefined {
  const points = exceptions.flatMap(({ from, through, to }) =>
    to || through.length + Number(from !== undefined) !== 1 ? [] : (from ?? through[0]),
  );
  if (points.length === 0) return undefined;
  const isTimed = new Uint8Array(circuit.gateCount).fill(1, 0, circuit.inputCount);
  const isPoint = new Set(points);
  for (let gate = 0; gate < circuit.gateCount; gate++) {
    for (let pin = circuit.faninStart[gate]; pin < circuit.faninStart[gate + 1]; pin++)
      isTimed[gate] |= isTimed[circuit.fanin[pin]];
    if (isPoint.has(gate) || resting[gate] !== Bit.Unknown) isTimed[gate] = 0;
  }
  return fanoutCone(circuit, points).map((isBehind, gate) => isBehind & ~isTimed[gate]);
}

/** Joins the exceptions that differ only in their starts, or only in their one list of points on the way. */
function withoutRepeats(exceptions: readonly Exception[]): Exception[] {
  const byKey = new Map<string, Exception>();
  for (const exception of exceptions) {
    const { from, through, to } = exception;
    const key =
      through.length === 1 ? `through ${from} ${to}` : `from ${from === undefined} ${through.join(' ')} ${to}`;
    const earlier = byKey.get(key) ?? { from: [], through: [[]] };
    byKey.set(
      key,
      through.length === 1
        ? { from, through: [[...earlier.through[0], ...through[0]]], to }
        : { from: from && [...(earlier.from ?? []), ...from], through, to },
    );
  }
  return [...byKey.values()];
}

/** The ends that are read, grouped by the exceptions that reach them. */
function byExceptions(
  applying: readonly number[][],
  ideal: readonly number[],
): { indices: number[]; ends: number[] }[] {
  const byKey = new Map<string, { indices: number[]; ends: number[] }>();
  for (const [end, indices] of applying.entries()) {
    if (indices.length === 0 || ideal[end] === NO_GATE) continue;
    if (!byKey.get(`${indices}`)?.ends.push(end)) byKey.set(`${indices}`, { indices, ends: [end] });
  }
  const groups = [...byKey.values()].sort((first, second) => second.ends.length - first.ends.length);
  const rest = groups.splice(MOST_COPIES - 1);
  const joined = { indices: [...new Set(rest.flatMap((it) => it.indices))], ends: rest.flatMap((it) => it.ends) };
  return rest.length > 0 ? [...groups, joined] : groups;
}
