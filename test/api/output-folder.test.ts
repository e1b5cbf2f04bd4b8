// What must survive in an output folder: inputs, finished results, and one run's files from another's.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import {
  cpSync,
  existsSync,
  linkSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { beforeEach, describe, expect, it } from 'vitest';
import {
  atpg,
  compact,
  convert,
  explain,
  loadCircuit,
  rank,
  readPatterns,
  simplify,
  simulate,
  untestable,
  writeCircuit,
  writeDimacs,
  writeRanking,
  writeResults,
} from '../../src/index.js';
import { ALU, CLI, dchain, MISHAP_HOOK, stoppedRun } from '../run/checkpoint/support.js';
import { exampleCircuit, folderContent, ROOT, scratchFolder } from '../support/files.js';

const [MUX, ADDER] = [exampleCircuit('consensus_mux'), exampleCircuit('full_adder')];
const LIST = 'y sa0 # seen on lot 7\nboth sa0\n';
const stopped = { signal: AbortSignal.abort() };

let cwd: string;
let out: string;
beforeEach(() => {
  cwd = scratchFolder();
  out = join(cwd, 'out');
  mkdirSync(out);
});

function put(name: string, text: string): string {
  writeFileSync(join(cwd, name), text);
  return join(cwd, name);
}

const textOf = (name: string) => readFileSync(join(cwd, name), 'utf8');
const run = (...words: string[]) => dchain(cwd, [...words, '--threads', '1', '-o', 'out']);

/** Every file below a folder, hidden ones included. */
function tree(folder = out): Record<string, string> {
  const inner = readdirSync(folder, { withFileTypes: true }).filter((entry) => entry.isDirectory());
  const below = inner.flatMap(({ name }) =>
    Object.entries(tree(join(folder, name))).map(([file, text]) => [`${name}/${file}`, text]),
  );
  return { ...folderContent(folder), ...Object.fromEntries(below) };
}

describe('an input in the output folder', () => {
  // A run that had started would never end, or would leave a checkpoint.
  const ENDLESS = ['simulate', MUX, '--random', '2e9', '--no-drop'];
  const EAGER = ['atpg', MUX, '--checkpoint-interval', '0'];
  it.each([
    ['faults.csv', LIST, [...ENDLESS, '--faults']],
    ['curve.csv', LIST, [...ENDLESS, '--faults']],
    ['patterns.txt', LIST, [...EAGER, '--faults']],
    ['checkpoint.dchain', LIST, [...EAGER, '--faults']],
    ['bridges.csv', 'a b\n', [...EAGER, '--model', 'resistive-bridge', '--faults']],
    ['report.html', LIST, ['untestable', MUX, '--write', 'html', '--faults']],
    ['summary.json', readFileSync(join(ROOT, 'circuits', 'cells.lib'), 'utf8'), [...EAGER, '--lib']],
    ['bridges.txt', readFileSync(MUX, 'utf8'), ['rank', '--top', '2']],
  ])('named %s is refused before the run', (name, text, words) => {
    const { status, stderr } = run(...words, put(`out/${name}`, text));
    expect([status, stderr]).toEqual([2, expect.stringContaining(`${name}: the results would overwrite`)]);
    expect(tree()).toEqual({ [name]: text });
  });

  it('is refused by extract', () => {
    const lef = put('out/opens.txt', readFileSync(join(ROOT, 'circuits', 'cells.lef'), 'utf8'));
    const before = tree();
    const { stderr } = dchain(cwd, ['extract', join(ROOT, 'circuits', 'uart_scan.def'), '--lef', lef, '-o', 'out']);
    expect(stderr).toContain('opens.txt: the results would overwrite');
    expect(tree()).toEqual(before);
  });

  it('is no obstacle under a name that this run does not write', () => {
    expect(run('atpg', MUX, '--model', 'bridge', '--faults', put('out/bridges.csv', 'a b and\n')).status).toBe(0);
    expect(tree()['bridges.csv']).toBe('a b and\n');
  });

  it.each([symlinkSync, linkSync])('is known through a link', async (link) => {
    link(put('out/faults.csv', LIST), join(cwd, 'list'));
    const [circuit, faults] = [await loadCircuit(MUX), join(cwd, 'list')];
    for (const result of [
      atpg(circuit, { faults }),
      simulate(circuit, { faults, random: 4 }),
      untestable(circuit, { faults }),
    ])
      await expect(writeResults(await result, out)).rejects.toThrow('would overwrite');
    expect(tree()).toEqual({ 'faults.csv': LIST });
  });

  it('is known to every writer when it is only included', async () => {
    const names = ['faults.csv', 'defs.v', 'defs.cnf', 'defs.svg'];
    for (const name of names) put(`out/${name}`, '// no module\n');
    const includes = names.map((name) => `\`include "out/${name}"\n`).join('');
    const top = put('top.v', `${includes}module top(a, b, y); input a, b; output y; and g(y, a, b); endmodule`);
    const [circuit, before] = [await loadCircuit(top), tree()];
    await expect(writeResults(await atpg(circuit), out)).rejects.toThrow('would overwrite');
    await expect(writeRanking(await rank(circuit, { top: 1 }), out)).rejects.toThrow('would overwrite');
    await expect(convert(top, join(out, 'defs.v'))).rejects.toThrow('was read');
    await expect(writeDimacs(circuit, 'y sa0', join(out, 'defs.cnf'))).rejects.toThrow('were read');
    await expect(explain(circuit, 'y sa0', { svg: join(out, 'defs.svg') })).rejects.toThrow('were read');
    expect(tree()).toEqual(before);
  });

  it('is not removed as outdated', async () => {
    const circuit = await loadCircuit(MUX);
    await writeResults(await atpg(circuit), out, { write: ['stil'], circuit });
    const before = tree()['patterns.stil'];
    const patterns = await readPatterns(join(out, 'patterns.stil'), circuit);
    expect((await writeResults(await compact(circuit, { patterns }), out)).kept).toEqual(['patterns.stil']);
    expect(tree()['patterns.stil']).toBe(before);
  });
});

