import { CellKind } from '../netlist/design.js';
import { controllingValue, GateFlag } from './gate-graph.js';

/** The plainest cell that does what a gate of this kind does with so many inputs. */
export function cellKindOf(kind: number, inputCount: number): CellKind {
  const isParity = (kind & GateFlag.Parity) !== 0;
  const invertsInputs = controllingValue(kind) === 1;
  const invertsOutput = (kind & GateFlag.InvertOutput) !== 0;
  if (inputCount === 0) return isParity === invertsOutput ? CellKind.Const1 : CellKind.Const0;
  if (inputCount === 1) return invertsInputs === invertsOutput ? CellKind.Buf : CellKind.Not;
  if (isParity) return invertsOutput ? CellKind.Xnor : CellKind.Xor;
  if (invertsInputs) return invertsOutput ? CellKind.Or : CellKind.Nor;
  return invertsOutput ? CellKind.Nand : CellKind.And;
}
