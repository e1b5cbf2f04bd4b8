import { expect, it } from 'vitest';
import { criticalResistance } from '../../../src/design/cells/square-law.js';
import { aspectRatio } from '../../../src/design/cells/strength.js';
import { DEFAULT_TECHNOLOGY, mass, parseTechnology, withSupply } from '../../../src/design/cells/technology.js';
import type { Transistor } from '../../../src/design/cells/transistor.js';

it('gives the critical resistances that were worked by hand', () => {
  const technology = { ...DEFAULT_TECHNOLOGY, vdd: 5, vtn: 0.8, vtp: 0.8 };
  expect(criticalResistance(technology, 200e-6, 120e-6, 1, 2.5)).toBeCloseTo(1429.1, 1);
  expect(criticalResistance(technology, 200e-6, 120e-6, 0, 1)).toBeCloseTo(2842.7, 1);
  expect(criticalResistance(technology, 200e-6, 120e-6, 0, 2.5)).toBe(0);
});

it.each([
  ['in parallel', 'ab2 ab3', 5],
  ['in series', 'ax2 xb3', 1.2],
  ['in a bridge that is neither', 'ax1 ay2 xb2 yb1 xy1', 1.4],
])('combines W/L %s', (_, mesh, ratio) => {
  const transistors = mesh
    .split(' ')
    .map((name): Transistor => ({ name, isP: false, gate: 'g', ends: [name[0], name[1]], width: +name[2], length: 1 }));
  expect(aspectRatio(transistors, 'a', 'b')).toBeCloseTo(ratio, 12);
});

it('integrates the density of resistances', () => {
  const technology = parseTechnology('{"bridgeResistances": [[100, 0.5], [300, 0.9]]}', 't.json');
  expect(mass(technology, 0, Number.POSITIVE_INFINITY)).toBe(1);
  expect(mass(technology, 50, 200)).toBeCloseTo(0.45, 12);
  expect(mass(technology, 300, 600)).toBeCloseTo(0.05, 12);
});

it.each([
  ['{\n"vdd": 0.8}', 't.json:2: field "vdd" must be above "vtn" + "vtp"'],
  ['{\n\n"vtp": 1.5}', 't.json:3: field "vdd" must be above'],
  ['{"outputThreshold": 1.2}', 'field "outputThreshold" must be a share'],
  ['{"thresholdMargin": -1}', 'field "thresholdMargin" must be at least 0'],
  ['{"bridgeResistances": [[5, 0.5], [4, 1]]}', 'field "bridgeResistances" must be a list'],
  ['{"bridgeResistances": [5, 6]}', 'field "bridgeResistances" must be a list'],
])('refuses the technology %j', (text, message) => {
  expect(() => parseTechnology(text, 't.json')).toThrow(message);
});

it('refuses a supply at which no gate switches', () => {
  expect(withSupply(DEFAULT_TECHNOLOGY, 1.2).vdd).toBe(1.2);
  expect(() => withSupply(DEFAULT_TECHNOLOGY, 0.9)).toThrow('--vdd must be above');
});
