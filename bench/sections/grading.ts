import { deepStrictEqual } from 'node:assert';
import { viewOf } from '../../src/design/circuit/structure.js';
import { selectFaults } from '../../src/faults/select.js';
import { loadCircuit } from '../../src/run/job/load.js';
import { grade } from '../../src/sim/grade.js';
import { randomStimuli } from '../../src/sim/stimuli.js';
import { gradePlainly } from '../plain-simulator.js';
import { circuitFile } from '../support/data.js';
import { formatSpeedUp } from '../support/markdown.js';
import { medianInTurns } from '../support/measure.js';
import type { Section } from '../support/section.js';

const PATTERNS = 10_000;
const SEED = 1;
const ROUNDS = 3;
/** Runs of a few milliseconds are noisy, and cheap to repeat. */
const SMALL = { faults: 2000, rounds: 21 };
const LEAST_SPEED_UP = 6;

export const section: Section = {
  title: 'Fault simulation: the SIMD kernel against plain TypeScript',
  method: [
    `${PATTERNS.toLocaleString('en')} random patterns on all collapsed stuck-at faults, with no dropping, on one thread.`,
    'The plain version, bench/plain-simulator.ts, is the same algorithm on the same tables with 32-bit words.',
    'Both must give the same number of detections for every fault. Times include building the tables and making the',
    `patterns, but not reading the netlist. They are medians of ${ROUNDS} runs (${SMALL.rounds} under ${SMALL.faults} faults) in one process,`,
    'taken in turns after one run of each that lets the compiler warm up.',
  ],
  columns: ['Circuit', 'Faults', 'SIMD, ms', 'Plain, ms', 'Speed-up'],
  circuits: () => ['c432', 'c880', 'c6288', 'c7552', 's9234', 's35932', 's38417', 's38584', 'b14', 'b17'],
  async measure(name) {
    const view = viewOf(await loadCircuit(circuitFile(name)));
    const { circuit } = view;
    const faults = selectFaults(view, {}).list;
    const graders = [
      async () => (await grade(circuit, faults, randomStimuli(PATTERNS, SEED), { drop: false })).detections,
      async () => gradePlainly(circuit, faults, PATTERNS, SEED),
    ];
    deepStrictEqual(await graders[0](), await graders[1](), `the two simulators disagree on ${name}`);
    const rounds = faults.faultCount < SMALL.faults ? SMALL.rounds : ROUNDS;
    const runs = await medianInTurns(rounds, graders.map(timed));
    const ratio = runs[1].seconds / runs[0].seconds;
    const milliseconds = runs.map(({ seconds }) => (seconds * 1000).toFixed(1));
    const cells = [name, faults.faultCount, ...milliseconds, formatSpeedUp(ratio)];
    return [{ cells, target: `at least ${LEAST_SPEED_UP}x`, isMet: ratio >= LEAST_SPEED_UP }];
  },
};

function timed(action: () => Promise<unknown>): () => Promise<{ seconds: number }> {
  return async () => {
    const start = performance.now();
    await action();
    return { seconds: (performance.now() - start) / 1000 };
  };
}
