// One fault's verdict where flip-flops are real state, which stands before its explanation under full scan.

import { formatExplanation as formatUnderFullScan } from '../analysis/explain/format.js';
import type { Explanation } from '../analysis/explain/result.js';
import { proveSequential } from '../atpg/sequential/prove.js';
import type { Settings } from '../atpg/settings.js';
import type { ScanView } from '../design/circuit/scan-cut.js';
import type { FaultList } from '../faults/lists/fault-list.js';
import { type FaultStatus, VERDICT_WORDS, type Verdict } from '../faults/verdict.js';
import { counted } from '../report/wording.js';
import type { PartialScan } from '../run/job/partial-scan.js';
import { STAGE_WORDS } from '../sat/implication/stage.js';

/** In the words of the `faults.csv` that `untestable` writes. `undetected` stands for unproven. */
export interface VerdictWithoutScan {
  readonly status: FaultStatus;
  readonly reason: string;
  readonly stage: string;
  /** How many flip-flops are scanned all the same. */
  readonly scanned: number;
  readonly frames: number;
}

export interface ExplainResult extends Explanation {
  /** Unless `scan` is true. */
  readonly withoutScan?: VerdictWithoutScan;
}

const CLAIMS: Readonly<Record<string, string>> = {
  unexcitable: 'It cannot be excited in any state that the machine can settle in.',
  unpropagatable: 'From any state that the machine can settle in, its effect never reaches an output.',
  uninitializable: 'It needs a value that three-valued simulation from power-up never gives.',
};

export async function judgeWithoutScan(
  view: ScanView,
  fault: FaultList,
  scan: PartialScan,
  settings: Pick<Settings, 'solver' | 'budget'>,
  signal?: AbortSignal,
): Promise<VerdictWithoutScan> {
  const { verdicts, stages } = await proveSequential(view, fault, {
    ...settings,
    ...scan,
    seed: 1,
    quick: false,
    signal,
  });
  const { scanned, frames } = scan;
  return { ...VERDICT_WORDS[verdicts[0] as Verdict], stage: STAGE_WORDS[stages[0]], scanned, frames };
}

/** The explanation as the command line prints it. */
export function formatExplanation(explanation: ExplainResult): string {
  const text = formatUnderFullScan(explanation);
  if (!explanation.withoutScan) return text;
  const { status, reason, stage, scanned, frames } = explanation.withoutScan;
  const access = scanned === 0 ? 'Without scan' : `With ${counted(scanned, 'scanned flip-flop')}`;
  const subject = `${access}, looking ${counted(frames, 'frame')} each way, ${explanation.fault}`;
  const verdict =
    status === 'untestable'
      ? `${subject} is untestable (${reason}, proven by ${stage}).\n${CLAIMS[reason]}`
      : `${subject} is not proven untestable: it may have a test or not.`;
  return `${verdict}\n\nUnder full scan:\n${text}`;
}
