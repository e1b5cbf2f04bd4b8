// What timing constraints mean for a plan: how fast each clock runs, and which paths a test at speed must not rely on.

import { constantValues } from '../../design/circuit/evaluate.js';
import { fanoutCone } from '../../design/circuit/reach.js';
import { type ScanView, withFixedState } from '../../design/circuit/scan-cut.js';
import { storageGates } from '../../design/clocking/registers.js';
import { unknown, withSettings } from '../../design/clocking/settings.js';
import { Hold, type ScanPlan } from '../rules/plan.js';
import type { DesignObject } from './objects.js';
import type { Constraints, SdcClock } from './sdc.js';
import { type CycleTimes, SLOW_CYCLE, SLOW_PERIOD, timesAtSpeed } from './times.js';

/** Paths on which a transition may come late. A list that is absent stands for all. */
export interface Exception {
  /** Inputs of the view, gates, and outputs of the view. */
  readonly from?: readonly number[];
  readonly through: readonly (readonly number[])[];
  readonly to?: readonly number[];
}

export interface Speed {
  /** By clock: its period in nanoseconds, and its place in `times`. Clocks of two domains never pulse in one test. */
  readonly periods: readonly number[];
  readonly domains: readonly number[];
  readonly times: readonly CycleTimes[];
  readonly exceptions: readonly Exception[];
  /** The resets, by their place in the plan, that start an excepted path and so do not pulse at speed. */
  readonly slowResets: readonly number[];
}

export function withSpeed(
  view: ScanView,
  plan: ScanPlan,
  constraints: Constraints,
  warn: (message: string) => void,
): ScanPlan {
  const { file, groups, delays } = constraints;
  const { inputs, outputs, netNames } = view.design;
  const slowest = (clocks: readonly SdcClock[]): SdcClock | undefined =>
    clocks.toSorted((a, b) => b.period - a.period)[0];
  const clocks = plan.clocks.map(({ input }) => {
    const clock = slowest(constraints.clocks.filter((it) => it.inputs.includes(input)));
    if (!clock) warn(`${file}: "${netNames[inputs[input]]}" has no create_clock, so it runs at ${SLOW_PERIOD} ns`);
    return clock;
  });
  const areUnrelated = (first = '', second = ''): boolean =>
    groups.some((lists) => {
      const [own, other] = [first, second].map((name) => lists.findIndex((list) => list.includes(name)));
      return own !== other && (lists.length === 1 || (own >= 0 && other >= 0));
    });
  const shapeOf = (at: number): string => `${plan.clocks[at].value} ${clocks[at]?.period} ${clocks[at]?.edges}`;
  const members: number[][] = [];
  const domains = clocks.map((clock, at) => {
    const fits = (other: number): boolean =>
      shapeOf(other) === shapeOf(at) && !areUnrelated(clocks[other]?.name, clock?.name);
    const found = members.findIndex((others) => others.every(fits));
    if (found < 0) return members.push([at]) - 1;
    members[found].push(at);
    return found;
  });
  const hasChains = plan.chains.length > 0;
  // Without chains no clock pulses, and all flip-flops are taken to load at once.
  const leaders = hasChains ? members.map(([first]) => clocks[first]) : [slowest(constraints.clocks)];
  const times = leaders.map((clock, domain) => {
    const restsHigh = plan.clocks[domains.indexOf(domain)]?.value === 1;
    const { period = SLOW_PERIOD, edges: [rise, fall] = [0, 0.5] } = clock ?? {};
    const duty = Math.abs(fall - rise);
    return timesAtSpeed(period, restsHigh ? 1 - duty : duty);
  });

  const storage = storageGates(view);
  const { circuit } = withFixedState(view, plan.fixed);
  const resting = constantValues(circuit, withSettings(plan.alwaysHeld, unknown(plan.clocks)));
  const isClockNet = fanoutCone(
    circuit,
    plan.clocks.map(({ input }) => input),
  );
  const isClock = ({ kind, gates, ends }: DesignObject): boolean =>
    kind === 'clock' || (ends.length === 0 && gates.every((gate) => isClockNet[gate]));
  /** A clock or a point of its tree stands for the flip-flops that it clocks, and the ports whose delays refer to it. */
  function pointsOf(object: DesignObject, side: 'starts' | 'ends'): readonly number[] {
    if (!isClock(object)) return object[side];
    const sources = constraints.clocks.filter(({ name }) => name === object.name).flatMap((it) => it.inputs);
    const isClocked = fanoutCone(circuit, [...sources, ...object.gates], resting);
    return [
      ...storage.flatMap((own, cell) =>
        isClocked[own.clock] ? (side === 'starts' ? own.state : outputs.length + cell) : [],
      ),
      ...delays.filter(({ clock }) => clock === object.name).flatMap(({ port }) => port[side]),
    ];
  }
  const fastest = Math.min(...times.map(({ period }) => period));
  const exceptions = constraints.paths
    .filter(({ delay }) => delay === undefined || delay > fastest)
    .map(({ from, through, to }): Exception => {
      // A pin that starts or ends no path is taken as a point on the way.
      const isLoose = (list: typeof from, side: 'starts' | 'ends'): boolean =>
        list?.some((it) => !isClock(it) && it.kind !== 'port' && it[side].length === 0) === true;
      const gatesOf = (list: readonly DesignObject[] = []): number[] => list.flatMap((it) => it.gates);
      const [isFromLoose, isToLoose] = [isLoose(from, 'starts'), isLoose(to, 'ends')];
      const [starts, ends] = [from?.flatMap((it) => pointsOf(it, 'starts')), to?.flatMap((it) => pointsOf(it, 'ends'))];
      const first = isFromLoose ? [[...gatesOf(from), ...(starts ?? [])]] : [];
      const last = isToLoose ? [[...gatesOf(to), ...(ends ?? []).map((end) => circuit.outputs[end])]] : [];
      return {
        from: isFromLoose ? undefined : starts,
        through: [...first, ...through.map(gatesOf), ...last],
        to: isToLoose ? undefined : ends,
      };
    });
  const slowResets = [...plan.resets.keys()].filter((at) =>
    exceptions.some(({ from, through }) => [from ?? [], ...through].some((it) => it.includes(plan.resets[at].input))),
  );
  const [{ period, on }] = times.length > 0 ? times : [SLOW_CYCLE];
  const hurried = delays.filter(({ port, delay }) => plan.held[port.starts[0]] === Hold.Free && period - delay > on);
  if (hasChains && hurried.length > 0)
    warn(
      `${file}: a test at speed leaves an input ${on} ns before the clock, and these constraints allow ${hurried.length} of them more, such as "${hurried[0].port.name}": give --steady-inputs if a good chip fails`,
    );
  const periods = clocks.map((clock) => clock?.period ?? SLOW_PERIOD);
  return {
    ...plan,
    hasCrossings: plan.hasCrossings || (hasChains && members.length > 1),
    speed: { periods, domains: hasChains ? domains : [], times, exceptions, slowResets },
  };
}
