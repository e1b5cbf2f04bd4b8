// The runs are long enough for the workers to start and take their share of the steps.
import type { Worker } from 'node:worker_threads';
import { expect, it, onTestFinished } from 'vitest';
import { type AtpgOptions, atpg, loadCircuit } from '../../src/index.js';
import { exampleCircuit } from '../support/files.js';

const tune = { soloWork: 1, leastSharedWork: 1, leastSteps: 5 };

it.each<AtpgOptions>([
  { detect: 10, tune },
  { model: 'gate-exhaustive', fill: 'x', tune },
  { model: 'bridge', sample: 4000, tune },
  { effort: 'high', tune: { ...tune, searchWork: 2e7, searchPerGeneration: 1 } },
])('patterns and verdicts are the same on 1, 2 and 5 threads: %j', async (options) => {
  let answers = 0;
  const listen = (worker: Worker) => worker.on('message', () => answers++);
  process.on('worker', listen);
  onTestFinished(() => void process.off('worker', listen));
  const circuit = await loadCircuit(exampleCircuit('mac16'));
  const runs = [];
  for (const threads of [1, 2, 5]) {
    const { patterns, faults, summary } = await atpg(circuit, { ...options, threads });
    runs.push([patterns.patterns, [...faults], summary.lowerBound]);
  }
  expect(runs.slice(1)).toEqual([runs[0], runs[0]]);
  expect(answers).toBeGreaterThan(0);
});
