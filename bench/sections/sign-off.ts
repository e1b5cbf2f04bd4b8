import { runAtpg } from '../support/dchain.js';
import { ri5cy } from '../support/ri5cy.js';
import type { Section } from '../support/section.js';

const [SHIFT, CAPTURE] = [25, 30];

export const section: Section = {
  title: 'RI5CY under limits on toggling',
  method: [
    `Stuck-at faults under the core's own procedure file, with no limit and with \`--shift-toggle ${SHIFT} --capture-toggle ${CAPTURE}\`.`,
    'Coverage is of uncollapsed faults, and toggling is the peak over all patterns.',
  ],
  columns: ['Limits', 'Patterns', 'Tester cycles', 'Test coverage', 'Shift toggling', 'Capture toggling', 'Time, s'],
  circuits: () => ['ri5cy'],
  async measure() {
    const [netlist, library] = ri5cy();
    const flags = [...library, '--protocol', netlist.replace(/\.v$/, '.spf')];
    const runs = [[], ['--shift-toggle', `${SHIFT}`, '--capture-toggle', `${CAPTURE}`]].map((limits) => {
      const { summary, seconds } = runAtpg(netlist, [...flags, ...limits]);
      const { patterns, testerCycles = 0, power, uncollapsed = summary } = summary;
      const shares = [uncollapsed.testCoverage, power?.shiftPeak ?? 100, power?.capturePeak ?? 100];
      const cells = [patterns, testerCycles, ...shares.map((it) => `${it.toFixed(2)}%`), seconds.toFixed(0)];
      return { patterns, shares, cells };
    });
    const [free, limited] = runs;
    const [coverage, shift, capture] = limited.shares;
    return [
      { cells: ['none', ...free.cells], target: '' },
      {
        cells: [`${SHIFT}%, ${CAPTURE}%`, ...limited.cells],
        target: 'within the limits, at most twice the patterns, and at most 0.1% of coverage lost',
        isMet:
          shift <= SHIFT &&
          capture <= CAPTURE &&
          limited.patterns <= 2 * free.patterns &&
          coverage >= free.shares[0] - 0.1,
      },
    ];
  },
};
