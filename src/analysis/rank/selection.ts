import { faninCount, GateFlag, type GateGraph } from '../../design/circuit/gate-graph.js';
import type { Bridge } from '../../faults/models/bridge/bridge.js';
import { Reachability } from '../../faults/models/bridge/feedback.js';

/** A selection reaches at least one in this many lines, so that a few odd nets cannot fill it. */
const SPREAD = 8;
const LEAST_SHARE = 4;

/** A growing set of different non-feedback bridges. Its lines are literals, `gate * 2 + value`. */
export class Selection {
  readonly bridges: Bridge[] = [];
  /** By line: in how many more bridges it may be the aggressor before it has had its share. */
  readonly aggressorRoom: Int32Array;
  readonly victimRoom: Int32Array;
  /** How many bridges were refused for closing a loop, since the last that was taken. */
  loopsInARow = 0;
  private readonly taken = new Set<number>();
  private readonly reachability: Reachability;
  private readonly source: Int32Array;

  constructor(
    circuit: GateGraph,
    private readonly size: number,
  ) {
    const lineCount = (circuit.gateCount - circuit.outputs.length) * 2;
    const share = Math.min(lineCount, Math.max(LEAST_SHARE, Math.ceil((size * SPREAD) / lineCount)));
    this.aggressorRoom = new Int32Array(circuit.gateCount * 2).fill(share);
    this.victimRoom = this.aggressorRoom.slice();
    this.reachability = new Reachability(circuit);
    this.source = sourceLines(circuit);
  }

  get isFull(): boolean {
    return this.bridges.length >= this.size;
  }

  /** Whether both lines have room, and are not mere copies of one signal, which could never differ. */
  welcomes(aggressor: number, victim: number): boolean {
    const hasRoom = this.aggressorRoom[aggressor] > 0 && this.victimRoom[victim] > 0;
    return hasRoom && !this.areCopies(aggressor, victim);
  }

  areCopies(first: number, second: number): boolean {
    return this.source[first >> 1] === this.source[second >> 1];
  }

  /** Adds the bridge between two lines of one value, welcome or not, unless it is there already or closes a loop. */
  take(aggressor: number, victim: number): boolean {
    const [a, b] = [aggressor >> 1, victim >> 1];
    const key = aggressor * this.source.length + b;
    if (a === b || this.taken.has(key)) return false;
    this.loopsInARow = this.reachability.isFeedback(a, b) ? this.loopsInARow + 1 : 0;
    if (this.loopsInARow > 0) return false;
    this.taken.add(key);
    this.aggressorRoom[aggressor]--;
    this.victimRoom[victim]--;
    this.bridges.push({ a, b, kind: victim & 1 ? 'dom1' : 'dom0' });
    return true;
  }

  /** Takes over a bridge from another selection. */
  keep({ a, b, kind }: Bridge): void {
    const value = Number(kind === 'dom1');
    this.take(a * 2 + value, b * 2 + value);
  }
}

/** By gate: the line at the head of its chain of buffers and inverters that holds while the gate is 0. */
function sourceLines(circuit: GateGraph): Int32Array {
  const { gateCount, kind, faninStart, fanin } = circuit;
  const source = new Int32Array(gateCount);
  for (let gate = 0; gate < gateCount; gate++) {
    const inverts = Boolean(kind[gate] & GateFlag.InvertInputs) !== Boolean(kind[gate] & GateFlag.InvertOutput);
    source[gate] = faninCount(circuit, gate) === 1 ? source[fanin[faninStart[gate]]] ^ Number(inverts) : gate * 2;
  }
  return source;
}
