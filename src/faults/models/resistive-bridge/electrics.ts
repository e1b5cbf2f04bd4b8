// The electrical view of a circuit's nets: how each is driven, and how each of its pins reads it.

import { readText } from '../../../base/io/read.js';
import {
  type CellDrive,
  MOST_ENUMERATED_INPUTS,
  mergeDrives,
  rounded,
  strengthTable,
  weakestDrive,
} from '../../../design/cells/cell-drives.js';
import type { CellNetwork, CellNetworks } from '../../../design/cells/cell-networks.js';
import { CriticalTable } from '../../../design/cells/critical-table.js';
import { criticalResistance } from '../../../design/cells/square-law.js';
import type { Technology } from '../../../design/cells/technology.js';
import { switchingVoltages, type Thresholds, thresholdsAround } from '../../../design/cells/thresholds.js';
import { type GateGraph, pinSite, siteDriver } from '../../../design/circuit/gate-graph.js';
import type { CellType } from '../../../design/netlist/cell-type.js';
import { type PlacedCell, placedCells } from '../../lists/placed-cells.js';
import type { SiteNames } from '../../lists/sites.js';

export interface Drive {
  /** `gate * 2 + value`. They imply the net's value. */
  readonly conditions: readonly number[];
  /** K = k·W/L of the conducting network. */
  readonly strength: number;
}

export interface Receiver extends Thresholds {
  readonly site: number;
}

export interface ElectricsOptions {
  /** The path of a table of critical resistances that were characterised elsewhere. */
  readonly table?: string;
  readonly onWarning?: (message: string) => void;
}

/** What is known so far of a kind of cell. */
interface TypeFacts {
  readonly network: CellNetwork | undefined;
  /** By `output * 2 + value`. */
  readonly drives: (readonly CellDrive[] | undefined)[];
  readonly thresholds: (Thresholds | undefined)[];
}

/** A wider gate is no single stage in any process. */
export const MOST_NETWORK_INPUTS = 128;
const LIKE_PORTS = 'taken to drive like a primary input and to read like a primary output';

export class Electrics {
  /** By site: the cell that it is a pin of. */
  private readonly cellAt: (PlacedCell | undefined)[];
  private readonly types = new Map<CellType, TypeFacts>();
  private readonly knownDrives = new Map<number, readonly Drive[]>();
  private readonly knownReceivers = new Map<number, readonly Receiver[]>();
  private readonly portThresholds: Thresholds;
  private readonly table: CriticalTable | undefined;

  constructor(
    private readonly circuit: GateGraph,
    sites: SiteNames,
    private readonly networks: CellNetworks,
    private readonly technology: Technology,
    { table, onWarning }: ElectricsOptions = {},
  ) {
    this.cellAt = new Array(circuit.gateCount + circuit.fanin.length).fill(undefined);
    const types = new Set<CellType>();
    for (const cell of placedCells(circuit, sites)) {
      types.add(cell.type);
      for (const site of cell.inputs) this.cellAt[site] = cell;
      for (const site of cell.outputs) this.cellAt[site] = cell;
    }
    this.table = table === undefined ? undefined : new CriticalTable(readText(table), table, types);
    for (const warning of this.table?.warnings ?? []) onWarning?.(warning);
    this.portThresholds = thresholdsAround(technology, [technology.outputThreshold * technology.vdd]);
    // In a netlist of plain gates, flip-flops are the last outputs of the logic.
    const last = circuit.outputs.at(-1);
    if (!sites.cells && last !== undefined && !sites.isOutput(pinSite(circuit, circuit.faninStart[last])))
      networks.assume(`not combinational static CMOS, so ${LIKE_PORTS}`, 'DFF');
  }

  /** How a net's driver holds it at a value: one entry for each cube of its inputs. No two hold at once. */
  drives(gate: number, value: number): readonly Drive[] {
    const code = gate * 2 + value;
    let drives = this.knownDrives.get(code);
    if (!drives) {
      drives = this.findDrives(gate, value);
      this.knownDrives.set(code, drives);
    }
    return drives;
  }

  /** Every pin that reads a net. */
  receivers(gate: number): readonly Receiver[] {
    let receivers = this.knownReceivers.get(gate);
    if (!receivers) {
      const { fanoutStart, fanoutPin } = this.circuit;
      const found: Receiver[] = [];
      for (let at = fanoutStart[gate]; at < fanoutStart[gate + 1]; at++) {
        const site = pinSite(this.circuit, fanoutPin[at]);
        const { threshold, low, high } = this.thresholdsAt(site);
        found.push({ site, threshold, low, high });
      }
      receivers = found;
      this.knownReceivers.set(gate, found);
    }
    return receivers;
  }

