import { InputError } from '../../../base/io/errors.js';
import { excerpt } from '../../../base/io/lines.js';
import { suggestion } from '../../../base/util/nearest-name.js';
import { type Break, breaksOf, type Cube, diffusionWidths } from '../../../design/cells/breaks.js';
import type { CellNetwork, CellNetworks } from '../../../design/cells/cell-networks.js';
import type { Technology } from '../../../design/cells/technology.js';
import { type GateGraph, siteDriver } from '../../../design/circuit/gate-graph.js';
import { type FaultList, FaultListBuilder, inFirstCycle, steadily } from '../../lists/fault-list.js';
import type { FaultLine } from '../../lists/list-file.js';
import type { NamedFaults } from '../../lists/named-faults.js';
import { type PlacedCell, placedCells } from '../../lists/placed-cells.js';
import { chooseIndices, type Sample } from '../../lists/sample.js';
import type { SiteNames } from '../../lists/sites.js';

export interface BreakContext {
  readonly circuit: GateGraph;
  readonly sites: SiteNames;
  readonly sample?: Sample;
  readonly networks: CellNetworks;
  readonly technology: Technology;
  /** Whether a test must hold every intact path off without a hazard. */
  readonly robust: boolean;
  /** By gate: its wire's capacitance, where that is given. */
  readonly capacitances?: ReadonlyMap<number, number>;
}

interface PlacedBreak {
  readonly cell: PlacedCell;
  readonly network: CellNetwork;
  readonly broken: Break;
  readonly name: string;
}

/** A cell's breaks are found from its truth table. */
const MOST_INPUTS = 10;

/** Breaks in the cells' pull-up and pull-down networks, `CELL so TRANSISTOR`: all of them, or those that are listed. */
export function stuckOpenFaults(context: BreakContext, lines?: readonly FaultLine[]): NamedFaults {
  const { circuit, sites, networks, sample, capacitances } = context;
  const breaks = new Map<CellNetwork, Break[]>();
  const byCell = new Map<string, PlacedBreak[]>();
  const tooWide: string[] = [];
  for (const cell of placedCells(circuit, sites)) {
    if (cell.inputs.length === 0 || cell.outputs.length === 0) continue;
    const network = cell.inputs.length > MOST_INPUTS ? undefined : networks.networkOf(cell.type, cell.isPrimitive);
    if (network) {
      const own = breaks.get(network) ?? breaksOf(network);
      breaks.set(network, own);
      byCell.set(
        cell.name,
        own.map((broken) => ({ cell, network, broken, name: broken.name })),
      );
    } else if (cell.inputs.length > MOST_INPUTS) tooWide.push(cell.name);
    else networks.assume('not combinational static CMOS, so taken to have no breaks', cell.type.name);
  }
  const all = lines?.map((line) => parseBreak(line, byCell)) ?? [...byCell.values()].flat();
  const chosen = Array.from(chooseIndices(all.length, sample), (index) => all[index]);
  function listOf(robust: boolean): FaultList {
    const builder = new FaultListBuilder();
    for (const placed of chosen) addCases(builder, { circuit, robust }, placed);
    return builder.finish();
  }
  return {
    model: 'stuck-open',
    list: listOf(context.robust),
    ...(context.robust && { unrestricted: () => listOf(false) }),
    name: (fault) => `${chosen[fault].cell.name} so ${chosen[fault].name}`,
    memberSites: (fault) => Int32Array.of(chosen[fault].cell.outputs[0]),
    assumptions: networks.assumptions,
    ...(sample && { population: all.length }),
    ...(!lines &&
      tooWide.length > 0 && { notEnumerated: [{ model: 'stuck-open', limit: MOST_INPUTS, names: tooWide }] }),
    ...(capacitances && {
      mayShareCharge: Uint8Array.from(chosen, (placed) => Number(mayShareCharge(context, placed))),
    }),
  };
}

/** A case for each way to set the node up, to leave it floating, and to keep it so. */
function addCases(
  builder: FaultListBuilder,
  { circuit, robust }: Pick<BreakContext, 'circuit' | 'robust'>,
  { cell, broken }: PlacedBreak,
): void {
  const agree = (first: Cube, second: Cube): boolean =>
    first.every((bit, at) => bit === undefined || (second[at] ?? bit) === bit);
  function require(cube: Cube, when: (circuit: GateGraph, gate: number) => number): void {
    for (const [at, bit] of cube.entries())
      if (bit !== undefined) builder.require(when(circuit, siteDriver(circuit, cell.inputs[at])), bit);
  }
  for (const { inputs, outputs } of broken.probes) {
    for (const hold of robust ? broken.holds().filter((it) => agree(it, inputs)) : [[]]) {
      for (const setup of broken.setups.filter((it) => agree(it, hold))) {
        require(setup, inFirstCycle);
        require(hold, steadily);
        require(inputs, (_, gate) => gate);
        for (const [at, bit] of outputs.entries()) if (bit !== undefined) builder.force(cell.outputs[at], bit);
        builder.endCase();
      }
    }
  }
  builder.endFault();
}

/** Whether the stage's inner nodes, all at the wrong supply, could move its floating node by a transistor's threshold. */
function mayShareCharge({ technology, capacitances }: BreakContext, { cell, network, broken }: PlacedBreak): boolean {
  const { vdd, vtn, vtp, diffusionCapacitance } = technology;
  const { inner, own } = diffusionWidths(broken);
  const wire = capacitances?.get(cell.outputs[network.outputs.indexOf(broken.stage.node)]) ?? 0;
  return (vdd * inner) / (inner + own + wire / diffusionCapacitance) > (broken.value ? vtn : vtp);
}

function parseBreak({ text, where }: FaultLine, byCell: ReadonlyMap<string, readonly PlacedBreak[]>): PlacedBreak {
  const [, cell, name] = /^(\S+)\s+so\s+(\S+)$/i.exec(text) ?? [];
  if (!name) throw new InputError(`${excerpt(text)} is not a stuck-open fault: write "CELL so TRANSISTOR"`, where);
  const own = byCell.get(cell);
  if (!own) throw new InputError(`no cell "${cell}" that has breaks${suggestion(cell, byCell.keys())}`, where);
  const found = own.find(({ broken }) =>
    [broken.name, ...broken.aliases].some((it) => it.toLowerCase() === name.toLowerCase()),
  );
  if (found) return { ...found, name };
  throw new InputError(`"${cell}" has no break "${name}": it has ${own.map((it) => it.name).join(', ')}`, where);
}
