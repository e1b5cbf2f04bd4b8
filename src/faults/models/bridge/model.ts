import { addIdleCase, leftOut } from '../../lists/defect.js';
import type { SiteNames } from '../../lists/sites.js';
import {
  type CaseBuilder,
  defineModel,
  each,
  type Indexed,
  type ModelReport,
  type Selection,
  type Variant,
} from '../../model.js';
import { LISTING } from '../net-model.js';
import { type Bridge, isSupplyKind, PAIR_KINDS } from './bridge.js';
import { Reachability } from './feedback.js';
import { isKindless, parseBridges, WITH_KIND } from './list.js';
import { allBridges, drawBridges } from './pairs.js';

export const FEEDBACK = {
  feedback: { type: 'flag', default: true, commands: LISTING, help: 'leave out pairs that close a loop' },
} as const;

/** Two nets that are shorted, `NET_A NET_B KIND`, or one and a supply, `NET sa0`. */
export const bridge = defineModel({
  name: 'bridge',
  version: 1,
  options: {
    bridgeKind: {
      type: 'choice',
      choices: PAIR_KINDS,
      default: 'four-way',
      argument: 'kind',
      commands: LISTING,
      help: 'what a bare pair is',
    },
    ...FEEDBACK,
  },
  prepare: ({ graph }) => ({ loops: new Reachability(graph), hasFeedback: false }),
  enumerate: ({ graph, options, sample }): Indexed<Bridge> => allBridges(graph, options.bridgeKind, sample),
  matches: (line) => WITH_KIND.test(line),
  accepts: isKindless,
  parse: (_, { sites, options }, source) => parseBridges(source, sites, options.bridgeKind),
  select(all, { options, state, sample, isListed }): Selection<Bridge> {
    const drawn = drawBridges(all, options.feedback ? undefined : state.loops, sample, isListed);
    return { ...drawn, ...(isListed && leftOut([...each(all)], [...each(drawn.faults)])) };
  },
  format({ a, b, kind, defect }, { sites }): string {
    return defect?.obstacle ? defect.name : `${sites.name(a)}${isSupplyKind(kind) ? '' : ` ${sites.name(b)}`} ${kind}`;
  },
  weigh: (fault) => fault,
  cases(fault, builder, { sites, state }): void {
    const isFeedback = state.loops.isFeedback(fault.a, fault.b);
    state.hasFeedback ||= isFeedback;
    addCases(fault, builder, sites, isFeedback ? 'guarded' : 'none');
  },
  unrestricted({ sites, state }): Variant<Bridge> | undefined {
    if (!state.hasFeedback) return undefined;
    return (fault, builder) =>
      addCases(fault, builder, sites, state.loops.isFeedback(fault.a, fault.b) ? 'open' : 'none');
  },
  report({ faults }, { state }): ModelReport {
    let feedbackFaults = 0;
    if (state.hasFeedback) for (const { a, b } of each(faults)) feedbackFaults += Number(state.loops.isFeedback(a, b));
    return { summary: { feedbackFaults } };
  },
});

/**
 * A loop can latch its aggressor at a value that the fault-free circuit does not give it. So a test must be `guarded`,
 * and the bridge is harmless only if, with the loop `open`, its victim can be forced unseen whatever the aggressor is.
 */
function addCases(
  { a, b, kind }: Bridge,
  builder: CaseBuilder,
  sites: SiteNames,
  loop: 'none' | 'guarded' | 'open',
): true {
  // The victim's opposite value is no condition: a forced site that does not differ detects nothing anyway.
  function override(aggressor: number, victim: number, value: number): void {
    if (sites.isDeadWire(aggressor)) {
      addIdleCase(builder, victim);
      return;
    }
    if (loop !== 'open' || aggressor < victim) builder.require(aggressor, value);
    builder.force(victim, value);
    builder.endCase(loop === 'guarded' && aggressor > victim);
  }
  if (isSupplyKind(kind)) {
    builder.force(a, Number(kind === 'sa1'));
    builder.endCase();
    return true;
  }
  if (kind !== 'or' && kind !== 'dom1') override(a, b, 0);
  if (kind !== 'and' && kind !== 'dom0') override(a, b, 1);
  if (kind === 'and' || kind === 'or') override(b, a, Number(kind === 'or'));
  return true;
}
