// A set may mix capture procedures. It is written in the columns of its longest, and each pattern is graded on the
// simplest that holds it.

import { InputError } from '../../base/io/errors.js';
import { siteDriver, siteGate } from '../../design/circuit/gate-graph.js';
import { faninCone, fanoutCone } from '../../design/circuit/reach.js';
import type { ScanView } from '../../design/circuit/scan-cut.js';
import { Edge } from '../../design/clocking/clocking.js';
import { asyncGates } from '../../design/clocking/registers.js';
import { Hold, type ScanPlan } from '../rules/plan.js';
import { Columns, type PatternParts, type Timing, usualHolds } from './columns.js';
import { clockingOf } from './expand.js';
import type { Pattern, PatternSet } from './pattern-set.js';
import { Tester } from './tester.js';

export const MOST_CYCLES = 8;

/** Patterns of one procedure, in the columns of its tester. */
export interface Portion {
  readonly tester: Tester;
  readonly patterns: readonly Pattern[];
  /** Where each stands in the whole set. */
  readonly places: readonly number[];
}

export interface ProcedureChoices {
  /** The most cycles of a pattern. */
  readonly captureCycles?: number;
  readonly singleProcedure?: boolean;
}

/** The procedures to try, in order, on faults that the usual one cannot detect. */
export function laterTimings(
  { view, plan, timing }: Tester,
  { captureCycles, singleProcedure }: ProcedureChoices,
): Timing[] {
  if (plan.chains.length === 0 || singleProcedure) return [];
  const clocking = clockingOf(view, plan, plan.alwaysHeld);
  const { storage, on } = clocking;
  const hasMore =
    timing.launch !== undefined ||
    plan.resets.length > 0 ||
    plan.opensLatches ||
    storage.some(
      (_, cell) => plan.isScanned[cell] && (clocking.hasLooseReset(cell) || clocking.edge(cell) === Edge.None),
    ) ||
    plan.clocks.length > 1;
  // An unscanned cell helps only if a pulse can write it, and it then keeps that value.
  const canHold = storage.some(
    ({ isLatch, clock }, cell) =>
      !plan.isScanned[cell] &&
      !clocking.hasLooseReset(cell) &&
      on[clock] !== clocking.off[clock] &&
      (isLatch ? clocking.edge(cell) === Edge.Leading : clocking.edge(cell) !== Edge.None),
  );
  const least = timing.launch ? 2 : 1;
  const most = Math.max(least, captureCycles ?? (canHold ? least + 2 : least));
  const timings = Array.from({ length: most - least + 1 }, (_, at) => ({
    ...timing,
    cycles: least + at,
    isGeneral: true,
    isExclusive: true,
  })).slice(hasMore ? 0 : 1);
  return timing.launch && plan.scanEnables.length > 0 ? [{ ...timings[0], isOnScanPath: true }, ...timings] : timings;
}

/** Whether a site lies behind or only before a latch that the usual procedure keeps open. No other one knows more of that latch. */
export function sitesOnOpenLatches({ view, plan }: Tester): ((site: number) => boolean) | undefined {
  if (!plan.opensLatches) return undefined;
  const { circuit } = view;
  const clocking = clockingOf(view, plan, plan.held);
  const open = clocking.storage.filter((_, cell) => clocking.isTransparent(cell));
  const others = clocking.storage.filter((_, cell) => !clocking.isTransparent(cell));
  const isBehind = fanoutCone(
    circuit,
    open.map(({ state }) => state),
  );
  const feedsOthers = faninCone(circuit, [
    ...circuit.outputs.subarray(0, view.design.outputs.length),
    ...others.flatMap((cell) => [cell.data, cell.clock, ...asyncGates(cell)]),
  ]);
  return (site) => isBehind[siteDriver(circuit, site)] === 1 || !feedsOthers[siteGate(circuit, site)];
}

/** The columns that a set with these names, or of this width, is written in. The usual ones if none fit. */
export function columnsFor(
  view: ScanView,
  plan: ScanPlan,
  names: readonly string[] | number,
): { columns: Columns; timing: Timing } {
  const width = typeof names === 'number' ? names : names.length;
  const hasPulses = typeof names === 'number' ? undefined : names.some((name) => /@pulse\d*$/.test(name));
  // Files from before a pattern chose its pulses have no such columns, whatever the design.
  const plain = { ...plan, hasCrossings: false };
  const timings: Timing[] = [{}, { launch: 'capture' }, { launch: 'shift' }];
  for (let cycles = 1; plan.chains.length > 0 && cycles <= MOST_CYCLES; cycles++)
    timings.push({ cycles, isGeneral: true }, ...(cycles > 2 ? [{ cycles }] : []));
  for (const timing of timings) {
    const columns = new Columns(view, plain, timing);
    if (columns.inputs.length === width && (hasPulses !== true || columns.hasPulses)) return { columns, timing };
  }
  return {
    columns: new Columns(view, plain, hasPulses && plan.chains.length > 0 ? { isGeneral: true } : {}),
    timing: {},
  };
}

