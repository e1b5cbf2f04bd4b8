// A test on the unrestricted design shows that a fault is not redundant. This finds out what a tester can do about it.
import { CubeBuilder } from '../../atpg/search/cube-builder.js';
import { PrimarySolver } from '../../atpg/search/primary-solver.js';
import type { Settings } from '../../atpg/settings.js';
import { creditChainTest, nameObstacles } from '../../atpg/verdicts/obstacles.js';
import { textToBits } from '../../design/circuit/bit-text.js';
import { Bit } from '../../design/circuit/gate-graph.js';
import { inputNames } from '../../design/circuit/scan-cut.js';
import type { Problem } from '../../faults/lists/fault-list.js';
import type { NamedFaults } from '../../faults/lists/named-faults.js';
import { isDetected, isUntestable, VERDICT_WORDS, Verdict } from '../../faults/verdict.js';
import { BlockSimulator } from '../../sim/block-simulator.js';
import { laterTimings, type ProcedureChoices } from '../../tester/protocol/procedures.js';
import { Tester } from '../../tester/protocol/tester.js';
import { Hold } from '../../tester/rules/plan.js';
import { minimizeTest } from './minimal-test.js';
import type { ExplainedTest, Obstacle, TesterVerdict } from './result.js';

const ONLY_FAULT = Int32Array.of(0);

/** `fault` holds one fault, and `test` detects it on the tester's view. */
export async function judgeOnTester(
  tester: Tester,
  fault: NamedFaults,
  test: ExplainedTest,
  settings: Pick<Settings, 'solver' | 'budget'>,
  { signal, ...choices }: ProcedureChoices & { readonly signal?: AbortSignal },
): Promise<TesterVerdict> {
  const { inputCount } = tester.view.circuit;
  const cube = textToBits(test.stimulus);
  const obstacles: Obstacle[] =
    cube.length > inputCount
      ? [{ kind: 'launch', name: tester.timing.launch ?? '' }]
      : [...inputObstacles(tester, cube), ...observerObstacles(tester, test)];
  if (obstacles.length === 0) {
    if (detects(tester.problem(fault.list), freeBits(tester, cube)))
      return { ...VERDICT_WORDS[Verdict.Detected], obstacles };
    obstacles.push({ kind: 'capture', name: test.observedAt.name });
  }
  const usual = await search(tester, fault, settings, signal);
  const verdicts = Uint8Array.of(usual.verdict);
  creditChainTest(tester, fault, verdicts);
  await nameObstacles(tester, fault, verdicts, settings, signal);
  let found = { ...usual, verdict: verdicts[0] as Verdict };
  for (const timing of isDetected(found.verdict) ? [] : laterTimings(tester, choices)) {
    const other = await search(new Tester(tester.view, tester.plan, timing), fault, settings, signal);
    if (!isUntestable(other.verdict)) found = other;
    if (other.test) break;
  }
  return { ...VERDICT_WORDS[found.verdict], obstacles, ...(found.test && { test: found.test }) };
}

async function search(
  tester: Tester,
  fault: NamedFaults,
  settings: Pick<Settings, 'solver' | 'budget'>,
  signal?: AbortSignal,
): Promise<{ verdict: Verdict; test?: TesterVerdict['test'] }> {
  const problem = tester.problem(fault.list);
  const cubeBuilder = new CubeBuilder(problem);
  const verdict = await new PrimarySolver(problem, cubeBuilder, settings, () => signal?.aborted === true).target(0);
  if (verdict !== Verdict.Detected) return { verdict };
  const stimulus = tester.columns.stimulus(minimizeTest(problem, ONLY_FAULT, cubeBuilder.cube()).cube);
  const inputs = tester.columns.inputs.flatMap((site, column) =>
    stimulus[column] === 'X' ? [] : { site, value: Number(stimulus[column]) },
  );
  return { verdict, test: { inputs, stimulus } };
}

function inputObstacles({ view, plan }: Tester, cube: Uint8Array): Obstacle[] {
  const { held, isScanned } = plan;
  return inputNames(view).flatMap((name, input): Obstacle | [] => {
    if (cube[input] === Bit.Unknown) return [];
    if (input < held.length)
      return held[input] === Hold.Free || held[input] === cube[input] ? [] : { kind: 'held', name };
    if (input >= held.length + isScanned.length) return { kind: 'unknown', name };
    return isScanned[input - held.length] ? [] : { kind: 'unscanned', name };
  });
}

function observerObstacles({ view, plan }: Tester, { observedAt: { kind, name } }: ExplainedTest): Obstacle[] {
  const { inputs, outputs, netNames } = view.design;
  if (kind === 'pin') return [{ kind: 'hidden', name }];
  const flipFlop = kind === 'flip-flop' ? inputNames(view).indexOf(name, inputs.length) - inputs.length : -1;
  const output = flipFlop < 0 ? outputs.findIndex((net) => netNames[net] === name) : outputs.length + flipFlop;
  return plan.isMasked[output] || (flipFlop >= 0 && !plan.isScanned[flipFlop]) ? [{ kind: 'hidden', name }] : [];
}

function freeBits({ plan, columns }: Tester, cube: Uint8Array): Uint8Array {
  const primaryCount = plan.held.length;
  const bits = new Uint8Array(columns.freeCount);
  const loaded = columns.scanned.map((cell) => cube[primaryCount + cell]);
  const row = [...cube.subarray(0, primaryCount), ...loaded, ...textToBits(columns.usualPulses)];
  columns.sources.forEach((source, column) => {
    if (source >= 0) bits[source] = row[column];
  });
  return bits;
}

function detects({ circuit, faults }: Problem, cube: Uint8Array): boolean {
  const simulator = new BlockSimulator(circuit, faults, 'ternary');
  simulator.setPatterns([cube]);
  simulator.simulateGood(1);
  return simulator.detect(ONLY_FAULT) > 0;
}
