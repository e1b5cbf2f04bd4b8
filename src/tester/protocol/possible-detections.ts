// A fault that only turns a definite response into X may or may not fail the chip. It is counted, but earns no credit.

import { indicesWhere } from '../../base/util/arrays.js';
import { pickFaults } from '../../faults/lists/fault-list.js';
import type { NamedFaults } from '../../faults/lists/named-faults.js';
import { isDetected, isRedundant } from '../../faults/verdict.js';
import { grade } from '../../sim/grade.js';
import type { Stimuli } from '../../sim/stimuli.js';
import type { Tester } from './tester.js';

/** By fault: 1 if it is possibly detected. Nothing where no fault could be. */
export async function findPossibleDetections(
  tester: Tester,
  { list, listWithDoubts: faults = list }: NamedFaults,
  verdicts: Uint8Array,
  stimuli: () => Stimuli,
  signal?: AbortSignal,
): Promise<Uint8Array | undefined> {
  if (signal?.aborted || !tester.hasUnknowns(faults)) return undefined;
  const missed = indicesWhere(verdicts, (it) => !isDetected(it) && !isRedundant(it));
  if (missed.length === 0) return undefined;
  const problem = tester.problem(pickFaults(faults, missed), 'lost');
  const { detections } = await grade(problem.circuit, problem.faults, stimuli(), { drop: true, signal });
  const isPossible = new Uint8Array(verdicts.length);
  for (const [at, fault] of missed.entries()) isPossible[fault] = Number(detections[at] > 0);
  return isPossible;
}
