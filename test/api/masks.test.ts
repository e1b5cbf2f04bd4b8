import { describe, expect, it } from 'vitest';
import { curveOf } from '../../src/api/output/late-curve.js';
import { Random } from '../../src/base/util/random.js';
import { viewOf } from '../../src/design/circuit/structure.js';
import { selectFaults } from '../../src/faults/select.js';
import {
  type AtpgOptions,
  atpg,
  compact,
  type LoadedCircuit,
  merge,
  type Pattern,
  type PatternSet,
  parseCircuit,
  type RunResult,
  readPatterns,
  readShards,
  simulate,
  writeResults,
} from '../../src/index.js';
import { scratchFolder } from '../support/files.js';
import { allVectors, detects, goodResponse } from '../support/naive-simulator.js';
import { randomScanBench } from '../support/random-scan.js';
import { forSeedsAsync } from '../support/seeds.js';

const RUNS = Number(process.env.DCHAIN_MASKED_SETS) || 40;
const MODELS: AtpgOptions[] = [{}, { model: 'gate-exhaustive' }, { model: 'bridge', sample: 30, seed: 5 }];
const spell = (bits: ArrayLike<number>) => Array.from(bits, (bit) => '01X'[bit]).join('');
const bitsOf = (text: string) => Array.from(text, (bit) => '01X'.indexOf(bit));
const isDetected = ({ faults }: RunResult) => Array.from(faults, ({ status }) => status === 'detected');
const countsOf = ({ faults }: RunResult) => Array.from(faults, ({ detections }) => detections);
const rows = ({ patterns }: PatternSet) => patterns.map(({ stimulus, response }) => `${stimulus} ${response}`);

/** A random circuit, perhaps with an unknown input and an unread output, and a set with masks and repeats. */
function trial(seed: number, { openBits = false, most = 12 } = {}) {
  const random = new Random(seed, 9);
  const text = randomScanBench(seed);
  const plain = parseCircuit(text);
  const hasUnknown = plain.counts.inputs > 1 && random.below(2) === 0;
  const outputs = plain.outputs.slice(0, plain.counts.outputs);
  const isUnique = plain.outputs.lastIndexOf(outputs[0]) === 0 && !plain.inputs.includes(outputs[0]);
  const hasUnread = outputs.length > 1 && isUnique && random.below(3) === 0;
  const circuit = parseCircuit(text, {
    hold: hasUnknown ? [`${plain.inputs[0]}=X`] : [],
    mask: hasUnread ? [outputs[0]] : [],
  });
  const options = { ...MODELS[random.below(MODELS.length)], threads: 1 };
  const gates = viewOf(circuit).circuit;
  const { list } = selectFaults(viewOf(circuit), options);
  const rowFor = (bits: ArrayLike<number>, share: number): Required<Omit<Pattern, 'line'>> => {
    const vector = Array.from(bits, (bit, at) => (hasUnknown && at === 0 ? 2 : bit));
    const response = goodResponse(gates, vector).map((bit, at) =>
      (hasUnread && at === 0) || random.below(4) < share ? 2 : bit,
    );
    return { stimulus: spell(vector), response: spell(response) };
  };
  const patterns: Pattern[] = [];
  for (let left = 1 + random.below(most); left > 0; left--) {
    const repeated = random.below(3) === 0 ? patterns[random.below(patterns.length || 1)] : undefined;
    const fresh = circuit.inputs.map(() => (openBits && random.below(6) === 0 ? 2 : random.below(2)));
    patterns.push(rowFor(repeated ? bitsOf(repeated.stimulus) : fresh, random.below(5)));
  }
  const shows = ({ stimulus, response = '' }: Pattern, fault: number) =>
    detects(
      { ...gates, outputs: gates.outputs.filter((_, at) => response[at] !== 'X') },
      list,
      fault,
      bitsOf(stimulus),
    );
  const faults = [...Array(list.faultCount).keys()];
  /** By fault: how many different stimuli show it where they are compared. */
  const earned = (set: readonly Pattern[]) =>
    faults.map((fault) => new Set(set.filter((it) => shows(it, fault)).map(({ stimulus }) => stimulus)).size);
  const curve = (set: readonly Pattern[]) => {
    const firsts = faults.map((fault) => set.findIndex((it) => shows(it, fault)) + 1);
    return (count: number) => firsts.filter((first) => first > 0 && first <= count).length;
  };
  const possible = () => earned(allVectors(gates.inputCount).map((vector) => rowFor(vector, 0)));
  const given: PatternSet = { inputs: circuit.inputs, outputs: circuit.outputs, patterns };
  return { circuit, options, given, earned, curve, possible, detect: 1 + random.below(4) };
}

const upTo = (counts: readonly number[], most: number) => counts.map((count) => Math.min(count, most));

async function writtenAgain(result: RunResult, circuit: LoadedCircuit, file: string) {
  const folder = scratchFolder();
  await writeResults(result, folder, { write: ['stil', 'atalanta'], circuit });
  return readPatterns(`${folder}/${file}`, circuit);
}

