// Symbolic simulation to a fixed point: which definite values each site can ever take under three-valued simulation
// from power-up. A symbol is that set. With no high impedance in a circuit, and a strong value
// propagating just as "uncontrollable to the other" does, these four sets are all that is left of Syal's eleven.

import { IntList } from '../../base/util/arrays.js';
import { controllingValue, faninCount, GateFlag, pinSite } from '../../design/circuit/gate-graph.js';
import { type Machine, NO_GATE } from './machine.js';

enum Control {
  Never,
  /** Only since a `grant`. */
  Granted,
  Always,
}

/** A value is named by `site * 2 + value`, like a case's forces and conditions. */
export class Symbols {
  private readonly control: Uint8Array;
  /** By gate: its pins that never have the passing value; for a parity gate, those that are never definite. */
  private readonly blockingPins: Int32Array;
  /** What `revoke` has to undo: the granted values, and a gate for each of its pins that they unblocked. */
  private readonly granted = new IntList();
  private readonly unblocked = new IntList();
  private readonly pending = new IntList();

  constructor(private readonly machine: Machine) {
    const { circuit, dataOf } = machine;
    this.control = new Uint8Array((circuit.gateCount + circuit.fanin.length) * 2);
    this.blockingPins = Int32Array.from(circuit.kind, (_, gate) => faninCount(circuit, gate));
    for (let gate = 0; gate < circuit.inputCount; gate++) {
      if (dataOf[gate] === NO_GATE) for (const value of [0, 1]) this.grant(gate * 2 + value);
    }
    for (const [state, reset] of machine.resetOf) this.grant(state * 2 + (reset & 1));
    for (const [state, value] of machine.initialOf) this.grant(state * 2 + value);
    for (let gate = circuit.inputCount; gate < circuit.gateCount; gate++) {
      if (faninCount(circuit, gate) === 0) this.grant(gate * 2 + this.unblockedValue(gate));
    }
    for (const code of this.granted.view()) this.control[code] = Control.Always;
    this.granted.clear();
    this.unblocked.clear();
  }

  goodCan(code: number): boolean {
    return this.control[code] === Control.Always;
  }

  /** A fault only adds values here, so this also holds for the fault-free logic in any state of the faulty machine. */
  faultyCan(code: number): boolean {
    return this.control[code] !== Control.Never;
  }

  /** Gives the faulty machine a value, and all that follows from it in any later cycle. */
  grant(first: number): void {
    const { circuit, stateOf } = this.machine;
    const { gateCount, fanoutStart, fanoutPin } = circuit;
    const { pending } = this;
    for (pending.push(first); pending.length > 0; ) {
      const code = pending.pop();
      if (this.faultyCan(code)) continue;
      this.control[code] = Control.Granted;
      this.granted.push(code);
      const site = code >> 1;
      if (site >= gateCount) this.reachGate(circuit.pinGate[site - gateCount], code);
      else if (stateOf[site] !== NO_GATE) pending.push(stateOf[site] * 2 + (code & 1));
      else {
        for (let at = fanoutStart[site]; at < fanoutStart[site + 1]; at++)
          pending.push(pinSite(circuit, fanoutPin[at]) * 2 + (code & 1));
      }
    }
  }

  /** Takes back every grant. */
  revoke(): void {
    while (this.granted.length > 0) this.control[this.granted.pop()] = Control.Never;
    while (this.unblocked.length > 0) this.blockingPins[this.unblocked.pop()]++;
  }

  /** One of the gate's pins has gained the value `code`. */
  private reachGate(gate: number, code: number): void {
    const kind = this.machine.circuit.kind[gate];
    const isParity = (kind & GateFlag.Parity) !== 0;
    if (!isParity && (code & 1) === controllingValue(kind)) {
      this.pending.push(gate * 2 + (kind & GateFlag.InvertOutput));
      return;
    }
    if (!isParity || !this.faultyCan(code ^ 1)) {
      this.blockingPins[gate]--;
      this.unblocked.push(gate);
    }
    if (this.blockingPins[gate] > 0) return;
    if (isParity && this.faultyCan(gate * 2) && this.faultyCan(gate * 2 + 1)) return;
    const value = this.unblockedValue(gate);
    this.pending.push(gate * 2 + value);
    if (isParity && this.hasFreePin(gate)) this.pending.push(gate * 2 + (value ^ 1));
  }

  /** A value that a gate can take once no pin blocks it. */
  private unblockedValue(gate: number): number {
    const { circuit } = this.machine;
    const kind = circuit.kind[gate];
    let value = kind & GateFlag.InvertOutput;
    if (!(kind & GateFlag.Parity)) return value ^ 1;
    for (let pin = circuit.faninStart[gate]; pin < circuit.faninStart[gate + 1]; pin++) {
      value ^= Number(this.faultyCan(pinSite(circuit, pin) * 2 + 1)) ^ controllingValue(kind);
    }
    return value;
  }

  private hasFreePin(gate: number): boolean {
    const { circuit } = this.machine;
    for (let pin = circuit.faninStart[gate]; pin < circuit.faninStart[gate + 1]; pin++) {
      const site = pinSite(circuit, pin);
      if (this.faultyCan(site * 2) && this.faultyCan(site * 2 + 1)) return true;
    }
    return false;
  }
}
