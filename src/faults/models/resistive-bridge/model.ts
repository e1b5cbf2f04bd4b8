import { InputError } from '../../../base/io/errors.js';
import { excerpt } from '../../../base/io/lines.js';
import type { CellNetworks } from '../../../design/cells/cell-networks.js';
import { mass, type Technology } from '../../../design/cells/technology.js';
import type { GateGraph } from '../../../design/circuit/gate-graph.js';
import { checkMostResolve, leftOut, type Weighed, weighing } from '../../lists/defect.js';
import { FaultListBuilder } from '../../lists/fault-list.js';
import type { FaultLine } from '../../lists/list-file.js';
import type { Defect, NamedFaults, Readings, ResistiveBridge } from '../../lists/named-faults.js';
import { chooseIndices, type Sample } from '../../lists/sample.js';
import type { SiteNames } from '../../lists/sites.js';
import { type Bridge, isSupplyKind } from '../bridge/bridge.js';
import { Reachability } from '../bridge/feedback.js';
import { parseBridges } from '../bridge/list.js';
import { choosePairs } from '../bridge/pairs.js';
import { Electrics } from './electrics.js';
import { bridgeSections, type Section, type SectionCase, twoThresholdSections } from './sections.js';

export { bridgeSections, type Section };

export interface ResistiveContext {
  readonly circuit: GateGraph;
  readonly sites: SiteNames;
  readonly sample?: Sample;
  readonly networks: CellNetworks;
  readonly technology: Technology;
  readonly feedback: boolean;
  /** The path of a table of critical resistances. */
  readonly resistances?: string;
  readonly twoThresholds?: boolean;
  readonly onWarning?: (message: string) => void;
}

/** Conditions that contradict each other. */
const NEVER: readonly number[] = [0, 1];

interface Pair {
  readonly a: number;
  readonly b: number;
  readonly kind: Bridge['kind'];
  readonly defect?: Defect;
  weight?: number;
  /** By range: the lines that name single sections. Absent if the whole bridge is wanted. */
  only?: Map<string, FaultLine>;
}

