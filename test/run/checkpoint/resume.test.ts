import { appendFileSync, existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { atpg } from '../../../src/api/atpg.js';
import { writeResults } from '../../../src/api/output/save.js';
import { simulate } from '../../../src/api/simulate.js';
import { InputError } from '../../../src/base/io/errors.js';
import { viewOf } from '../../../src/design/circuit/structure.js';
import { selectFaults } from '../../../src/faults/select.js';
import { VERDICT_WORDS, Verdict } from '../../../src/faults/verdict.js';
import { formatState, readState } from '../../../src/run/checkpoint/format.js';
import { loadCircuit, parseCircuit } from '../../../src/run/job/load.js';
import { exampleCircuit, scratchFile, scratchFolder } from '../../support/files.js';
import { trueVerdicts } from '../../support/judge.js';
import { randomBench } from '../../support/random-circuits.js';
import { ALU, expectLikePlainRun, KINDS_OF_RUN, stoppedRun } from './support.js';

async function withCheckpoint(file = ALU, options = {}) {
  const checkpoint = { folder: scratchFolder(), resume: true };
  const circuit = await loadCircuit(file);
  await stoppedRun(circuit, { ...options, checkpoint }, 6);
  return { circuit, checkpoint, path: join(checkpoint.folder, 'checkpoint.dchain') };
}

describe('a resumed run', () => {
  it.each(KINDS_OF_RUN)('ends like a plain one, with %s', async (_, setUp) => {
    const [circuit, options] = await setUp();
    const checkpoint = { folder: scratchFolder(), resume: true };
    await stoppedRun(circuit, { ...options, checkpoint }, 2);
    const second = await stoppedRun(circuit, { ...options, checkpoint }, 5);
    const result = await atpg(circuit, { ...options, checkpoint });
    expect(result.resumed?.patterns).toBe(second.summary.patterns - (second.summary.givenPatterns ?? 0));
    expect(result.resumed?.patterns).toBeGreaterThan(0);
    await expectLikePlainRun(result, circuit, options);
  });

  it('gives the verdicts of exhaustive enumeration', async () => {
    let keptProofs = 0;
    for (let seed = 1; seed <= 25; seed++) {
      const circuit = parseCircuit(randomBench(seed));
      const checkpoint = { folder: scratchFolder(), resume: true };
      await stoppedRun(circuit, { checkpoint }, 1 + (seed % 4));
      const { faults, resumed } = await atpg(circuit, { checkpoint });
      const truth = trueVerdicts(viewOf(circuit).circuit, selectFaults(viewOf(circuit), {}).list);
      expect(Array.from(faults, ({ status, reason }) => ({ status, reason }))).toEqual(
        truth.map((it) => VERDICT_WORDS[it]),
      );
      keptProofs += resumed?.verdicts ?? 0;
    }
    expect(keptProofs).toBeGreaterThan(25);
  });

  it('takes the same inputs from another place, with other threads and with defaults spelled out', async () => {
    const { checkpoint } = await withCheckpoint(ALU, { threads: 1 });
    const moved = await loadCircuit(scratchFile('moved.bench', readFileSync(ALU)));
    const { resumed } = await atpg(moved, {
      checkpoint,
      threads: 2,
      seed: 1,
      model: 'stuck-at',
      detect: 1,
      feedback: true,
    });
    expect(resumed?.patterns).toBeGreaterThan(0);
  });

  it('names what changed', async () => {
    const netlist = scratchFile('alu.bench', readFileSync(ALU));
    const [first, second] = (await loadCircuit(ALU)).inputs;
    const faults = scratchFile('list.txt', `${first} sa0\n`);
    const { circuit, checkpoint } = await withCheckpoint(netlist, { faults });
    const resume = (options: object, on = circuit) => atpg(on, { faults, checkpoint, ...options });
    await expect(resume({ seed: 5, detect: 2 })).rejects.toThrow(
      /--seed was 1 and is now 5; --detect was 1 and is now 2/,
    );
    await expect(resume({ faults: undefined })).rejects.toThrow(`--faults was ${faults} and is now not given`);
    await expect(resume({ shard: { index: 1, count: 2 } })).rejects.toThrow('--shard was not given and is now 1/2');
    await expect(resume({ patterns: (await atpg(circuit)).patterns })).rejects.toThrow(
      'the given patterns have changed',
    );
    const held = await loadCircuit(netlist, { hold: [`${second}=0`] });
    await expect(resume({}, held)).rejects.toThrow(`--hold was not given and is now ${second}=0`);
    appendFileSync(faults, `${second} sa0\n`);
    await expect(resume({})).rejects.toThrow(`--faults ${faults} has changed`);
    writeFileSync(netlist, readFileSync(ALU, 'utf8').replace('XOR(', 'OR('));
    await expect(resume({}, await loadCircuit(netlist))).rejects.toThrow(`the netlist ${netlist} has changed`);
  });

  it('refuses another circuit where no file tells', async () => {
    const checkpoint = { folder: scratchFolder(), resume: true };
    const text = readFileSync(ALU, 'utf8');
    await stoppedRun(parseCircuit(text), { checkpoint }, 2);
    const other = parseCircuit(text.replace('XOR(', 'XNOR('));
    await expect(atpg(other, { checkpoint })).rejects.toThrow('the circuit or its faults have changed');
  });

  it('keeps only the patterns of a release that posed the problem otherwise', async () => {
    const { circuit, checkpoint, path } = await withCheckpoint();
    const state = readState(path, '');
    const inputs = { ...state.inputs, release: '0.0.1', problem: 'another' };
    writeFileSync(
      path,
      [...formatState({ ...state, inputs, verdicts: state.verdicts.fill(Verdict.Unexcitable) })].join(''),
    );
    const result = await atpg(circuit, { checkpoint });
    expect(result.resumed).toEqual({ patterns: state.patterns.length, verdicts: 0 });
    await expectLikePlainRun(result, circuit, {});
  });
});

describe('a checkpoint', () => {
  it('is refused with any byte changed, and cut at any length', async () => {
    const { path } = await withCheckpoint(exampleCircuit('consensus_mux'));
    const whole = readFileSync(path);
    expect(String(whole)).toMatch(/^un\w+ \d+$.*^pattern [01]+$/ms);
    for (let at = 0; at < whole.length; at++) {
      for (const damaged of [whole.subarray(0, at), whole.map((byte, index) => (index === at ? byte ^ 1 : byte))]) {
        writeFileSync(path, damaged);
        expect(() => readState(path, ''), `byte ${at}`).toThrow(InputError);
      }
    }
  });

  it('of a later format is refused as such', async () => {
    const { circuit, checkpoint, path } = await withCheckpoint();
    writeFileSync(path, readFileSync(path, 'utf8').replace('state 1', 'state 2'));
    await expect(atpg(circuit, { checkpoint })).rejects.toThrow('has format 2, which needs a later release');
  });

  it('is not written by a short run', async () => {
    const folder = scratchFolder();
    await atpg(await loadCircuit(ALU), { checkpoint: { folder, interval: 3600 } });
    expect(readdirSync(folder)).toEqual([]);
  });

  it("goes with a finished run's results, and with no others", async () => {
    const { circuit, checkpoint, path } = await withCheckpoint();
    await writeResults(await stoppedRun(circuit, { checkpoint }, 1), checkpoint.folder);
    await writeResults(await simulate(circuit, { random: 8 }), checkpoint.folder);
    const result = await atpg(circuit, { checkpoint });
    expect(existsSync(path)).toBe(true);
    await writeResults(result, checkpoint.folder);
    expect(readdirSync(checkpoint.folder).sort()).toEqual(['faults.csv', 'patterns.txt', 'summary.json']);
  });

  it('that cannot be written fails the run, unless the caller wants to hear of it', async () => {
    const circuit = await loadCircuit(ALU);
    const checkpoint = { folder: join(scratchFile('file', ''), 'out'), interval: 0 };
    await expect(atpg(circuit, { checkpoint })).rejects.toThrow(/cannot write: .*is a file/);
    const failures: Error[] = [];
    const result = await atpg(circuit, { checkpoint: { ...checkpoint, onFailure: (error) => failures.push(error) } });
    expect(failures.length).toBeGreaterThan(1);
    expect(result.summary.testCoverage).toBe(100);
  });
});
