import fc from 'fast-check';
import { expect, it } from 'vitest';
import { factor } from '../../../src/design/netlist/factor.js';
import { and, type Logic, named, namesIn, not, or } from '../../../src/design/netlist/logic.js';

const NAMES = ['a', 'b', 'c', 'd'];
const literal = fc.constantFrom(...NAMES.flatMap((name) => [named(name), not(named(name))]));

/** Three-valued, with a half for unknown. */
function value(logic: Logic, inputs: number[]): number {
  if (logic.op === 'name') return inputs[NAMES.indexOf(logic.name)];
  if (logic.op === 'not') return 1 - value(logic.operand, inputs);
  if (!('operands' in logic)) return logic.op === 'constant' ? logic.value : 0.5;
  const all = logic.operands.map((operand) => value(operand, inputs));
  if (logic.op === 'xor') return all.includes(0.5) ? 0.5 : all.reduce((sum, bit) => sum ^ bit);
  return (logic.op === 'and' ? Math.min : Math.max)(...all);
}

it('keeps the value of a sum of products, and makes none known that was not', () => {
  fc.assert(
    fc.property(
      fc.array(fc.array(literal, { minLength: 1, maxLength: 3 }), { minLength: 1, maxLength: 6 }),
      (terms) => {
        const sum = or(...terms.map((term) => and(...term)));
        const factored = factor(sum);
        for (let code = 0; code < 81; code++) {
          const inputs = NAMES.map((_, at) => (Math.floor(code / 3 ** at) % 3) / 2);
          if (value(factored, inputs) !== value(sum, inputs)) expect.fail(`differs at ${inputs}`);
        }
      },
    ),
    { seed: 1, numRuns: 3000 },
  );
});

it('reads each pin of an AND-OR-invert cell once', () => {
  const [a, b, c, d] = NAMES.map((name) => not(named(name)));
  expect(namesIn(factor(or(and(a, c), and(a, d), and(b, c), and(b, d)))).sort()).toEqual(NAMES);
});
