// The sections on fault classes, and on what costs test coverage.

import { type Content, type Markup, markup } from '../../base/io/markup.js';
import { percent } from '../../base/util/figures.js';
import { VERDICT_WORDS } from '../../faults/verdict.js';
import { shareText } from '../causes-text.js';
import type { Coverage, Summary } from '../result.js';
import { CLASSES } from '../tally.js';
import { TOO_RESISTIVE } from '../weighted.js';
import { figure } from '../weighted-text.js';
import { grouped, percentage } from '../wording.js';
import { classBar, keyed, ppm, remark, section, table } from './parts.js';

const MOST_CAUSES = 30;
const STATUSES = ['detected', 'untestable', 'aborted', 'undetected'] as const;
const COVERAGES = [
  ['fault coverage', 'faultCoverage'],
  ['test coverage', 'testCoverage'],
  ['effectiveness', 'effectiveness'],
] as const;

/** The five classes with the three coverages, and then each status and reason that has a fault or some weight. */
export function classes(summary: Summary): Markup {
  const { faults, reasons, uncollapsed, weighted } = summary;
  const share = (part: number, whole: number): string => percentage(percent(part, whole || 1));
  const optional = (all: Content, byWeight: Content): Content[] => [
    ...(uncollapsed ? [all] : []),
    ...(weighted ? [byWeight] : []),
  ];
  const row = (label: Content, count = 0, all?: number, weight = 0): Content[] => [
    label,
    grouped(count),
    share(count, faults.total),
    ...optional(all !== undefined && grouped(all), weighted && share(weight, weighted.weight.total)),
  ];
  const rowOf = (label: Content, pick: (figures: Omit<Coverage, 'faults'>) => number | undefined): Content[] =>
    row(label, pick(summary), uncollapsed && pick(uncollapsed), weighted && pick(weighted));
  const indented = (text: string): Markup => markup`<span class="reason">${text}</span>`;
  const head = (first: string): Content[] => [first, 'faults', 'share', ...optional('uncollapsed', 'by weight')];

  const byClass = CLASSES.flatMap(({ code, field, label }) => [
    rowOf(keyed(code, `${code} ${label}`), (it) => it.classes[field]),
    ...((field === 'atpgUntestable' || field === 'notDetected') && summary.possiblyDetected?.[field]
      ? [rowOf(indented('possibly detected'), (it) => it.possiblyDetected?.[field])]
      : []),
  ]);
  const total = row('total', faults.total, uncollapsed?.faults.total, weighted?.weight.total);
  const coverages = COVERAGES.map(([label, field]) => [
    label,
    '',
    percentage(summary[field]),
    ...optional(uncollapsed && percentage(uncollapsed[field]), weighted && percentage(weighted[field])),
  ]);
  const allReasons = Object.keys({ ...reasons, ...weighted?.reasons });
  const byStatus = STATUSES.filter((status) => faults[status] > 0 || weighted?.weight[status]).flatMap((status) => [
    row(status, faults[status], uncollapsed?.faults[status], weighted?.weight[status]),
    ...allReasons
      .filter((reason) => statusOf(reason) === status)
      .map((reason) => row(indented(reason), reasons[reason], undefined, weighted?.reasons[reason])),
  ]);
  const body = [
    classBar(summary.classes),
    table(head('class'), [...byClass, total, ...coverages]),
    markup`<details><summary>By status and reason</summary>${table(head('status and reason'), byStatus)}</details>`,
    weightRemark(summary),
  ];
  return section('classes', 'Fault classes', body, 'half');
}

export function causes({ causes: all = [], uncollapsed, weighted }: Summary): Content {
  const rows = all
    .slice(0, MOST_CAUSES)
    .map(({ class: code, description, faults, share, weightShare = 0 }) => [
      keyed(code),
      markup`<span class="cause">${description}</span>`,
      grouped(faults),
      shareText(share),
      ...(weighted ? [shareText(weightShare)] : []),
    ]);
  const head = ['class', 'cause', uncollapsed ? 'uncollapsed faults' : 'faults', 'coverage at stake'];
  return (
    all.length > 0 &&
    section('causes', 'What costs test coverage', [
      table([...head, ...(weighted ? ['by weight'] : [])], rows, 2),
      all.length > rows.length && remark(`summary.json has ${grouped(all.length - rows.length)} more.`),
    ])
  );
}

function statusOf(reason: string): string | undefined {
  return reason === TOO_RESISTIVE
    ? 'untestable'
    : Object.values(VERDICT_WORDS).find((it) => it.reason === reason)?.status;
}

function weightRemark({ weighted, defectLevel }: Summary): Content {
  if (!weighted) return undefined;
  return remark([
    `The total weight is ${figure(weighted.weight.total)}. `,
    defectLevel &&
      `With redundant defects taken as harmless, the defect level is ${ppm(defectLevel.ppmWithoutRedundant)} ppm. `,
    weighted.leftOut !== undefined && `Options left out a weight of ${figure(weighted.leftOut)}.`,
  ]);
}
