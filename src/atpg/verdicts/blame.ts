// Finds the restriction that costs each ATPG-untestable fault its test. No verdict or coverage depends on this.

import { indicesWhere } from '../../base/util/arrays.js';
import { Bit, type GateGraph, siteGate } from '../../design/circuit/gate-graph.js';
import type { Cause, Causes } from '../../faults/cause.js';
import {
  allFaults,
  type FaultList,
  FaultListBuilder,
  forcesOf,
  mapCases,
  type Problem,
  pickFaults,
} from '../../faults/lists/fault-list.js';
import type { NamedFaults } from '../../faults/lists/named-faults.js';
import { Verdict } from '../../faults/verdict.js';
import { BlockSimulator } from '../../sim/block-simulator.js';
import { laterTimings } from '../../tester/protocol/procedures.js';
import { Restrictions } from '../../tester/protocol/restrictions.js';
import { Tester } from '../../tester/protocol/tester.js';
import { FreeFrames } from '../../tester/protocol/unrestricted.js';
import { classify } from '../search/classify.js';
import { CubeBuilder } from '../search/cube-builder.js';
import { PrimarySolver } from '../search/primary-solver.js';

/** Too few conflicts for the second stage: a cause is not worth a hard search. */
const SEARCH = { solver: 'auto', budget: 3000 } as const;
const MOST_ROUNDS = 8;
/** With more faults than this, one that only an excepted path reaches is blamed on it with no search. */
const MOST_SEARCHED_AGAIN = 2000;

/** Restrictions that are imposed together. */
interface Tier {
  /** Each `input * 2 + value` that imposes them. */
  readonly conditions: readonly number[];
  /** The one of them that a test cube breaks, if it breaks any. */
  broken(cube: Uint8Array): Cause | undefined;
}

export async function findCauses(
  tester: Tester,
  faults: Pick<NamedFaults, 'list' | 'unrestricted'>,
  verdicts: Uint8Array,
  signal?: AbortSignal,
): Promise<Causes> {
  const kinds = [Verdict.BlockedByUnknown, Verdict.InClockNetwork, Verdict.Constrained];
  const restricted = indicesWhere(verdicts, (it) => kinds.includes(it));
  const causes = new Map<number, Cause>();
  if (restricted.length === 0) return causes;
  const blame = new Blame(tester, causes, signal);
  await blame.exceptions(faults.list, restricted);
  const [blocked, clocked, constrained] = kinds.map((verdict) =>
    restricted.filter((fault) => verdicts[fault] === verdict && !causes.has(fault)),
  );
  const searched = Int32Array.from([...constrained, ...(tester.plan.chains.length > 0 ? clocked : [])]);
  if (blocked.length > 0) await blame.unknowns(faults.list, blocked);
  if (searched.length > 0) await blame.constraints(faults.unrestricted?.() ?? faults.list, searched);
  for (const fault of clocked) {
    const gate = siteGate(tester.view.circuit, forcesOf(faults.list, fault)[0] >> 1);
    if (causes.get(fault)?.name === undefined) causes.set(fault, blame.restrictions.clockOf(gate));
  }
  return causes;
}

class Blame {
  readonly restrictions: Restrictions;

  constructor(
    private readonly tester: Tester,
    private readonly causes: Map<number, Cause>,
    private readonly signal?: AbortSignal,
  ) {
    this.restrictions = new Restrictions(tester);
  }

  /** Blames the timing constraints for the faults that have a test without them. */
  async exceptions(faults: FaultList, listed: Int32Array): Promise<void> {
    const { view, plan, timing } = this.tester;
    if (!plan.speed || !timing.launch) return;
    const isQuick = listed.length > MOST_SEARCHED_AGAIN;
    const isLate = this.tester.lateFaults(faults);
    for (const fault of isQuick ? listed.filter(isLate) : []) this.causes.set(fault, { kind: 'timing-exception' });
    const later = laterTimings(this.tester, { captureCycles: 2 }).filter((it) => it.isOnScanPath || !isQuick);
    for (const own of [timing, ...later]) {
      const open = listed.filter((fault) => !this.causes.has(fault));
      const problem = new Tester(view, { ...plan, speed: undefined }, own).problem(pickFaults(faults, open));
      const found = await classify(problem, allFaults(problem.faults), SEARCH, { signal: this.signal });
      for (const [at, fault] of open.entries())
        if (found[at] === Verdict.Detected) this.causes.set(fault, { kind: 'timing-exception' });
    }
  }

  /** Blames an unknown that a test would have to set. */
  async unknowns(faults: FaultList, listed: Int32Array): Promise<void> {
    const { tester, restrictions } = this;
    const { freeCount } = tester.columns;
    const sources = tester.unknownSources().map((input) => (input < 0 ? undefined : restrictions.unknownInput(input)));
    await this.search(tester.problemWithoutUnknowns(pickFaults(faults, listed)), (at, cube) => {
      const unknowns = cube.subarray(freeCount);
      const needed = sources[unknowns.indexOf(Bit.One)] ?? sources[unknowns.indexOf(Bit.Zero)];
      this.causes.set(listed[at], needed ?? { kind: 'unknown-value' });
    });
  }

