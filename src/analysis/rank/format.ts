import { percent } from '../../base/util/figures.js';
import { csvCell } from '../../report/faults-csv.js';
import { withClasses } from '../../report/stored-summary.js';
import { CLASSES } from '../../report/tally.js';
import type { RankedBridge, RankResult, RankSummary } from './result.js';

/** The first line of `bridges.txt` says where it came from, which decides who may replace it. */
export const RANKED = 'Ranked by dchain rank';

const LABEL_WIDTH = 26;
const COLUMN_WIDTH = 10;

/** A list that `atpg` takes. Difficulty is no likelihood, so it stays out of the weight column. */
export function* formatBridges({ summary, bridges }: RankResult): Generator<string> {
  yield `# ${RANKED} for ${summary.design.replace(/\s+/g, ' ')}, hardest first\n`;
  yield `# Measure: ${summary.ranking.measure}, over ${summary.patterns} vectors\n`;
  for (const { fault, weight, status, reason, difficulty, layer, x, y } of bridges) {
    const place = layer === undefined ? '' : `at ${layer} ${x} ${y}, `;
    const verdict = reason ? `${status} (${reason})` : status === 'detected' ? 'testable' : 'unclassified';
    yield `${fault}${weight === undefined ? '' : ` ${weight}`} # ${place}difficulty ${difficulty.toFixed(2)}, ${verdict}\n`;
  }
}

/** The usual table, with more columns at the end of each row. */
export function* formatRankedCsv(faults: readonly RankedBridge[]): Generator<string> {
  const isWeighted = faults.some(({ weight }) => weight !== undefined);
  const isPlaced = faults.some(({ layer }) => layer !== undefined);
  yield `fault,status,reason,detections,count,difficulty,rank${isWeighted ? ',weight' : ''}${isPlaced ? ',layer,x,y' : ''},class\n`;
  for (const record of faults) {
    const { fault, status, reason, detections, count, difficulty, rank, weight = 1, layer = '', x, y } = record;
    const more = [...(isWeighted ? [weight] : []), ...(isPlaced ? [csvCell(layer), x, y] : [])];
    yield `${[csvCell(fault), status, reason, detections, count, difficulty.toFixed(2), rank, ...more, record.class].join(',')}\n`;
  }
}

/** A ranking's summary as a table for people, with the elapsed seconds if they are given. */
export function formatRankingTable(summary: RankSummary, seconds?: number): string {
  const { faults, classes, reasons, ranking } = withClasses(summary);
  const lines = [
    `${summary.design}: bridges ranked by the ${ranking.measure} measure`,
    '',
    row('testable', faults.detected),
    row('  missed by the vectors', ranking.escaped),
    row('untestable', faults.untestable),
    row('  not excitable', reasons.unexcitable ?? 0),
    row('  not propagatable', reasons.unpropagatable ?? 0),
  ];
  if (reasons['no-safe-test']) lines.push(row('  no safe test', reasons['no-safe-test']));
  for (const reason of ['blocked-by-x', 'constrained', 'clock', 'not-modelled'])
    if (reasons[reason]) lines.push(row(`  ${reason}`, reasons[reason]));
  lines.push(row('aborted', faults.aborted));
  if (faults.undetected > 0) lines.push(row('unclassified', faults.undetected));
  lines.push(row('total', faults.total), '', ...CLASSES.map((it) => row(`${it.code} ${it.label}`, classes[it.field])));
  lines.push('', row('selected', ranking.selected), row('vectors', summary.patterns));
  if (summary.weighted) {
    const { total, detected, untestable } = summary.weighted.weight;
    const share = (weight: number): string => `${percent(weight, total).toFixed(2)}%`;
    lines.push(
      row('testable weight', share(detected)),
      row('  missed by the vectors', share(ranking.escapedWeight ?? 0)),
      row('untestable weight', share(untestable)),
    );
  }
  if (seconds !== undefined) lines.push(row('time', `${seconds.toFixed(2)} s`));
  if (summary.interrupted) lines.push('', 'The run was interrupted: these figures are what was known by then.');
  return `${lines.join('\n')}\n`;
}

function row(label: string, figure: number | string): string {
  return label.padEnd(LABEL_WIDTH) + String(figure).padStart(COLUMN_WIDTH);
}
