import { Bit, controllingValue, GateFlag } from '../../design/circuit/gate-graph.js';
import { gateValue } from '../../faults/gate-value.js';

/** A gate's output, from inputs that may be unknown. */
export function ternaryValue(kind: number, inputs: readonly Bit[]): Bit {
  const isDecided = !inputs.includes(Bit.Unknown) || decidingInput(kind, inputs) >= 0;
  if (!isDecided) return Bit.Unknown;
  const known = inputs.filter((input) => input !== Bit.Unknown);
  return gateValue(kind, known.length, known.filter((input) => input === Bit.One).length);
}

/** The place of an input that decides the gate alone; -1 if there is none. */
export function decidingInput(kind: number, inputs: readonly Bit[]): number {
  return kind & GateFlag.Parity ? -1 : inputs.indexOf(controllingValue(kind));
}
