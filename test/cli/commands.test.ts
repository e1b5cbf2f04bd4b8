// These run dist/cli.cjs, which `npm test` builds first.
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeEach, describe, expect, it } from 'vitest';
import { dataFile, exampleCircuit, folderContent, ROOT, scratchFolder } from '../support/files.js';

const CLI = join(ROOT, 'dist', 'cli.cjs');
const ADDER = exampleCircuit('full_adder');
const MUX = exampleCircuit('consensus_mux');
const ALU = exampleCircuit('alu8');

let cwd: string;
beforeEach(() => {
  cwd = scratchFolder();
});

function dchain(...args: string[]) {
  const { status, stdout, stderr } = spawnSync(process.execPath, [CLI, ...args], { cwd, encoding: 'utf8' });
  return { status, stdout, stderr };
}

function summaryOf(...args: string[]) {
  const { status, stdout, stderr } = dchain(...args, '--json');
  expect(status, stderr).toBe(0);
  return JSON.parse(stdout);
}

function given(name: string, text: string): string {
  writeFileSync(join(cwd, name), text);
  return name;
}

function written(folder: string): Record<string, string> {
  return folderContent(join(cwd, folder));
}

describe('dchain atpg', () => {
  it('prints a table and fills results/<design>', () => {
    const { status, stdout, stderr } = dchain('atpg', MUX);
    expect({ status, stderr }).toEqual({ status: 0, stderr: '' });
    expect(stdout).toMatch(/untestable +1 +3\n.*test coverage +100.00%.*time +\d+\.\d\d s/s);
    const files = written('results/consensus_mux');
    expect(Object.keys(files).sort()).toEqual(['faults.csv', 'patterns.txt', 'summary.json']);
    expect(files['faults.csv']).toMatch(/^both sa0,untestable,\w+,UR$/m);
    expect(files['patterns.txt']).toMatch(/\ninputs select a b\noutputs y\n([01]{3} [01]\n)+$/);
  });

  it('prints just summary.json with --json, and nothing with --quiet', () => {
    const { stdout } = dchain('atpg', ALU, '--json', '-o', 'first');
    expect(stdout).toBe(written('first')['summary.json']);
    expect(dchain('atpg', ALU, '--quiet', '-o', 'second')).toEqual({ status: 0, stdout: '', stderr: '' });
    expect(written('second')).toEqual(written('first'));
  });

  it('passes its options to the engine', () => {
    const options = '--effort fast --fill x --solver cadical --budget 1e5 --seed 7 --threads 1'.split(' ');
    const { settings } = summaryOf('atpg', ALU, ...options);
    expect(settings).toMatchObject({ effort: 'fast', fill: 'x', solver: 'cadical', budget: 100_000, seed: 7 });
    expect(written('results/alu8')['patterns.txt']).toMatch(/^[01X]*X[01X]* [01X]+$/m);
  });

  it('gives a row for each listed fault', () => {
    dchain('atpg', MUX, '--faults', given('list', 'y sa1\nboth/2 sa0\ny sa1'), '-o', 'out');
    expect(written('out')['faults.csv']).toMatch(
      /reason,class\ny sa1,detected,,DT\nboth\/2 sa0,untestable,\w+,UR\ny sa1,detected,,DT\n$/,
    );
  });

  it('gives the known figures for c432', (context) => {
    const { faults } = summaryOf('atpg', dataFile(context, 'iscas85/c432.bench'));
    expect(faults).toEqual({ total: 524, detected: 520, untestable: 4, aborted: 0, undetected: 0 });
  });
});

describe('dchain simulate', () => {
  it.each(['patterns.txt', 'patterns.test'])("confirms atpg's %s and leaves its results alone", (name) => {
    const generated = summaryOf('atpg', ALU, '--write', 'atalanta');
    const before = written('results/alu8');
    const graded = summaryOf('simulate', ALU, '--patterns', `results/alu8/${name}`);
    expect(graded).toMatchObject({ patterns: generated.patterns, faults: { detected: generated.faults.detected } });
    expect(written('results/alu8')).toEqual(before);
    expect(JSON.parse(written('results/alu8/simulate')['summary.json'])).toEqual(graded);
  });

  it("warns, and keeps the patterns, when it is sent to atpg's folder", () => {
    dchain('atpg', ADDER, '-o', 'out');
    const before = written('out')['patterns.txt'];
    expect(dchain('simulate', ADDER, '--patterns', given('p', '000'), '-o', 'out').stderr).toContain('warning');
    expect(written('out')['patterns.txt']).toBe(before);
  });

  it('fills in responses, but never in the file that it was given', () => {
    dchain('simulate', ADDER, '--patterns', given('p', '011'), '-o', '.');
    const edited = `${written('.')['patterns.txt']}111\n`;
    expect(edited).toMatch(/\n011 01\n111\n$/);
    expect(summaryOf('simulate', ADDER, '--patterns', given('patterns.txt', edited), '-o', '.').patterns).toBe(2);
    expect(written('.')['patterns.txt']).toBe(edited);
  });

  it('reports a wrong response and exits 1', () => {
    const { status, stderr } = dchain('simulate', ADDER, '--patterns', given('p', '# mine\n000 00\n110 00\n111 XX'));
    expect(stderr.split('\n')).toEqual([
      expect.stringMatching(/^warning: p: 2 comparisons are masked/),
      'p:3: wrong response: pattern 2 expects 0 on output "cout", but the circuit gives 1',
      '',
    ]);
    expect(status).toBe(1);
  });

  it('grades random patterns alike with and without dropping', () => {
    const dropping = summaryOf('simulate', ALU, '--random', '50');
    expect(dropping.patterns).toBe(50);
    expect(summaryOf('simulate', ALU, '--random', '50', '--no-drop').faults).toEqual(dropping.faults);
    expect(dchain('simulate', ALU, '--random', '50', '--no-drop').stdout).toMatch(/mean detections +\d/);
  });

  it('exits 1 below --min-coverage', () => {
    const missed = dchain('simulate', ADDER, '--random', '1', '--min-coverage', '90');
    expect(missed).toMatchObject({ status: 1, stderr: expect.stringContaining('below the required 90%') });
    expect(dchain('simulate', ADDER, '--random', '500', '--min-coverage', '100').status).toBe(0);
  });
});

