// The sections that come from the summary alone, and need no script.
import { type Content, type Markup, markup } from '../../base/io/markup.js';
import { significant } from '../../base/util/figures.js';
import { nounsOf } from '../../faults/catalog.js';
import { shareText } from '../causes-text.js';
import type { Coverage, ModuleSummary, Summary } from '../result.js';
import { CLASSES, costlierFirst, lost } from '../tally.js';
import { figure } from '../weighted-text.js';
import { counted, grouped, percentage } from '../wording.js';
import { classBar, name, ppm, remark, section, table } from './parts.js';

const MOST_MODULES = 1000;
const CAUSES_PER_MODULE = 3;

export function headline(summary: Summary): Markup {
  const { faults, classes, stages, weighted, defectLevel, resistiveBridges: bridges } = summary;
  const tile = (label: string, value: string, detail: string): Markup =>
    markup`<div class="tile"><dt>${label}</dt><dd><b>${value}</b> <span>${detail}</span></dd></div>`;
  const unit = nounsOf(summary.model).fault;
  const ofAll = `of ${counted(faults.total, unit)}`;
  const open = faults.aborted + faults.undetected;
  const proven = classes.redundant + classes.unused;
  const tiles = stages
    ? [
        tile('Untestable', grouped(faults.untestable), `${ofAll}, ${grouped(proven)} proven redundant or unused`),
        faults.detected > 0 && tile('Testable', grouped(faults.detected), 'a test was found'),
        tile('Not settled', grouped(open), `${grouped(faults.aborted)} aborted`),
      ]
    : [
        tile('Test coverage', percentage(summary.testCoverage), `${counted(lost(classes), unit)} at stake`),
        tile('Fault coverage', percentage(summary.faultCoverage), `${grouped(faults.detected)} ${ofAll}`),
        tile('Effectiveness', percentage(summary.effectiveness), `${counted(open, unit)} left open`),
        tile('Patterns', grouped(summary.patterns), patternDetail(summary)),
        weighted && tile('Weighted coverage', percentage(weighted.faultCoverage), 'by likelihood of defects'),
        bridges &&
          tile(
            bridges.gFC === undefined ? 'Bridge E-FC' : 'Bridge G-FC',
            percentage(bridges.gFC ?? bridges.eFC),
            counted(bridges.bridges, 'bridge'),
          ),
        defectLevel &&
          tile('Defect level', `${ppm(defectLevel.ppm)} ppm`, `at ${significant(defectLevel.yield * 100)}% yield`),
      ];
  return markup`<dl class="tiles">${tiles}</dl>`;
}

function patternDetail({ lowerBound, compactedFrom, givenPatterns, settings }: Summary): string {
  const details = [
    lowerBound !== undefined && `at least ${grouped(lowerBound)} needed`,
    compactedFrom !== undefined && `down from ${grouped(compactedFrom)}`,
    givenPatterns !== undefined && `${grouped(givenPatterns)} of them given`,
  ].filter(Boolean);
  if (details.length > 0) return details.join(', ');
  if (settings.random) return settings.lfsr ? 'from an LFSR' : 'random';
  return settings.effort ? `at ${settings.effort} effort` : 'as given';
}

export function proofStages({ stages = {} }: Summary): Content {
  const rows = Object.entries(stages).flatMap(([stage, count]) => (count > 0 ? [[stage, grouped(count)]] : []));
  return rows.length > 0 && section('stages', 'Proven by', table(['stage', 'faults'], rows), 'half');
}

function groupTable(kind: string, groups: readonly (readonly [Content, Coverage])[]): Markup {
  const head = [kind, '', 'faults', ...CLASSES.map(({ code }) => code), 'fault cov.', 'test cov.', 'effectiveness'];
  const rows = groups.map(([label, { faults, classes, faultCoverage, testCoverage, effectiveness }]) => [
    label,
    classBar(classes),
    ...[faults.total, ...CLASSES.map(({ field }) => classes[field])].map(grouped),
    ...[faultCoverage, testCoverage, effectiveness].map(percentage),
  ]);
  return table(head, rows, 2);
}

