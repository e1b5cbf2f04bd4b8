// The files in release-0.1.0 were written by commit 1329e39, with the commands in RUNS, from the copies of circuits/
// beside them. Never write them anew. The extracted lists were gzipped afterwards.
import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import {
  atpg,
  formatExtractionTable,
  formatRankingTable,
  formatSimplifySummary,
  formatSummaryTable,
  holdsGeneratedTests,
  loadCircuit,
  merge,
  type RunResult,
  readPatterns,
  readShards,
  simulate,
  writeResults,
} from '../../src/index.js';
import { dchain } from '../run/checkpoint/support.js';
import { folderContent, ROOT, scratchFolder } from '../support/files.js';

const STORED = join(ROOT, 'test', 'compatibility', 'release-0.1.0');
const UART = 'uart_scan.v --lib cells.lib --hold rst_n=1 --threads 1';
const COUNTER = 'counter4.bench --threads 1';
const RUNS: Record<string, string> = {
  scan: `atpg ${UART} --write stil`,
  transition: `atpg ${UART} --model transition --sample 40 --write stil`,
  plain: `atpg ${COUNTER} --write atalanta`,
  bridge: `atpg ${COUNTER} --model bridge --sample 24`,
  resistive: `atpg ${COUNTER} --model resistive-bridge --sample 4`,
  weighted: `atpg ${UART} --model bridge,open --faults extract/bridges.txt.gz --faults extract/opens.txt.gz --sample 10 --yield 0.9`,
  'shards/shard-1-of-2': `atpg ${UART} --shard 1/2`,
  merged: 'merge shards --threads 1',
  simulate: `simulate ${COUNTER} --random 20 --detect 2 --sample 20`,
  untestable: `untestable ${COUNTER} --no-scan`,
  compact: `compact ${COUNTER} --patterns plain/patterns.txt`,
  rank: `rank ${COUNTER} --top 12`,
  extract: 'extract circuits/uart_scan.def --lef circuits/cells.lef --netlist uart_scan.v --lib cells.lib',
  simplify: `simplify ${COUNTER}`,
};

const stored = (name: string) => join(STORED, name);
const summaryOf = (run: string) => JSON.parse(readFileSync(stored(`${run}/summary.json`), 'utf8'));
const counter = () => loadCircuit(stored('counter4.bench'));
const uart = () => loadCircuit(stored('uart_scan.v'), { lib: stored('cells.lib'), hold: ['rst_n=1'] });
const verdictsOf = ({ faults }: RunResult) => Array.from(faults, ({ fault, status }) => `${fault},${status}`);
const storedVerdicts = (run: string) =>
  linesOf(`${run}/faults.csv`)
    .slice(1)
    .map((row) => row.split(',', 2).join());

function linesOf(name: string): string[] {
  const bytes = readFileSync(stored(name));
  const text = String(name.endsWith('.gz') ? gunzipSync(bytes) : bytes);
  return text.split('\n').filter((line) => line !== '' && !line.startsWith('#'));
}

function copyOfStored(): string {
  const folder = scratchFolder();
  cpSync(STORED, folder, { recursive: true });
  return folder;
}

describe('stored patterns', () => {
  it.each([
    ['plain/patterns.txt', counter, {}],
    ['plain/patterns.test', counter, {}],
    ['bridge/patterns.txt', counter, { model: 'bridge', faults: stored('bridge/faults.csv') }],
    ['scan/patterns.txt', uart, {}],
    ['scan/patterns.stil', uart, {}],
    ['transition/patterns.txt', uart, { model: 'transition', sample: 40 }],
    ['transition/patterns.stil', uart, { model: 'transition', sample: 40 }],
  ] as const)('in %s have every row, and detect what they did', async (file, load, options) => {
    const [run] = file.split('/');
    const circuit = await load();
    const patterns = await readPatterns(stored(file), circuit);
    const [inputs, outputs, ...rows] = linesOf(`${run}/patterns.txt`);
    expect([`inputs ${patterns.inputs.join(' ')}`, `outputs ${patterns.outputs.join(' ')}`]).toEqual([inputs, outputs]);
    expect(patterns.patterns.map(({ stimulus, response }) => `${stimulus} ${response}`)).toEqual(rows);
    expect(patterns.skipped).toBeUndefined();
    const { summary, wrongResponses } = await simulate(circuit, { ...options, patterns, threads: 1 });
    expect(wrongResponses).toEqual([]);
    expect([summary.patterns, summary.faults.detected]).toEqual([
      summaryOf(run).patterns,
      summaryOf(run).faults.detected,
    ]);
    expect(holdsGeneratedTests(stored(run))).toBe(true);
  });
});

