import { IntList } from '../../base/util/arrays.js';
import {
  controllingValue,
  faninCount,
  fanoutCount,
  GateFlag,
  type GateGraph,
  siteDriver,
} from '../../design/circuit/gate-graph.js';

/**
 * A circuit that loses pins as sites are tied to constants. Gates and pins keep their numbers, and an edit costs
 * only as much as it removes. No gate but an output reads a constant, and no gate that nothing reads has a pin.
 */
export class PrunedCircuit {
  readonly kind: Uint8Array;
  readonly isCut: Uint8Array;
  private readonly pinsLeft: Int32Array;
  private readonly sinksLeft: Int32Array;
  /** Each is `pin * 2 + value`. */
  private readonly pinsToTie = new IntList();
  private readonly gatesToEmpty = new IntList();

  /** Starts by propagating the circuit's own constants and removing its dead logic. */
  constructor(readonly circuit: GateGraph) {
    const { gateCount, inputCount } = circuit;
    this.kind = circuit.kind.slice();
    this.isCut = new Uint8Array(circuit.fanin.length);
    this.pinsLeft = new Int32Array(gateCount).map((_, gate) => faninCount(circuit, gate));
    this.sinksLeft = new Int32Array(gateCount).map((_, gate) => fanoutCount(circuit, gate));
    for (let gate = inputCount; gate < gateCount; gate++) {
      if (this.isOutput(gate)) continue;
      if (this.sinksLeft[gate] === 0) this.gatesToEmpty.push(gate);
      else if (this.pinsLeft[gate] === 0) this.tieSinks(gate, this.emptyValue(gate));
    }
    this.settle();
  }

  isOutput(gate: number): boolean {
    return (this.kind[gate] & GateFlag.Output) !== 0;
  }

  isRead(gate: number): boolean {
    return this.sinksLeft[gate] > 0;
  }

  isConstant(gate: number): boolean {
    return gate >= this.circuit.inputCount && this.pinsLeft[gate] === 0;
  }

  /** The pins that a gate still has. */
  pins(gate: number): number[] {
    const { faninStart } = this.circuit;
    const pins: number[] = [];
    for (let pin = faninStart[gate]; pin < faninStart[gate + 1]; pin++) if (!this.isCut[pin]) pins.push(pin);
    return pins;
  }

  /** The gates that still read a gate, once for each pin. */
  readers(gate: number): number[] {
    const { fanoutStart, fanoutPin, pinGate } = this.circuit;
    const pins = fanoutPin.subarray(fanoutStart[gate], fanoutStart[gate + 1]).filter((pin) => !this.isCut[pin]);
    return Array.from(pins, (pin) => pinGate[pin]);
  }

  /** Whether tying a site would remove anything. An output's own pin is redundant only where its whole net is. */
  canTie(site: number): boolean {
    const pin = site - this.circuit.gateCount;
    if (pin >= 0 && (this.isCut[pin] || this.isOutput(this.circuit.pinGate[pin]))) return false;
    const driver = siteDriver(this.circuit, site);
    return this.isRead(driver) && !this.isConstant(driver);
  }

  tie(site: number, value: number): void {
    const { gateCount, inputCount } = this.circuit;
    if (site >= gateCount) this.pinsToTie.push((site - gateCount) * 2 + value);
    else if (site < inputCount) this.tieSinks(site, value);
    else this.makeConstant(site, value);
    this.settle();
  }

  private settle(): void {
    const { pinsToTie, gatesToEmpty } = this;
    while (pinsToTie.length > 0 || gatesToEmpty.length > 0) {
      if (gatesToEmpty.length > 0) for (const pin of this.pins(gatesToEmpty.pop())) this.cut(pin);
      else {
        const code = pinsToTie.pop();
        this.tiePin(code >> 1, code & 1);
      }
    }
  }

  private tiePin(pin: number, value: number): void {
    const gate = this.circuit.pinGate[pin];
    if (this.isCut[pin] || this.isOutput(gate)) return;
    this.cut(pin);
    const kind = this.kind[gate];
    const asserted = value ^ controllingValue(kind);
    if (kind & GateFlag.Parity) this.kind[gate] ^= asserted * GateFlag.InvertOutput;
    if (!(kind & GateFlag.Parity) && !asserted) this.makeConstant(gate, kind & GateFlag.InvertOutput);
    else if (this.pinsLeft[gate] === 0) this.makeConstant(gate, this.emptyValue(gate));
  }

  private makeConstant(gate: number, value: number): void {
    this.kind[gate] = value ? 0 : GateFlag.InvertOutput;
    this.gatesToEmpty.push(gate);
    this.tieSinks(gate, value);
  }

  private tieSinks(gate: number, value: number): void {
    const { fanoutStart, fanoutPin } = this.circuit;
    for (let at = fanoutStart[gate]; at < fanoutStart[gate + 1]; at++) this.pinsToTie.push(fanoutPin[at] * 2 + value);
  }

  private cut(pin: number): void {
    const driver = this.circuit.fanin[pin];
    this.isCut[pin] = 1;
    this.pinsLeft[this.circuit.pinGate[pin]]--;
    if (--this.sinksLeft[driver] === 0) this.gatesToEmpty.push(driver);
  }

  /** The AND of nothing is 1, and the parity of nothing is 0. */
  private emptyValue(gate: number): number {
    return Number(!(this.kind[gate] & GateFlag.Parity)) ^ (this.kind[gate] & GateFlag.InvertOutput);
  }
}
