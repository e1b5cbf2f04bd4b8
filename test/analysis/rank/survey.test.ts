import { describe, expect, it } from 'vitest';
import { survey } from '../../../src/analysis/rank/survey.js';
import type { VectorSets } from '../../../src/analysis/rank/vector-sets.js';
import { bitsToText } from '../../../src/design/circuit/bit-text.js';
import { GateFlag, type GateGraph } from '../../../src/design/circuit/gate-graph.js';
import { givenStimuli } from '../../../src/sim/stimuli.js';
import { detects, goodValues } from '../../support/naive-simulator.js';
import { everyStuckAt, randomCircuit, randomVectors } from '../../support/random-circuits.js';
import { forSeedsAsync } from '../../support/seeds.js';
import { meetsNecessary } from './naive-ranking.js';

function spelled(sets: VectorSets, row: number): string {
  return Array.from({ length: sets.words * 32 }, (_, at) => (sets.row(row)[at >> 5] >> at) & 1).join('');
}

function netLines(circuit: GateGraph): number[] {
  const lines = Array.from({ length: circuit.gateCount * 2 }, (_, line) => line);
  return lines.filter((line) => !(circuit.kind[line >> 1] & GateFlag.Output));
}

describe('survey', () => {
  it.each([
    { count: 45, unknownPercent: 0, runs: 40 },
    { count: 520, unknownPercent: 0, runs: 3 },
    { count: 140, unknownPercent: 15, runs: 12 },
  ])('agrees with the naive simulator on $count vectors, $unknownPercent% X', async (shape) => {
    await forSeedsAsync(shape.runs, async (seed) => {
      const circuit = randomCircuit(seed);
      const vectors = randomVectors(circuit.inputCount, shape.count, seed, shape.unknownPercent);
      const good = vectors.map((vector) => goodValues(circuit, vector));
      const faults = everyStuckAt(circuit);
      const { holds, observed, exposed } = await survey(
        circuit,
        givenStimuli(vectors.map(bitsToText)),
        'necessary',
        {},
      );
      const where = (isIn: (values: Uint8Array, at: number) => boolean): string =>
        good
          .map((values, at) => Number(isIn(values, at)))
          .join('')
          .padEnd(holds.words * 32, '0');

      for (const line of netLines(circuit)) {
        const [gate, value] = [line >> 1, line & 1];
        expect(spelled(holds, line)).toBe(where((values) => values[gate] === value));
        expect(spelled(observed, line)).toBe(
          where((values, at) => detects(circuit, faults, line, vectors[at], values)),
        );
        expect(spelled(exposed, line)).toBe(
          where((values) => values[gate] === 1 - value && meetsNecessary(circuit, gate, values)),
        );
      }
    });
  });
});
