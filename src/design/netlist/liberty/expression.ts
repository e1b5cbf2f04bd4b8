import { excerpt } from '../../../base/io/lines.js';
import { constant, type Logic, named, not } from '../logic.js';
import { MAX_DEPTH, Unmodelled } from './limits.js';

/** A name, which is quoted if it starts with a digit, or one other character. */
const TOKEN = /"[^"]+"|[^\s"'!~^*&+|()]+|\S/g;
const STARTS_OPERAND = /^[^'^*&+|)]/;

/** Inversion binds tightest, then XOR, then AND, then OR. Two operands side by side are an AND. */
export function parseExpression(text: string): Logic {
  const tokens = text.match(TOKEN) ?? [];
  let at = 0;

  function accept(operators: string): boolean {
    if (tokens[at]?.length !== 1 || !operators.includes(tokens[at])) return false;
    at++;
    return true;
  }

  function chain(op: 'and' | 'or' | 'xor', operand: () => Logic, goesOn: () => boolean): Logic {
    const operands = [operand()];
    while (goesOn()) operands.push(operand());
    return operands.length === 1 ? operands[0] : { op, operands };
  }

  function sum(depth: number): Logic {
    if (depth > MAX_DEPTH) throw new Unmodelled(`an expression is nested more than ${MAX_DEPTH} deep`);
    const parity = (): Logic =>
      chain(
        'xor',
        () => factor(depth),
        () => accept('^'),
      );
    const isAnd = (): boolean => accept('*&') || (at < tokens.length && STARTS_OPERAND.test(tokens[at]));
    return chain(
      'or',
      () => chain('and', parity, isAnd),
      () => accept('+|'),
    );
  }

  function factor(depth: number): Logic {
    let inversions = 0;
    while (accept('!~')) inversions++;
    let logic: Logic;
    if (accept('(')) {
      logic = sum(depth + 1);
      if (!accept(')')) throw malformed();
    } else {
      logic = leaf();
    }
    while (accept("'")) inversions++;
    return inversions % 2 === 1 ? not(logic) : logic;
  }

  function leaf(): Logic {
    const token = tokens[at++];
    if (token === undefined || token === '"' || !STARTS_OPERAND.test(token)) throw malformed();
    if (token === '0' || token === '1') return constant(token === '1' ? 1 : 0);
    return named(token.replace(/["\\]/g, ''));
  }

  function malformed(): Unmodelled {
    return new Unmodelled(`${excerpt(text)} is not an expression`);
  }

  const logic = sum(0);
  if (at < tokens.length) throw malformed();
  return logic;
}
