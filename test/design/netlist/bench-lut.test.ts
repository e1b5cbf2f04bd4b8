import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { readText } from '../../../src/base/io/read.js';
import { readBench } from '../../../src/design/netlist/bench.js';
import { exportNetlist } from '../../../src/design/netlist/export/export.js';
import { atpg, parseCircuit } from '../../../src/index.js';
import { abcFindsEquivalent } from '../../support/abc.js';
import { exampleCircuit, scratchFolder } from '../../support/files.js';
import { judge } from './reader-support.js';

test.for([2, 6])('what ABC writes with LUTs of %i inputs is the circuit that it read', (size, context) => {
  const [folder, source] = [scratchFolder(), exampleCircuit('mac16')];
  const [mapped, back, reference] = ['mapped.bench', 'back.blif', 'mapped.blif'].map((name) => join(folder, name));
  const script = `read_bench ${source}; strash; if -K ${size}; write_blif ${reference}; write_bench ${mapped}`;
  judge(context, 'berkeley-abc', script, folder);
  expect(readText(mapped)).toMatch(/DFFRSE.*LUT 0x/s);
  writeFileSync(back, [...exportNetlist(readBench(readText(mapped), 'mapped', mapped), 'blif').pieces].join(''));
  expect(abcFindsEquivalent(context, [[reference, back]], '-n')).toEqual([true]);
});

test('a LUT has faults on its pins alone', async () => {
  const circuit = parseCircuit('INPUT(a)\nINPUT(b)\nINPUT(s)\nOUTPUT(y)\ny = LUT 0xca (a, b, s)');
  const { faults, summary } = await atpg(circuit, { threads: 1 });
  const sites = new Set([...faults].map(({ name }) => name.split(' ')[0]));
  expect([...sites].sort()).toEqual(['y/1', 'y/2', 'y/3', 'y/out']);
  expect(summary.faultCoverage).toBe(100);
});
