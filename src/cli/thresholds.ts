// `--min-coverage` and `--min-effectiveness`.
import type { Summary } from '../index.js';
import { ExitCode } from './exit-code.js';
import type { ThresholdFlags } from './options.js';
import { printError } from './print.js';

type Figures = Pick<Summary, 'testCoverage' | 'effectiveness'>;

/** The exit code that a summary calls for. Says why if it is a missed threshold. */
export function judge(summary: Summary, { minCoverage = 0, minEffectiveness = 0 }: ThresholdFlags): ExitCode {
  if (summary.interrupted) return ExitCode.Interrupted;
  const misses = judged(summary).flatMap(([prefix, { testCoverage, effectiveness }]) => [
    ...(testCoverage < minCoverage
      ? [`${prefix}test coverage ${testCoverage}% is below the required ${minCoverage}%`]
      : []),
    ...(effectiveness < minEffectiveness
      ? [`${prefix}effectiveness ${effectiveness}% is below the required ${minEffectiveness}%`]
      : []),
  ]);
  for (const miss of misses) printError(`${miss}\n`);
  return misses.length > 0 ? ExitCode.CheckFailed : ExitCode.Done;
}

/** The weighted figures where there are any. A model without weights has no part in those, so it is judged alone. */
function judged(summary: Summary): [prefix: string, Figures][] {
  const { weighted, models = [] } = summary;
  if (!weighted) return [['', summary.withoutWaived ?? summary]];
  const others = models.filter((it) => !it.weighted).map((it): [string, Figures] => [`${it.model} `, it]);
  return [['weighted ', weighted], ...others];
}
