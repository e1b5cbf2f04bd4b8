import { COUNTERS, type PhaseStats } from '../base/stats.js';
import { nounsOf } from '../faults/catalog.js';
import { type FaultStatus, VERDICT_WORDS } from '../faults/verdict.js';
import { causeLines, moduleCauseLines } from './causes-text.js';
import type { Coverage, CoverageInterval, DetectionSummary, Summary } from './result.js';
import { scopeLines } from './scope.js';
import { withClasses } from './stored-summary.js';
import { CLASSES, costlierFirst } from './tally.js';
import { escapeLines, floatingRows, weightRows } from './weighted-text.js';
import { counted, grouped, percentage } from './wording.js';

/** A label and its cells. */
type Row = readonly string[];

const STATUSES: readonly FaultStatus[] = ['detected', 'untestable', 'aborted', 'undetected'];
const LEAST_LABEL_WIDTH = 18;
const COLUMN_WIDTH = 13;
const NETS_SHOWN = 3;
const MODULES_SHOWN = 12;
const LONGEST_NAME = 44;
/** The reasons for having no test that do not make a fault redundant. */
const CAVEATS: Readonly<Record<string, string>> = {
  'no-safe-test': 'any test of such a bridge could oscillate or latch',
  'reading-dependent': 'whether such a section shows may depend on what pins read between their thresholds',
  uninitializable: 'it holds only from an unknown power-up state',
  'blocked-by-x': 'any test would depend on an unknown value',
  constrained: 'any test needs what this tester cannot set or read, or must not do',
  'not-modelled': 'the netlist cannot hold these defects',
  clock: 'these faults act only on clock pins, which the patterns do not test',
};

/** The content of `summary.json`. It holds no time, so equal runs give equal files. */
export function formatSummaryJson(summary: Summary): string {
  return `${JSON.stringify(summary, null, 2)}\n`;
}

/** The summary as a table for people, with the elapsed seconds if they are given. */
export function formatSummaryTable(given: Summary, seconds?: number): string {
  const summary = withClasses(given);
  const blocks = [
    faultRows(summary),
    classRows(summary),
    bridgeRows(summary),
    weightRows(summary),
    stageRows(summary),
    modelRows(summary),
    moduleRows(summary),
    summary.detections ? detectionRows(summary.detections) : [],
    floatingRows(summary),
    ...(summary.sections ?? []).map(({ title, rows }): Row[] => [
      [title],
      ...rows.map(([label, cell]) => [`  ${label}`, String(cell)]),
    ]),
    curveRows(summary),
    runRows(summary, seconds),
  ].filter((rows) => rows.length > 0);
  const labelWidth = Math.max(LEAST_LABEL_WIDTH, ...blocks.flat().map(([label]) => label.length));
  const tables = blocks.map((rows) => rows.map((row) => formatRow(row, labelWidth)).join('\n'));
  const after = [causeLines, moduleCauseLines, escapeLines, remarks].map((lines) => lines(summary).join('\n'));
  const paragraphs = [scopeLines(summary).join('\n'), heading(summary), ...tables, ...after];
  return `${paragraphs.filter((text) => text !== '').join('\n\n')}\n`;
}

export function heading({ design, circuit, settings, scan, modules }: Summary): string {
  const inChains = scan?.chains.length
    ? `${grouped(scan.scanned)} in ${counted(scan.chains.length, 'scan chain')}`
    : undefined;
  const access =
    settings.scanned === undefined
      ? (inChains ?? 'no scan chains: treated as full scan')
      : `${settings.scanned} scanned`;
  const parts = [
    counted(circuit.inputs, 'input'),
    counted(circuit.outputs, 'output'),
    ...(circuit.flipFlops > 0 ? [`${counted(circuit.flipFlops, 'flip-flop')} (${access})`] : []),
    counted(circuit.gates, modules ? 'logic cell' : 'gate'),
  ];
  const controls = Object.entries({
    'clock off': scan?.clocks,
    'reset active': scan?.resets,
    shift: scan && [...scan.scanEnables, ...(scan.shiftHolds ?? [])],
    held: scan && [...scan.held, ...(scan.heldCells ?? [])],
    'fixed by the set-up': scan?.fixed,
    period: Object.entries(scan?.periods ?? {}).map(([clock, period]) => `${clock} ${period} ns`),
  });
  const named = controls.flatMap(([role, inputs = []]) => (inputs.length > 0 ? `${role}: ${shortened(inputs)}` : []));
  return [`${design}: ${parts.join(', ')}`, ...(named.length > 0 ? [named.join('; ')] : [])].join('\n');
}

function faultRows(summary: Summary): Row[] {
  const { uncollapsed, models, feedbackFaults } = summary;
  const columns = uncollapsed ? [summary, uncollapsed] : [summary];
  return [
    [
      models ? 'all faults' : `${summary.model} ${nounsOf(summary.model).fault}s`,
      ...(uncollapsed ? ['collapsed', 'uncollapsed'] : []),
    ],
    ...STATUSES.flatMap((status) => [
      [`  ${status}`, ...columns.map(({ faults }) => grouped(faults[status]))],
      ...reasonRows(summary, status),
    ]),
    ['  total', ...columns.map(({ faults }) => grouped(faults.total))],
    ...(feedbackFaults ? [['    with feedback', grouped(feedbackFaults)]] : []),
  ];
}

