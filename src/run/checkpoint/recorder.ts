// Follows a run and saves what it knows. Until the first checkpoint is due, that is a look at the clock for each
// step: nothing is hashed or written.

import { join } from 'node:path';
import type { Batch } from '../../atpg/generate/task.js';
import { type Generated, generateTests, type RunInput } from '../../atpg/run.js';
import { InputError } from '../../base/io/errors.js';
import { refuseSource } from '../../base/io/sources.js';
import { removeLeftovers, writeFileSet } from '../../base/io/write.js';
import { checkInteger } from '../../base/options/check.js';
import { isAborted, Verdict } from '../../faults/verdict.js';
import type { Job } from '../job/job.js';
import { sourcesOf } from '../job/sources.js';
import { type LongRunOptions, TABLE } from '../options/table.js';
import { CHECKPOINT_FILE, noteState } from './files.js';
import { type Fingerprint, fingerprintOf } from './fingerprint.js';
import { formatState, type State } from './format.js';
import type { LongRunResult } from './result.js';
import { stateToResume } from './resume.js';

export class Recorder {
  private job!: Job;
  private inputs: Fingerprint | undefined;
  private patterns: Uint8Array[] = [];
  private verdicts: Uint8Array = new Uint8Array(0);
  private work = 0;
  private resumed: LongRunResult['resumed'];
  private share: { faults: number; careBits: Uint8Array[] } | undefined;
  private readonly startedAt = Date.now();
  private savedAt = this.startedAt;
  private hasSeenStop = false;

  constructor(private readonly options: LongRunOptions) {
    if (options.shard) checkInteger('the shard', options.shard.index, 1, options.shard.count);
  }

  async generate(job: Job): Promise<Generated> {
    const { checkpoint, shard } = this.options;
    const { problem, settings, given, masks, options } = job;
    this.job = job;
    this.verdicts = new Uint8Array(problem.faults.faultCount);
    if (checkpoint) refuseSource(join(checkpoint.folder, CHECKPOINT_FILE), sourcesOf(job.circuit, options));
    if (checkpoint?.resume) this.resume(checkpoint.folder);
    const input: RunInput = {
      given,
      masks,
      ...job.control,
      ...(this.resumed && { earlier: [...this.patterns], earlierWork: this.work, proven: this.verdicts.slice() }),
      ...((checkpoint || shard) && {
        onBatch: (batch) => this.enter(batch),
        onCompacted: (patterns) => {
          this.patterns = [...patterns];
          this.saveIfDue();
        },
      }),
    };
    if (!shard)
      return generateTests(problem.circuit, problem.faults, settings, {
        ...input,
        credited: job.credited,
        relaxed: job.relaxed,
      });
    const { run, ...share } = await (await import('../cluster/shard.js')).generateShard(job, shard, input);
    this.share = share;
    return run;
  }

  /** Saves a run that was stopped, and adds to its result what is known here. */
  close<Result extends LongRunResult>(result: Result): Result {
    const { share, resumed } = this;
    const { checkpoint, shard } = this.options;
    if (!result.summary.interrupted) {
      noteState(result, {
        shard:
          share &&
          ((folder) =>
            formatState({ ...this.state(fingerprintOf(this.job, folder, this.startedAt)), careBits: share.careBits })),
      });
    } else if (checkpoint) {
      const { folder } = checkpoint;
      this.save(folder);
      noteState(result, { checkpoint: { folder, pieces: () => this.checkpointFor(folder) } });
    }
    const part = shard && share && { shard: { index: shard.index, count: shard.count, faults: share.faults } };
    return { ...result, summary: { ...result.summary, ...part }, ...(resumed && { resumed }) };
  }

  private resume(folder: string): void {
    const state = stateToResume(folder, () => this.fingerprint(folder), this.options.shard);
    removeLeftovers(folder);
    if (!state) return;
    this.patterns = [...state.patterns];
    this.verdicts = state.verdicts;
    this.work = state.work;
    const verdicts = state.verdicts.reduce((count, verdict) => count + Number(verdict !== Verdict.Undetected), 0);
    this.resumed = { patterns: state.patterns.length, verdicts };
  }

  private enter({ patterns, news, work }: Batch): void {
    const { verdicts } = this;
    this.patterns.push(...patterns);
    this.work += work;
    for (let at = 0; at < news.length; at += 2) {
      if (news[at + 1] === Verdict.Detected || news[at + 1] === Verdict.Undetected) continue;
      const known = verdicts[news[at]];
      if (known === Verdict.Undetected || isAborted(known)) verdicts[news[at]] = news[at + 1];
    }
    this.saveIfDue();
  }

  private saveIfDue(): void {
    if (!this.options.checkpoint) return;
    const { folder, interval = TABLE.atpg.checkpoint.keys.interval.default, onFailure } = this.options.checkpoint;
    // A scheduler kills soon after it asks to stop, perhaps before a large run has simulated its patterns.
    const isStopping = !this.hasSeenStop && this.job.options.signal?.aborted === true;
    this.hasSeenStop ||= isStopping;
    if (!isStopping && Date.now() - this.savedAt < interval * 1000) return;
    try {
      this.save(folder);
    } catch (error) {
      if (!onFailure || !(error instanceof InputError)) throw error;
      onFailure(error);
    }
    this.savedAt = Date.now();
  }

  private save(folder: string): void {
    writeFileSet(folder, [{ name: CHECKPOINT_FILE, pieces: this.checkpointFor(folder) }], [], { sync: true });
  }

  private checkpointFor(folder: string): Iterable<string> {
    return formatState(this.state(this.fingerprint(folder)));
  }

  private fingerprint(folder: string): Fingerprint {
    this.inputs ??= fingerprintOf(this.job, folder, this.startedAt);
    return this.inputs;
  }

  private state(inputs: Fingerprint): State {
    return { inputs, shard: this.options.shard, work: this.work, verdicts: this.verdicts, patterns: this.patterns };
  }
}
