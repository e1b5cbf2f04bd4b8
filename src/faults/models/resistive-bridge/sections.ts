// Cuts the resistance of one bridge into sections, within each of which the circuit behaves alike.

import type { Thresholds } from '../../../design/cells/thresholds.js';
import { type GateGraph, isNet, pinSite } from '../../../design/circuit/gate-graph.js';
import { unknownAt } from '../../lists/fault-list.js';
import type { Drive, Electrics } from './electrics.js';

/** Conditions are `gate * 2 + value` and forces `site * 2 + value`, as in a fault list. */
export interface SectionCase {
  readonly conditions: readonly number[];
  readonly forces: readonly number[];
  readonly isGuarded: boolean;
}

/** The resistances of at least `from` and below `to` ohms. */
interface Range {
  readonly from: number;
  readonly to: number;
}

export interface Section extends Range {
  readonly cases: readonly SectionCase[];
  /** With two thresholds: more cases, in which the pins that are in doubt are forced unknown. */
  readonly doubtfulCases?: readonly SectionCase[];
  /** With two thresholds: a case for every way in which the pins may read, or nothing if those are too many. */
  readonly readings?: () => readonly SectionCase[] | undefined;
}

/** The pins of one net that share their thresholds. */
interface PinGroup extends Thresholds {
  readonly net: number;
  readonly sites: number[];
}

/** One net driven low against the other driven high. */
interface Fight {
  readonly low: number;
  readonly high: number;
  readonly lowDrives: readonly Drive[];
  readonly highDrives: readonly Drive[];
  /** By low drive, high drive and pin group. Nothing where the two drives exclude each other. */
  readonly criticals: readonly (readonly (number[] | undefined)[])[];
  /** By low drive and high drive, in a loop: the resistance below which the earlier net leaves its rail. */
  readonly offRail: readonly (readonly number[])[] | undefined;
}

interface Pair {
  readonly groups: readonly PinGroup[];
  /** Where the bridge closes a loop: its earlier net, and whether the later net's driver has a pin on that. */
  readonly loop?: { readonly net: number; readonly isDirect: boolean };
}

/** Critical resistances that agree in so many digits are one, which keeps names short and exact. */
const DIGITS = 6;
const MOST_PINS_IN_DOUBT = 6;

/** The resistance below which pins count as misreading, given the critical resistance of any threshold. */
type Limit = (critical: (threshold: number) => number, thresholds: Thresholds) => number;

/** The sections of the bridge between two nets, by rising resistance. Above the last, no pin reads wrongly. */
export function bridgeSections(
  circuit: GateGraph,
  electrics: Electrics,
  a: number,
  b: number,
  isFeedback: boolean,
): Section[] {
  const pair = pairOf(circuit, electrics, a, b, isFeedback);
  const fights = fightsOf(electrics, pair, a, b, (critical, { threshold }) => critical(threshold));
  return rangesOf(fights).map((range) => ({ ...range, cases: casesOf(pair, fights, range) }));
}

/**
 * The same, where a pin may read either value between its two thresholds. A section's cases are those in which no
 * pin is in doubt.
 */
export function twoThresholdSections(
  circuit: GateGraph,
  electrics: Electrics,
  a: number,
  b: number,
  isFeedback: boolean,
): Section[] {
  const pair = pairOf(circuit, electrics, a, b, isFeedback);
  const [surely, possibly] = [Math.min, Math.max].map((pick) =>
    fightsOf(electrics, pair, a, b, (critical, { low, high }) => pick(critical(low), critical(high))),
  );
  return rangesOf([...surely, ...possibly]).map((range) => {
    const { from, to } = range;
    const certain = surely.map((fight, at) => ({
      ...fight,
      criticals: fight.criticals.map((cells, row) =>
        cells.map((cell, column) => {
          const isInDoubt = cell?.some(
            (ohms, group) => ohms < to && (possibly[at].criticals[row][column]?.[group] ?? 0) >= to,
          );
          return isInDoubt ? cell?.map(() => 0) : cell;
        }),
      ),
    }));
    return {
      from,
      to,
      cases: casesOf(pair, certain, range),
      doubtfulCases: doubtfulCasesOf(circuit, pair, surely, possibly, range),
      readings: () => readingsOf(pair, surely, possibly, range),
    };
  });
}