export function models(summary: Summary): Content {
  const groups = summary.models?.map((it) => [it.model, it] as const);
  return groups && section('models', 'By model', groupTable('model', groups));
}

function moduleLabel({ instance, module, causes = [] }: ModuleSummary): Markup {
  const lines = causes
    .slice(0, CAUSES_PER_MODULE)
    .map((it) => markup`<br><small>${it.description}: ${counted(it.faults, 'fault')}, ${shareText(it.share)}</small>`);
  return markup`${name(instance || '(top)')} <small>${module}</small>${lines}`;
}

export function modules(summary: Summary): Content {
  const { modules: all = [] } = summary;
  if (all.length < 2) return undefined;
  const groups = all
    .toSorted(costlierFirst)
    .slice(0, MOST_MODULES)
    .map((it) => [moduleLabel(it), it] as const);
  const rest = all.length > groups.length && ` summary.json has ${grouped(all.length - groups.length)} more.`;
  return section('modules', 'By module', [
    remark(["Uncollapsed faults on each instance's own cells, the costliest to test coverage first.", rest]),
    groupTable('instance', groups),
  ]);
}

export function detections({ detections: counts }: Summary): Content {
  if (!counts?.histogram.length) return undefined;
  const { histogram, required, least, mean, complete, exhausted, short } = counts;
  const most = Math.max(...histogram.map(({ faults }) => faults));
  const rows = histogram.map(({ from, to, faults }) => [
    `${grouped(from)}${to > from ? ` to ${grouped(to)}` : ''}`,
    markup`<div class="bar" style="width:${(100 * faults) / most}%"><i class="${to < required ? 'undetected' : 'plain'}" style="flex:1"></i></div>`,
    grouped(faults),
  ]);
  const goal = [
    ` Detected at least ${required} times: ${counted(complete, 'fault')}.`,
    exhausted > 0 && ` Less often, by every test there is: ${grouped(exhausted)}.`,
    short > 0 && ` Short of ${required}: ${grouped(short)}.`,
  ];
  const text = remark([`The least is ${grouped(least)}, and the mean ${mean.toFixed(2)}.`, required > 1 && goal]);
  return section(
    'detections',
    'Detections of each fault',
    [table(['detections', '', 'faults'], rows, 2), text],
    'half',
  );
}

export function floating({ floatingWires: wires }: Summary): Content {
  if (!wires) return undefined;
  const { opens, untestable, confidence, meanRisk, nets } = wires;
  const text = remark([
    `${counted(opens, 'open')}${untestable > 0 ? `, ${grouped(untestable)} of them with a value that no pattern can test` : ''}. `,
    `The chance to find all ${untestable > 0 ? 'the others' : 'of them'} is at least ${percentage(confidence)}, `,
    `and the mean risk that one escapes is at most ${figure(meanRisk)}.`,
  ]);
  const rows = nets.map(({ net, risk, weight }) => [name(net), figure(risk), figure(weight)]);
  return section(
    'floating',
    'Floating wires',
    [rows.length > 0 && table(['net', 'escape risk', 'weight'], rows), text],
    'half',
  );
}

export function modelSections({ sections = [] }: Summary): Content {
  return sections.map(({ title, rows }, at) =>
    section(
      `model-${at + 1}`,
      title,
      table(
        ['', ''],
        rows.map((row) => row.map(String)),
      ),
      'half',
    ),
  );
}

export function escapeTable({ weighted }: Summary): Content {
  const rows = weighted?.escapes.map(({ defect, reasons, share, layer, x, y }, at) => [
    markup`<button type="button" class="rank" value="${at + 1}" disabled>${at + 1}</button>`,
    markup`${name(defect)}<br><small>${reasons.join(', ')}${layer !== undefined && ` · ${layer} at ${x}, ${y} µm`}</small>`,
    `${share.toPrecision(3)}%`,
  ]);
  return rows !== undefined && rows.length > 0 && table(['', 'defect', 'of all weight'], rows, 2);
}