describe("the folder's own faults.csv", () => {
  it.each([[[]], [['--detect', '2']], [['--model', 'stuck-at,bridge']], [['--model', 'resistive-bridge']]])(
    'may be read again with %j',
    (options) => {
      run('atpg', MUX, '--sample', '6', ...options);
      const before = tree()['faults.csv'];
      expect(run('atpg', MUX, ...options, '--faults', 'out/faults.csv').stderr).toBe('');
      expect(tree()['faults.csv']).toBe(before);
    },
  );

  it.each([
    ['a row', (text: string) => text, ['--sample', '2'], 'lose this row'],
    ['a column', (text: string) => text.replaceAll('\n', ',Note\n'), [], 'lose its column "Note"'],
    ['a comment', (text: string) => `${text}# ask the fab\n`, [], 'lose what was added'],
  ])('is refused if %s would be lost', (_, edit, options, problem) => {
    run('atpg', MUX);
    put('out/faults.csv', edit(textOf('out/faults.csv')));
    const before = tree();
    const { status, stderr } = run('atpg', MUX, ...options, '--faults', 'out/faults.csv');
    expect([status, stderr]).toEqual([2, expect.stringContaining(problem)]);
    expect(tree()).toEqual(before);
  });
});

describe("the folder's own patterns", () => {
  const rows = () => textOf('out/patterns.txt').match(/^[01]+ [01]+$/gm) ?? [];
  const UART = [join(ROOT, 'circuits', 'uart_scan.v'), '--lib', join(ROOT, 'circuits', 'cells.lib')];

  it.each(['txt', 'test', 'stil'])('are topped up in place from patterns.%s, unless they hold a note', (kind) => {
    const [atpg, file] = [['atpg', ...UART, '--write', 'atalanta,stil'], `out/patterns.${kind}`];
    run(...atpg, '--sample', '5');
    const given = rows();
    expect(run(...atpg, '--patterns', file).status).toBe(0);
    expect(rows().length).toBeGreaterThan(given.length);
    expect(rows().slice(0, given.length)).toEqual(given);
    put(file, `${textOf(file)}${{ txt: '#', test: '*', stil: '//' }[kind]} signed off\n`);
    const before = tree();
    expect(run(...atpg, '--patterns', file).stderr).toContain('would overwrite this input and lose this');
    expect(tree()).toEqual(before);
  });

  it('are compacted into a folder below', () => {
    run('atpg', ALU, '--detect', '3');
    const before = tree();
    const { status, stderr } = run('compact', ALU, '--patterns', 'out/patterns.txt', '--effort', 'fast');
    expect([status, stderr]).toEqual([0, expect.stringContaining('the results go to out/compact')]);
    expect(folderContent(out)).toEqual(before);
    expect(tree()['compact/patterns.txt'].length).toBeLessThan(before['patterns.txt'].length);
  });
});