function classRows(summary: Summary): Row[] {
  const columns = summary.uncollapsed ? [summary, summary.uncollapsed] : [summary];
  const { withoutWaived } = summary;
  const rest = [withoutWaived ?? [], withoutWaived?.uncollapsed ?? []].flat();
  const possibly = (field: string): Row[] =>
    (field === 'atpgUntestable' || field === 'notDetected') && summary.possiblyDetected?.[field]
      ? [['    possibly detected', ...columns.map((it) => grouped(it.possiblyDetected?.[field] ?? 0))]]
      : [];
  return [
    ['by class'],
    ...CLASSES.flatMap(({ code, field, label }) => [
      [`  ${code} ${label}`, ...columns.map(({ classes }) => grouped(classes[field]))],
      ...possibly(field),
    ]),
    ['fault coverage', ...columns.map(({ faultCoverage }) => percentage(faultCoverage))],
    ['test coverage', ...columns.map(({ testCoverage }) => percentage(testCoverage))],
    ...(withoutWaived ? [['  without the waived', ...rest.map(({ testCoverage }) => percentage(testCoverage))]] : []),
    ['effectiveness', ...columns.map(({ effectiveness }) => percentage(effectiveness))],
  ];
}

function reasonRows({ reasons }: Summary, status: FaultStatus): Row[] {
  const own = Object.values(VERDICT_WORDS).filter((words) => words.status === status && reasons[words.reason] > 0);
  return Array.from(new Set(own.map(({ reason }) => reason)), (reason) => [`    ${reason}`, grouped(reasons[reason])]);
}

function bridgeRows({ resistiveBridges }: Summary): Row[] {
  if (!resistiveBridges) return [];
  const { bridges, undetectable, pFC, eFC, gFC, oFC } = resistiveBridges;
  const figures = Object.entries({ 'P-FC': pFC, 'E-FC': eFC, 'G-FC': gFC, 'O-FC': oFC });
  return [
    ['bridges', grouped(bridges)],
    ['  undetectable', grouped(undetectable)],
    ...figures.flatMap(([name, figure]) => (figure === undefined ? [] : [[name, percentage(figure)]])),
  ];
}

function stageRows({ stages = {} }: Summary): Row[] {
  const found = Object.entries(stages).filter(([, count]) => count > 0);
  return found.length === 0
    ? []
    : [['proven by', 'faults'], ...found.map(([stage, count]) => [`  ${stage}`, grouped(count)])];
}

const GROUP_COLUMNS = ['faults', 'detected', 'untestable', 'fault cov.', 'test cov.'];

function groupRow(name: string, { faults, faultCoverage, testCoverage }: Coverage): Row {
  // The end of a long path tells most.
  const label = name.length > LONGEST_NAME ? `...${name.slice(3 - LONGEST_NAME)}` : name;
  return [
    `  ${label}`,
    ...[faults.total, faults.detected, faults.untestable].map(grouped),
    ...[faultCoverage, testCoverage].map(percentage),
  ];
}

function modelRows({ models }: Summary): Row[] {
  return models ? [['by model', ...GROUP_COLUMNS], ...models.map((it) => groupRow(it.model, it))] : [];
}

/** Where there are many, those that cost the most test coverage. */
function moduleRows({ modules = [] }: Summary): Row[] {
  if (modules.length < 2) return [];
  const shown = new Set(modules.toSorted(costlierFirst).slice(0, MODULES_SHOWN));
  return [
    ['by module', ...GROUP_COLUMNS],
    ...modules.filter((it) => shown.has(it)).map((it) => groupRow(it.instance || it.module, it)),
    ...(modules.length > shown.size ? [[`  and ${grouped(modules.length - shown.size)} more`]] : []),
  ];
}

function detectionRows({ required, least, mean, histogram, complete, exhausted, short }: DetectionSummary): Row[] {
  const goal = [
    [`at least ${required}`, grouped(complete)],
    ...(exhausted > 0 ? [['fewer, all there are', grouped(exhausted)]] : []),
    [`short of ${required}`, grouped(short)],
  ];
  return [
    ['detections', 'faults'],
    ...histogram.map(({ from, to, faults }) => [
      `  ${grouped(from)}${to > from ? ` to ${grouped(to)}` : ''}`,
      grouped(faults),
    ]),
    ...(required > 1 ? goal : []),
    ['least detections', grouped(least)],
    ['mean detections', mean.toFixed(2)],
  ];
}

function curveRows({ curve = [] }: Summary): Row[] {
  if (curve.length < 2) return [];
  return [
    ['after pattern', 'detected', 'coverage'],
    ...curve.map(({ patterns, detected, coverage }) => [
      `  ${grouped(patterns)}`,
      grouped(detected),
      percentage(coverage),
    ]),
  ];
}