describe('an X in an expected response', () => {
  it('detects nothing in simulate, pattern by pattern', () =>
    forSeedsAsync(RUNS, async (seed) => {
      const openBits = seed % 3 === 0;
      const { circuit, options, given, earned, curve } = trial(seed, { openBits, most: seed % 5 === 0 ? 600 : 12 });
      const [counts, detectedBy] = [earned(given.patterns), curve(given.patterns)];
      for (const detect of openBits ? [undefined] : [undefined, 2]) {
        const result = await simulate(circuit, { ...options, patterns: given, detect });
        expect(isDetected(result)).toEqual(counts.map(Boolean));
        if (detect) expect(countsOf(result)).toEqual(counts);
        for (const { patterns, detected } of result.curve) expect(detected).toBe(detectedBy(patterns));
        for (const file of detect ? [] : ['patterns.txt', 'patterns.stil', 'patterns.test'])
          expect(rows(await writtenAgain(result, circuit, file))).toEqual(rows(given));
      }
    }));

  it('stays in a top-up, which gives a test to what it hid', () =>
    forSeedsAsync(RUNS, async (seed) => {
      const { circuit, options, given, earned, curve, possible, detect } = trial(seed);
      const effort = seed % 4 === 0 ? 'high' : 'normal';
      const result = await atpg(circuit, {
        ...options,
        patterns: given,
        detect,
        effort,
        fill: seed & 8 ? '0' : 'random',
      });
      const counts = earned(result.patterns.patterns);
      expect(rows(result.patterns).slice(0, given.patterns.length)).toEqual(rows(given));
      expect(countsOf(result)).toEqual(counts);
      expect(upTo(counts, detect)).toEqual(upTo(possible(), detect));
      const detectedBy = curve(result.patterns.patterns);
      for (const { patterns, detected } of (await curveOf(result)) ?? []) expect(detected).toBe(detectedBy(patterns));
    }));

  it('holds through shards, their resumption and their merge', () =>
    forSeedsAsync(RUNS / 4, async (seed) => {
      const { circuit, options, given, earned, possible, detect } = trial(seed);
      const folders = [scratchFolder(), scratchFolder()];
      for (const [at, folder] of folders.entries()) {
        const run = { ...options, patterns: given, detect, shard: { index: at + 1, count: 2 } };
        await writeResults(await atpg(circuit, run), folder);
        await writeResults(await atpg(circuit, { ...run, checkpoint: { folder, resume: true } }), folder);
      }
      const result = await merge(await readShards(folders, { circuit, patterns: given }), { threads: 1 });
      const counts = earned(result.patterns.patterns);
      expect(rows(result.patterns).slice(0, given.patterns.length)).toEqual(rows(given));
      expect(countsOf(result)).toEqual(counts);
      expect(upTo(counts, detect)).toEqual(upTo(possible(), detect));
    }));

  it('loses no detection in compact, which reports what its patterns earn', () =>
    forSeedsAsync(RUNS, async (seed) => {
      const { circuit, options, given, earned, detect } = trial(seed);
      const before = upTo(earned(given.patterns), detect);
      const unread = [...given.outputs.keys()].filter((at) => given.patterns.every((it) => it.response?.[at] === 'X'));
      for (const keepBits of [true, false]) {
        const result = await compact(circuit, { ...options, patterns: given, detect, keepBits, effort: 'normal' });
        const counts = earned(result.patterns.patterns);
        expect(countsOf(result)).toEqual(counts);
        expect(counts.filter((count, fault) => count < before[fault])).toEqual([]);
        expect(result.wrongResponses).toEqual([]);
        if (keepBits) expect(rows(given)).toEqual(expect.arrayContaining(rows(result.patterns)));
        for (const { response } of result.patterns.patterns)
          expect(unread.filter((at) => response?.[at] !== 'X')).toEqual([]);
      }
    }));

  it('acts on two cycles as a mask of the whole run does', async () => {
    const text = 'INPUT(a)\nINPUT(b)\nOUTPUT(y)\nOUTPUT(z)\nq = DFF(d)\nd = XOR(a, q)\ny = AND(q, b)\nz = OR(a, b)';
    const options = { model: 'transition', threads: 1 } as const;
    const { patterns, summary } = await atpg(parseCircuit(text), options);
    for (const [bit, name] of ['y', 'z', 'q'].entries()) {
      const hidden = patterns.patterns.map(({ stimulus, response = '' }) => ({
        stimulus,
        response: [...response].with(bit, 'X').join(''),
      }));
      const result = await simulate(parseCircuit(text), { ...options, patterns: { ...patterns, patterns: hidden } });
      const bare = { ...patterns, patterns: hidden.map(({ stimulus }) => ({ stimulus })) };
      const masked = await simulate(parseCircuit(text, { mask: [name] }), { ...options, patterns: bare });
      expect(isDetected(result)).toEqual(isDetected(masked));
      expect(result.summary.faults.detected).toBeLessThan(summary.faults.detected);
      expect(result.maskedComparisons).toBe(hidden.length);
    }
  });

  it('is no mask where the circuit gives X too, and a row with no response compares everything', async () => {
    const circuit = parseCircuit('INPUT(a)\nINPUT(b)\nOUTPUT(y)\nOUTPUT(z)\ny = NOT(a)\nz = NOT(b)');
    const { inputs, outputs } = circuit;
    const patterns = { inputs, outputs, patterns: [{ stimulus: '0X', response: '1X' }, { stimulus: '1X' }] };
    const graded = await simulate(circuit, { patterns });
    expect([graded.maskedComparisons, graded.summary.faults.detected]).toEqual([0, 2]);
    const filled = await compact(circuit, { patterns, fill: '0' });
    expect(rows(filled.patterns).sort()).toEqual(['00 11', '10 01']);
  });
});
