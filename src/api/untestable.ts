import { classifyAll } from '../atpg/classify-all.js';
import { tryOtherProcedures } from '../atpg/other-procedures.js';
import { proveSequential } from '../atpg/sequential/prove.js';
import { storageOf } from '../atpg/sequential/storage.js';
import { findCauses } from '../atpg/verdicts/blame.js';
import { creditChainTest, inOneCycle, nameObstacles } from '../atpg/verdicts/obstacles.js';
import { confirmRedundancy } from '../atpg/verdicts/redundancy.js';
import { InputError } from '../base/io/errors.js';
import { withDefaults } from '../base/options/row.js';
import type { Progress } from '../base/util/progress.js';
import type { ScanView } from '../design/circuit/scan-cut.js';
import { viewOf } from '../design/circuit/structure.js';
import type { Causes } from '../faults/cause.js';
import type { FaultSet } from '../faults/fault-set.js';
import { withUnmodelled } from '../faults/lists/defect.js';
import { selectFaults } from '../faults/select.js';
import { isUntestable, Verdict } from '../faults/verdict.js';
import type { RunResult } from '../report/result.js';
import { buildResult } from '../report/summarize.js';
import { type PartialScan, partialScanOf } from '../run/job/partial-scan.js';
import { sourcesOf } from '../run/job/sources.js';
import { checked, controlOf, searchSettings, settingsFor, timingOf } from '../run/options/call.js';
import { TABLE, type UntestableOptions } from '../run/options/table.js';
import { screen } from '../sat/implication/screen.js';
import { type Classification, Stage } from '../sat/implication/stage.js';
import { type LoadedCircuit, testerFor } from '../tester/circuit.js';
import { checkProofTarget, type Proofs, writeProofs } from './output/proofs.js';

export interface UntestableResult extends RunResult {
  readonly faults: FaultSet;
  readonly proofs?: Proofs;
  /** The files that the run read, which `writeResults` does not lose. */
  readonly sources?: readonly string[];
}

/** Classifies faults without building a test set. `detected` means that a test was found and simulated. */
export async function untestable(circuit: LoadedCircuit, given: UntestableOptions = {}): Promise<UntestableResult> {
  const view = viewOf(circuit);
  const options = checked('untestable', given, circuit);
  checkUntestableOptions(options);
  const sources = sourcesOf(circuit, options);
  const { quick, implications, onProgress, signal } = withDefaults(TABLE.untestable, options);
  const search = searchSettings(options);
  const { solver, budget, threads } = search;
  const control = { ...controlOf(options), onProgress: ({ done }: Progress): void => report(done) };
  const partialScan = partialScanOf(view, options);
  const faults = selectFaults(view, options);
  const list = inOneCycle(faults.list);
  const report = (done: number, total = list.faultCount): void =>
    onProgress?.({ stage: 'prove', done, total, patterns: 0 });

  async function classify(): Promise<Classification & { causes?: Causes }> {
    if (partialScan || quick) {
      const proven = partialScan
        ? await proveSequential(view, list, { ...search, ...partialScan, quick, signal, onProgress: report })
        : await screen(view.circuit, list, signal);
      const isWithoutScan = partialScan !== undefined;
      await confirmRedundancy(view.circuit, faults, proven.verdicts, { solver, budget, quick, isWithoutScan, signal });
      return proven;
    }
    const tester = testerFor(circuit, timingOf(options));
    const { verdicts, stages } = await classifyAll(tester.problem(faults.list), { ...search, implications }, control);
    creditChainTest(tester, faults, verdicts);
    await nameObstacles(tester, faults, verdicts, search, signal);
    const settings = { ...search, effort: 'fast', fill: 'random', detect: 1 } as const;
    await tryOtherProcedures(tester, faults.list, verdicts, settings, options, control);
    const causes = await findCauses(tester, faults, verdicts, signal);
    return {
      verdicts,
      causes,
      stages: stages.map((stage, fault) => (isUntestable(verdicts[fault]) ? stage : Stage.None)),
    };
  }
  const found = await classify();
  const verdicts = withUnmodelled(faults, found.verdicts);
  const stages = found.stages.map((stage, fault) => (verdicts[fault] === Verdict.NotModelled ? Stage.None : stage));
  const proofs =
    options.proofs === undefined || signal?.aborted
      ? undefined
      : await writeProofs(options.proofs, view, faults, verdicts, {
          budget,
          signal,
          onProgress: report,
          sources,
        });
  const unused = quick ? { solver: undefined, budget: undefined, threads: undefined } : { threads };
  const settings = settingsFor('untestable', options, {
    ...unused,
    ...(partialScan && scanSettings(view, partialScan)),
  });
  const interrupted = signal?.aborted === true;
  const result = buildResult({
    view,
    scan: partialScan ? undefined : circuit.scan,
    faults,
    verdicts,
    stages,
    causes: found.causes,
    patternCount: 0,
    settings,
    stats: control.stats,
    sources,
    interrupted,
  });
  return { ...result, sources, ...(proofs && { proofs }) };
}

function checkUntestableOptions(options: UntestableOptions): void {
  const { quick, implications, scan = true, proofs } = options;
  if (implications === false && (quick || scan !== true)) {
    throw new InputError('--no-implications is only for a full classification under full scan');
  }
  if (scan !== true && timingOf(options).launch) throw new InputError('two-cycle faults are classified only with scan');
  if (proofs === undefined) return;
  if (scan !== true) throw new InputError('--proofs are written only under full scan');
  checkProofTarget(proofs);
}

function scanSettings(view: ScanView, { isScanned, scanned, frames }: PartialScan): Record<string, number> {
  const takenAsScanned = storageOf(view).filter(({ isRegular }, index) => !isRegular && !isScanned[index]).length;
  return { scanned, ...(takenAsScanned > 0 && { takenAsScanned }), frames };
}
