import { expect, test } from 'vitest';
import { parseLiberty } from '../../../../src/design/netlist/liberty/read.js';
import { read, simulate } from './support.js';

const BITS = 'direction : input; pin (D[0]) { } pin (D[1]) { }';
const OPEN = {
  'single pins': 'pin (D[0]) { direction : input; } pin (D[1]) { direction : input; }',
  'a range of pins': 'pin (D[0:1]) { direction : input; }',
  'a bus with no type': `bus (D) { ${BITS} }`,
  'a type that is missing': `bus (D) { bus_type : absent; ${BITS} }`,
  'a type with only a width': 'type (two) { bit_width : 2; } bus (D) { bus_type : two; direction : input; }',
};
const RISING = 'type (up) { bit_from : 0; bit_to : 1; } bus (D) { bus_type : up; direction : input; }';

/** Which of the two connected nets reaches `D[1]`. */
function connect(pins: string, model = '', connections = '.D({l, r}), .Y(y)') {
  const text = `library (l) { cell (TOP) { ${pins} pin (Y) { direction : output; function : "D[1]"; } } }`;
  const netlist = read(`module m (input l, r, output y); TOP u (${connections}); endmodule\n${model}`, {
    library: parseLiberty(Buffer.from(text), 'l.lib'),
  });
  return { side: simulate(netlist, ['10'])[0] === '1' ? 'left' : 'right', warnings: netlist.warnings };
}

const modelWith = (range: string): string => `module TOP (D, Y); input ${range} D; output Y; endmodule`;

test.each(Object.entries(OPEN))('with %s, the module gives the order, or else a warning does', (_, pins) => {
  expect(connect(pins, modelWith('[1:0]'))).toEqual({ side: 'left', warnings: [] });
  expect(connect(pins, modelWith('[0:1]'), '{l, r}, y')).toEqual({ side: 'right', warnings: [] });
  const guessed = {
    side: 'left',
    warnings: [expect.stringMatching(/"D" of "TOP", so D\[1\] is taken as the leftmost/)],
  };
  expect(connect(pins)).toEqual(guessed);
  expect(connect(pins, modelWith('[2:1]'))).toEqual(guessed);
  expect(connect(pins, '', '.\\D[1] (r), .\\D[0] (l), .Y(y)')).toEqual({ side: 'right', warnings: [] });
});

test('an order that the library gives holds, unless the module has the other', () => {
  expect(connect(RISING)).toEqual({ side: 'right', warnings: [] });
  expect(connect(RISING, modelWith('[0:1]'))).toEqual({ side: 'right', warnings: [] });
  expect(connect(RISING, modelWith('[1:0]'))).toEqual({
    side: 'left',
    warnings: [expect.stringMatching(/^1\.v:2: .*"D" of "TOP" the other way/)],
  });
});

test('a function of buses in no order pairs the bits by index', () => {
  const output = 'bus (Y) { direction : output; function : "D"; pin (Y[1]) { } pin (Y[0]) { } }';
  const library = parseLiberty(Buffer.from(`library (l) { cell (B) { bus (D) { ${BITS} } ${output} } }`), 'l.lib');
  expect(library.get('B')?.pins.find(({ name }) => name === 'Y[1]')?.logic).toEqual({ op: 'name', name: 'D[1]' });
});
