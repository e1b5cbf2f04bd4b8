import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Random } from '../../src/base/util/random.js';
import { type AtpgRun, commandLine, runAtpg, runCommand } from '../support/dchain.js';
import { inScratchFolder, timeProcess } from '../support/measure.js';
import type { Section } from '../support/section.js';

const KILLS = 20;
const FLAGS = ['--checkpoint-interval', '0'];
const RESULTS = ['faults.csv', 'patterns.txt', 'summary.json'];

export const section: Section = {
  title: 'Killed and resumed',
  method: [
    `${KILLS} runs of \`dchain atpg ${FLAGS.join(' ')}\` each get SIGKILL at a seeded random moment, and are then resumed to the end.`,
    'With a checkpoint after every step, some kills fall into a write and leave its temporary file. A run that ends before its moment is repeated with another.',
    "A resumed run is sound if it has an undisturbed run's `faults.csv`, `dchain simulate` finds the same coverage in its patterns, and its folder holds the three results and nothing else.",
  ],
  columns: ['Circuit', 'Kills', 'With a checkpoint', 'Within a write', 'Sound', 'Patterns, undisturbed', 'Resumed'],
  circuits: () => ['s38417', 'b15'],
  async measure(circuit) {
    const plain = runAtpg(circuit, FLAGS);
    const random = new Random(1);
    const trials: Trial[] = [];
    while (trials.length < KILLS) {
      const trial = killAndResume(circuit, 1 + random.below(plain.seconds * 1000), plain);
      if (trial) trials.push(trial);
    }
    const [saved, writing, sound] = (['hadCheckpoint', 'wasWriting', 'isSound'] as const).map(
      (key) => trials.filter((trial) => trial[key]).length,
    );
    const counts = trials.map(({ patterns }) => patterns);
    const range = `${Math.min(...counts)} to ${Math.max(...counts)}`;
    const cells = [circuit, KILLS, saved, writing, sound, plain.summary.patterns, range];
    return [{ cells, target: 'all sound', isMet: sound === KILLS }];
  },
};

interface Trial {
  readonly hadCheckpoint: boolean;
  readonly wasWriting: boolean;
  readonly isSound: boolean;
  readonly patterns: number;
}

function killAndResume(circuit: string, milliseconds: number, plain: AtpgRun): Trial | undefined {
  return inScratchFolder((folder) => {
    const [program, ...parameters] = commandLine('atpg', circuit, ['--out', folder]);
    const { signal } = spawnSync(program, [...parameters, ...FLAGS], { timeout: milliseconds, killSignal: 'SIGKILL' });
    if (signal !== 'SIGKILL') return undefined;
    const hadCheckpoint = existsSync(join(folder, 'checkpoint.dchain'));
    const wasWriting = readdirSync(folder).some((name) => name.startsWith('.'));
    const { patterns } = JSON.parse(timeProcess([program, ...parameters, '--resume']).output);
    const graded = runCommand('simulate', circuit, ['--patterns', join(folder, 'patterns.txt')]);
    const isSound =
      readFileSync(join(folder, 'faults.csv'), 'utf8') === plain.faultsCsv &&
      graded.summary.faults.detected === plain.summary.faults.detected &&
      readdirSync(folder).sort().join() === RESULTS.join();
    return { hadCheckpoint, wasWriting, isSound, patterns };
  });
}
