import { resolve } from 'node:path';
import { commandLine } from '../support/dchain.js';
import { formatSpeedUp } from '../support/markdown.js';
import { inScratchFolder, medianInTurns, timeProcess } from '../support/measure.js';
import { ri5cy } from '../support/ri5cy.js';
import { type Section, Unavailable } from '../support/section.js';

const ROUNDS = Number(process.env.DCHAIN_ROUNDS ?? 3);
/** By `CIRCUIT` or `CIRCUIT:MODEL`: the speed-up to reach. */
const TARGETS: Record<string, number> = { ri5cy: 4, b17: 2, 'b14:transition': 3, s35932: 1.5 };

export const section: Section = {
  title: 'Speed beside release 0.1.0',
  method: [
    `Wall time of the whole \`dchain atpg\` process on all cores, beside commit 1329e39. Each is the median of ${ROUNDS}, taken in turns.`,
    'RI5CY has `--hold test_mode=0`, which the release needs. Only the present version also tests its reset.',
  ],
  columns: ['Circuit', '0.1.0, s', 'Patterns', 'Aborted', 'Now, s', 'Patterns', 'Aborted', 'Speed-up'],
  circuits: () => Object.keys(TARGETS),
  async measure(name) {
    const { DCHAIN_RELEASE } = process.env;
    if (!DCHAIN_RELEASE) throw new Unavailable('set DCHAIN_RELEASE to a built checkout of commit 1329e39');
    const [circuit, model = 'stuck-at'] = name.split(':');
    const [netlist, flags] = circuit === 'ri5cy' ? ri5cy() : [circuit, []];
    const holds = circuit === 'ri5cy' ? ['--hold', 'test_mode=0'] : [];
    const [node, own, ...words] = commandLine('atpg', netlist, [...flags, ...holds, '--model', model]);
    const runs = await medianInTurns(
      ROUNDS,
      [resolve(DCHAIN_RELEASE, 'dist', 'cli.cjs'), own].map(
        (cli) => () => inScratchFolder((cwd) => timeProcess([node, cli, ...words], { cwd })),
      ),
    );
    const figures = runs.flatMap(({ seconds, output }) => {
      const { patterns, faults } = JSON.parse(output);
      return [seconds.toFixed(1), patterns, faults.aborted];
    });
    const [ratio, target] = [runs[0].seconds / runs[1].seconds, TARGETS[name]];
    return [
      {
        cells: [name, ...figures, formatSpeedUp(ratio)],
        target: target ? `at least ${target}x` : '',
        isMet: target ? ratio >= target : undefined,
      },
    ];
  },
};
