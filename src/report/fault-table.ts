import type { Cause } from '../faults/cause.js';
import type { NamedFaults } from '../faults/lists/named-faults.js';
import { VERDICT_WORDS, type Verdict } from '../faults/verdict.js';
import { STAGE_WORDS } from '../sat/implication/stage.js';
import { type Detections, isExhausted } from './detections.js';
import type { EscapeRisks } from './floating.js';
import type { FaultRecord, FaultTable } from './result.js';
import type { Findings } from './tally.js';
import { significant } from './weighted.js';

/** What only some runs know. Each adds columns. */
interface Extras {
  readonly detections?: Detections;
  readonly stages?: Uint8Array;
  readonly risks?: EscapeRisks['byFault'];
  readonly causeOf?: (fault: number) => Cause | undefined;
}

export function faultTable(
  faults: NamedFaults,
  { verdicts, classOf, possiblyDetected }: Findings,
  { detections, stages, risks, causeOf }: Extras,
): FaultTable {
  const hasPossible = possiblyDetected?.includes(1);
  const { length } = verdicts;
  const { parts, mayShareCharge, weights, defects } = faults;
  const hasPlaces = defects?.some((defect) => defect?.place);
  function get(index: number): FaultRecord {
    const words = VERDICT_WORDS[verdicts[index] as Verdict];
    if (!words) throw new RangeError(`no fault ${index} in a table of ${length}`);
    const record = { fault: faults.name(index), status: words.status, reason: words.reason, class: classOf(index) };
    if (!causeOf && !hasPossible && !detections && !parts && !stages && !mayShareCharge && !defects) return record;
    const part = parts?.find(({ to }) => index < to);
    return {
      ...record,
      ...(stages && { stage: STAGE_WORDS[stages[index]] }),
      ...(detections && { detections: detections.counts[index] }),
      ...(detections?.exhausted && { exhausted: isExhausted(detections, index) }),
      ...(mayShareCharge && { chargeSharing: mayShareCharge[index] === 1 && words.status === 'detected' }),
      ...(parts && { model: part?.model }),
      ...(weights && { weight: !part || part.isWeighted ? significant(weights[index], 12) : undefined }),
      ...(hasPlaces && (defects?.[index]?.place ?? { layer: undefined, x: undefined, y: undefined })),
      ...(risks && (risks.get(index) ?? { escapeRisk: undefined, netRisk: undefined })),
      ...(hasPossible && { possiblyDetected: possiblyDetected?.[index] === 1 }),
      ...(causeOf && { blame: causeOf(index)?.name ?? '' }),
    };
  }
  return {
    length,
    get,
    *[Symbol.iterator](): Iterator<FaultRecord> {
      for (let index = 0; index < length; index++) yield get(index);
    },
  };
}