function doubtfulCasesOf(
  circuit: GateGraph,
  pair: Pair,
  surely: readonly Fight[],
  possibly: readonly Fight[],
  { from, to }: Range,
): SectionCase[] {
  const { groups } = pair;
  return possibly.flatMap((fight, at) =>
    fight.lowDrives.flatMap((down, row) =>
      fight.highDrives.flatMap((up, column) => {
        const [least, most] = [surely[at], fight].map(({ criticals }) => criticals[row][column]);
        if (!least || !most) return [];
        const moved = groups.filter((_, group) => most[group] >= to);
        const inDoubt = groups.filter((_, group) => least[group] < to && most[group] >= to);
        if (inDoubt.length === 0 || inDoubt.length === moved.length) return [];
        const sure = moved.filter((group) => !inDoubt.includes(group));
        const isGuarded = needsGuard(pair, fight.offRail?.[row][column], from, moved, sure);
        const { conditions, forces } = caseOf(pair, fight, down.conditions, up.conditions, moved, isGuarded);
        // A forced pin overrides its forced net, so the pins in doubt only need adding or replacing.
        const unknown = inDoubt.flatMap(({ sites }) => sites);
        const known = forces.filter((force) => !unknown.includes(force >> 1));
        return { conditions, forces: [...known, ...unknown.map((site) => unknownAt(circuit, site) * 2)], isGuarded };
      }),
    ),
  );
}

function readingsOf(
  { groups, loop }: Pair,
  surely: readonly Fight[],
  possibly: readonly Fight[],
  { from, to }: Range,
): SectionCase[] | undefined {
  const pins = groups.flatMap((group, at) => group.sites.map((site) => ({ ...group, sites: [site], at })));
  const cases: SectionCase[] = [];
  for (const [at, fight] of possibly.entries()) {
    for (const [row, down] of fight.lowDrives.entries()) {
      for (const [column, up] of fight.highDrives.entries()) {
        const [least, most] = [surely[at], fight].map(({ criticals }) => criticals[row][column]);
        if (!least || !most) continue;
        const wrong = pins.filter((pin) => least[pin.at] >= to);
        const inDoubt = pins.filter((pin) => least[pin.at] < to && most[pin.at] >= to);
        if (inDoubt.length > MOST_PINS_IN_DOUBT) return undefined;
        for (let subset = 2 ** inDoubt.length - 1; subset >= Number(wrong.length === 0); subset--) {
          const flipped = wrong.concat(inDoubt.filter((_, bit) => (subset >> bit) & 1));
          const isGuarded = needsGuard({ groups: pins, loop }, fight.offRail?.[row][column], from, flipped);
          cases.push(caseOf({ groups: pins, loop }, fight, down.conditions, up.conditions, flipped, isGuarded));
        }
      }
    }
  }
  return cases;
}

function pairOf(circuit: GateGraph, electrics: Electrics, a: number, b: number, isFeedback: boolean): Pair {
  const groups = [...pinGroups(electrics, a), ...pinGroups(electrics, b)];
  if (!isFeedback) return { groups };
  const [net, pins] = [Math.min(a, b), driverSites(circuit, Math.max(a, b))];
  return { groups, loop: { net, isDirect: electrics.receivers(net).some(({ site }) => pins.has(site)) } };
}

function fightsOf(electrics: Electrics, pair: Pair, a: number, b: number, limit: Limit): Fight[] {
  return [fightOf(electrics, pair, a, b, limit), fightOf(electrics, pair, b, a, limit)];
}

function rangesOf(fights: readonly Fight[]): Range[] {
  const cuts = new Set([0]);
  for (const { criticals } of fights)
    for (const row of criticals) for (const cell of row) for (const ohms of cell ?? []) cuts.add(ohms);
  const bounds = [...cuts].sort((first, second) => first - second);
  return bounds.slice(1).map((to, at) => ({ from: bounds[at], to }));
}

function casesOf(pair: Pair, fights: readonly Fight[], range: Range): SectionCase[] {
  const cases: SectionCase[] = [];
  for (const fight of fights) addCases(pair, fight, range, cases);
  return cases;
}

function pinGroups(electrics: Electrics, net: number): PinGroup[] {
  const groups: PinGroup[] = [];
  for (const { site, threshold, low, high } of electrics.receivers(net)) {
    const group = groups.find((it) => it.threshold === threshold && it.low === low && it.high === high);
    if (group) group.sites.push(site);
    else groups.push({ net, threshold, low, high, sites: [site] });
  }
  return groups;
}

function driverSites(circuit: GateGraph, net: number): Set<number> {
  const sites = new Set<number>();
  const gates = new Set([net]);
  for (const gate of gates) {
    for (let pin = circuit.faninStart[gate]; pin < circuit.faninStart[gate + 1]; pin++) {
      sites.add(pinSite(circuit, pin));
      if (!isNet(circuit.kind[circuit.fanin[pin]])) gates.add(circuit.fanin[pin]);
    }
  }
  return sites;
}

