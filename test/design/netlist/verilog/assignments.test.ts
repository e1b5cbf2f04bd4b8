import { expect, test } from 'vitest';
import { Random } from '../../../../src/base/util/random.js';
import { parseCircuit } from '../../../../src/index.js';
import { cells, expectAsIcarus, flaws, read, refusal } from './support.js';

/** Nets with several drivers, among them assignments from earlier nets. Most are shown on an output. */
function randomModule(seed: number): string {
  const random = new Random(seed);
  const input = (): string => `i[${random.below(6)}]`;
  const lines = Array.from({ length: 6 }, (_, net) => {
    const drivers = Array.from({ length: random.below(3) }, () => {
      if (net > 0 && random.below(5) < 3) return `assign n${net} = n${random.below(net)};`;
      return random.below(5) ? `bufif1 (n${net}, ${input()}, ${input()});` : `not (n${net}, ${input()});`;
    });
    const type = ['tri0', 'tri1'][random.below(10)] ?? 'wire';
    // Icarus never evaluates a gate that reads only an undriven net, so each reads an input too.
    return `${type} n${net}; ${drivers.join(' ')} xor (y[${net}], ${random.below(4) ? `n${net}` : input()}, i[0]);`;
  });
  return `module m${seed} (input [5:0] i, output [5:0] y);\n${lines.join('\n')}\nendmodule\n`;
}

function isAccepted(text: string): boolean {
  try {
    parseCircuit(text, { format: 'verilog' });
    return true;
  } catch (error) {
    expect(String(error)).toContain('driven twice');
    return false;
  }
}

test('values pass through assignments in one direction, as in Icarus', (context) => {
  const seeds = Array.from({ length: 300 }, (_, seed) => seed).filter((seed) => isAccepted(randomModule(seed)));
  expect(seeds.length).toBeGreaterThan(100);
  const instances = seeds.map((seed, at) => `m${seed} u${seed} (i, y[${at * 6} +: 6]);`);
  const top = `module top (input [5:0] i, output [${seeds.length * 6 - 1}:0] y); ${instances.join('\n')} endmodule\n`;
  expectAsIcarus(context, top + seeds.map(randomModule).join(''));
});

test('an assignment with its sides swapped leaves the output undriven, and is named', () => {
  const netlist = read('module m (input a, output y);\nassign a = y; endmodule');
  expect(netlist.netNames).toEqual(['a', 'y']);
  expect(netlist.warnings).toEqual([expect.stringMatching(/^1\.v:2: nothing drives "y", so assigning it to "a" /)]);
});

test('the other driver may be in another module', () => {
  const netlist = read(`module m (input a, output y, z); INV g (.A(a), .Y(y)); inner u (y, z); endmodule
    module inner (output left, z); wire idle; assign left = idle; INV h (.A(idle), .Y(z)); endmodule`);
  expect(cells(netlist)).toEqual(['g INV A=a Y=y', 'u/h INV A=u/idle Y=z']);
  expect(flaws(netlist)).toEqual([]);
});

test('a supply does not reach what is assigned to it', () => {
  const netlist = read('module m (input a, output y); supply1 high; assign high = a; INV g (.A(a), .Y(y)); endmodule');
  expect(netlist.ports.map(({ name }) => name)).toEqual(['a', 'y']);
  expect(cells(netlist)).toEqual(['g INV A=a Y=y']);
});

test('two nets that are assigned to each other are one, and a longer loop is refused', () => {
  const drivers = 'module m (input a, e, output p, q, r); bufif1 (p, a, e); bufif0 (q, a, e); bufif0 (r, e, a);';
  const { netByName } = read(`${drivers} assign p = q, q = p; endmodule`);
  expect(netByName.get('p')).toBe(netByName.get('q'));
  expect(refusal(`${drivers} assign p = q, q = r, r = p; endmodule`)).toContain('"p" has several drivers, and a loop');
});