function runRows(summary: Summary, seconds?: number): Row[] {
  const { patterns, givenPatterns, compactedFrom, wrongResponses, stages, testerCycles, power } = summary;
  const rows = stages ? [] : [['patterns', grouped(patterns)]];
  if (givenPatterns !== undefined) {
    rows.push(['  given', grouped(givenPatterns)], ['  added', grouped(patterns - givenPatterns)]);
  }
  if (compactedFrom !== undefined) rows.push(['  before', grouped(compactedFrom)]);
  if (testerCycles !== undefined) rows.push(['tester cycles', grouped(testerCycles)]);
  if (power) {
    const { shiftPeak, shiftMean, capturePeak, captureMean } = power;
    rows.push(['toggling', 'peak', 'mean'], ['  shift', ...[shiftPeak, shiftMean].map(percentage)]);
    rows.push(['  capture', ...[capturePeak, captureMean].map(percentage)]);
  }
  if (wrongResponses) rows.push(['wrong responses', grouped(wrongResponses)]);
  if (seconds !== undefined) rows.push(['time', `${seconds.toFixed(2)} s`]);
  return rows;
}

/** What a reader must know so as not to take the figures for more than they are. */
export function remarks(summary: Summary): string[] {
  const lines = summary.lowerBound === undefined ? [] : [boundLine(summary, summary.lowerBound)];
  for (const { model, faults, population, interval } of summary.models ?? [summary]) {
    if (!interval || population === faults.total) continue;
    const all = `${population === undefined ? 'the' : grouped(population)} ${model} faults`;
    const sample = `Sample of ${grouped(faults.total)} of ${all}`;
    lines.push(`${sample}: ${estimate(interval)}.`);
  }
  for (const { model, limit, nets } of summary.notEnumerated ?? []) {
    const wide = `${counted(nets.length, 'net')} wider than the limit of ${limit}`;
    lines.push(`Not enumerated: the ${model} faults of ${wide} (${shortened(nets)}).`);
  }
  for (const { message, names } of summary.assumptions ?? [])
    lines.push(`${counted(names.length, 'cell')} (${shortened(names)}): ${message}.`);
  if (summary.chargeSharing)
    lines.push(`Charge sharing could spoil the tests of ${counted(summary.chargeSharing, 'break')}: see faults.csv.`);
  for (const [reason, caveat] of Object.entries(CAVEATS)) {
    if (summary.reasons[reason]) lines.push(`${reason} is no proof of redundancy: ${caveat}.`);
  }
  if (summary.notModelled) lines.push(`The first that is not modelled: ${summary.notModelled}`);
  if (summary.stages) lines.push('No test set was made: a fault counts as detected if a test of it was found.');
  if (summary.stages && summary.faults.undetected > 0)
    lines.push('Undetected faults are unproven: they may have a test or not.');
  if ((summary.curve || summary.compactedFrom !== undefined) && summary.faults.undetected > 0)
    lines.push(
      'No redundancy was searched for, so test coverage is a lower bound. atpg --patterns gives the exact figure.',
    );
  if (summary.patterns === summary.settings.maxPatterns && summary.faults.undetected > 0)
    lines.push(
      `The set is limited to ${counted(summary.patterns, 'pattern')}: any fault that this loses is undetected.`,
    );
  if (summary.lfsrPeriod) lines.push(`The LFSR's patterns start over after ${grouped(summary.lfsrPeriod)}.`);
  if (summary.interrupted) lines.push('The run was interrupted: these figures are what was known by then.');
  return lines;
}

function boundLine({ patterns, givenPatterns }: Summary, lowerBound: number): string {
  if (givenPatterns && patterns >= lowerBound)
    return `${counted(patterns, 'pattern')}, at least ${grouped(lowerBound)} needed if the given ones stay.`;
  const ending = patterns < lowerBound ? ' for every detection' : patterns === lowerBound ? ': no set is smaller' : '';
  return `${counted(patterns, 'pattern')}, at least ${grouped(lowerBound)} needed${ending}.`;
}

function shortened(names: readonly string[]): string {
  return [...names.slice(0, NETS_SHOWN), ...(names.length > NETS_SHOWN ? ['...'] : [])].join(', ');
}

function estimate({ confidence, low, high }: CoverageInterval): string {
  return `the fault coverage of all is ${percentage(low)} to ${percentage(high)}, with ${confidence}% confidence`;
}

function formatRow([label, ...cells]: Row, labelWidth: number): string {
  return (label.padEnd(labelWidth) + cells.map((cell) => ` ${cell}`.padStart(COLUMN_WIDTH)).join('')).trimEnd();
}

/** What `--stats` prints. */
export function formatStats(stats: readonly PhaseStats[]): string {
  const rows = stats.map((it) => [
    it.phase,
    it.seconds.toFixed(3),
    ...COUNTERS.map((name) => (it[name] === undefined ? '' : grouped(Math.round(it[name])))),
  ]);
  const width = Math.max(LEAST_LABEL_WIDTH, ...rows.map(([label]) => label.length));
  return [['phase', 'seconds', ...COUNTERS], ...rows].map((row) => `${formatRow(row, width)}\n`).join('');
}
