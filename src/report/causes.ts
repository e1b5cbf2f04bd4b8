// What costs test coverage: the AU and ND faults, summed by cause.

import { significant } from '../base/util/figures.js';
import { siteDriver } from '../design/circuit/gate-graph.js';
import type { ScanView } from '../design/circuit/scan-cut.js';
import { instanceName } from '../design/netlist/cell-layer.js';
import type { Cause, CauseKind, Causes } from '../faults/cause.js';
import { forcesOf } from '../faults/lists/fault-list.js';
import type { NamedFaults } from '../faults/lists/named-faults.js';
import { SiteNames } from '../faults/lists/sites.js';
import { isAborted, Verdict } from '../faults/verdict.js';
import type { CauseSummary } from './result.js';
import type { Findings } from './tally.js';

const NAMES_SHOWN = 3;
/** Characters after which a description names no further culprit. */
const NAMES_WIDTH = 50;
const NAMES_KEPT = 100;

/** The kinds in which each culprit is a cause of its own, since each needs a repair of its own. */
const SINGLE: Partial<Record<CauseKind, (name: string, value: string) => string>> = {
  'held-input': (name, value) => `${name} held at ${value}`,
  reset: (name, value) => `reset ${name} held inactive at ${value}`,
  'launch-input': (name, value) => `${name} held at ${value} for launch or capture`,
  'black-box': (name) => `black box ${name}`,
};

const POOLED: Partial<Record<CauseKind, string>> = {
  'set-up': 'state that the set-up fixes',
  'timing-exception': 'false and multicycle paths, and clocks that are not timed against each other',
  'masked-output': 'masked outputs',
  'non-scan-cell': 'flip-flops that are not scanned',
  latch: 'latches',
  loop: 'combinational loops',
  'floating-net': 'undriven nets and pins',
  'three-state-bus': 'three-state buses that float or clash',
  'unknown-value': 'other unknown values',
  contention: 'bus contention, which no pattern may cause',
  'asynchronous-pin': 'asynchronous pins, which no pattern may activate',
  clock: 'clock network',
  'gated-clock': 'clock gates that hide the fault',
  'clock-as-data': 'clocks that feed data',
  launch: 'no launch gives the two vectors of a test',
  constraint: 'other limits of the tester',
  feedback: 'feedback bridges with no safe test',
  threshold: 'readings between the two thresholds',
  'not-modelled': 'defects that the netlist cannot hold',
  'no-scan': 'state that is not scanned',
  budget: 'aborted at the limit of --budget',
  memory: 'aborted for lack of memory',
  power: 'no test was found within the limits on toggling',
  waived: 'waived',
  missed: 'missed by the patterns',
  'not-searched': 'not settled by this run',
};

const NOT_DETECTED: readonly CauseKind[] = ['budget', 'memory', 'power', 'waived', 'missed', 'not-searched'];

const BY_VERDICT: Partial<Record<Verdict, CauseKind>> = {
  [Verdict.OverBudget]: 'budget',
  [Verdict.OutOfMemory]: 'memory',
  [Verdict.OverPower]: 'power',
  [Verdict.Waived]: 'waived',
  [Verdict.NoSafeTest]: 'feedback',
  [Verdict.Uninitializable]: 'no-scan',
  [Verdict.UnexcitableWithoutScan]: 'no-scan',
  [Verdict.UnpropagatableWithoutScan]: 'no-scan',
  [Verdict.BlockedByUnknown]: 'unknown-value',
  [Verdict.Constrained]: 'constraint',
  [Verdict.InClockNetwork]: 'clock',
  [Verdict.DependsOnReading]: 'threshold',
  [Verdict.NotModelled]: 'not-modelled',
};

/**
 * Gives the cause of each AU and ND fault. `undetected` is that of the faults with no verdict. A fault that resists
 * the search is blamed on the cell or net that it sits on.
 */
