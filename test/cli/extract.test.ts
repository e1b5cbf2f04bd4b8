// These run dist/cli.cjs, which `npm test` builds first.
import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { EXAMPLE_LAYOUT } from '../../bench/support/layouts.js';
import { parseCircuit } from '../../src/run/job/load.js';
import { folderContent, ROOT, scratchFolder } from '../support/files.js';

const { def, lef, lib } = EXAMPLE_LAYOUT;

function dchain(cwd: string, ...args: string[]) {
  return spawnSync(process.execPath, [join(ROOT, 'dist', 'cli.cjs'), ...args], { cwd, encoding: 'utf8' });
}

it('extracts lists that give the same verdicts on the DEF and on its Verilog', { timeout: 120_000 }, () => {
  const cwd = scratchFolder();
  expect(dchain(cwd, 'extract', def, '--lef', lef[0], '-o', '.').stdout).toContain('interconnect only');
  const files = folderContent(cwd);
  expect(files['bridges.txt']).toMatch(/^\S+ sa[01] \S+ # at m\d [\d.]+ [\d.]+$/m);
  expect(files['opens.txt']).toMatch(/^busy open .*busy weight=\S+ # at /m);
  for (const model of ['bridge', 'open']) {
    const flags = ['--lib', lib, '--model', model, '--faults', `${model}s.txt`, '--threads', '1', '--json'];
    const [drawn, listed] = [def, def.replace(/def$/, 'v')].map(
      (circuit) => JSON.parse(dchain(cwd, 'atpg', circuit, ...flags).stdout).faults,
    );
    expect(drawn).toEqual({ ...listed, aborted: 0 });
  }
});

it('exits 2 and writes nothing for a layout that is not that of the netlist', () => {
  const cwd = scratchFolder();
  const other = join(ROOT, 'circuits', 'uart.v');
  const { status, stderr } = dchain(cwd, 'extract', def, '--lef', lef[0], '--netlist', other, '--lib', lib, '-o', '.');
  expect([status, folderContent(cwd)]).toEqual([2, {}]);
  expect(stderr).toContain('does not match');
});

it('reads a DEF as a netlist, with its own bus characters, fillers and tied pins', () => {
  const text = `BUSBITCHARS "<>" ; DIVIDERCHAR "|" ; DESIGN t ;
    COMPONENTS 2 ; - top|u\\[1\\] NAND3 ; - filler FILL ; END COMPONENTS
    PINS 3 ; - a<0> + NET a<0> ; - a<1> + NET a<1> ; - y + NET n ; END PINS
    SPECIALNETS 1 ; - VDD ( * VDD ) ( top|u\\[1\\] C ) + USE POWER ; END SPECIALNETS
    NETS 3 ; - a<0> ( top|u\\[1\\] A ) ; - a<1> ( top|u\\[1\\] B ) ; - n ( top|u\\[1\\] Y ) ; END NETS END DESIGN`;
  expect(parseCircuit(text, { format: 'def', lib })).toMatchObject({ inputs: ['a[1]', 'a[0]'], outputs: ['y'] });
  expect(() => parseCircuit(text, { format: 'def' })).toThrow('unknown cell "NAND3" of "top/u[1]"');
});