describe('a stopped run', () => {
  it('leaves a finished result as it is, whatever the command', async () => {
    const circuit = await loadCircuit(MUX);
    const finished = await atpg(circuit);
    await writeResults(finished, out, { write: ['stil', 'html'], circuit });
    const before = tree();
    for (const result of [
      atpg(circuit, stopped),
      compact(circuit, { patterns: finished.patterns, ...stopped }),
      simulate(circuit, { random: 1000, ...stopped }),
      untestable(circuit, stopped),
    ])
      expect((await writeResults(await result, out)).written[0]).toBe('unfinished/summary.json');
    expect(await writeRanking(await rank(circuit, { top: 2, ...stopped }), out)).toContain('unfinished/bridges.txt');
    expect(folderContent(out)).toEqual(before);
  });

  it('replaces another stopped one, unless it read that', async () => {
    const circuit = await loadCircuit(ALU);
    await writeResults(await stoppedRun(circuit, { threads: 1 }, 3), out);
    expect((await writeResults(await stoppedRun(circuit, { threads: 1 }, 5), out)).written).toContain('patterns.txt');
    const patterns = await readPatterns(join(out, 'patterns.txt'), circuit);
    expect((await writeResults(await atpg(circuit, { patterns, ...stopped }), out)).written).toContain(
      'unfinished/patterns.txt',
    );
  });

  it('says where its result is, and resumes a top-up in place', () => {
    run('atpg', ALU, '--sample', '5');
    const before = tree();
    const topUp = ['atpg', ALU, '--patterns', 'out/patterns.txt', '--threads', '1', '-o', 'out', '-q'];
    const { status, stderr } = dchain(cwd, [...topUp, '--checkpoint-interval', '0'], { mishap: 'SIGINT:renameSync:3' });
    expect([status, stderr]).toEqual([130, expect.stringContaining('the unfinished result is in out/unfinished')]);
    expect(tree()).toMatchObject(before);
    expect(dchain(cwd, [...topUp.slice(0, -1), '--resume']).stderr).toMatch(/resumed with [1-9]/);
    expect(readdirSync(out).sort()).toEqual(['faults.csv', 'patterns.txt', 'summary.json']);
  });

  it('keeps its patterns through a finished run that makes none', async () => {
    const circuit = await loadCircuit(ALU);
    await writeResults(await atpg(circuit, { sample: 5 }), out);
    await writeResults(await stoppedRun(circuit, { threads: 1 }, 3), out);
    const before = tree(join(out, 'unfinished'));
    await writeResults(await untestable(circuit, { quick: true }), out);
    await writeRanking(await rank(circuit, { top: 1 }), out);
    expect(tree(join(out, 'unfinished'))).toEqual(before);
  });

  it('of simplify goes beside an earlier netlist', async () => {
    const path = put('out/simple.bench', '# finished\n');
    const { circuit, summary } = await simplify(await loadCircuit(MUX), stopped);
    const { divertedTo } = await writeCircuit(circuit, path, { unfinished: summary.interrupted });
    expect(divertedTo).toBe(join(out, 'simple.unfinished.bench'));
    expect(tree()).toEqual({
      'simple.bench': '# finished\n',
      'simple.unfinished.bench': expect.stringContaining('INPUT(a)'),
    });
  });

  it('has its own checkpoint beside it, though another run saved in between', async () => {
    const [circuit, checkpoint] = [await loadCircuit(ALU), { folder: out }];
    const first = await stoppedRun(circuit, { checkpoint, seed: 1 }, 3);
    await stoppedRun(circuit, { checkpoint, seed: 2 }, 3);
    await writeResults(first, out);
    const { resumed } = await atpg(circuit, { checkpoint: { ...checkpoint, resume: true }, seed: 1 });
    expect(resumed?.patterns).toBe(first.summary.patterns);
  });
});

