import { runAtpg } from '../support/dchain.js';
import { ri5cy } from '../support/ri5cy.js';
import type { Section } from '../support/section.js';

/** From the reports in the core's repository, and the most patterns that dchain may need. */
const TETRAMAX: Record<string, { detected: number; coverage: number; patterns: number; limit: number }> = {
  'stuck-at': { detected: 286_796, coverage: 99.49, patterns: 2484, limit: 1800 },
  transition: { detected: 267_319, coverage: 98.97, patterns: 4989, limit: 4988 },
};

const CONTROLS = ['clock', 'launch-input', 'reset'];

export const section: Section = {
  title: 'RI5CY beside TetraMAX',
  method: [
    'The RISC-V core RI5CY, with 36,480 cells of Nangate45 and seven chains from DFT Compiler. dchain gets no option but the library and the model.',
    "Faults are uncollapsed. TetraMAX's figures are those of the reports in `roberto-dibella-polito/ri5cy_lbist`.",
    'TetraMAX has 18,652 fewer transition faults than stuck-at faults: those on clock, scan enable and reset pins. So the coverage on the same pins leaves out the faults that dchain blames on these.',
  ],
  columns: [
    'Model',
    'Detected',
    'TetraMAX',
    'Patterns',
    'TetraMAX',
    'Aborted',
    'Time, s',
    'Test coverage',
    'On the same pins',
    'TetraMAX',
  ],
  circuits: () => Object.keys(TETRAMAX),
  async measure(model) {
    const [netlist, flags] = ri5cy();
    const { summary, seconds } = runAtpg(netlist, [...flags, '--model', model]);
    const { classes, faults, testCoverage } = summary.uncollapsed ?? summary;
    const controls = model === 'transition' ? (summary.causes ?? []).filter(({ kind }) => CONTROLS.includes(kind)) : [];
    const onControls = controls.reduce((sum, { faults: count }) => sum + count, 0);
    const same = (100 * classes.detected) / (faults.total - classes.unused - classes.redundant - onControls);
    const peer = TETRAMAX[model];
    const counts = [
      classes.detected,
      peer.detected,
      summary.patterns,
      peer.patterns,
      faults.aborted,
      seconds.toFixed(0),
    ];
    return [
      {
        cells: [model, ...counts, ...[testCoverage, same, peer.coverage].map((it) => `${it.toFixed(2)}%`)],
        target: `as much coverage, in at most ${peer.limit} patterns`,
        isMet: same >= peer.coverage && summary.patterns <= peer.limit,
      },
    ];
  },
};
