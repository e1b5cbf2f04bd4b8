// What the models share that look at the transistors inside cells.

import { readText } from '../../base/io/read.js';
import { CellNetworks } from '../../design/cells/cell-networks.js';
import { readSpice } from '../../design/cells/spice.js';
import { DEFAULT_TECHNOLOGY, parseTechnology, type Technology, withSupply } from '../../design/cells/technology.js';
import { type PlacedCell, placedCells } from '../lists/placed-cells.js';
import type { ModelContext } from '../model.js';

export const TRANSISTOR_OPTIONS = {
  spice: { type: 'paths', help: 'SPICE or CDL subcircuits of the cells; repeatable' },
  tech: { type: 'path', help: 'a technology file' },
} as const;

export interface Transistors {
  readonly technology: Technology;
  readonly networks: CellNetworks;
}

export function readTransistors(
  { graph, sites, options, warn }: Omit<ModelContext<typeof TRANSISTOR_OPTIONS>, 'state'>,
  vdd?: number,
): Transistors {
  const { tech } = options;
  const spice = [options.spice ?? []].flat();
  const nominal = tech === undefined ? DEFAULT_TECHNOLOGY : parseTechnology(readText(tech), tech);
  const technology = vdd === undefined ? nominal : withSupply(nominal, vdd);
  const networks = new CellNetworks(readSpice(spice.map((file) => ({ text: readText(file), file }))), technology);
  const isDescribed = ({ type }: PlacedCell): boolean => networks.subcircuits.has(type.name.toLowerCase());
  if (spice.length > 0 && ![...placedCells(graph, sites)].some(isDescribed))
    warn(`${spice.join(', ')}: no subcircuit is named like a cell of the design, so none is used`);
  return { technology, networks };
}

/** The summary's field, where anything was assumed. */
export function assumed({ networks: { assumptions } }: Transistors): object {
  return assumptions.length > 0 ? { assumptions } : {};
}
