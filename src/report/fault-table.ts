import { significant } from '../base/util/figures.js';
import type { Cause } from '../faults/cause.js';
import type { FaultRecord } from '../faults/fault-record.js';
import { FaultSet } from '../faults/fault-set.js';
import { type NamedFaults, partOf } from '../faults/lists/named-faults.js';
import type { ModelReport } from '../faults/model.js';
import { VERDICT_WORDS, type Verdict } from '../faults/verdict.js';
import { STAGE_WORDS } from '../sat/implication/stage.js';
import { type Detections, isExhausted } from './detections.js';
import type { Findings } from './tally.js';

/** What only some runs know. Each adds columns. */
interface Extras {
  readonly detections?: Detections;
  readonly stages?: Uint8Array;
  /** By part. */
  readonly reports: readonly ModelReport[];
  readonly causeOf?: (fault: number) => Cause | undefined;
  readonly sources?: readonly string[];
}

export function faultTable(
  faults: NamedFaults,
  { verdicts, classOf, possiblyDetected }: Findings,
  { detections, stages, reports, causeOf, sources }: Extras,
): FaultSet {
  const hasPossible = possiblyDetected?.includes(1);
  const { parts, weights, defects } = faults;
  const hasPlaces = defects?.some((defect) => defect?.place);
  const columns = reports.flatMap(({ columns = {} }) => Object.entries(columns));
  // On another model's faults, a column of yes and no says no.
  const blanks = Object.fromEntries(
    columns.map(([name, cell]) => [name, typeof cell(0) === 'boolean' ? false : undefined]),
  );
  const isPlain = !hasPossible && !detections && parts.length === 1 && !stages && columns.length === 0 && !defects;
  return new FaultSet(faults, sources, (index): FaultRecord => {
    const words = VERDICT_WORDS[verdicts[index] as Verdict];
    const record = { fault: faults.name(index), status: words.status, reason: words.reason, class: classOf(index) };
    if (isPlain) return causeOf ? Object.assign(record, { blame: causeOf(index)?.name ?? '' }) : record;
    const part = partOf(faults, index);
    const own = Object.entries(reports[parts.indexOf(part)].columns ?? {}).map(([name, cell]) => [
      name,
      cell(index - part.from),
    ]);
    return {
      ...record,
      ...(stages && { stage: STAGE_WORDS[stages[index]] }),
      ...(detections && { detections: detections.counts[index] }),
      ...(detections?.exhausted && { exhausted: isExhausted(detections, index) }),
      ...(parts.length > 1 && { model: part.model.name }),
      ...(weights && { weight: part.isWeighted ? significant(weights[index], 12) : undefined }),
      ...(hasPlaces && (defects?.[index]?.place ?? { layer: undefined, x: undefined, y: undefined })),
      ...blanks,
      ...Object.fromEntries(own),
      ...(hasPossible && { possiblyDetected: possiblyDetected?.[index] === 1 }),
      ...(causeOf && { blame: causeOf(index)?.name ?? '' }),
    };
  });
}