/** Without the idle cycles at its start, down to `least` cycles. */
export function trimmed(parts: PatternParts, least = 1): PatternParts {
  const { cycles } = parts;
  let first = 0;
  while (
    cycles.length - first > least &&
    /^0+$/.test(cycles[first].pulses) &&
    cycles[first].inputs === cycles[first + 1].inputs
  )
    first++;
  return { ...parts, cycles: cycles.slice(first) };
}

/** The set must be in the circuit's order. The first portion is that of `usual`, and may be empty. */
export function splitByProcedure(usual: Tester, set: PatternSet): Portion[] {
  const { view, plan, timing } = usual;
  const { columns, timing: written } = columnsFor(view, plan, set.inputs);
  const where = set.file === undefined ? undefined : { file: set.file };
  if (columns.cycleCount < usual.columns.cycleCount)
    throw new InputError('this model needs two-cycle patterns, and these have one cycle', where);
  const everyPlace = [...set.patterns.keys()];
  if (plan.chains.length === 0) {
    if (columns.inputs.length === usual.columns.inputs.length)
      return [{ tester: usual, patterns: set.patterns, places: everyPlace }];
    if (timing.launch) throw new InputError(`these patterns need --launch ${written.launch}`, where);
    return [
      { tester: usual, patterns: [], places: [] },
      { tester: new Tester(view, plan, written), patterns: set.patterns, places: everyPlace },
    ];
  }
  const portions = [{ tester: usual, patterns: [] as Pattern[], places: [] as number[] }];
  for (const [place, pattern] of set.patterns.entries()) {
    const parts = trimmed(columns.split(pattern.stimulus), usual.columns.cycleCount);
    const cycles = parts.cycles.length;
    let portion = isUsual(usual, parts)
      ? portions[0]
      : portions.find(({ tester }) => tester.timing.isGeneral && tester.timing.cycles === cycles);
    if (!portion) {
      portion = { tester: new Tester(view, plan, { ...timing, cycles, isGeneral: true }), patterns: [], places: [] };
      portions.push(portion);
    }
    portion.patterns.push({
      ...pattern,
      line: pattern.line ?? place + 1,
      stimulus: portion.tester.columns.join(parts),
    });
    portion.places.push(place);
  }
  return portions;
}

function isUsual({ plan, timing, columns }: Tester, { cycles }: PatternParts): boolean {
  const clocks = new Set(plan.clocks.map(({ input }) => input));
  return (
    cycles.length === columns.cycleCount &&
    cycles.every(({ inputs, pulses }, cycle) => {
      const isPulsed = plan.hasCrossings
        ? pulses.slice(0, clocks.size).includes('1') && !/[1X]/.test(pulses.slice(clocks.size))
        : pulses === columns.usualPulses;
      return (
        isPulsed &&
        usualHolds(plan, timing, cycle).every(
          (hold, input) => clocks.has(input) || inputs[input] !== `${1 - hold}` || hold >= Hold.Unknown,
        )
      );
    })
  );
}

/** One set in the narrowest columns that hold all the patterns, and at least the cycles of `timing`. */
export function joinParts(
  view: ScanView,
  plan: ScanPlan,
  timing: Timing,
  rows: readonly (Omit<Pattern, 'stimulus'> & { parts: PatternParts })[],
): PatternSet {
  const plain = { ...plan, hasCrossings: false };
  const usual = new Columns(view, plain, timing);
  const cycles = rows.reduce((most, { parts }) => Math.max(most, parts.cycles.length), usual.cycleCount);
  const isGeneral = rows.some(
    ({ parts }) => parts.cycles.length < cycles || parts.cycles.some(({ pulses }) => pulses !== usual.usualPulses),
  );
  const launch = rows.some(({ parts }) => parts.shiftedIn) ? 'shift' : timing.launch;
  const columns = new Columns(view, plain, { ...timing, launch, cycles, isGeneral });
  return {
    inputs: columns.inputs,
    outputs: columns.outputs,
    patterns: rows.map(({ parts, ...rest }) => ({ stimulus: columns.join(parts), ...rest })),
  };
}

export function joinPortions(portions: readonly Portion[]): PatternSet {
  const [{ tester }] = portions;
  const rows: Parameters<typeof joinParts>[3][number][] = [];
  for (const { tester: own, patterns, places } of portions)
    for (const [at, { stimulus, response }] of patterns.entries())
      rows[places[at]] = { parts: own.columns.split(stimulus), response };
  if (tester.plan.chains.length === 0 && rows.some(({ parts }) => parts.cycles.length !== rows[0].parts.cycles.length))
    throw new InputError('without scan chains, one-cycle patterns cannot join two-cycle ones: give --model transition');
  return joinParts(tester.view, tester.plan, tester.timing, rows);
}
