import { explainFault } from '../analysis/explain/explain.js';
import { inject } from '../analysis/explain/inject.js';
import { injectIntoCells } from '../analysis/explain/inject-cells.js';
import { judgeOnTester } from '../analysis/explain/on-tester.js';
import { confirmRedundancy } from '../atpg/verdicts/redundancy.js';
import { InputError } from '../base/io/errors.js';
import { cutScan, type ScanView } from '../design/circuit/scan-cut.js';
import { modelOfLine } from '../faults/catalog.js';
import type { FaultList } from '../faults/lists/fault-list.js';
import { VERDICT_WORDS, Verdict } from '../faults/verdict.js';
import { type LoadedCircuit, loadedCircuit, testerFor, viewOf } from '../run/job/loaded-circuit.js';
import { parseFault } from '../run/job/one-fault.js';
import type { AtpgOptions, FaultLineOptions } from '../run/job/options.js';
import { type PartialScanOptions, partialScanOf } from '../run/job/partial-scan.js';
import { sourcesOf } from '../run/job/sources.js';
import { checkAtpgOptions } from '../run/job/validate.js';
import { DEFAULT_BUDGET } from './atpg.js';
import { explainBridge, RESISTIVE } from './explain-bridge.js';
import { type BridgeOptions, checkSvg, writeSvg } from './explain-svg.js';
import { type ExplainResult, judgeWithoutScan } from './explain-without-scan.js';
import { derivedFrom } from './output/circuit.js';

export interface ExplainOptions
  extends FaultLineOptions,
    BridgeOptions,
    PartialScanOptions,
    Pick<AtpgOptions, 'solver' | 'budget'> {}

/**
 * A fault's test and its path to an output, or why it has none. The fault is written as a line of a fault list.
 * No limit of a tester applies to `status`, so that tells whether the fault is redundant; `tester` tells the rest.
 */
export async function explain(
  circuit: LoadedCircuit,
  fault: string,
  options: ExplainOptions = {},
): Promise<ExplainResult> {
  const view = viewOf(circuit);
  const { solver = 'auto', budget = DEFAULT_BUDGET, signal } = options;
  checkAtpgOptions({ solver, budget });
  checkSvg(circuit, options);
  const partialScan = partialScanOf(view, options);
  if (options.model === RESISTIVE && typeof fault === 'string' && modelOfLine(fault.trim()) !== RESISTIVE) {
    if (partialScan)
      throw new InputError('without full scan, name one section of the bridge: "NET_A NET_B rb FROM..TO"');
    return explainBridge(circuit, fault, { solver, budget }, options);
  }
  if (options.deck !== undefined || options.ohms !== undefined)
    throw new InputError(`--deck and --ohms are only for --model ${RESISTIVE}, with a bare pair of nets`);
  const parsed = parseFault(view, fault, options);
  const { model, list, name } = parsed;
  const { cases, ...words } = await explainFault(view, list, { solver, budget }, signal);
  const loop = Uint8Array.of(Verdict.NoSafeTest);
  const isLoop = words.reason === VERDICT_WORDS[Verdict.NoSafeTest].reason;
  if (isLoop) await confirmRedundancy(view.circuit, parsed, loop, { solver, budget, signal });
  const { status, reason } = isLoop ? VERDICT_WORDS[loop[0] as Verdict] : words;
  const test = cases[0]?.test;
  const tester = test && !partialScan ? testerFor(circuit) : undefined;
  const onTester =
    test && tester?.isRestricted && (await judgeOnTester(tester, parsed, test, { solver, budget }, signal));
  const withoutScan = partialScan && (await judgeWithoutScan(view, list, partialScan, { solver, budget }, signal));
  const explanation: ExplainResult = {
    format: 1,
    design: circuit.name,
    fault: name(0),
    model,
    status,
    reason,
    ...(onTester && { tester: onTester }),
    ...(withoutScan && { withoutScan }),
    caseCount: list.caseStart[1],
    cases,
  };
  if (options.svg !== undefined) await writeSvg(options.svg, circuit, list, explanation);
  return explanation;
}

/**
 * The circuit with a fault built in: its response differs on exactly the patterns that detect the fault.
 * Ports and flip-flops keep their order. Where a faulty output shares a name with one of them, one is renamed.
 */
export function injectFault(circuit: LoadedCircuit, fault: string, options: FaultLineOptions = {}): LoadedCircuit {
  const view = viewOf(circuit);
  const faultOn = (of: ScanView): FaultList => parseFault(of, fault, options).list;
  const faulty = view.design.layer ? injectIntoCells(view.design, faultOn) : inject(view, faultOn(view));
  return derivedFrom(circuit, loadedCircuit(cutScan(faulty)), sourcesOf(undefined, options));
}
