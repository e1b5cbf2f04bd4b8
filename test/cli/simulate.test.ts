// These run dist/cli.cjs, which `npm test` builds first.
import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { exampleCircuit, folderContent, ROOT, scratchFolder } from '../support/files.js';

function simulate(circuit: string, flags: string) {
  const folder = scratchFolder();
  const args = [join(ROOT, 'dist', 'cli.cjs'), 'simulate', exampleCircuit(circuit), ...flags.split(' '), '-o', folder];
  const { status, stdout, stderr } = spawnSync(process.execPath, args, { encoding: 'utf8' });
  return { status, stdout, stderr, files: folderContent(folder) };
}

it('grades an LFSR, and writes the curve and the counts', () => {
  const { stdout, files } = simulate('full_adder', '--random 100 --lfsr x^4+x^3+1 --lfsr-seed 0x9 --detect 2');
  expect(stdout).toMatch(/short of 2 +\d.*after pattern.*start over after 5\./s);
  expect(files['curve.csv']).toMatch(/^patterns,detected,coverage\n1,\d+,\d+\.\d\d\n.*\n100,/s);
  expect(files['faults.csv']).toMatch(/^fault,status,reason,detections,class\n/);
});

it('gives the interval of a sample', () => {
  const { stdout } = simulate('alu8', '--random 20 --model bridge --sample 500 --confidence 99.5');
  expect(stdout).toMatch(/Sample of 500 of [\d,]+ bridge faults: .* is [\d.]+% to [\d.]+%, with 99.5% confidence/);
});

it.each([
  ['--lfsr 4,3', 'give --random N'],
  ['--random 5 --lfsr 4,3 --lfsr-seed 0', 'must not be 0'],
  ['--random 5 --sample 5 --confidence high', 'must be a percentage'],
])('exits 2 on %s', (flags, message) => {
  expect(simulate('full_adder', flags)).toEqual({
    status: 2,
    stdout: '',
    stderr: expect.stringContaining(message),
    files: {},
  });
});
