import { availableParallelism } from 'node:os';
import { type AtpgRun, commandLine, runAtpg } from '../support/dchain.js';
import { formatSpeedUp } from '../support/markdown.js';
import { inScratchFolder, medianInTurns, type ProcessRun, timeProcess } from '../support/measure.js';
import { type Section, Unavailable } from '../support/section.js';

const ROUNDS = 5;
const LEAST_SPEED_UP = 1.5;

export const section: Section = {
  title: 'One thread against two',
  method: [
    `Wall time of the whole \`dchain atpg\` process: medians of ${ROUNDS} runs, taken in turns.`,
    'The ceiling is the speed-up of two separate one-thread runs at once: what this machine gives with nothing shared.',
  ],
  columns: ['Circuit', '1 thread, s', 'Patterns', '2 threads, s', 'Patterns', 'Speed-up', 'Ceiling'],
  circuits: () => ['b22'],
  async measure(circuit) {
    if (availableParallelism() < 2) throw new Unavailable('this machine has one core');
    const [one, two, pair] = await medianInTurns<ProcessRun & Partial<AtpgRun>>(ROUNDS, [
      () => runAtpg(circuit, ['--threads', '1']),
      () => runAtpg(circuit, ['--threads', '2']),
      () => runTwoAtOnce(circuit),
    ]);
    const ratio = one.seconds / two.seconds;
    const figures = [one, two].flatMap(({ seconds, summary }) => [seconds.toFixed(2), summary?.patterns ?? '']);
    const cells = [circuit, ...figures, formatSpeedUp(ratio), formatSpeedUp((2 * one.seconds) / pair.seconds)];
    return [{ cells, target: `at least ${LEAST_SPEED_UP}x`, isMet: ratio >= LEAST_SPEED_UP }];
  },
};

function runTwoAtOnce(circuit: string): ProcessRun {
  const command = commandLine('atpg', circuit, ['--threads', '1']);
  const script = '"$@" --out first & "$@" --out second && wait $!';
  return inScratchFolder((cwd) => timeProcess(['sh', '-c', script, 'sh', ...command], { cwd }));
}