/** One fault for each section of each bridge, named `NET_A NET_B rb FROM..TO`. A short to a supply is one stuck-at fault. */
export function resistiveBridgeFaults(context: ResistiveContext, lines?: readonly FaultLine[]): NamedFaults {
  const { circuit, sites, networks, technology, feedback, sample, onWarning } = context;
  const electrics = new Electrics(circuit, sites, networks, technology, { table: context.resistances, onWarning });
  const reachability = new Reachability(circuit);
  const listed = lines ? listedPairs(context, lines) : [];
  const allowed = listed.filter(({ a, b }) => feedback || !reachability.isFeedback(a, b));
  const chosen = Array.from(chooseIndices(allowed.length, sample), (index) => allowed[index]);
  const isWeighted = listed.some(({ weight }) => weight !== undefined);
  const pairs: Iterable<Pair> = lines ? chosen : choosePairs(circuit, { kind: 'and', feedback, sample }).bridges;
  const builder = new FaultListBuilder();
  const withDoubts = new FaultListBuilder();
  const resistive: ResistiveBridge[] = [];
  /** By fault: its bridge, or else its whole name. */
  const owners: (ResistiveBridge | string)[] = [];
  const weighed: Weighed[] = [];
  let faultlessWeight = 0;
  const readings: NonNullable<Section['readings']>[] = [];
  const sectionsOf = context.twoThresholds ? twoThresholdSections : bridgeSections;
  let feedbackCount = 0;
  for (const { a, b, kind, weight = 1, only, defect } of pairs) {
    const weigh = (share: number): void => {
      if (lines) weighed.push({ weight: isWeighted ? weight * share : undefined, defect });
    };
    if (defect?.obstacle || isSupplyKind(kind)) {
      const conditions = defect?.obstacle ? NEVER : [];
      const cases = [{ conditions, forces: [a * 2 + Number(kind === 'sa1')], isGuarded: false }];
      addFault(builder, cases);
      addFault(withDoubts, cases);
      readings.push(() => cases);
      owners.push(defect?.obstacle ? defect.name : `${sites.name(a)} ${kind}`);
      weigh(1);
      continue;
    }
    const isFeedback = reachability.isFeedback(a, b);
    const hasNoFight = sites.isDeadWire(a) || sites.isDeadWire(b);
    const sections = namedSections(hasNoFight ? [] : sectionsOf(circuit, electrics, a, b, isFeedback), only);
    const bridge: ResistiveBridge = {
      name: `${sites.name(a)} ${sites.name(b)}`,
      weight,
      firstFault: builder.faultCount,
      sections: sections.map(({ from, to }) => ({ from, to, mass: mass(technology, from, to) })),
    };
    resistive.push(bridge);
    for (const section of bridge.sections) weigh(section.mass);
    if (isWeighted && !only)
      faultlessWeight +=
        weight *
        Math.max(
          0,
          bridge.sections.reduce((rest, it) => rest - it.mass, 1),
        );
    for (const section of sections) {
      addFault(builder, section.cases);
      if (section.doubtfulCases) addFault(withDoubts, [...section.cases, ...section.doubtfulCases]);
      owners.push(bridge);
      if (section.readings) readings.push(section.readings);
    }
    if (isFeedback) feedbackCount += sections.length;
  }
  return {
    model: 'resistive-bridge',
    list: builder.finish(),
    name(fault: number): string {
      const owner = owners[fault];
      if (typeof owner === 'string') return owner;
      const { name, sections, firstFault } = owner;
      return `${name} rb ${rangeText(sections[fault - firstFault])}`;
    },
    feedbackCount,
    resistive,
    ...weighing(weighed),
    ...leftOut(listed, chosen),
    ...(isWeighted && { faultlessWeight }),
    ...(context.twoThresholds && {
      listWithDoubts: withDoubts.finish(),
      readings(faults: Int32Array): Readings {
        const all = new FaultListBuilder();
        const isComplete = Array.from(faults, (fault) => {
          const cases = readings[fault]();
          addFault(all, cases ?? []);
          return cases !== undefined;
        });
        return { list: all.finish(), isComplete };
      },
    }),
    assumptions: networks.assumptions,
  };
}

function addFault(builder: FaultListBuilder, cases: readonly SectionCase[]): void {
  for (const { conditions, forces, isGuarded } of cases) {
    for (const code of conditions) builder.require(code >> 1, code & 1);
    for (const code of forces) builder.force(code >> 1, code & 1);
    builder.endCase(isGuarded);
  }
  builder.endFault();
}

function rangeText({ from, to }: Pick<Section, 'from' | 'to'>): string {
  return `${from}..${to}`;
}

function namedSections(sections: Section[], only: Pair['only']): Section[] {
  if (!only) return sections;
  const ranges = sections.map(rangeText);
  for (const [range, { where }] of only) {
    if (ranges.includes(range)) continue;
    const known = ranges.join(', ') || 'none';
    throw new InputError(`with these options the bridge has no section ${excerpt(range)}: it has ${known}`, where);
  }
  return sections.filter((_, at) => only.has(ranges[at]));
}

/** A pair counts once, with the sum of the weights that its lines give. */
function listedPairs({ sites }: ResistiveContext, lines: readonly FaultLine[]): Pair[] {
  const byNets = new Map<string, Pair>();
  for (const line of lines) {
    const [, nets = line.text, range] = /^(\S+\s+\S+)\s+rb\s+(\S+)$/i.exec(line.text) ?? [];
    const [{ a, b, kind, weight, defect }] = parseBridges({ ...line, text: nets }, sites, 'and');
    const key = defect?.obstacle
      ? `? ${defect.name}`
      : isSupplyKind(kind)
        ? `${a} ${kind}`
        : `${Math.min(a, b)} ${Math.max(a, b)}`;
    const pair: Pair = byNets.get(key) ?? { a, b, kind, defect, only: new Map() };
    byNets.set(key, pair);
    if (weight !== undefined) pair.weight = (pair.weight ?? 0) + weight;
    if (range === undefined) pair.only = undefined;
    else pair.only?.set(range, line);
  }
  const pairs = [...byNets.values()];
  checkMostResolve(pairs);
  return pairs;
}
