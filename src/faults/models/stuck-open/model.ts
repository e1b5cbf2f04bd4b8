import { InputError } from '../../../base/io/errors.js';
import { excerpt } from '../../../base/io/lines.js';
import { suggestion } from '../../../base/util/nearest-name.js';
import { type Break, breaksOf, type Cube, diffusionWidths } from '../../../design/cells/breaks.js';
import type { CellNetwork, CellNetworks } from '../../../design/cells/cell-networks.js';
import { type GateGraph, siteDriver } from '../../../design/circuit/gate-graph.js';
import { When } from '../../lists/fault-list.js';
import { type PlacedCell, placedCells } from '../../lists/placed-cells.js';
import type { SiteNames } from '../../lists/sites.js';
import { type CaseBuilder, defineModel, each, type ModelReport } from '../../model.js';
import { LISTING } from '../net-model.js';
import { assumed, readTransistors, TRANSISTOR_OPTIONS, type Transistors } from '../transistors.js';
import { readCapacitances } from './capacitances.js';

export interface Breaks extends Transistors {
  readonly byCell: ReadonlyMap<string, readonly PlacedBreak[]>;
  readonly tooWide: readonly string[];
  /** By gate: its wire's capacitance, where that is given. */
  readonly capacitances?: ReadonlyMap<number, number>;
}

export interface PlacedBreak {
  readonly cell: PlacedCell;
  readonly network: CellNetwork;
  readonly broken: Break;
  readonly name: string;
}

/** A cell's breaks are found from its truth table. */
const MOST_INPUTS = 10;

/** Breaks in the cells' pull-up and pull-down networks: `CELL so TRANSISTOR`. */
export const stuckOpen = defineModel({
  name: 'stuck-open',
  version: 1,
  frames: 2,
  options: {
    ...TRANSISTOR_OPTIONS,
    robust: { type: 'flag', help: 'only tests that no hazard can spoil' },
    capacitances: {
      type: 'path',
      commands: LISTING,
      help: 'SPEF or a list of wire capacitances, to flag charge sharing',
    },
  },
  prepare(context): Breaks {
    const { graph, sites, options, warn } = context;
    const transistors = readTransistors(context);
    const capacitances =
      options.capacitances === undefined ? undefined : readCapacitances(options.capacitances, sites, warn);
    return { ...transistors, ...findBreaks(graph, sites, transistors.networks), capacitances };
  },
  enumerate({ state, notEnumerated }): PlacedBreak[] {
    if (state.tooWide.length > 0) notEnumerated.push({ limit: MOST_INPUTS, nets: state.tooWide });
    return [...state.byCell.values()].flat();
  },
  matches: (line) => /^\S+\s+so\s+\S+$/i.test(line),
  parse: (line, { state }) => parseBreak(line, state.byCell),
  format: ({ cell, name }) => `${cell.name} so ${name}`,
  sites: ({ cell }) => Int32Array.of(cell.outputs[0]),
  cases: (fault, builder, { graph, options }) => void addCases(builder, graph, options.robust === true, fault),
  unrestricted: ({ graph, options }) =>
    options.robust ? (fault, builder) => addCases(builder, graph, false, fault) : undefined,
  report({ faults, status }, { state }): ModelReport {
    if (!state.capacitances) return { summary: assumed(state) };
    const isAtRisk = Array.from(each(faults), (fault, at) => status(at) === 'detected' && mayShareCharge(state, fault));
    return {
      summary: { ...assumed(state), chargeSharing: isAtRisk.filter(Boolean).length },
      columns: { chargeSharing: (fault) => isAtRisk[fault] },
    };
  },
});

function findBreaks(circuit: GateGraph, sites: SiteNames, networks: CellNetworks): Pick<Breaks, 'byCell' | 'tooWide'> {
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
  return { byCell, tooWide };
}

/** A case for each way to set the node up, to leave it floating, and to keep it so. */
function addCases(builder: CaseBuilder, circuit: GateGraph, robust: boolean, { cell, broken }: PlacedBreak): true {
  const agree = (first: Cube, second: Cube): boolean =>
    first.every((bit, at) => bit === undefined || (second[at] ?? bit) === bit);
  function require(cube: Cube, when: When): void {
    for (const [at, bit] of cube.entries())
      if (bit !== undefined) builder.require(siteDriver(circuit, cell.inputs[at]), bit, when);
  }
  for (const { inputs, outputs } of broken.probes) {
    for (const hold of robust ? broken.holds().filter((it) => agree(it, inputs)) : [[]]) {
      for (const setup of broken.setups.filter((it) => agree(it, hold))) {
        require(setup, When.Before);
        require(hold, When.Steady);
        require(inputs, When.Now);
        for (const [at, bit] of outputs.entries()) if (bit !== undefined) builder.force(cell.outputs[at], bit);
        builder.endCase();
      }
    }
  }
  return true;
}

/** Whether the stage's inner nodes, all at the wrong supply, could move its floating node by a transistor's threshold. */
function mayShareCharge({ technology, capacitances }: Breaks, { cell, network, broken }: PlacedBreak): boolean {
  const { vdd, vtn, vtp, diffusionCapacitance } = technology;
  const { inner, own } = diffusionWidths(broken);
  const wire = capacitances?.get(cell.outputs[network.outputs.indexOf(broken.stage.node)]) ?? 0;
  return (vdd * inner) / (inner + own + wire / diffusionCapacitance) > (broken.value ? vtn : vtp);
}

function parseBreak(text: string, byCell: ReadonlyMap<string, readonly PlacedBreak[]>): PlacedBreak {
  const [, cell, name] = /^(\S+)\s+so\s+(\S+)$/i.exec(text) ?? [];
  if (!name) throw new InputError(`${excerpt(text)} is not a stuck-open fault: write "CELL so TRANSISTOR"`);
  const own = byCell.get(cell);
  if (!own) throw new InputError(`no cell "${cell}" that has breaks${suggestion(cell, byCell.keys())}`);
  const found = own.find(({ broken }) =>
    [broken.name, ...broken.aliases].some((it) => it.toLowerCase() === name.toLowerCase()),
  );
  if (found) return { ...found, name };
  throw new InputError(`"${cell}" has no break "${name}": it has ${own.map((it) => it.name).join(', ')}`);
}
