import { dirname, resolve } from 'node:path';
import { explainFault } from '../analysis/explain/explain.js';
import { inject } from '../analysis/explain/inject.js';
import { injectIntoCells } from '../analysis/explain/inject-cells.js';
import { judgeOnTester } from '../analysis/explain/on-tester.js';
import type { Explanation } from '../analysis/explain/result.js';
import type { Settings } from '../atpg/settings.js';
import { inOneCycle } from '../atpg/verdicts/obstacles.js';
import { confirmRedundancy } from '../atpg/verdicts/redundancy.js';
import { InputError } from '../base/io/errors.js';
import { refuseSource } from '../base/io/sources.js';
import { checkWritable, writeFile } from '../base/io/write.js';
import { cutScan, refuseLoops, type ScanView } from '../design/circuit/scan-cut.js';
import { viewOf } from '../design/circuit/structure.js';
import { buildFaults } from '../faults/lists/build.js';
import { type FaultList, When } from '../faults/lists/fault-list.js';
import type { NamedFaults } from '../faults/lists/named-faults.js';
import { oneFault, parseFault, parseFaultLine, refuseTwoCycles } from '../faults/one-fault.js';
import type { FaultLineOptions } from '../faults/options.js';
import { VERDICT_WORDS, Verdict } from '../faults/verdict.js';
import { derivedFrom } from '../run/job/origin.js';
import { partialScanOf } from '../run/job/partial-scan.js';
import { sourcesOf } from '../run/job/sources.js';
import { checked, rowsOf, searchSettings, timingOf } from '../run/options/call.js';
import type { ExplainOptions } from '../run/options/table.js';
import { Circuit, type LoadedCircuit, testerFor } from '../tester/circuit.js';
import type { Tester } from '../tester/protocol/tester.js';
import { type ExplainResult, judgeWithoutScan } from './explain-without-scan.js';

/**
 * A fault's test and its path to an output, or why it has none. The fault is written as a line of a fault list.
 * No limit of a tester applies to `status`, so that tells whether the fault is redundant; `tester` tells the rest.
 */
export async function explain(
  circuit: LoadedCircuit,
  fault: string,
  given: ExplainOptions = {},
): Promise<ExplainResult> {
  const view = viewOf(circuit);
  const options = checked('explain', given, circuit);
  const { signal, svg } = options;
  const search = searchSettings(options);
  checkSideOutputs(circuit, options);
  const partialScan = partialScanOf(view, options);
  const parsed = parseFaultLine(view, fault, options);
  const [{ model, context, faults: own }] = parsed.faults.parts;
  const isWhole = model.sections?.isWhole(parsed.text) === true;
  if (isWhole && partialScan) throw new InputError(`without full scan, name one section, as faults.csv does`);
  if (partialScan) refuseTwoCycles(parsed.faults, '--no-scan');
  const faults = isWhole ? parsed.faults : oneFault(parsed);

  const tester = partialScan
    ? undefined
    : lazily(() => testerFor(circuit, timingOf({ ...options, model: model.name })));
  const single = (at: number): NamedFaults => buildFaults([{ model, context, selection: { faults: [own.at(at)] } }]);
  const findings: Finding[] = [];
  for (let at = 0; at < own.length; at++)
    findings.push(await judge(view, single(at), tester, search, isWhole, options));
  const explained = findings.map(({ cases }, at) => ({ fault: own.at(at), test: cases[0]?.test }));
  const { notes = [], ranges = [], fields, files = [] } = model.explain?.(explained, context, parsed.text) ?? {};
  const sections = isWhole ? findings.map((finding, at) => ({ ...ranges[at], ...finding })) : undefined;
  const withoutScan = partialScan && (await judgeWithoutScan(view, faults.list, partialScan, search, signal));
  const explanation: ExplainResult = {
    format: 1,
    design: circuit.name,
    fault: isWhole ? parsed.text.split(/\s+/).join(' ') : faults.name(0),
    model: model.name,
    ...(sections
      ? { ...overallVerdict(sections), caseCount: faults.list.caseStart[own.length], cases: [], sections }
      : findings[0]),
    ...(withoutScan && { withoutScan }),
    ...fields,
    ...(notes.length > 0 && { notes }),
  };
  for (const { path, text } of files) writeFile(path, [text]);
  if (svg === undefined) return explanation;
  const { drawFault } = await import('../analysis/explain/drawing/draw.js');
  const shown = Math.max(
    0,
    findings.findLastIndex(({ status }) => status === 'detected'),
  );
  const [list, subject] = sections?.length
    ? [single(shown).list, { ...explanation, ...sections[shown], fault: faults.name(shown) }]
    : [inOneCycle(faults.list), explanation];
  // Of two cycles the second is drawn, in which the fault acts.
  const second = model.frames === 2 && { tester: undefined, ...(await explainFault(view, list, search, signal)) };
  writeFile(svg, [
    drawFault(view, list, second ? { ...subject, ...second, fault: `The second cycle of ${subject.fault}` } : subject),
  ]);
  return explanation;
}

