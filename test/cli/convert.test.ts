// These run dist/cli.cjs, which `npm test` builds first.
import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { folderContent, ROOT, scratchFile, scratchFolder } from '../support/files.js';

const UART = [join(ROOT, 'circuits', 'uart.v'), '--lib', join(ROOT, 'circuits', 'cells.lib')];

function dchain(cwd: string, ...args: string[]) {
  return spawnSync(process.execPath, [join(ROOT, 'dist', 'cli.cjs'), ...args], { cwd, encoding: 'utf8' });
}

it('converts, simplifies and injects into the format of the extension, with warnings on standard error', () => {
  const cwd = scratchFolder();
  const { status, stdout, stderr } = dchain(cwd, 'convert', ...UART, '-o', 'uart.bench');
  expect([status, stdout]).toEqual([0, 'Wrote uart.bench\n']);
  expect(stderr).toMatch(/^warning: asynchronous sets and resets become synchronous/);
  expect(dchain(cwd, 'simplify', ...UART, '--no-keep-cells', '-o', 'simple.v').stderr).toBe('');
  expect(dchain(cwd, 'explain', ...UART, 'clk sa0', '--inject', 'faulty.blif').stdout).toContain('a tester cannot');
  expect(folderContent(cwd)).toEqual({
    'uart.bench': expect.stringContaining('INPUT(clk)'),
    'simple.v': expect.stringMatching(/always @\(posedge clk or negedge/),
    'faulty.blif': expect.stringContaining('.names clk_faulty\n'),
  });
});

it.for([
  ['convert', '-o'],
  ['simplify', '-o'],
  ['explain', 'a sa0', '--inject'],
])('%s spares a file of modules', ([command, ...rest]) => {
  const top = scratchFile('top.v', 'module top (input a, output z); box b (a, z); endmodule');
  const stubs = scratchFile('stubs.v', 'module box (input a, output z); endmodule');
  const { status, stderr } = dchain(scratchFolder(), command, top, '--netlist', stubs, ...rest, stubs);
  expect([status, stderr]).toEqual([2, expect.stringContaining('that was read')]);
});
