import { expect, test } from 'vitest';
import { chip, expectWritable, tested } from '../chip-support.js';
import { expectAsIcarus } from './support.js';

const top = (body: string) =>
  `module top (input a, b, c, e, f, output y); wire bus, n; ${body} buf (y, bus); endmodule\n`;

test.for([
  'bufif1 (bus, a, e), (bus, b, f); buf (weak0, weak1) (bus, c);',
  "assign bus = e ? a : 1'bz; assign (pull1, pull0) bus = b ^ c;",
  'bufif0 (bus, a, e); rnmos (bus, b, f);',
  'nand (strong0, weak1) (bus, a, b); bufif1 (bus, c, e);',
  'not (weak0, weak1) (bus, a);',
])('a weak driver yields in %j', (body, context) => {
  expect(expectAsIcarus(context, top(body))).toMatchObject({ warnings: [] });
});

test.for([
  'bufif1 (bus, a, e), (bus, b, f); not (n, bus); not (weak0, weak1) (bus, n);',
  'and (bus, a, e); assign (weak0, weak1) bus = bus;',
  'and (bus, a, e); buf (weak0, weak1) (bus, c);',
])('the net of %j is tested as if no weak driver held it', async (body, context) => {
  const circuit = chip(top(body));
  expect(circuit.warnings).toEqual([expect.stringContaining('weak driver')]);
  const { verdictOn } = await tested(context, circuit, top(body));
  expect(verdictOn(top(body.replace('bus, a', "bus, 1'b0")))).toBe('FAIL');
  await expectWritable(circuit);
});

test('a pull-up transistor leaves a port to the tester', () => {
  const text = "module top (inout p, input pull, output y); rnmos (p, 1'b1, pull); not (y, p); endmodule";
  expect(chip(text).inputs).toEqual(['p', 'pull']);
});