export function causesOf(
  view: ScanView,
  { list }: NamedFaults,
  { verdicts, classOf }: Findings,
  undetected: CauseKind,
  found?: Causes,
): (fault: number) => Cause | undefined {
  let sites: SiteNames | undefined;
  function placeOf(fault: number): string {
    sites ??= new SiteNames(view);
    const site = forcesOf(list, fault)[0] >> 1;
    const cell = sites.cells?.instanceAt(site);
    return cell && sites.cells ? instanceName(sites.cells.netlist, cell) : sites.name(siteDriver(view.circuit, site));
  }
  return (fault) => {
    const code = classOf(fault);
    if (code !== 'AU' && code !== 'ND') return undefined;
    const kind = BY_VERDICT[verdicts[fault] as Verdict] ?? undetected;
    return isAborted(verdicts[fault]) ? { kind, name: placeOf(fault) } : (found?.get(fault) ?? { kind });
  };
}

/** The denominators of test coverage over the whole run, by uncollapsed faults and by weight. */
export interface Stakes {
  readonly faults: number;
  readonly weight?: number;
}

interface Entry {
  readonly cause: Cause;
  faults: number;
  weight: number;
  readonly byName: Map<string, number>;
}

export class CauseTally {
  private readonly entries = new Map<string, Entry>();

  add(cause: Cause, faults: number, weight = 0): void {
    const { kind, name, value } = cause;
    const key = SINGLE[kind] ? `${kind} ${value} ${name}` : kind;
    const entry = this.entries.get(key) ?? { cause, faults: 0, weight: 0, byName: new Map() };
    this.entries.set(key, entry);
    entry.faults += faults;
    entry.weight += weight;
    if (name !== undefined) entry.byName.set(name, (entry.byName.get(name) ?? 0) + faults);
  }

  /** The largest first, by weight where there is any. */
  summarize(stakes: Stakes, namesKept = NAMES_KEPT): CauseSummary[] {
    const ranked = [...this.entries.values()].sort((a, b) => b.weight - a.weight || b.faults - a.faults);
    return ranked.map(({ cause, faults, weight, byName }) => {
      const blame = Array.from(byName, ([name, own]) => ({ name, faults: own })).sort((a, b) => b.faults - a.faults);
      return {
        class: NOT_DETECTED.includes(cause.kind) ? 'ND' : 'AU',
        kind: cause.kind,
        description: describe(cause, blame),
        faults,
        share: shareOf(faults, stakes.faults),
        ...(stakes.weight && { weightShare: shareOf(weight, stakes.weight) }),
        blame: blame.slice(0, Math.max(NAMES_SHOWN, namesKept)),
      };
    });
  }
}

export function summarizeCauses(
  { list, classSize, weights }: NamedFaults,
  causeOf: (fault: number) => Cause | undefined,
  stakes: Stakes,
): CauseSummary[] {
  const tally = new CauseTally();
  for (let fault = 0; fault < list.faultCount; fault++) {
    const cause = causeOf(fault);
    if (cause) tally.add(cause, classSize?.[fault] ?? 1, weights?.[fault]);
  }
  return tally.summarize(stakes);
}

/** In percent. A small share keeps two digits, so that it does not read as nothing. */
export function shareOf(part: number, whole: number): number {
  const share = (100 * part) / whole;
  return share < 0.1 ? significant(share, 2) : Math.round(share * 100) / 100;
}

function describe({ kind, name = '', value = 0 }: Cause, blame: readonly { name: string }[]): string {
  const single = SINGLE[kind];
  if (single) return single(name, '01X'[value]);
  const first = blame.slice(0, NAMES_SHOWN).map((it) => it.name);
  const shown = first.filter((_, at) => at === 0 || first.slice(0, at + 1).join().length <= NAMES_WIDTH);
  const more = blame.length > shown.length ? ` and ${blame.length - shown.length} more` : '';
  return `${POOLED[kind]}${shown.length > 0 ? ` (${shown.join(', ')}${more})` : ''}`;
}
