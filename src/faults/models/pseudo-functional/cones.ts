import { IntList } from '../../../base/util/arrays.js';
import { faninCount, GateFlag, type GateGraph } from '../../../design/circuit/gate-graph.js';

/** The inputs of a cone, in ascending order. Every path into the cone's output passes one of them. */
export type Cut = readonly number[];

/** These two keep the search linear in the circuit. It is exact where it meets neither. */
const MAX_CUTS = 100;
const MAX_CONE_GATES = 100;

/** Finds, behind each gate, the cone with the most gates among those with few inputs. */
export class Cones {
  /** By gate; absent where no cone is narrow enough. An input of the circuit is its own cut. */
  readonly largest: (Cut | undefined)[] = [];
  private readonly lastWalk: Float64Array;
  private readonly walked = new IntList();
  private walk = 0;

  /** A gate's cuts are unions of one cut for each of its inputs, so one pass from the inputs finds them all. */
  constructor(
    private readonly circuit: GateGraph,
    private readonly maxInputs: number,
  ) {
    const { gateCount, inputCount, kind } = circuit;
    this.lastWalk = new Float64Array(gateCount);
    const offered: Cut[][] = [];
    for (let gate = 0; gate < gateCount; gate++) {
      const cuts = gate < inputCount || kind[gate] & GateFlag.Output ? [] : this.cutsOf(gate, offered);
      this.largest.push(gate < inputCount ? [gate] : cuts[0]);
      // Taking in a buffer, an inverter or a constant costs no input, so no largest cone stops at one.
      // Nor does one stop inside a cell.
      const isPassed = faninCount(circuit, gate) < 2 || (kind[gate] & GateFlag.Internal) !== 0;
      offered.push(isPassed && cuts.length > 0 ? cuts : [[gate], ...cuts]);
    }
  }

  /** The gates between a cut and `root`, in topological order. */
  gates(root: number, cut: Cut): Int32Array {
    this.collect(root, cut);
    return this.walked.toArray().sort();
  }

  /** Gathers a cone's gates in `walked` and counts them. Gives up once there are too many. */
  private collect(root: number, cut: Cut): number {
    const { faninStart, fanin } = this.circuit;
    const { lastWalk, walked } = this;
    const walk = ++this.walk;
    for (const input of cut) lastWalk[input] = walk;
    walked.clear();
    if (lastWalk[root] !== walk) walked.push(root);
    for (let at = 0; at < walked.length && walked.length <= MAX_CONE_GATES; at++) {
      const gate = walked.items[at];
      for (let pin = faninStart[gate]; pin < faninStart[gate + 1]; pin++) {
        if (lastWalk[fanin[pin]] === walk) continue;
        lastWalk[fanin[pin]] = walk;
        walked.push(fanin[pin]);
      }
    }
    return walked.length;
  }

  /** The largest cone comes first. */
  private cutsOf(gate: number, offered: readonly Cut[][]): Cut[] {
    const { faninStart, fanin } = this.circuit;
    const drivers = fanin.subarray(faninStart[gate], faninStart[gate + 1]);
    let cuts: Cut[] = drivers.length === 0 ? [[]] : offered[drivers[0]];
    for (let at = 1; at < drivers.length; at++) cuts = this.unions(cuts, offered[drivers[at]]);
    const sized = cuts
      .map((cut) => ({ cut, size: this.collect(gate, cut) }))
      .filter(({ size }) => size <= MAX_CONE_GATES)
      .sort((one, other) => other.size - one.size || one.cut.length - other.cut.length);
    if (sized.length > 0) return sized.map(({ cut }) => cut);
    // The bounds must not cost a gate the cone that is the gate alone.
    const own = [...new Set(drivers)].sort((one, other) => one - other);
    return own.length <= this.maxInputs ? [own] : [];
  }

  /** A cut that holds another is left out: it has more inputs and no more gates. */
  private unions(firsts: readonly Cut[], seconds: readonly Cut[]): Cut[] {
    const bySize = Array.from({ length: this.maxInputs + 1 }, (): Cut[] => []);
    for (const first of firsts) {
      for (const second of seconds) {
        const size = first.length + second.length - commonCount(first, second);
        if (size <= this.maxInputs) bySize[size].push(union(first, second));
      }
    }
    const kept: Cut[] = [];
    for (const cuts of bySize) {
      for (const cut of cuts) {
        if (kept.length === MAX_CUTS) return kept;
        if (!kept.some((smaller) => commonCount(smaller, cut) === smaller.length)) kept.push(cut);
      }
    }
    return kept;
  }
}

function commonCount(first: Cut, second: Cut): number {
  let count = 0;
  for (let left = 0, right = 0; left < first.length && right < second.length; ) {
    const difference = first[left] - second[right];
    if (difference === 0) count++;
    if (difference <= 0) left++;
    if (difference >= 0) right++;
  }
  return count;
}

function union(first: Cut, second: Cut): Cut {
  const both: number[] = [];
  let right = 0;
  for (const gate of first) {
    while (right < second.length && second[right] < gate) both.push(second[right++]);
    if (right < second.length && second[right] === gate) right++;
    both.push(gate);
  }
  while (right < second.length) both.push(second[right++]);
  return both;
}
