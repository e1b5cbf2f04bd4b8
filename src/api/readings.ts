import { classify } from '../atpg/search/classify.js';
import type { Settings } from '../atpg/settings.js';
import { nameObstacles } from '../atpg/verdicts/obstacles.js';
import type { NamedFaults } from '../faults/lists/named-faults.js';
import { isUntestable, Verdict } from '../faults/verdict.js';
import type { Tester } from '../tester/protocol/tester.js';

/** With two thresholds, a section that has no sure test is untestable only if no reading of its pins has a test. */
export async function settleReadings(
  tester: Tester,
  { readings }: NamedFaults,
  verdicts: Uint8Array,
  settings: Pick<Settings, 'solver' | 'budget'>,
  signal?: AbortSignal,
): Promise<void> {
  if (!readings) return;
  const unsure = Int32Array.from(verdicts.keys()).filter((fault) => isUntestable(verdicts[fault]));
  if (unsure.length === 0) return;
  const { list, isComplete } = readings(unsure);
  const found = Uint8Array.from(
    await classify(tester.problem(list), Int32Array.from(unsure.keys()), settings, { signal }),
  );
  await nameObstacles(tester, { list }, found, settings, signal);
  for (const [at, fault] of unsure.entries())
    verdicts[fault] = !isComplete[at] || found[at] === Verdict.Detected ? Verdict.DependsOnReading : found[at];
}
