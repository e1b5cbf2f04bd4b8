import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { safeFileName } from '../../src/base/io/file-name.js';
import {
  atpg,
  explain,
  faultToDimacs,
  loadCircuit,
  parseCircuit,
  readPatterns,
  writeCircuit,
  writeResults,
} from '../../src/index.js';
import { shellWord } from '../../src/run/cluster/scripts.js';
import { ROOT, scratchFile, scratchFolder } from '../support/files.js';

const NAMES = [
  '=1+1',
  '@a',
  '-b',
  '+c',
  'x";y',
  '*/',
  '/*',
  '//',
  '$finish;',
  '`define',
  "q'{}",
  '%d',
  '../up',
  'e\x1b[2J',
];
const BLIF = [
  `.model m\n.inputs ${NAMES.join(' ')}\n.outputs ${NAMES.map((name) => `${name}o`).join(' ')}`,
  ...NAMES.map((name, at) => `.names ${name} ${NAMES.at(at - 1)} ${name}o\n11 0`),
  '.end\n',
].join('\n');
const hasIcarus = spawnSync('iverilog', ['-V']).status === 0;

async function written() {
  const circuit = await loadCircuit(scratchFile('m.blif', BLIF));
  const [result, folder] = [await atpg(circuit, { threads: 1 }), scratchFolder()];
  const { written } = await writeResults(result, folder, { write: ['stil', 'verilog', 'atalanta'], circuit });
  return { circuit, result, folder, files: written.map((name) => join(folder, name)) };
}

it('starts no cell of faults.csv with a formula', async () => {
  const text = readFileSync(join((await written()).folder, 'faults.csv'), 'utf8');
  expect(text).toContain("\n'=1+1 sa0,");
  expect(text).not.toMatch(/(^|,)"?[=+\-@]/m);
});

it.each(['patterns.txt', 'patterns.test', 'patterns.stil'])('reads odd names back from %s', async (name) => {
  const { circuit, result, folder } = await written();
  expect((await readPatterns(join(folder, name), circuit)).patterns).toMatchObject(result.patterns.patterns);
});

it.skipIf(!hasIcarus)('writes a testbench that passes with odd names', async () => {
  const { folder, files } = await written();
  const program = join(folder, 'program');
  const compiled = spawnSync('iverilog', ['-o', program, ...files.filter((file) => file.endsWith('.v'))]);
  expect(String(compiled.stderr)).toBe('');
  expect(String(spawnSync('vvp', [program]).stdout)).toMatch(/PASS/);
});

it("keeps a line end in the design's name inside comments", async () => {
  const circuit = parseCircuit('INPUT(a)\nINPUT(b)\nOUTPUT(y)\nOUTPUT(z)\ny = NOT(a)\nz = NAND(b, b)\n', {
    name: 'd\n.loose',
  });
  const folder = scratchFolder();
  await explain(circuit, 'y z', { model: 'resistive-bridge', deck: join(folder, 'deck.sp') });
  const texts = [faultToDimacs(circuit, 'a sa0'), readFileSync(join(folder, 'deck.sp'), 'utf8')];
  for (const name of ['c.v', 'c.blif', 'c.bench']) {
    await writeCircuit(circuit, join(folder, name));
    texts.push(readFileSync(join(folder, name), 'utf8'));
  }
  for (const text of texts) expect(text).not.toMatch(/^\.loose/m);
});

it('spells out control characters in errors and on the terminal', () => {
  expect(() => parseCircuit('.model m\n.outputs e\x1b[2J\n.end\n', { format: 'blif', name: 'f\x1b' })).toThrow(
    /^f\\u001b:/,
  );
  const command = [join(ROOT, 'dist/cli.cjs'), 'explain', scratchFile('m.blif', BLIF), 'e\x1b[2J sa0'];
  const { stdout } = spawnSync(process.execPath, command, { encoding: 'utf8' });
  expect(stdout).toContain('e\\u001b[2J');
  expect(stdout).not.toContain('\x1b');
});

const AWKWARD = [...NAMES, "it's", '$(echo a)', '`echo a`', 'a\\b', 'a\nb', 'a\rb', '*', '..', ''];

it.skipIf(process.platform === 'win32')('passes each word through a shell unchanged', () => {
  const script = `printf '%s|' ${AWKWARD.map(shellWord).join(' ')}`;
  expect(String(spawnSync('sh', ['-c', script], { cwd: scratchFolder() }).stdout)).toBe(`${AWKWARD.join('|')}|`);
});

it('makes a plain file name of its own for each name', () => {
  const files = [...AWKWARD.filter(Boolean), 'n'.repeat(999), 'n'.repeat(998)].map(safeFileName);
  for (const file of files) expect(file).toMatch(/^\w[\w.-]{0,199}$/);
  expect(new Set(files).size).toBe(files.length);
});

it('leaves odd names only in the comments of a SPICE deck', async () => {
  const deck = join(scratchFolder(), 'deck.sp');
  await explain(await loadCircuit(scratchFile('m.blif', BLIF)), '`defineo x";yo', { model: 'resistive-bridge', deck });
  const cards = readFileSync(deck, 'utf8').replace(/^\*.*\n/gm, '');
  expect(cards).toMatch(/^rbridge n\d+__defineo n\d+_x_yo /m);
  expect(cards).not.toMatch(/[`;]/);
});
