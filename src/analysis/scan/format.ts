import { firstFew } from '../../base/util/figures.js';
import type { Repair, ScanInsertionSummary } from './result.js';

const REPAIRS: Readonly<Record<Repair['kind'], string>> = {
  'clock-gate': 'clock gates that open for the shift',
  clock: 'gated or derived clocks that are bypassed',
  reset: 'internal sets and resets that are kept off',
  latch: 'latch enables that are kept on',
  'three-state-bus': 'buses with one driver during the shift',
  bypass: 'black boxes that are bypassed',
  observe: 'black boxes whose inputs are observed',
};

/** The summary as the command line prints it. */
export function formatScanInsertion(summary: ScanInsertionSummary): string {
  const { design, chains, scanEnable, testMode, leftOut, repairs, testPoints, patterns, cells, area, wireLength } =
    summary;
  const count = (value: number): string => value.toLocaleString('en-US', { maximumFractionDigits: 1 });
  const growth = ({ before, after }: typeof cells): string =>
    `${count(before)} -> ${count(after)} (${after >= before ? '+' : ''}${((100 * (after - before)) / before).toFixed(1)}%)`;
  const lengths = [...new Set(chains.map(({ length }) => length))].sort((first, second) => first - second);
  const observed = testPoints.filter(({ kind }) => kind === 'observe').length;
  const rows = [
    ['scan cells', summary.scanCells > 0 && count(summary.scanCells)],
    ['multiplexers', summary.multiplexers > 0 && count(summary.multiplexers)],
    ['lock-up latches', summary.lockupLatches > 0 && count(summary.lockupLatches)],
    ['test points', testPoints.length > 0 && `${testPoints.length - observed} control, ${observed} observe`],
    ['patterns', patterns && growth(patterns)],
    ['cells', growth(cells)],
    ['area', area.before > 0 && growth(area)],
    ['chain wire, um', wireLength && growth({ before: wireLength.declared, after: wireLength.placed })],
  ].flatMap(([label, text]) => (text ? `${String(label).padEnd(18)}${text}` : []));
  const repaired = Object.entries(REPAIRS).flatMap(([kind, text]) => {
    const names = repairs.filter((it) => it.kind === kind).map(({ name }) => name);
    return names.length > 0 ? `${count(names.length)} ${text}: ${firstFew(names)}` : [];
  });
  const controls = [scanEnable, ...(testMode === undefined ? [] : [testMode])].join(' and ');
  return [
    [
      `${design}: ${chains.length} scan chain${chains.length === 1 ? '' : 's'} of ${lengths.map(count).join(' or ')} cells`,
    ],
    rows,
    repaired,
    leftOut.map(({ name, cause }) => `Left out: ${name}, since ${cause}`),
    [`With ${controls} at 0, the function is ${summary.unproven.length > 0 ? 'NOT ' : ''}proven unchanged.`],
  ]
    .flatMap((lines) => (lines.length > 0 ? `${lines.join('\n')}\n` : []))
    .join('\n');
}
