import { bucketIndices, IntList, sharedBytes, sharedInts } from '../../base/util/arrays.js';
import { GateFlag, type GateGraph } from './gate-graph.js';

/** Collects gates in topological order: a gate is added after all that drive it. */
export class GateGraphBuilder {
  private readonly kinds = new IntList();
  private readonly faninStart = new IntList();
  private readonly fanin = new IntList();

  constructor(private readonly inputCount: number) {
    this.faninStart.push(0);
    for (let input = 0; input < inputCount; input++) this.addGate(GateFlag.Input);
  }

  /** The index that the next pin gets. */
  get pinCount(): number {
    return this.fanin.length;
  }

  add(kind: number, ...drivers: number[]): number {
    for (const driver of drivers) this.addPin(driver);
    return this.addGate(kind);
  }

  /** Gives the next gate one more input. */
  addPin(driver: number): void {
    this.fanin.push(driver);
  }

  /** Closes a gate over the pins added since the last one, and returns its index. */
  addGate(kind: number): number {
    this.kinds.push(kind);
    this.faninStart.push(this.fanin.length);
    return this.kinds.length - 1;
  }

  finish(outputs: Int32Array): GateGraph {
    const gateCount = this.kinds.length;
    const kind = sharedBytes(gateCount);
    kind.set(this.kinds.view());
    const faninStart = this.faninStart.toShared();
    const fanin = this.fanin.toShared();
    const pinGate = sharedInts(fanin.length);
    // Mirrors go into one more bucket, after the last gate's.
    let drivers = fanin;
    for (let gate = 0; gate < gateCount; gate++) {
      if (kind[gate] & GateFlag.Mirror) {
        if (drivers === fanin) drivers = fanin.slice();
        drivers[faninStart[gate]] = gateCount;
      }
      for (let pin = faninStart[gate]; pin < faninStart[gate + 1]; pin++) pinGate[pin] = gate;
    }
    const { start: fanoutStart, items: fanoutPin } = bucketIndices(drivers, gateCount + 1);
    return {
      gateCount,
      inputCount: this.inputCount,
      outputs,
      kind,
      faninStart,
      fanin,
      pinGate,
      fanoutStart,
      fanoutPin,
    };
  }
}
