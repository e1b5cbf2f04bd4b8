// The parts of the summary table that come from weights and floating wires.
import { percent, significant } from '../base/util/figures.js';
import type { Summary } from './result.js';
import { CLASSES } from './tally.js';
import { percentage } from './wording.js';

/** A label and its cells. */
type Row = readonly string[];

const LINES_SHOWN = 5;
const LONGEST_NAME = 48;

export function weightRows({ weighted, defectLevel, models = [] }: Summary): Row[] {
  const rows: Row[] = [];
  if (weighted) {
    const { weight, classes, reasons, faultCoverage, testCoverage, effectiveness } = weighted;
    const row = (label: string, part: number): Row => [label, figure(part), percentage(percent(part, weight.total))];
    rows.push(
      ['by weight', 'weight', 'share'],
      row('  detected', weight.detected),
      row('  untestable', weight.untestable),
      ...Object.entries(reasons)
        .filter(([reason]) => !['chain-test', 'budget', 'memory'].includes(reason))
        .map(([reason, part]) => row(`    ${reason}`, part)),
      ...(['aborted', 'undetected'] as const).filter((it) => weight[it] > 0).map((it) => row(`  ${it}`, weight[it])),
      ['  total', figure(weight.total)],
    );
    if (weighted.leftOut) rows.push(['  left out by options', figure(weighted.leftOut)]);
    rows.push(
      ...CLASSES.map(({ code, field, label }) => row(`  ${code} ${label}`, classes[field])),
      ['weighted coverage', percentage(faultCoverage)],
      ...models.flatMap((it) => (it.weighted ? [[`  ${it.model}`, percentage(it.weighted.faultCoverage)]] : [])),
      ['weighted test cov.', percentage(testCoverage)],
      ['weighted effectiveness', percentage(effectiveness)],
    );
  }
  if (defectLevel)
    rows.push(
      [`defect level at ${significant(defectLevel.yield * 100)}% yield`, `${defectLevel.ppm} ppm`],
      ['  without redundant', `${defectLevel.ppmWithoutRedundant} ppm`],
    );
  return rows;
}

export function floatingRows({ floatingWires, settings }: Summary): Row[] {
  if (!floatingWires) return [];
  const { opens, untestable, confidence, meanRisk, nets } = floatingWires;
  return [
    ['floating wires', String(opens)],
    ['  a value untestable', String(untestable)],
    ['  all others found', percentage(confidence)],
    ...(settings.openConfidence ? [['    wanted', percentage(Number(settings.openConfidence))]] : []),
    ['mean escape risk', figure(meanRisk)],
    ...nets.slice(0, LINES_SHOWN).map(({ net, risk }) => [`  ${shortened(net)}`, figure(risk)]),
  ];
}

/** A paragraph of its own, since names and places are too wide for the table. */
export function escapeLines({ weighted }: Summary): string[] {
  const lines = (weighted?.escapes ?? []).slice(0, LINES_SHOWN).map(({ defect, share: part, reasons, layer, x, y }) => {
    const place = layer === undefined ? '' : `, at ${layer} ${x} ${y}`;
    return `${percentage(part).padStart(8)}  ${shortened(defect)} (${reasons.join(', ')})${place}`;
  });
  return lines.length > 0 ? ['heaviest escapes', ...lines] : [];
}

function shortened(name: string): string {
  return name.length > LONGEST_NAME ? `${name.slice(0, LONGEST_NAME)}...` : name;
}

export function figure(weight: number): string {
  return weight > 0 && weight < 1e-3 ? weight.toExponential(2) : String(significant(weight, 4));
}
