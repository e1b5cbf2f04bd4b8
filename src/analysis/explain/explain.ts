// The verdict comes from the prover that `atpg` uses. The evidence is then worked out apart from it.
import { CubeBuilder } from '../../atpg/search/cube-builder.js';
import { PrimarySolver } from '../../atpg/search/primary-solver.js';
import type { Settings } from '../../atpg/settings.js';
import { nextTurn } from '../../base/util/turn.js';
import type { ScanView } from '../../design/circuit/scan-cut.js';
import { type FaultList, FaultListBuilder, type Problem } from '../../faults/lists/fault-list.js';
import { isUntestable, VERDICT_WORDS, Verdict } from '../../faults/verdict.js';
import { CaseCone } from '../../sat/cnf/case-cone.js';
import { findCore } from '../../sat/cnf/core.js';
import { unrestrictedProblem } from '../../tester/protocol/unrestricted.js';
import { findChain } from './chain.js';
import { minimizeTest } from './minimal-test.js';
import { Naming } from './naming.js';
import type { ExplainedCase, ExplainedTest, Explanation } from './result.js';

/** The conflicts for one try at shrinking a core, and the work for all tries on one case. */
const CORE_CONFLICTS = 10_000;
const CORE_WORK = 1e8;

type SearchSettings = Pick<Settings, 'solver' | 'budget'>;
type Findings = Pick<Explanation, 'status' | 'reason' | 'cases'>;

/** `fault` is a list of one fault. If brief, a case that has no test gets its verdict without the evidence. */
export async function explainFault(
  view: ScanView,
  fault: FaultList,
  settings: SearchSettings,
  signal?: AbortSignal,
  isBrief = false,
): Promise<Findings> {
  const explainer = new Explainer(view, fault, settings, () => signal?.aborted === true);
  const caseCount = fault.caseStart[1];
  const verdicts: Verdict[] = [];
  for (let faultCase = 0; faultCase < caseCount; faultCase++) {
    const verdict = await explainer.judge(faultCase);
    if (verdict === Verdict.Detected) return { ...VERDICT_WORDS[verdict], cases: [explainer.detectedCase()] };
    verdicts.push(verdict);
  }
  const cases: ExplainedCase[] = [];
  for (const [faultCase, verdict] of verdicts.entries())
    cases.push(isBrief ? explainer.heading(faultCase, verdict) : await explainer.failedCase(faultCase, verdict));
  return { ...VERDICT_WORDS[overall(verdicts)], cases };
}

/** The verdict that claims least. */
function overall(verdicts: readonly Verdict[]): Verdict {
  const rising = [Verdict.NoSafeTest, Verdict.Unpropagatable];
  const open = verdicts.find((verdict) => !isUntestable(verdict));
  return open ?? rising.find((verdict) => verdicts.includes(verdict)) ?? Verdict.Unexcitable;
}

class Explainer {
  private readonly caseCount: number;
  /** Each case as a fault of its own, and then each again without its guard. */
  private readonly problem: Problem;
  private readonly cubeBuilder: CubeBuilder;
  private readonly prover: PrimarySolver;
  private readonly naming: Naming;

  constructor(
    view: ScanView,
    fault: FaultList,
    private readonly settings: SearchSettings,
    private readonly shouldStop: () => boolean,
  ) {
    this.caseCount = fault.caseStart[1];
    const unrestricted = unrestrictedProblem(view.circuit, fault);
    this.problem = { circuit: unrestricted.circuit, faults: withAndWithoutGuards(unrestricted.faults) };
    this.cubeBuilder = new CubeBuilder(this.problem);
    this.prover = new PrimarySolver(this.problem, this.cubeBuilder, settings, shouldStop);
    this.naming = new Naming(view, unrestricted);
  }

  async judge(faultCase: number): Promise<Verdict> {
    return this.shouldStop() ? Verdict.Undetected : this.prover.target(faultCase);
  }

  /** After `judge` has found a test. */
  detectedCase(): ExplainedCase {
    const { faultCase, test } = this.foundTest(Int32Array.from({ length: this.caseCount }, (_, each) => each));
    return { ...this.heading(faultCase, Verdict.Detected), test };
  }

  async failedCase(faultCase: number, verdict: Verdict): Promise<ExplainedCase> {
    const heading = this.heading(faultCase, verdict);
    if (!isUntestable(verdict)) return heading;
    const unguarded = faultCase + this.caseCount;
    const plain = verdict === Verdict.NoSafeTest ? await this.judge(unguarded) : verdict;
    if (plain === Verdict.Detected) return { ...heading, unsafeTest: this.foundTest(Int32Array.of(unguarded)).test };
    if (!isUntestable(plain)) return heading;

    const { circuit, faults } = this.problem;
    const cone = new CaseCone(circuit, faults, faultCase, plain === Verdict.Unexcitable ? 'excitation' : 'detection');
    const chain = findChain(cone);
    const evidence = chain ? { steps: this.naming.steps(chain) } : { conflict: await this.conflictOf(cone) };
    return { ...heading, ...VERDICT_WORDS[plain], ...evidence };
  }

  private foundTest(listed: Int32Array): { faultCase: number; test: ExplainedTest } {
    const { circuit, faults } = this.problem;
    const { cube, detected } = minimizeTest(this.problem, listed, this.cubeBuilder.cube());
    return { faultCase: detected, test: this.naming.test(new CaseCone(circuit, faults, detected), cube) };
  }

  private async conflictOf(cone: CaseCone): Promise<ExplainedCase['conflict']> {
    const { settings } = this;
    const budget = Math.min(settings.budget, CORE_CONFLICTS);
    const solver = new PrimarySolver(this.problem, this.cubeBuilder, { ...settings, budget }, this.shouldStop);
    const core = await findCore(cone, {
      solve: (cnf) => nextTurn().then(() => solver.solveAfresh(cnf)),
      shouldStop: () => solver.work > CORE_WORK || this.shouldStop(),
    });
    return this.naming.conflict(core);
  }

  heading(faultCase: number, verdict: Verdict): ExplainedCase {
    const cone = new CaseCone(this.problem.circuit, this.problem.faults, faultCase, 'excitation');
    return { case: faultCase + 1, ...this.naming.definition(cone), ...VERDICT_WORDS[verdict] };
  }
}

function withAndWithoutGuards(fault: FaultList): FaultList {
  const { conditionStart, conditions, forceStart, forces, isGuarded } = fault;
  const builder = new FaultListBuilder();
  for (const keepsGuard of [true, false]) {
    for (let faultCase = 0; faultCase < fault.caseStart[1]; faultCase++) {
      for (const code of conditions.subarray(conditionStart[faultCase], conditionStart[faultCase + 1])) {
        builder.require(code >> 1, code & 1);
      }
      for (const code of forces.subarray(forceStart[faultCase], forceStart[faultCase + 1])) {
        builder.force(code >> 1, code & 1);
      }
      builder.endCase(keepsGuard && isGuarded[faultCase] === 1);
      builder.endFault();
    }
  }
  return builder.finish();
}
