// From the bridges that are listed or drawn to their sections.

import { InputError } from '../../../base/io/errors.js';
import { excerpt } from '../../../base/io/lines.js';
import type { CellNetworks } from '../../../design/cells/cell-networks.js';
import { mass, type Technology } from '../../../design/cells/technology.js';
import { leftOut } from '../../lists/defect.js';
import type { FaultLine } from '../../lists/list-file.js';
import { type CaseBuilder, each, type Indexed, type Selection } from '../../model.js';
import { type Bridge, isSupplyKind } from '../bridge/bridge.js';
import { Reachability } from '../bridge/feedback.js';
import { drawBridges } from '../bridge/pairs.js';
import { readTransistors } from '../transistors.js';
import { Electrics } from './electrics.js';
import type { ResistiveContext } from './model.js';
import { bridgeSections, type Section, type SectionCase, twoThresholdSections } from './sections.js';

/** A line of a list, or once it is selected one section. A short to a supply is one stuck-at fault, and has none. */
export interface ResistiveFault extends Bridge {
  /** By range: the lines that name single sections. Absent if the whole bridge is wanted. */
  readonly only?: ReadonlyMap<string, FaultLine>;
  readonly section?: { readonly from: number; readonly to: number; readonly mass: number; readonly index: number };
  /** The same object for all of a bridge's sections. */
  readonly whole?: Bridge;
}

/** The electrical view of the circuit, and what was selected. */
export class Sections {
  readonly technology: Technology;
  readonly networks: CellNetworks;
  readonly loops: Reachability;
  /** The selected bridges in order, those with no section too, and how many faults came of them. */
  readonly selected: Bridge[] = [];
  faultCount = 0;
  private readonly electrics: Electrics;
  private last: { bridge: Bridge; sections: Section[] } | undefined;

  constructor(private readonly context: Omit<ResistiveContext, 'state'>) {
    const { graph, sites, options, warn } = context;
    const { technology, networks } = readTransistors(context, options.vdd);
    this.technology = technology;
    this.networks = networks;
    this.electrics = new Electrics(graph, sites, networks, technology, { table: options.resistances, onWarning: warn });
    this.loops = new Reachability(graph);
  }

  /** Only the last bridge's are kept, since all cases of a long list would not fit in memory as objects. */
  of(bridge: Bridge): Section[] {
    const { graph, sites, options } = this.context;
    const { a, b } = bridge;
    if (sites.isDeadWire(a) || sites.isDeadWire(b)) return [];
    const cut = options.twoThresholds ? twoThresholdSections : bridgeSections;
    if (this.last?.bridge !== bridge)
      this.last = { bridge, sections: cut(graph, this.electrics, a, b, this.loops.isFeedback(a, b)) };
    return this.last.sections;
  }

  /** False if `choose` has none to give. */
  addCases(
    { a, kind, whole, section }: ResistiveFault,
    builder: CaseBuilder,
    choose: (section: Section) => readonly SectionCase[] | undefined,
  ): boolean {
    const cases =
      whole && section
        ? choose(this.of(whole)[section.index])
        : [{ conditions: [], forces: [a * 2 + Number(kind === 'sa1')], isGuarded: false }];
    for (const { conditions, forces, isGuarded } of cases ?? []) {
      for (const code of conditions) builder.require(code >> 1, code & 1);
      for (const code of forces) builder.force(code >> 1, code & 1);
      builder.endCase(isGuarded);
    }
    return cases !== undefined;
  }
}

export function selectSections(
  all: Indexed<ResistiveFault>,
  { options, state, sample, isListed }: ResistiveContext,
): Selection<ResistiveFault> {
  const listed = isListed ? joinLines(all) : [];
  const isWeighted = listed.some(({ weight }) => weight !== undefined);
  const { faults: drawn } = drawBridges(
    isListed ? listed : all,
    options.feedback ? undefined : state.loops,
    sample,
    isListed,
  );
  const selection = { faults: cut(), faultlessWeight: 0, ...(isListed && leftOut(listed, [...each(drawn)])) };

  function* cut(): Generator<ResistiveFault> {
    for (const whole of each(drawn)) {
      const { a, b, kind, defect, only, weight = 1 } = whole;
      const share = (part: number): number | undefined => (isWeighted ? weight * part : undefined);
      const isSingle = defect?.obstacle || isSupplyKind(kind);
      const sections = isSingle
        ? []
        : named(
            state.of(whole).map(({ from, to }, index) => ({ from, to, index, mass: mass(state.technology, from, to) })),
            only,
          );
      state.faultCount += isSingle ? 1 : sections.length;
      if (isSingle) yield { ...whole, weight: share(1) };
      else state.selected.push(whole);
      if (isWeighted && !isSingle && !only)
        selection.faultlessWeight +=
          weight *
          Math.max(
            0,
            sections.reduce((rest, it) => rest - it.mass, 1),
          );
      for (const section of sections) yield { a, b, kind, defect, whole, section, weight: share(section.mass) };
    }
  }
  return selection;
}

export function rangeText({ from, to }: Pick<Section, 'from' | 'to'>): string {
  return `${from}..${to}`;
}

function named<Range extends Pick<Section, 'from' | 'to'>>(sections: Range[], only: ResistiveFault['only']): Range[] {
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
function joinLines(lines: Indexed<ResistiveFault>): ResistiveFault[] {
  const byNets = new Map<string, ResistiveFault>();
  for (const line of each(lines)) {
    const { a, b, kind, weight, defect, only } = line;
    const key = defect?.obstacle
      ? `? ${defect.name}`
      : isSupplyKind(kind)
        ? `${a} ${kind}`
        : `${Math.min(a, b)} ${Math.max(a, b)}`;
    const earlier = byNets.get(key);
    byNets.set(
      key,
      earlier
        ? {
            ...earlier,
            weight: weight === undefined ? earlier.weight : (earlier.weight ?? 0) + weight,
            only: only && earlier.only && new Map([...earlier.only, ...only]),
          }
        : line,
    );
  }
  return [...byNets.values()];
}