  /**
   * Starts from a test on the unrestricted design, and imposes the highest tier that the test breaks, with all above
   * it, until there is no test any more. That tier is to blame: the fault has no test even with all below it lifted.
   */
  async constraints(faults: FaultList, listed: Int32Array): Promise<void> {
    const { circuit, place, tiers, gated } = this.relaxed();
    const placed = place(pickFaults(faults, listed));
    const imposedFrom = new Int32Array(listed.length).fill(tiers.length);
    const unsafe = new ForbiddenValues(this.tester, this.restrictions, this.causes);
    let open = allFaults(placed);
    for (let round = 0; round < MOST_ROUNDS && open.length > 0; round++) {
      const [asked, next] = [open, [] as number[]];
      const imposed = mapCases(pickFaults(placed, asked), (builder, conditions, forces, at) => {
        const added = tiers.slice(imposedFrom[asked[at]]).flatMap((tier) => tier.conditions);
        for (const code of [...conditions, ...added]) builder.require(code >> 1, code & 1);
        for (const code of forces) builder.force(code >> 1, code & 1);
      });
      await this.search({ circuit, faults: imposed }, (at, cube) => {
        const index = asked[at];
        let cause: Cause | undefined;
        while (!cause && imposedFrom[index] > 0) cause = tiers[--imposedFrom[index]].broken(cube);
        this.causes.set(
          listed[index],
          cause ?? gated.broken(cube) ?? { kind: this.tester.timing.launch ? 'launch' : 'constraint' },
        );
        if (cause) next.push(index);
        else unsafe.add(listed[index], cube);
      });
      open = Int32Array.from(next);
    }
    unsafe.flush();
  }

  /**
   * The unrestricted design, in which a hidden output is seen only while an input of its own and of its tier are 1.
   * `gated` is never imposed: it tells behind which clock gate a test is observed.
   */
  private relaxed(): { circuit: GateGraph; place: (faults: FaultList) => FaultList; tiers: Tier[]; gated: Tier } {
    const { tester, restrictions } = this;
    const { inputCount, outputs } = tester.view.circuit;
    const cycles = tester.timing.launch ? 2 : 1;
    const hidden = Array.from(outputs).flatMap((_, output) => {
      const cause = restrictions.hiddenOutput(output) ?? (cycles === 1 ? restrictions.gatedOutput(output) : undefined);
      return cause ? { output, cause } : [];
    });
    const frames = new FreeFrames(tester.view.circuit, cycles, hidden.length + 3);
    const enables = new Map<number, number[]>();
    let nextInput = cycles * inputCount;
    function observers(members: typeof hidden): Tier {
      const first = nextInput;
      nextInput += members.length + 1;
      for (const [at, { output }] of members.entries()) enables.set(output, [first + at, first + members.length]);
      return {
        conditions: [(first + members.length) * 2],
        broken: (cube) => members[cube.subarray(first, first + members.length).indexOf(Bit.One)]?.cause,
      };
    }
    const holds = restrictions.heldInputs().map(({ input, value, cycles: held, cause }): Tier => {
      const inputs = held.map((cycle) => cycle * inputCount + input);
      return {
        conditions: inputs.map((it) => it * 2 + value),
        broken: (cube) => (inputs.some((it) => cube[it] === 1 - value) ? cause : undefined),
      };
    });
    const masks = observers(hidden.filter(({ cause }) => cause.kind === 'masked-output'));
    const gated = observers(hidden.filter(({ cause }) => cause.kind === 'gated-clock'));
    const others = observers(hidden.filter(({ cause }) => !['masked-output', 'gated-clock'].includes(cause.kind)));
    const circuit = frames.finish((gate, output) => frames.builder.and(gate, ...(enables.get(output) ?? [])));
    return { circuit, place: (faults) => frames.place(circuit, faults), tiers: [masks, ...holds, others], gated };
  }

  private async search(problem: Problem, onTest: (fault: number, cube: Uint8Array) => void): Promise<void> {
    const shouldStop = (): boolean => this.signal?.aborted === true;
    if (shouldStop()) return;
    const cubeBuilder = new CubeBuilder(problem);
    const primarySolver = new PrimarySolver(problem, cubeBuilder, SEARCH, shouldStop);
    for (let fault = 0; fault < problem.faults.faultCount && !shouldStop(); fault++)
      if ((await primarySolver.attempt(fault)) === Verdict.Detected) onTest(fault, cubeBuilder.cube());
  }
}

/** Blames the bus or the asynchronous pin that a test cube drives as no pattern may. Works a block at a time. */
class ForbiddenValues {
  private simulator: BlockSimulator | undefined;
  private readonly waiting: { fault: number; cube: Uint8Array }[] = [];

  constructor(
    private readonly tester: Tester,
    private readonly restrictions: Restrictions,
    private readonly causes: Map<number, Cause>,
  ) {}

  add(fault: number, cube: Uint8Array): void {
    const { view, plan, timing } = this.tester;
    if (plan.forbidden.length === 0) return;
    this.simulator ??= new BlockSimulator(view.circuit, new FaultListBuilder().finish(), 'ternary');
    this.waiting.push({ fault, cube: cube.subarray(timing.launch ? view.circuit.inputCount : 0) });
    if (this.waiting.length === this.simulator.lanes) this.flush();
  }

  flush(): void {
    const { simulator, tester } = this;
    const block = this.waiting.splice(0);
    if (!simulator) return;
    simulator.setPatterns(block.map(({ cube }) => cube));
    simulator.simulateGood(block.length);
    for (const [lane, { fault }] of block.entries()) {
      const having = (bit: Bit): number | undefined =>
        tester.plan.forbidden.find((gate) => simulator.value(gate, lane) === bit);
      // A value that the cube leaves open is blamed only where nothing else is.
      const gate = having(Bit.One) ?? (this.causes.get(fault)?.kind === 'constraint' ? having(Bit.Unknown) : undefined);
      if (gate !== undefined) this.causes.set(fault, this.restrictions.forbiddenGate(gate));
    }
  }
}