describe('proofs', () => {
  const proofs = () => Object.keys(tree()).filter((name) => name.startsWith('proofs/'));

  it.each(['ENOSPC:writeFileSync:2', 'ENOSPC:renameSync:2', 'ENOSPC:renameSync:5'])(
    'stay as they were on %s',
    (mishap) => {
      run('untestable', MUX, '--proofs');
      const before = tree();
      const words = ['untestable', MUX, '--proofs', '--faults', put('list', LIST), '-o', 'out'];
      expect(dchain(cwd, words, { mishap }).status).toBe(2);
      expect(tree()).toEqual(before);
    },
  );

  it("go with the faults.csv that they belong to, and the user's files stay", () => {
    run('untestable', MUX, '--proofs');
    const count = proofs().length / 2;
    put('out/proofs/mine.cnf', 'p cnf 0 0\n');
    expect(run('atpg', ADDER).stderr).toContain(`removed ${count} proofs of an earlier run`);
    expect(proofs()).toEqual(['proofs/mine.cnf']);
  });

  it('have their folder also where there are none', () => {
    run('untestable', MUX, '--proofs');
    run('untestable', ADDER, '--proofs');
    expect(readdirSync(join(out, 'proofs'))).toEqual([]);
  });

  it('that a program asked for by folder outlast the writing of their result', async () => {
    const result = await untestable(await loadCircuit(MUX), { proofs: join(out, 'proofs') });
    const before = proofs();
    expect(before).toHaveLength(2 * result.summary.faults.untestable);
    await writeResults(result, out);
    expect(proofs()).toEqual(before);
  });

  it.each([() => join(out, 'proofs'), () => ({ results: out })])('of a stopped run replace none', async (target) => {
    const circuit = await loadCircuit(MUX);
    await writeResults(await untestable(circuit, { proofs: target() }), out);
    const [before, stop] = [tree(), new AbortController()];
    const result = await untestable(circuit, {
      model: 'bridge',
      proofs: target(),
      signal: stop.signal,
      onProgress: () => void (Object.keys(tree()).length > Object.keys(before).length && stop.abort()),
    });
    await writeResults(result, out);
    expect(tree()).toMatchObject(before);
    expect(Object.keys(tree()).filter((name) => /unfinished\/.*drat$/.test(name))).toHaveLength(1);
  });
});

describe('two processes', () => {
  it('take turns, and a lock does not outlive its holder', async () => {
    run('atpg', ADDER, '--seed', '2');
    cpSync(out, join(cwd, 'alone'), { recursive: true });
    const start = (mishap: string, ...words: string[]) =>
      spawn(process.execPath, ['--require', MISHAP_HOOK, CLI, 'atpg', ADDER, '--threads', '1', '-o', 'out', ...words], {
        cwd,
        env: { MISHAP: mishap },
      });
    const holder = start('hang:renameSync:2', '--write', 'stil');
    await once(holder.stderr, 'data');
    const half = tree();
    // It has found the lock taken when it takes back its own claim.
    const waiter = start('hang:unlinkSync:1', '--seed', '2');
    await once(waiter.stderr, 'data');
    const during = tree();
    for (const child of [holder, waiter]) child.kill('SIGKILL');
    await Promise.all([holder, waiter].map((child) => once(child, 'exit')));
    expect(during).toMatchObject(half);
    expect(existsSync(join(out, 'patterns.stil'))).toBe(true);
    expect(run('atpg', ADDER, '--seed', '2').status).toBe(0);
    expect(tree()).toEqual(tree(join(cwd, 'alone')));
  });
});
