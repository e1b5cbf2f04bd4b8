// One shard's run. The engine sees its faults alone; all that is stored or reported goes by the whole list's numbers.
import { type Generated, generateTests, type RunInput } from '../../atpg/run.js';
import { withoutFinish } from '../../atpg/settings.js';
import { pickFaults } from '../../faults/lists/fault-list.js';
import type { Job } from '../job/job.js';
import type { Shard } from '../options/table.js';
import { neededBits } from './care-bits.js';
import { faultsOfShard } from './split.js';

export interface ShardRun {
  readonly run: Generated;
  /** How many faults are the shard's own. */
  readonly faults: number;
  readonly careBits: Uint8Array[];
}

export async function generateShard(
  { problem, settings, given, masks }: Job,
  shard: Shard,
  input: RunInput,
): Promise<ShardRun> {
  const { circuit, faults } = problem;
  const { proven, onBatch } = input;
  const own = await faultsOfShard(problem, shard);
  const part = { circuit, faults: pickFaults(faults, own) };
  const run = await generateTests(circuit, part.faults, withoutFinish(settings), {
    ...input,
    masks,
    proven: proven && Uint8Array.from(own, (fault) => proven[fault]),
    onBatch: (batch) => onBatch?.({ ...batch, news: batch.news.map((item, at) => (at % 2 === 0 ? own[item] : item)) }),
  });
  const verdicts = new Uint8Array(faults.faultCount);
  const detections = new Int32Array(faults.faultCount);
  own.forEach((fault, at) => {
    verdicts[fault] = run.verdicts[at];
    detections[fault] = run.detections[at];
  });
  const careBits = run.interrupted ? [] : await neededBits(part, run, given.length, settings, input.signal);
  const interrupted = run.interrupted || input.signal?.aborted === true;
  return { run: { ...run, verdicts, detections, interrupted }, faults: own.length, careBits };
}