describe('stored lists', () => {
  it.each([
    ['plain', counter, 'stuck-at'],
    ['scan', uart, 'stuck-at'],
    ['bridge', counter, 'bridge'],
    ['rank', counter, 'bridge'],
  ] as const)('in %s/faults.csv give the same verdicts, also into their own folder', async (run, load, model) => {
    const folder = join(copyOfStored(), run);
    const result = await atpg(await load(), { model, faults: join(folder, 'faults.csv'), threads: 1 });
    expect(verdictsOf(result)).toEqual(storedVerdicts(run));
    expect((await writeResults(result, folder)).written).toContain('faults.csv');
  });

  it('from rank have every bridge, with its verdict', async () => {
    const result = await atpg(await counter(), { model: 'bridge', faults: stored('rank/bridges.txt'), threads: 1 });
    const listed = linesOf('rank/bridges.txt').map(
      (line) => `${line.split(' #')[0]},${line.endsWith(', testable') ? 'detected' : 'untestable'}`,
    );
    expect(listed).toHaveLength(12);
    expect(verdictsOf(result)).toEqual(listed);
  });

  it.each([
    ['bridge', 'bridges'],
    ['open', 'opens'],
  ] as const)('from extract have every %s, with its weight and place', async (model, name) => {
    const file = `extract/${name}.txt.gz`;
    const { faults } = await simulate(await uart(), { model, faults: stored(file), random: 8, threads: 1 });
    const [read, listed] = [new Map<string, number>(), new Map<string, number>()];
    const add = (weights: Map<string, number>, place: string, weight: number) =>
      weights.set(place, (weights.get(place) ?? 0) + weight);
    for (const { layer, x, y, weight = 0 } of faults) add(read, `${layer} ${x} ${y}`, weight);
    for (const line of linesOf(file)) {
      const [, weight, layer, x, y] = /([\d.e-]+) # at (\S+) (\S+) (\S+)$/.exec(line) ?? [];
      add(listed, `${layer} ${Number(x)} ${Number(y)}`, Number(weight));
    }
    expect(listed.size).toBeGreaterThan(300);
    expect([...read.keys()]).toEqual([...listed.keys()]);
    for (const [place, weight] of listed) expect((read.get(place) ?? 0) / weight, place).toBeCloseTo(1, 4);
  });
});

describe('stored state of a scan design with a hold', () => {
  it('resumes with every pattern', async () => {
    const checkpoint = { folder: join(copyOfStored(), 'stopped'), resume: true };
    const result = await atpg(await uart(), { checkpoint, threads: 1 });
    expect(result.resumed?.patterns).toBe(8);
    expect(verdictsOf(result)).toEqual(storedVerdicts('scan'));
  });

  it('merges', async () => {
    const result = await merge(await readShards(stored('shards')), { threads: 1 });
    expect(result.summary.merged).toEqual(summaryOf('merged').merged);
    expect(verdictsOf(result)).toEqual(storedVerdicts('scan'));
  });
});

/** Each field's path and type. The items of a list count as one. */
function fieldsOf(value: unknown, path = ''): string[] {
  if (typeof value !== 'object' || value === null) return [`${path}: ${typeof value}`];
  return Object.entries(value).flatMap(([key, item]) => fieldsOf(item, `${path}.${Array.isArray(value) ? '' : key}`));
}

describe('stored summaries', () => {
  it.each(Object.keys(RUNS))('of %s have no field that is not written today', (run) => {
    const cwd = copyOfStored();
    const words = RUNS[run].split(' ').map((word) => (word.startsWith('circuits/') ? join(ROOT, word) : word));
    const { status, stdout, stderr } = dchain(cwd, [...words, '--json', '-o', 'today.bench']);
    expect(status, stderr).toBe(0);
    const today = new Set(fieldsOf(JSON.parse(stdout)));
    expect(fieldsOf(summaryOf(run)).filter((field) => !today.has(field))).toEqual([]);
  });

  it.each([...Object.keys(RUNS), 'stopped'])('of %s make a table', (run) => {
    const summary = summaryOf(run);
    const formats = { rank: formatRankingTable, extract: formatExtractionTable, simplify: formatSimplifySummary };
    const table = (formats[run as keyof typeof formats] ?? formatSummaryTable)(summary);
    expect(table).toContain(summary.design);
    const count = summary.faults?.total ?? summary.opens?.count ?? summary.before.gates;
    expect(table.replaceAll(',', '')).toMatch(new RegExp(`\\b${count}\\b`));
    expect(table).not.toMatch(/undefined|NaN/);
  });

  it('can be written again, with a report', async () => {
    const [result, folder] = [await atpg(await counter(), { threads: 1 }), scratchFolder()];
    await writeResults({ ...result, summary: summaryOf('plain') }, folder, { write: ['html'] });
    const content = folderContent(folder);
    expect(JSON.parse(content['summary.json'])).toEqual(summaryOf('plain'));
    expect(content['report.html']).toContain('counter4');
    expect(content['report.html']).not.toMatch(/>[^<>]{0,40}(undefined|NaN)%?</);
  });
});
