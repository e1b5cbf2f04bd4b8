/** A Boolean expression over names: a cell's pins and its state. Readers bound its depth, so it may be recursed over. */
export type Logic =
  | { readonly op: 'constant'; readonly value: 0 | 1 }
  | { readonly op: 'unknown' }
  | { readonly op: 'name'; readonly name: string }
  | { readonly op: 'not'; readonly operand: Logic }
  | { readonly op: 'and' | 'or' | 'xor'; readonly operands: readonly Logic[] };

export const UNKNOWN: Logic = { op: 'unknown' };

export function constant(value: 0 | 1): Logic {
  return { op: 'constant', value };
}

export function named(name: string): Logic {
  return { op: 'name', name };
}

export function not(operand: Logic): Logic {
  return operand.op === 'not' ? operand.operand : { op: 'not', operand };
}

export function and(...operands: Logic[]): Logic {
  return { op: 'and', operands };
}

export function or(...operands: Logic[]): Logic {
  return { op: 'or', operands };
}

export function xor(...operands: Logic[]): Logic {
  return { op: 'xor', operands };
}

export function choose(select: Logic, whenOne: Logic, whenZero: Logic): Logic {
  return or(and(select, whenOne), and(not(select), whenZero));
}

/** Every use of a name, with repeats. */
export function namesIn(logic: Logic): string[] {
  if (logic.op === 'name') return [logic.name];
  if (logic.op === 'not') return namesIn(logic.operand);
  return 'operands' in logic ? logic.operands.flatMap(namesIn) : [];
}

/** A copy with each name replaced. */
export function substitute(logic: Logic, replace: (name: string) => Logic): Logic {
  if (logic.op === 'name') return replace(logic.name);
  if (logic.op === 'not') return not(substitute(logic.operand, replace));
  if (!('operands' in logic)) return logic;
  return { op: logic.op, operands: logic.operands.map((operand) => substitute(operand, replace)) };
}

/** Without the constants among its operands. It stays the same function in three-valued logic. */
export function folded(logic: Logic): Logic {
  if (logic.op === 'not') {
    const operand = folded(logic.operand);
    if (operand.op === 'constant') return constant(operand.value ? 0 : 1);
    return operand.op === 'unknown' ? operand : not(operand);
  }
  if (!('operands' in logic)) return logic;
  const { op } = logic;
  const all = logic.operands.map(folded);
  const values = all.flatMap((operand) => (operand.op === 'constant' ? operand.value : []));
  const deciding = op === 'or' ? 1 : 0;
  if (op !== 'xor' && values.includes(deciding)) return constant(deciding);
  const operands = all.filter((operand) => operand.op !== 'constant');
  const isInverted = op === 'xor' && values.filter(Boolean).length % 2 === 1;
  if (operands.length === 0) return constant(op === 'and' || isInverted ? 1 : 0);
  const rest = operands.length === 1 ? operands[0] : { op, operands };
  return isInverted ? not(rest) : rest;
}

export function hasUnknown(logic: Logic): boolean {
  if (logic.op === 'not') return hasUnknown(logic.operand);
  return 'operands' in logic ? logic.operands.some(hasUnknown) : logic.op === 'unknown';
}
