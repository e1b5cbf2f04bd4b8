import { spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { ROOT, scratchFolder } from '../../support/files.js';

it('grades its own STIL from the command line, and says which patterns it leaves out', () => {
  const folder = scratchFolder();
  const design = [join(ROOT, 'circuits', 'uart_scan.v'), '--lib', join(ROOT, 'circuits', 'cells.lib'), '--json'];
  const run = (command: string, ...options: string[]) => {
    const args = [join(ROOT, 'dist', 'cli.cjs'), command, ...design, '-o', command, ...options];
    const { status, stdout, stderr } = spawnSync(process.execPath, args, { cwd: folder, encoding: 'utf8' });
    expect(status, stderr).toBe(0);
    const { patterns, faults } = JSON.parse(stdout);
    return { patterns, detected: faults.detected, stderr };
  };
  const generated = run('atpg', '--write', 'stil,verilog');
  expect(run('simulate', '--patterns', 'atpg/patterns.stil')).toEqual(generated);

  const stil = readFileSync(join(folder, 'atpg', 'patterns.stil'), 'utf8');
  writeFileSync(
    join(folder, 'reset.stil'),
    stil.replace('"_pi" = P1', '"_pi" = P0').replace('"_pi" = P1', '"_pi" = P0'),
  );
  expect(run('simulate', '--patterns', 'reset.stil')).toMatchObject({
    patterns: generated.patterns - 2,
    stderr: expect.stringMatching(
      /^warning: reset.stil:\d+: left out this pattern and 1 more: input "rst_n" is 0, but is held at 1\n$/,
    ),
  });
});
