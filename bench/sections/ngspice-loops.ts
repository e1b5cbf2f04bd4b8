import { viewOf } from '../../src/design/circuit/structure.js';
import { compareLoops } from '../support/ngspice-loops.js';
import type { Section } from '../support/section.js';
import { transistorCircuit } from '../support/transistor-circuits.js';
import { electricalView } from '../support/transistors.js';

const TRIALS = 60;

export const section: Section = {
  title: 'Resistive feedback bridges against ngspice',
  method: [
    `Up to ${TRIALS} trials a circuit, each a random feedback bridge under a random pattern. Half of the bridges span at most three gates.`,
    'ngspice level 1 solves the circuit at 10%, 50% and 90% of each section that the pattern would detect if there were no loop.',
    'A credited run is false if no output or flip-flop input is wrong. A withheld run is true if one is.',
    'A false run is put down to the loop if any input of the two drivers is more than 5% of the supply from its fault-free rail.',
    'For an unsolved run, which is a credited one, ngspice finds no operating point.',
  ],
  columns: [
    'Circuit',
    'Trials',
    'Credited',
    'False by the loop',
    'False otherwise',
    'Unsolved',
    'Withheld',
    'Of them true',
  ],
  circuits: () => ['full_adder', 's27', 'alu8', 'c432', 'gcd'],
  async measure(name) {
    const { circuit, spice } = await transistorCircuit(name);
    const trials = compareLoops(electricalView(viewOf(circuit), { spice }), TRIALS);
    const [credited, withheld] = [true, false].map((wanted) =>
      trials.flat().filter((run) => run.isCredited === wanted),
    );
    const wrong = credited.filter(({ shows }) => shows === false);
    const byLoop = wrong.filter(({ isLoopActive }) => isLoopActive).length;
    const unsolved = credited.filter(({ shows }) => shows === undefined).length;
    const lost = withheld.filter(({ shows }) => shows).length;
    const cells = [
      name,
      trials.length,
      credited.length,
      byLoop,
      wrong.length - byLoop,
      unsolved,
      withheld.length,
      lost,
    ];
    return [{ cells, target: 'none false by the loop', isMet: byLoop === 0 }];
  },
};
