import { type Cause, compareSections } from '../support/ngspice-sections.js';
import type { Section } from '../support/section.js';
import { transistorCircuit } from '../support/transistor-circuits.js';

const BRIDGES = 30;
const CAUSES: readonly Cause[] = ['near threshold', 'two inputs', 'loop', 'unexplained'];

export const section: Section = {
  title: 'Sections of resistive bridges against ngspice',
  method: [
    `For ${BRIDGES} random bridges, each under a random test of one of its sections, ngspice level 1 solves the whole circuit at the middle of every section, and above the last.`,
    'A run agrees if every output and flip-flop input is as predicted. A miss is classed by the first cell whose output differs:',
    'its one input between the rails is inside the band of two thresholds; or it has two inputs between the rails; or else the bridge closes a loop.',
  ],
  columns: [
    'Circuit',
    'Runs',
    'Agree',
    'Rate',
    'Runs with a wrong output',
    ...CAUSES.map((cause) => `Missed: ${cause}`),
  ],
  circuits: () => ['full_adder', 'c432', 'gcd'],
  async measure(name) {
    const { circuit, spice } = await transistorCircuit(name);
    const outcomes = compareSections(circuit, BRIDGES, spice);
    const agreeing = outcomes.filter(({ miss }) => !miss).length;
    const misses = CAUSES.map((cause) => outcomes.filter(({ miss }) => miss === cause).length);
    const rate = `${((100 * agreeing) / outcomes.length).toFixed(1)}%`;
    const cells = [name, outcomes.length, agreeing, rate, outcomes.filter(({ isWrong }) => isWrong).length, ...misses];
    return [{ cells, target: 'no miss unexplained', isMet: misses.at(-1) === 0 }];
  },
};
