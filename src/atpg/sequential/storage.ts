// Which storage cells a frame describes: flip-flops that load on one edge of one clock input, in every cycle.
import { controllingValue, faninCount, GateFlag, type GateGraph } from '../../design/circuit/gate-graph.js';
import type { ScanView } from '../../design/circuit/scan-cut.js';
import { NO_GATE, type StorageGates, storageGates } from '../../design/clocking/registers.js';

export interface Storage {
  readonly state: number;
  readonly data: number;
  /** False if it may load or hold at other times than a frame's end. */
  readonly isRegular: boolean;
  /** Its asynchronous pin. Pins with the same `source` are active together. */
  readonly reset?: { readonly source: number; readonly value: number };
}

/** One for each of the view's flip-flops. The frames follow the clock edge that most of them load on. */
export function storageOf(view: ScanView): Storage[] {
  const { circuit, design } = view;
  const source = bufferedSources(circuit);
  const cells = storageGates(view);
  const clockOf = ({ clock }: StorageGates): number => (clock === NO_GATE ? NO_GATE : source[clock]);
  const loads = new Map<number, number>();
  for (const cell of cells) {
    const clock = clockOf(cell);
    if (!cell.isLatch && clock >> 1 < design.inputs.length) loads.set(clock, (loads.get(clock) ?? 0) + 1);
  }
  const [mainClock] = [...loads].sort((first, second) => second[1] - first[1])[0] ?? [];
  return cells.map((cell): Storage => {
    const resets = [cell.clear, cell.preset].flatMap((gate, value) =>
      gate === NO_GATE || isAlwaysZero(circuit, source[gate]) ? [] : [{ source: source[gate], value }],
    );
    const isRegular = !cell.isLatch && clockOf(cell) === mainClock && resets.length < 2;
    return { state: cell.state, data: cell.data, isRegular, reset: resets[0] };
  });
}

/** By gate: `source * 2`, plus 1 if inverted, for the gate that drives it through buffers and inverters alone. */
function bufferedSources(circuit: GateGraph): Int32Array {
  const { gateCount, kind, faninStart, fanin } = circuit;
  const source = new Int32Array(gateCount);
  for (let gate = 0; gate < gateCount; gate++) {
    const inversion = controllingValue(kind[gate]) ^ (kind[gate] & GateFlag.InvertOutput);
    source[gate] = faninCount(circuit, gate) === 1 ? source[fanin[faninStart[gate]]] ^ inversion : gate * 2;
  }
  return source;
}

function isAlwaysZero(circuit: GateGraph, source: number): boolean {
  const kind = circuit.kind[source >> 1];
  const isConstant = faninCount(circuit, source >> 1) === 0 && !(kind & (GateFlag.Input | GateFlag.Parity));
  return isConstant && (kind & GateFlag.InvertOutput) !== (source & 1);
}
