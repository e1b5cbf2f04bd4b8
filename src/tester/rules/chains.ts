// Traces scan chains by what each cell's data follows while shifting, so it needs no names and no particular cell.
import type { ScanView } from '../../design/circuit/scan-cut.js';
import { NO_SOURCE } from '../../design/circuit/trace.js';
import { Edge } from '../../design/clocking/clocking.js';
import type { StorageGates } from '../../design/clocking/registers.js';
import type { Chain, Stage } from './plan.js';
import type { Links } from './shift-simulator.js';

export const SCAN_OUTPUT_NAME = /scan_?o|(^|_)(s|td)o($|[_\d[])/i;
/** A shift cycle in steps: the scan input is set, the clocks go on, the clocks go off. */
const PERIOD = 3;

export interface ShiftView extends Links {
  readonly storage: readonly StorageGates[];
  readonly isMasked: (output: number) => boolean;
  /** Outputs that the user has declared to end a chain. */
  readonly scanOutputs?: readonly number[];
  /** By storage cell: whether it follows its predecessor only while shifting, unlike a plain pipeline stage. */
  readonly hasScanInput: (cell: number) => boolean;
  readonly mayBeScanInput: (input: number) => boolean;
}

export interface TracedChain extends Chain {
  /** All the storage cells on it, latches too. */
  readonly members: readonly number[];
  /** Flip-flops that hand a bit on within the pulse that brought it. */
  readonly racing: readonly number[];
}

/** For each primary input, the longest path through storage to a primary output, if it has a scan cell. */
export function traceChains({ design, circuit }: ScanView, shift: ShiftView): TracedChain[] {
  const { storage, source, edge } = shift;
  const primaryCount = design.inputs.length;
  const followers = new Map<number, number[]>();
  storage.forEach(({ data }, cell) => {
    if (edge[cell] === Edge.None || source[data] === NO_SOURCE) return;
    if (!followers.has(source[data] >> 1)) followers.set(source[data] >> 1, []);
    followers.get(source[data] >> 1)?.push(cell);
  });
  const shownAt = new Map<number, number>();
  design.outputs.forEach((net, output) => {
    const input = source[circuit.outputs[output]] >> 1;
    const earlier = shownAt.get(input);
    const merit = (at: number): number =>
      Number(SCAN_OUTPUT_NAME.test(design.netNames[design.outputs[at]])) -
      2 * Number(shift.isMasked(at)) +
      4 * Number(shift.scanOutputs?.includes(at) === true);
    const isLaterAsGood =
      earlier !== undefined && merit(output) === merit(earlier) && SCAN_OUTPUT_NAME.test(design.netNames[net]);
    if (earlier === undefined || merit(output) > merit(earlier) || isLaterAsGood) shownAt.set(input, output);
  });

  const scanCells = new Int32Array(storage.length);
  const predecessor = (cell: number): number => (source[storage[cell].data] >> 1) - primaryCount;
  const chains: TracedChain[] = [];
  for (let input = 0; input < primaryCount; input++) {
    const reached = shift.mayBeScanInput(input) ? [...(followers.get(input) ?? [])] : [];
    let end = -1;
    for (const cell of reached) {
      scanCells[cell] = (scanCells[predecessor(cell)] ?? 0) + Number(shift.hasScanInput(cell));
      const output = shownAt.get(storage[cell].state);
      if (output !== undefined && scanCells[cell] >= (scanCells[end] ?? 1) + Number(end >= 0 && shift.isMasked(output)))
        end = cell;
      for (const follower of followers.get(storage[cell].state) ?? []) reached.push(follower);
    }
    if (end < 0) continue;
    const members: number[] = [];
    for (let cell = end; cell >= 0; cell = predecessor(cell)) members.push(cell);
    const output = shownAt.get(storage[end].state) as number;
    const { stages, racing, inversion } = timeStages(shift, members.reverse());
    chains.push({
      input,
      output,
      stages,
      members,
      racing,
      isInverted: inversion !== (source[circuit.outputs[output]] & 1),
    });
  }
  return chains;
}

/** Follows one bit down the chain. Cells that it reaches in the same pulse share a stage, which the last flip-flop names. */
function timeStages(
  { storage, source, edge }: ShiftView,
  members: readonly number[],
): { stages: Stage[]; racing: number[]; inversion: number } {
  const stages: Stage[] = [];
  const racing: number[] = [];
  let [time, inversion] = [0, 0];
  for (const cell of members) {
    const { isLatch, data } = storage[cell];
    const isOpen = isLatch && (time % PERIOD === Edge.Leading) === (edge[cell] === Edge.Leading);
    if (!isOpen) time += ((edge[cell] - (time % PERIOD) + PERIOD - 1) % PERIOD) + 1;
    inversion ^= source[data] & 1;
    const stage = Math.floor(time / PERIOD);
    if (isLatch && stages[stage]) {
      const slave = { latch: cell, isInverted: stages[stage].isInverted !== (inversion === 1) };
      if (edge[cell] === Edge.Leading && stages[stage].flipFlop >= 0) stages[stage] = { ...stages[stage], slave };
      continue;
    }
    if (stages[stage]?.flipFlop >= 0) racing.push(stages[stage].flipFlop);
    stages[stage] = { flipFlop: isLatch ? -1 : cell, isInverted: inversion === 1 };
  }
  return { stages, racing, inversion };
}
