import { appendFileSync, cpSync, readFileSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { atpg, atpgWith } from '../../../src/api/atpg.js';
import { merge, readShards } from '../../../src/api/merge.js';
import { writeResults } from '../../../src/api/output/save.js';
import { viewOf } from '../../../src/design/circuit/structure.js';
import { selectFaults } from '../../../src/faults/select.js';
import { VERDICT_WORDS } from '../../../src/faults/verdict.js';
import { shardFolder } from '../../../src/run/checkpoint/files.js';
import { fingerprintOf } from '../../../src/run/checkpoint/fingerprint.js';
import { combineShards } from '../../../src/run/cluster/combine.js';
import { faultsOfShard } from '../../../src/run/cluster/split.js';
import { loadCircuit, parseCircuit } from '../../../src/run/job/load.js';
import type { AtpgOptions } from '../../../src/run/options/table.js';
import type { LoadedCircuit } from '../../../src/tester/circuit.js';
import { benchmarkCircuit, folderContent, ROOT, scratchFolder } from '../../support/files.js';
import { trueVerdicts } from '../../support/judge.js';
import { randomBench } from '../../support/random-circuits.js';
import { ALU, dchain, expectLikePlainRun, KINDS_OF_RUN, stoppedRun, verdictsOf } from '../checkpoint/support.js';

async function runShards(circuit: LoadedCircuit, count: number, options: AtpgOptions = {}) {
  const parent = scratchFolder();
  const folders: string[] = [];
  for (let index = 1; index <= count; index++) {
    folders.push(shardFolder(parent, { index, count }));
    await writeResults(await atpg(circuit, { threads: 1, ...options, shard: { index, count } }), folders[index - 1]);
  }
  return folders;
}

describe('shards', () => {
  it('hold each fault once, and a block of the design each', async () => {
    const copy = (name: string) => readFileSync(ALU, 'utf8').replace(/\b[a-z]\w*/g, `${name}_$&`);
    const view = viewOf(parseCircuit(['p', 'q', 'r'].map(copy).join('\n')));
    const { list, name } = selectFaults(view, {});
    const shards = await Promise.all(
      [1, 2, 3].map(async (index) => [
        ...(await faultsOfShard({ circuit: view.circuit, faults: list }, { index, count: 3 })),
      ]),
    );
    expect(shards.flat().sort((one, other) => one - other)).toEqual([...Array(list.faultCount).keys()]);
    shards.forEach((own, at) => {
      expect(own.filter((fault) => name(fault)[0] === 'pqr'[at]).length).toBeGreaterThan((0.8 * list.faultCount) / 3);
    });
  });

  it('resume, also once they are finished', async () => {
    const circuit = await loadCircuit(ALU);
    const folders = await runShards(circuit, 2);
    const options = { shard: { index: 2, count: 2 }, checkpoint: { folder: folders[1], resume: true } };
    expect((await atpg(circuit, options)).resumed?.patterns).toBeGreaterThan(0);
    await stoppedRun(circuit, { ...options, checkpoint: { folder: folders[1] } }, 2);
    await expect(readShards(folders)).rejects.toThrow(`${folders[1]}: the run in this folder is unfinished`);
    await writeResults(await atpg(circuit, options), folders[1]);
    await expectLikePlainRun(await merge(await readShards(folders)), circuit, {});
  });
});

describe('a merge', () => {
  it.each(KINDS_OF_RUN)('ends like a single run, with %s', async (_, setUp) => {
    const [circuit, options] = await setUp();
    const shards = await readShards(await runShards(circuit, 3, options), { patterns: options.patterns });
    await expectLikePlainRun(await merge(shards), circuit, options);
  });

  it('gives the verdicts of exhaustive enumeration, also where shards are empty', async () => {
    for (let seed = 1; seed <= 12; seed++) {
      const circuit = parseCircuit(randomBench(seed));
      const options = seed % 4 === 0 ? { sample: 2 } : {};
      const { faults } = await merge(await readShards(await runShards(circuit, 1 + (seed % 5), options), { circuit }));
      const truth = trueVerdicts(viewOf(circuit).circuit, selectFaults(viewOf(circuit), options).list);
      expect(Array.from(faults, ({ status, reason }) => ({ status, reason }))).toEqual(
        truth.map((it) => VERDICT_WORDS[it]),
      );
    }
  });

  it.for(['c2670', 's5378'])("needs at most 1.3 times a single run's patterns on %s", async (name, context) => {
    const circuit = await loadCircuit(benchmarkCircuit(context, name));
    const single = await atpg(circuit, { threads: 1 });
    const merged = await merge(await readShards(await runShards(circuit, 4)), { threads: 1 });
    expect(verdictsOf(merged)).toEqual(verdictsOf(single));
    expect(merged.summary.patterns).toBeLessThanOrEqual(1.3 * single.summary.patterns);
  });

  it('that is stopped calls no fault aborted that only its short searches gave up on', async () => {
    // One parity in two orders: that they agree takes a long proof.
    const inputs = Array.from({ length: 31 }, (_, at) => `a${at}`);
    const shuffled = inputs.map((_, at) => inputs[(at * 12) % inputs.length]);
    const ports = inputs.map((input) => `INPUT(${input})\n`).join('');
    const circuit = parseCircuit(`${ports}OUTPUT(y)\np = XOR(${inputs})\nq = XOR(${shuffled})\ny = XOR(p, q)\n`);
    const stop = new AbortController();
    const options: AtpgOptions = {
      threads: 1,
      signal: stop.signal,
      onProgress: ({ stage }) => void (stage === 'compact' && stop.abort()),
    };
    const short = await atpg(circuit, { budget: 300, threads: 1 });
    expect(short.summary.faults.aborted).toBeGreaterThan(0);
    const { summary } = await atpgWith(circuit, options, (job) => {
      const inputs = fingerprintOf(job, '.', Date.now());
      return combineShards(job, [{ inputs, work: 0, verdicts: new Uint8Array(inputs.faultCount), patterns: [] }]);
    });
    expect(summary).toMatchObject({
      interrupted: true,
      faults: { aborted: 0, undetected: short.summary.faults.aborted },
    });
  });

  it('refuses shards that are missing, doubled, foreign or damaged', async () => {
    const circuit = await loadCircuit(ALU);
    const [first, second, third] = await runShards(circuit, 3);
    const [, seeded] = await runShards(circuit, 3, { seed: 2 });
    const [, half] = await runShards(circuit, 2);
    await expect(readShards([first, third])).rejects.toThrow('shard 2/3 is missing');
    await expect(readShards([third])).rejects.toThrow('shards 1/3, 2/3 are missing');
    await expect(readShards([first, second, third, second])).rejects.toThrow('shard 2/3 is given twice');
    await expect(readShards([first, seeded, third])).rejects.toThrow(/not belong with .*--seed was 1 and is now 2/);
    await expect(readShards([first, half, third])).rejects.toThrow('the number of shards was 3 and is now 2');
    await expect(readShards([first, scratchFolder()])).rejects.toThrow('there is no shard.dchain here');
    await expect(readShards([join(first, 'absent')])).rejects.toThrow('no such file or folder');
    const other = parseCircuit(readFileSync(ALU, 'utf8').replace('XOR(', 'XNOR('));
    await expect(merge(await readShards([first, second, third], { circuit: other }))).rejects.toThrow('other inputs');
    appendFileSync(join(second, 'shard.dchain'), 'unexcitable 3\n');
    await expect(readShards([first, second, third])).rejects.toThrow('this file is damaged');
  });
});

describe('dchain merge', () => {
  it("finds the shards' inputs from anywhere, and writes what atpg does", () => {
    const [cwd, elsewhere] = [scratchFolder(), scratchFolder()];
    for (const name of ['uart_scan.v', 'cells.lib']) cpSync(join(ROOT, 'circuits', name), join(cwd, name));
    const run = ['atpg', 'uart_scan.v', '--lib', 'cells.lib', '-q'];
    dchain(cwd, [...run, '--sample', '20', '-o', 'few']);
    const topUp = [...run, '--patterns', 'few/patterns.txt'];
    dchain(cwd, [...topUp, '--write', 'stil,verilog', '-o', 'single']);
    for (const shard of ['1/2', '2/2']) expect(dchain(cwd, [...topUp, '--shard', shard]).status).toBe(0);
    const single = folderContent(join(cwd, 'single'));
    const parent = join('results', JSON.parse(single['summary.json']).design);
    const join2 = (...more: string[]) =>
      dchain(elsewhere, ['merge', join(cwd, parent), '--write', 'stil,verilog', ...more]);

    expect(join2().stderr).toBe('');
    const merged = folderContent(join(elsewhere, parent));
    expect(Object.keys(merged)).toEqual(Object.keys(single));
    expect(merged['faults.csv']).toBe(single['faults.csv']);
    expect(JSON.parse(merged['summary.json']).merged.shards).toBe(2);

    renameSync(join(cwd, 'cells.lib'), join(elsewhere, 'cells.lib'));
    expect(join2()).toMatchObject({ status: 2, stderr: expect.stringMatching(/--lib .*cells.lib, which is gone/) });
    expect(join2('--inputs', '.').status).toBe(0);
    appendFileSync(join(cwd, 'uart_scan.v'), '// edited\n');
    expect(join2('--inputs', '.').stderr).toMatch(/uart_scan.v has changed since/);
    rmSync(join(cwd, parent, 'shard-1-of-2'), { recursive: true });
    expect(join2().stderr).toBe('error: shard 1/2 is missing\n');
  });

  it.each(['0/4', '5/4', '2', 'a/b'])('has no shard %s', (shard) => {
    expect(dchain(scratchFolder(), ['atpg', ALU, '--shard', shard])).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('It must be I/N'),
    });
  });
});
