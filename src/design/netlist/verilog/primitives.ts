import type { CellPin, CellType } from '../cell-type.js';
import { choose, constant, type Logic, named, not, UNKNOWN } from '../logic.js';

/** The types of gate primitives and operators. The output `Y` comes first, then the inputs `A1` to `An`. */

export type GateKind = 'and' | 'nand' | 'or' | 'nor' | 'xor' | 'xnor';

function gate(name: string, inputs: number, logic: Logic, floatsWhen?: Logic): CellType {
  const output: CellPin = { name: 'Y', direction: 'output', logic, ...(floatsWhen && { floatsWhen }) };
  const pins = Array.from({ length: inputs }, (_, at): CellPin => ({ name: `A${at + 1}`, direction: 'input' }));
  return { name, pins: [output, ...pins] };
}

const [A1, A2, A3] = ['A1', 'A2', 'A3'].map(named);

export const TIE_0 = gate('tie0', 0, constant(0));
export const TIE_1 = gate('tie1', 0, constant(1));
export const TIE_X = gate('tiex', 0, UNKNOWN);
export const BUF = gate('buf', 1, A1);
export const NOT = gate('not', 1, not(A1));
/** `A1 ? A2 : A3`. */
export const MUX = gate('mux', 3, choose(A1, A2, A3));
export const BUFIF0 = gate('bufif0', 2, A1, A2);
export const BUFIF1 = gate('bufif1', 2, A1, not(A2));
export const NMOS = gate('nmos', 2, A1, not(A2));
const PMOS = gate('pmos', 2, A1, A2);

/** Each takes data on `A1` and its enable on `A2`. */
export const THREE_STATE_GATES: ReadonlyMap<string, CellType> = new Map([
  ['bufif0', BUFIF0],
  ['bufif1', BUFIF1],
  ['notif0', gate('notif0', 2, not(A1), A2)],
  ['notif1', gate('notif1', 2, not(A1), not(A2))],
  ['nmos', NMOS],
  ['rnmos', NMOS],
  ['pmos', PMOS],
  ['rpmos', PMOS],
]);

export const GATE_FUNCTIONS = {
  and: { op: 'and', inverts: false },
  nand: { op: 'and', inverts: true },
  or: { op: 'or', inverts: false },
  nor: { op: 'or', inverts: true },
  xor: { op: 'xor', inverts: false },
  xnor: { op: 'xor', inverts: true },
} as const;

const gateTypes = new Map<string, Map<number, CellType>>();

function shared(kind: string, size: number, make: () => CellType): CellType {
  let bySize = gateTypes.get(kind);
  if (!bySize) {
    bySize = new Map();
    gateTypes.set(kind, bySize);
  }
  let type = bySize.get(size);
  if (!type) {
    type = make();
    bySize.set(size, type);
  }
  return type;
}

export function gateType(kind: GateKind, inputs: number): CellType {
  return shared(kind, inputs, () => {
    const { op, inverts } = GATE_FUNCTIONS[kind];
    const operands = Array.from({ length: inputs }, (_, at) => named(`A${at + 1}`));
    const logic: Logic = inputs === 1 ? A1 : { op, operands };
    return gate(`${kind}${inputs}`, inputs, inverts ? not(logic) : logic);
  });
}

/** A `buf` or a `not`. Several outputs are `Y1` to `Yn`. */
export function bufferType(kind: 'buf' | 'not', outputs: number): CellType {
  const single = kind === 'buf' ? BUF : NOT;
  if (outputs === 1) return single;
  return shared(kind, outputs, () => {
    const [output, input] = single.pins;
    const pins = Array.from({ length: outputs }, (_, at) => ({ ...output, name: `Y${at + 1}` }));
    return { name: `${kind}${outputs}`, pins: [...pins, input] };
  });
}