describe('dchain cnf', () => {
  it('takes the fault as one word or two', () => {
    const path = join('cnf', 'full_adder_sum_sa0.cnf');
    expect(dchain('cnf', ADDER, 'sum', 'sa0').stdout).toBe(`${path}\n`);
    const { stdout } = dchain('cnf', ADDER, 'sum sa0', '-o', '-');
    expect(stdout).toMatch(/^p cnf \d+ \d+$/m);
    expect(stdout).toBe(readFileSync(join(cwd, path), 'utf8'));
  });

  it('keeps files inside the folder and apart, whatever the nets are called', () => {
    const circuit = given('c.bench', 'INPUT(/../../a)\nOUTPUT(_.._.._a)\n_.._.._a = NOT(/../../a)');
    for (const net of ['/../../a', '_.._.._a']) dchain('cnf', circuit, net, 'sa1', '-o', 'out');
    expect(Object.keys(written('out'))).toHaveLength(2);
    expect(readdirSync(cwd).sort()).toEqual(['c.bench', 'out']);
  });
});

describe('bad input and usage', () => {
  it.each([
    [['atpg', 'gone.bench'], 'gone.bench: cannot read'],
    [
      ['simplify', 'loop.bench', '-o', 'out.bench'],
      'loop.bench:3: simplify cannot work on the combinational loop z -> z',
    ],
    [['atpg', ADDER, '--threads', '0'], 'threads must be'],
    [['atpg', ADDER, '--seed', 'soon'], 'whole number'],
    [['atpg', ADDER, '--effort', 'most'], '"fast", "normal"'],
    [['atpg', ADDER, '--min-coverage', '101'], 'from 0 to 100'],
    [['atpg', ADDER, '--write', 'pdf'], 'not "pdf"'],
    [['atpg', ADDER, '-o', 'short/out'], 'cannot write'],
    [['atpg', ADDER, '--thread', '2'], 'Did you mean --threads?'],
    [['atpg'], 'missing required argument'],
    [['simulate', ADDER], '--patterns FILE or --random N'],
    [['simulate', ADDER, '--patterns', 'short', '--random', '3'], 'cannot be used with'],
    [['simulate', ADDER, '--patterns', 'short'], 'short:2: wrong width'],
    [['cnf', ADDER, 'summ', 'sa0'], 'did you mean "sum"?'],
    [['atgp'], 'Did you mean atpg?'],
    [[], 'Usage: dchain'],
  ])('%j exits 2 with a message and writes nothing', (args, message) => {
    given('loop.bench', 'INPUT(a)\nOUTPUT(z)\nz = AND(a, z)');
    given('short', '000\n00');
    const { status, stdout, stderr } = dchain(...args);
    expect({ status, stdout }).toEqual({ status: 2, stdout: '' });
    expect(stderr).toContain(message);
    expect(stderr).not.toMatch(/^\s+at /m);
    expect(readdirSync(cwd).sort()).toEqual(['loop.bench', 'short']);
  });
});

describe('the process', () => {
  it('prints its version', () => {
    const { version } = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'));
    expect(dchain('--version')).toEqual({ status: 0, stdout: `${version}\n`, stderr: '' });
  });

  it('is quiet when its reader has gone', async () => {
    const child = spawn(process.execPath, [CLI, 'atpg', ADDER], { cwd });
    child.stdout.destroy();
    const [errors, [status]] = await Promise.all([child.stderr.toArray(), once(child, 'exit')]);
    expect({ status, errors }).toEqual({ status: 0, errors: [] });
    expect(existsSync(join(cwd, 'results/full_adder/patterns.txt'))).toBe(true);
  });

  it.each(['SIGINT', 'SIGTERM'] as const)('writes what is known and exits 130 on %s', async (signal) => {
    // The progress bar shows that the run has begun, so the child is told that it has a terminal.
    const pretence =
      'import { Stats } from "node:fs"; Stats.prototype.isCharacterDevice = () => true; process.stderr.isTTY = true';
    const onTerminal = ['--import', `data:text/javascript,${pretence}`];
    const endless = [
      'simulate',
      exampleCircuit('mac16'),
      '--random',
      '2e9',
      '--no-drop',
      '--threads',
      '1',
      '-o',
      'out',
    ];
    const child = spawn(process.execPath, [...onTerminal, CLI, ...endless], {
      cwd,
      env: { TERM: 'xterm' },
      timeout: 60_000,
    });
    const [drawn] = await once(child.stderr, 'data');
    child.kill(signal);
    expect(String(drawn)).toMatch(/^\r\w+ \[[#-]+\] +\d+%/);
    expect(await once(child, 'exit')).toEqual([130, null]);
    expect(JSON.parse(written('out')['summary.json']).interrupted).toBe(true);
  });
});