  /** Below this resistance, a pin with this threshold on the net that is driven to `value` reads wrongly. 0 if never. */
  critical(lowStrength: number, highStrength: number, value: number, threshold: number): number {
    const { table, technology } = this;
    if (!table) return criticalResistance(technology, lowStrength, highStrength, value, threshold);
    const imported = table.lookUp(lowStrength, highStrength, value, threshold);
    if (imported !== undefined) return imported;
    this.networks.assume('critical resistances that this table lacks are computed', table.file);
    return criticalResistance(
      technology,
      table.plain(lowStrength),
      table.plain(highStrength),
      value,
      table.plain(threshold),
    );
  }

  /**
   * Below this resistance, the net that is driven to `value` is so far from its rail that transistors on it which
   * should be off conduct. A table gives no voltages, so with one no resistance is known to prevent that.
   */
  leavesRail(lowStrength: number, highStrength: number, value: number): number {
    const { technology } = this;
    if (this.table) return Number.POSITIVE_INFINITY;
    const volts = value ? technology.vdd - technology.vtp : technology.vtn;
    return criticalResistance(technology, lowStrength, highStrength, value, volts);
  }

  private findDrives(gate: number, value: number): Drive[] {
    const cell = this.cellAt[gate];
    const own = [gate * 2 + value];
    if (!cell) {
      const strength = portStrength(this.technology, value);
      return [{ conditions: own, strength: this.table?.markDrive(strength, undefined, 0, value) ?? strength }];
    }
    const drives: Drive[] = [];
    for (const { cube, strength } of this.cellDrives(cell, gate, value)) {
      const codes = cube?.map((code) => siteDriver(this.circuit, cell.inputs[code >> 1]) * 2 + (code & 1)) ?? own;
      // One net may be on several pins.
      if (codes.some((code) => codes.includes(code ^ 1))) continue;
      drives.push({ conditions: codes.filter((code, at) => codes.indexOf(code) === at), strength });
    }
    return drives;
  }

  private cellDrives(cell: PlacedCell, gate: number, value: number): readonly CellDrive[] {
    const { network, drives } = this.factsOf(cell);
    const output = cell.outputs.indexOf(gate);
    drives[output * 2 + value] ??= this.characterise(cell.type, network, output, value);
    return drives[output * 2 + value] ?? [];
  }

  private characterise(type: CellType, network: CellNetwork | undefined, output: number, value: number): CellDrive[] {
    const stage = network?.stages.find(({ node }) => node === network.outputs[output]);
    const marked = (strength: number, combination?: number): number =>
      strength && (this.table?.markDrive(strength, type, output, value, combination) ?? strength);
    if (!network || !stage) return [{ strength: marked(portStrength(this.technology, value)) }];
    if (network.inputs.length <= MOST_ENUMERATED_INPUTS)
      return mergeDrives(strengthTable(this.technology, network, stage, value).map(marked));
    if (stage.paths[value].length > 1) {
      const message = `over ${MOST_ENUMERATED_INPUTS} inputs, so taken to drive through its weakest path`;
      this.networks.assume(message, type.name);
    }
    return weakestDrive(this.technology, stage, value).map(({ strength }) => ({ strength: marked(strength) }));
  }

  private thresholdsAt(site: number): Thresholds {
    const cell = this.cellAt[site];
    if (!cell) return this.table?.markPin(this.portThresholds) ?? this.portThresholds;
    const { network, thresholds } = this.factsOf(cell);
    const input = cell.inputs.indexOf(site);
    const known = thresholds[input];
    if (known) return known;
    const voltages = network ? switchingVoltages(this.technology, network, input) : [];
    const plain = voltages.length > 0 ? thresholdsAround(this.technology, voltages) : this.portThresholds;
    thresholds[input] = this.table?.markPin(plain, cell.type, input) ?? plain;
    return thresholds[input];
  }

  private factsOf({ type, isPrimitive, inputs }: PlacedCell): TypeFacts {
    let facts = this.types.get(type);
    if (!facts) {
      const isTooWide = inputs.length > MOST_NETWORK_INPUTS;
      facts = {
        network: isTooWide ? undefined : this.networks.networkOf(type, isPrimitive),
        drives: [],
        thresholds: [],
      };
      const cause = isTooWide ? `over ${MOST_NETWORK_INPUTS} inputs` : 'not combinational static CMOS';
      if (!facts.network) this.networks.assume(`${cause}, so ${LIKE_PORTS}`, type.name);
      this.types.set(type, facts);
    }
    return facts;
  }
}

function portStrength({ inputDrive, kn, kp, nWidth, pWidth, length }: Technology, value: number): number {
  return rounded((inputDrive * (value ? kp * pWidth : kn * nWidth)) / length);
}
