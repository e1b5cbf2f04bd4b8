// Libraries write functions as sums of products. Factored, a cell is fewer gates, and more of its pins' faults
// collapse. Every rule here also holds in three-valued logic.
import { and, type Logic, namesIn, not, or, xor } from './logic.js';

const MOST_PARITY_INPUTS = 4;
/** Factoring takes quadratic time, and a wider sum is a table from a synthesis tool, not a cell. */
const MOST_TERMS = 32;

export function factor(logic: Logic): Logic {
  if (logic.op === 'not') return not(factor(logic.operand));
  if (!('operands' in logic)) return logic;
  const operands = flattened(logic, logic.op);
  if (logic.op !== 'or' || operands.length > MOST_TERMS) return gate(logic.op, operands.map(factor));
  return asParity(logic) ?? factorSum(operands.map((term) => flattened(term, 'and')));
}

export function evaluate(logic: Logic, bitOf: (name: string) => number): number {
  if (logic.op === 'constant') return logic.value;
  if (logic.op === 'unknown') return Number.NaN;
  if (logic.op === 'name') return bitOf(logic.name);
  if (logic.op === 'not') return 1 - evaluate(logic.operand, bitOf);
  const ones = logic.operands.reduce((sum, operand) => sum + evaluate(operand, bitOf), 0);
  if (logic.op === 'xor') return ones % 2;
  return logic.op === 'or' ? Math.sign(ones) : 1 - Math.sign(logic.operands.length - ones);
}

function flattened(logic: Logic, op: 'and' | 'or' | 'xor'): Logic[] {
  return logic.op === op ? logic.operands.flatMap((operand) => flattened(operand, op)) : [logic];
}

function factorSum(terms: readonly Logic[][]): Logic {
  const literals = terms.flat().filter((operand) => keyOf(operand) !== undefined);
  const having = (literal: Logic): Logic[][] => terms.filter((term) => term.some((it) => keyOf(it) === keyOf(literal)));
  const common = literals.reduce((best, it) => (having(it).length > having(best).length ? it : best), literals[0]);
  const shared = common ? having(common) : [];
  if (shared.length < 2)
    return gate(
      'or',
      terms.map((term) => gate('and', term.map(factor))),
    );
  const without = (term: Logic[], literal: Logic): Logic[] => term.filter((it) => keyOf(it) !== keyOf(literal));
  const quotient = shared.map((term) => without(term, common));
  // Other literals may multiply the very same sum, as in an AND-OR-invert cell.
  const partners = [...new Map(literals.map((it) => [keyOf(it), it])).values()].filter(
    (it) => sumKey(having(it).map((term) => without(term, it))) === sumKey(quotient),
  );
  const rest = terms.filter((term) => !partners.some((it) => having(it).includes(term)));
  const product = gate('and', [gate('or', partners), ...flattened(factorSum(quotient), 'and')]);
  return rest.length === 0 ? product : gate('or', [product, ...flattened(factorSum(rest), 'or')]);
}

function sumKey(terms: readonly Logic[][]): string {
  return JSON.stringify(terms.map((term) => term.map((it) => JSON.stringify(it)).sort()).sort());
}

function keyOf(logic: Logic): string | undefined {
  if (logic.op === 'name') return `+${logic.name}`;
  return logic.op === 'not' && logic.operand.op === 'name' ? `-${logic.operand.name}` : undefined;
}

/** With every operand inverted, it is the dual gate with one inversion. */
function gate(op: 'and' | 'or' | 'xor', operands: Logic[]): Logic {
  if (operands.length === 0) return { op: 'constant', value: op === 'and' ? 1 : 0 };
  if (operands.length === 1) return operands[0];
  if (op === 'xor' || !operands.every((operand) => operand.op === 'not')) return { op, operands };
  return not((op === 'and' ? or : and)(...operands.map(not)));
}

function asParity(logic: Logic): Logic | undefined {
  const names = [...new Set(namesIn(logic))];
  if (names.length < 2 || names.length > MOST_PARITY_INPUTS) return undefined;
  const atZero = evaluate(logic, () => 0);
  for (let row = 1; row < 1 << names.length; row++) {
    const bits = names.map((_, at) => (row >> at) & 1);
    if (evaluate(logic, (name) => bits[names.indexOf(name)]) !== bits.reduce((sum, bit) => sum ^ bit, atZero))
      return undefined;
  }
  const parity = xor(...names.map((name): Logic => ({ op: 'name', name })));
  return atZero ? not(parity) : parity;
}
