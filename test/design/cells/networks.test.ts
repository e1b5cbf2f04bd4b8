import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { builtInNetwork } from '../../../src/design/cells/built-in.js';
import { readSpice } from '../../../src/design/cells/spice.js';
import { findStages, inputLevels, settle } from '../../../src/design/cells/stages.js';
import { DEFAULT_TECHNOLOGY, parseTechnology } from '../../../src/design/cells/technology.js';
import { GND, VDD } from '../../../src/design/cells/transistor.js';
import { evaluate } from '../../../src/design/netlist/factor.js';
import { constant, type Logic, named, not } from '../../../src/design/netlist/logic.js';

const INPUTS = ['a', 'b', 'c', 'd'];
const read = (text: string) => readSpice([{ text, file: 'c.sp' }]);

it('built-in networks compute their functions', () => {
  const { logic } = fc.letrec<{ logic: Logic }>((tie) => ({
    logic: fc.oneof(
      { maxDepth: 3 },
      fc.constantFrom(...INPUTS.map(named), ...INPUTS.map(named), constant(0), constant(1)),
      tie('logic').map(not),
      fc.record({
        op: fc.constantFrom('and', 'or', 'xor'),
        operands: fc.array(tie('logic'), { minLength: 1, maxLength: 3 }),
      }),
    ),
  }));
  fc.assert(
    fc.property(logic, (wanted) => {
      const stages = findStages(builtInNetwork(new Map([['y', wanted]]), DEFAULT_TECHNOLOGY), INPUTS) ?? [];
      for (let combination = 0; combination < 16; combination++) {
        const levels = settle(stages, inputLevels(INPUTS, combination));
        expect(levels.get('y')).toBe(evaluate(wanted, (name) => levels.get(name) ?? -1));
      }
    }),
    { seed: 1, numRuns: 500 },
  );
});

describe('SPICE', () => {
  it('reads both dialects, joins fingers and flattens hierarchy', () => {
    const cells = read(`* cells\n.SUBCKT inv A VGND VPWR Y\nM1 Y A VPWR VPWR pfet_01v8 m=2\n+ w = 1.0 l=0.15 $ wide
      M2 Y A VGND VGND nch w=500n l=0.15u\nM3 VGND A Y VGND nch w=1e-6 l=0.3um\n.ENDS
      .subckt buf a x vdd gnd\nX1 a gnd vdd mid / inv\nX2 mid gnd vdd x inv\n.ends`);
    expect(cells.get('inv')?.transistors).toMatchObject([
      { isP: true, gate: 'a', ends: ['y', VDD], width: 2, length: 0.15 },
      { isP: false, ends: ['y', GND], width: expect.closeTo(1) },
    ]);
    expect(findStages(cells.get('buf')?.transistors ?? [], ['a'])?.map(({ node }) => node)).toEqual(['mid', 'x']);
  });

  it('takes no pass gate as static CMOS', () => {
    const cell = read('.subckt pass a s sn y\nM1 a s y 0 nmos w=1u l=1u\nM2 a sn y vdd pmos w=1u l=1u\n.ends').get(
      'pass',
    );
    expect(findStages(cell?.transistors ?? [], ['a', 's', 'sn'])).toBeUndefined();
  });

  it.each([
    ['.subckt a y\nM1 y a 0 0 nmos l=1u\n.ends', 'c.sp:2: transistor "M1" needs a positive number for w'],
    ['.subckt a y\nM1 y a 0 0 fast w=1u l=1u\n.ends', 'c.sp:2: cannot tell whether model "fast"'],
    ['.subckt a y\nX1 y a\n.ends', 'c.sp:2: subcircuits nest deeper'],
    ['\n.subckt a y', 'c.sp:2: subcircuit "a" has no .ends'],
    ['library (x) {}', 'c.sp:1: there is no .subckt'],
  ])('refuses %j', (text, message) => {
    expect(() => read(text)).toThrow(message);
  });
});

it.each([
  ['{\n"vdd": "high"}', 't.json:2: field "vdd" must be a positive number'],
  ['{"vttn": 1}', 'unknown field "vttn"; did you mean "vtn"'],
  ['{\n\n"vdd" 1}', 't.json:3: this is not JSON'],
])('a wrong technology names the field: %j', (text, message) => {
  expect(() => parseTechnology(text, 't.json')).toThrow(message);
});