function fightOf(electrics: Electrics, { groups, loop }: Pair, low: number, high: number, limit: Limit): Fight {
  const lowDrives = electrics.drives(low, 0);
  const highDrives = electrics.drives(high, 1);
  const criticals = lowDrives.map((down) =>
    highDrives.map((up) => {
      const clashes = down.conditions.some((code) => code === high * 2 || up.conditions.includes(code ^ 1));
      if (clashes || up.conditions.includes(low * 2 + 1)) return undefined;
      return groups.map((group) => {
        const ohms = limit(
          (threshold) => electrics.critical(down.strength, up.strength, Number(group.net === high), threshold),
          group,
        );
        return ohms && Number(ohms.toPrecision(DIGITS));
      });
    }),
  );
  const offRail =
    loop &&
    lowDrives.map((down) =>
      highDrives.map((up) => electrics.leavesRail(down.strength, up.strength, Number(loop.net === high))),
    );
  return { low, high, lowDrives, highDrives, criticals, offRail };
}

/**
 * Critical resistances take both drivers' inputs to be at the rails, but the fight moves the earlier net of a loop even
 * where its pins read it rightly. Such a case needs the loop blocked, unless the net stays too near its rail to turn
 * on a transistor. Then other gates restore it. The later driver alone is weakened by reading it, which changes nothing
 * once all of the later net's pins surely misread.
 */
function needsGuard(
  { groups, loop }: Pair,
  offRail: number | undefined,
  from: number,
  moved: readonly PinGroup[],
  surelyWrong = moved,
): boolean {
  if (!loop || moved.length === 0) return false;
  if (offRail === undefined || offRail > from || moved.some(({ net }) => net === loop.net)) return true;
  return loop.isDirect && groups.some((group) => group.net !== loop.net && !surelyWrong.includes(group));
}

/** Where all the ways to drive a net flip the same pins, one case asks only for the net's value. */
function addCases(pair: Pair, fight: Fight, { from, to }: Range, cases: SectionCase[]): void {
  const { low, high, lowDrives, highDrives, criticals, offRail } = fight;
  const flippedIn = (cell: readonly number[]): PinGroup[] => pair.groups.filter((_, at) => cell[at] >= to);
  // A guard must see the drives, so a guarded cell is never merged.
  const guarded = new Set<readonly number[] | undefined>();
  for (const [row, limits] of offRail?.entries() ?? [])
    for (const [column, cell] of criticals[row].entries())
      if (cell && needsGuard(pair, limits[column], from, flippedIn(cell))) guarded.add(cell);
  function add(down: readonly number[], up: readonly number[], cell: readonly number[]): void {
    if (cell.some((ohms) => ohms >= to)) cases.push(caseOf(pair, fight, down, up, flippedIn(cell), guarded.has(cell)));
  }
  function addMerged(down: readonly number[], up: readonly number[], cells: (number[] | undefined)[]): boolean {
    const first = cells.find((cell) => cell);
    if (!first) return true;
    if (cells.some((cell) => guarded.has(cell) || cell?.some((ohms, at) => ohms >= to !== first[at] >= to)))
      return false;
    add(down, up, first);
    return true;
  }
  const [isLow, isHigh] = [[low * 2], [high * 2 + 1]];
  if (addMerged(isLow, isHigh, ([] as (number[] | undefined)[]).concat(...criticals))) return;
  const openRows = [...lowDrives.keys()].filter(
    (row) => !addMerged(lowDrives[row].conditions, isHigh, [...criticals[row]]),
  );
  if (openRows.length === 0) return;
  for (const [column, { conditions }] of highDrives.entries()) {
    const cells = criticals.map((row) => row[column]);
    if (addMerged(isLow, conditions, cells)) continue;
    for (const row of openRows) {
      const cell = cells[row];
      if (cell) add(lowDrives[row].conditions, conditions, cell);
    }
  }
}

function caseOf(
  { groups, loop }: Pair,
  { low, high }: Fight,
  down: readonly number[],
  up: readonly number[],
  flipped: readonly PinGroup[],
  isGuarded: boolean,
): SectionCase {
  const conditions = down.concat(up.filter((code) => !down.includes(code)));
  const forces: number[] = [];
  for (const net of [low, high]) {
    const wrong = Number(net === low);
    const right = 1 - wrong;
    const all = groups.filter((group) => group.net === net);
    const own = all.filter((group) => flipped.includes(group));
    // A guard takes forced sites as unknown, so a net that is a condition itself is forced at its pins.
    const isWatched = isGuarded && conditions.includes(net * 2 + right);
    if (!isWatched && own.length > 0 && own.length === all.length) {
      forces.push(net * 2 + wrong);
      continue;
    }
    // The guard must doubt every pin of the earlier net, so those that read it rightly are forced to that value.
    const isDoubted = isGuarded && net === loop?.net;
    const drivesLater = (net === low ? up : down).includes(net * 2 + right);
    const isWhole = isDoubted && (!isWatched || drivesLater);
    if (isWhole) forces.push(net * 2 + right);
    for (const group of isDoubted && !isWhole ? all : own)
      for (const site of group.sites) forces.push(site * 2 + (own.includes(group) ? wrong : right));
  }
  return { conditions, forces, isGuarded };
}
