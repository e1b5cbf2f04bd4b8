import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { expect } from 'vitest';
import { type AtpgResult, atpg } from '../../../src/api/atpg.js';
import { simulate } from '../../../src/api/simulate.js';
import { MODELS } from '../../../src/faults/catalog.js';
import { loadCircuit } from '../../../src/run/job/load.js';
import type { AtpgOptions, LongRunOptions } from '../../../src/run/options/table.js';
import type { LoadedCircuit } from '../../../src/tester/circuit.js';
import { exampleCircuit, ROOT, scratchFile } from '../../support/files.js';

export const CLI = join(ROOT, 'dist', 'cli.cjs');
export const MISHAP_HOOK = join(ROOT, 'test', 'run', 'checkpoint', 'mishap.cjs');
export const ALU = exampleCircuit('alu8');

/** `mishap` is described in mishap.cjs. */
export function dchain(cwd: string, args: string[], { mishap = '', env = process.env } = {}) {
  const hook = mishap ? ['--require', MISHAP_HOOK] : [];
  const options = { cwd, encoding: 'utf8', env: { MISHAP: mishap, ...env }, timeout: 120_000 } as const;
  return spawnSync(process.execPath, [...hook, CLI, ...args], options);
}

/** A run that is stopped after some steps, or at the start of compaction if it has fewer. */
export function stoppedRun(circuit: LoadedCircuit, options: AtpgOptions & LongRunOptions, steps: number) {
  const stop = new AbortController();
  let seen = 0;
  return atpg(circuit, {
    ...options,
    signal: stop.signal,
    onProgress: ({ stage }) => void ((seen++ >= steps || stage === 'compact') && stop.abort()),
  });
}

export function verdictsOf({ faults }: AtpgResult): string[] {
  return Array.from(faults, ({ fault, status, reason, exhausted }) => `${fault} ${status} ${reason} ${exhausted}`);
}

/** The verdicts are a plain run's, and grading the patterns anew bears them out. */
export async function expectLikePlainRun(result: AtpgResult, circuit: LoadedCircuit, options: AtpgOptions) {
  expect(result.summary.interrupted).toBe(false);
  const plain = await atpg(circuit, options);
  expect(verdictsOf(result)).toEqual(verdictsOf(plain));
  expect(result.summary.detections?.complete).toBe(plain.summary.detections?.complete);
  const graded = await simulate(circuit, { ...options, patterns: result.patterns });
  expect(graded.wrongResponses).toEqual([]);
  expect(graded.summary.faults.detected).toBe(plain.summary.faults.detected);
  const given = options.patterns?.patterns.map(({ stimulus }) => stimulus) ?? [];
  expect(result.patterns.patterns.slice(0, given.length).map(({ stimulus }) => stimulus)).toEqual(given);
}

type Setup = () => Promise<[LoadedCircuit, AtpgOptions]>;

function on(name: string, options: AtpgOptions): Setup {
  return async () => [await loadCircuit(exampleCircuit(name)), { threads: 1, ...options }];
}

const CONDITIONAL = 'f1: a=0 -> y=1\nf2: a=1 b=1 -> y=1\nf3: a=0 b=1 -> y=0 | select=1 -> y=1\n';

/** Every model, and every option that changes what a run must remember. */
export const KINDS_OF_RUN: [string, Setup][] = [
  ...MODELS.filter((model) => model !== 'conditional').map((model): [string, Setup] => [
    model,
    on('alu8', { model, sample: 150 }),
  ]),
  ['conditional', () => on('consensus_mux', { model: 'conditional', faults: scratchFile('list', CONDITIONAL) })()],
  ['two models', on('counter4', { model: ['stuck-at', 'gate-exhaustive'] })],
  ['two thresholds', on('alu8', { model: 'resistive-bridge', sample: 20, twoThresholds: true })],
  ['several detections', on('alu8', { detect: 3 })],
  ['more detections than there are tests', on('counter4', { detect: 12 })],
  ['unfilled bits', on('alu8', { fill: 'x' })],
  [
    'given patterns',
    async () => {
      const [circuit, options] = await on('alu8', {})();
      return [circuit, { ...options, patterns: (await atpg(circuit, { sample: 10 })).patterns }];
    },
  ],
  [
    'scan chains',
    async () => [
      await loadCircuit(join(ROOT, 'circuits', 'uart_scan.v'), { lib: join(ROOT, 'circuits', 'cells.lib') }),
      { threads: 1 },
    ],
  ],
];