type Finding = Pick<Explanation, 'status' | 'reason' | 'tester' | 'caseCount' | 'cases'>;

async function judge(
  view: ScanView,
  fault: NamedFaults,
  tester: (() => Tester) | undefined,
  search: Pick<Settings, 'solver' | 'budget'>,
  isBrief: boolean,
  options: ExplainOptions,
): Promise<Finding> {
  const { signal } = options;
  // Freedom from hazards is a restriction of the method.
  const list = fault.list.conditionFrames?.includes(When.Steady) ? (fault.unrestricted?.() ?? fault.list) : fault.list;
  const { cases, ...words } = await explainFault(view, list, search, signal, isBrief);
  const loop = Uint8Array.of(Verdict.NoSafeTest);
  const isLoop = words.reason === VERDICT_WORDS[Verdict.NoSafeTest].reason;
  if (isLoop) await confirmRedundancy(view.circuit, fault, loop, { ...search, signal });
  const test = cases[0]?.test;
  const onTester = test && tester?.().isRestricted && (await judgeOnTester(tester(), fault, test, search, options));
  return {
    ...(isLoop ? VERDICT_WORDS[loop[0] as Verdict] : words),
    ...(onTester && { tester: onTester }),
    caseCount: list.caseStart[1],
    cases,
  };
}

function lazily<Value>(make: () => Value): () => Value {
  let value: Value | undefined;
  return () => {
    value ??= make();
    return value;
  };
}

/** A defect is testable if any section is. Otherwise it has the verdict that claims least. */
function overallVerdict(sections: readonly Finding[]): Pick<Finding, 'status' | 'reason'> {
  const rising = ['detected', 'undetected', 'aborted', 'no-safe-test', 'unpropagatable', 'unexcitable'];
  const [first] = rising.flatMap((word) => sections.filter(({ status, reason }) => status === word || reason === word));
  const { status, reason } = first ?? sections[0] ?? { status: 'untestable', reason: 'unexcitable' };
  return { status, reason };
}

function checkSideOutputs(circuit: LoadedCircuit, options: ExplainOptions): void {
  const rows = rowsOf('explain', options);
  const sources = [sourcesOf(circuit, options), options.sources].flat();
  const taken = new Map<string, string>();
  for (const [name, file] of Object.entries(options).filter(([name]) => rows[name].isOutput) as [string, string][]) {
    refuseSource(file, sources, `this is one of the files that were read: choose another for --${name}`);
    checkWritable(dirname(file));
    if (taken.has(resolve(file)))
      throw new InputError(`--${taken.get(resolve(file))} and --${name} need a file each`, { file });
    taken.set(resolve(file), name);
  }
}

/**
 * The circuit with a fault built in: its response differs on exactly the patterns that detect the fault.
 * Ports and flip-flops keep their order. Where a faulty output shares a name with one of them, one is renamed.
 */
export function injectFault(circuit: LoadedCircuit, fault: string, given: FaultLineOptions = {}): Circuit {
  const options = checked('injectFault', given, circuit);
  const view = viewOf(circuit);
  refuseLoops(view, 'injecting a fault');
  function faultOn(of: ScanView): FaultList {
    const parsed = parseFault(of, fault, options);
    refuseTwoCycles(parsed, 'injecting a fault');
    return parsed.list;
  }
  const faulty = view.design.layer ? injectIntoCells(view.design, faultOn) : inject(view, faultOn(view));
  return derivedFrom(circuit, new Circuit(cutScan(faulty)), sourcesOf(undefined, options));
}
