import { indicesWhere } from '../../base/util/arrays.js';
import { hasVariant, variantOf } from '../../faults/lists/build.js';
import { allFaults } from '../../faults/lists/fault-list.js';
import { type NamedFaults, partOf } from '../../faults/lists/named-faults.js';
import { isUntestable, Verdict } from '../../faults/verdict.js';
import type { Tester } from '../../tester/protocol/tester.js';
import { classify } from '../search/classify.js';
import type { Settings } from '../settings.js';
import { nameObstacles } from './obstacles.js';

/** Where a model lists only its sure cases, a fault is untestable only if no case that might hold has a test. */
export async function refineVerdicts(
  tester: Tester,
  faults: NamedFaults,
  verdicts: Uint8Array,
  settings: Pick<Settings, 'solver' | 'budget'>,
  signal?: AbortSignal,
): Promise<void> {
  const parts = faults.parts.filter((part) => hasVariant({ parts: [part] }, 'refineVerdicts'));
  if (parts.length === 0) return;
  const unsure = indicesWhere(verdicts, isUntestable).filter((fault) => parts.includes(partOf(faults, fault)));
  if (unsure.length === 0) return;
  const { list, isComplete } = variantOf(faults, 'refineVerdicts', unsure);
  const found = Uint8Array.from(await classify(tester.problem(list), allFaults(list), settings, { signal }));
  await nameObstacles(tester, { list }, found, settings, signal);
  for (const [at, fault] of unsure.entries())
    verdicts[fault] = !isComplete[at] || found[at] === Verdict.Detected ? Verdict.DependsOnReading : found[at];
}
