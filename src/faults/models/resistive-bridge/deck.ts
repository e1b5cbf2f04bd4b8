// An ngspice deck of a bridge under one pattern.

import { printable } from '../../../base/io/lines.js';
import type { CellNetwork, CellNetworks } from '../../../design/cells/cell-networks.js';
import { PORT_DRIVER, spiceName, subcircuitCards, technologyCards } from '../../../design/cells/deck.js';
import type { Technology } from '../../../design/cells/technology.js';
import { type GateGraph, isNet, pinSite, siteDriver, siteGate } from '../../../design/circuit/gate-graph.js';
import { type PlacedCell, placedCells } from '../../lists/placed-cells.js';
import type { SiteNames } from '../../lists/sites.js';
import { MOST_NETWORK_INPUTS } from './electrics.js';

export interface DeckContext {
  readonly circuit: GateGraph;
  readonly sites: SiteNames;
  readonly networks: CellNetworks;
  readonly technology: Technology;
}

export interface BridgeSetting {
  /** The gates of the two nets. */
  readonly nets: readonly [number, number];
  readonly ohms: number;
  /** By gate: its fault-free value under the pattern. */
  readonly good: ArrayLike<number>;
  /** By default, a net that the bridge cannot change is an ideal source. */
  readonly isWhole?: boolean;
}

export interface Deck {
  /** The circuit, with no title and no analysis. The bridge is `rbridge`. */
  readonly cards: readonly string[];
  /** The pins where the bridge's effect may leave the transistors: outputs, and inputs of storage and the like. */
  readonly observed: readonly number[];
  node(gate: number): string;
}

export function bridgeDeck(context: DeckContext, { nets, ohms, good, isWhole = false }: BridgeSetting): Deck {
  const { circuit, sites, networks, technology } = context;
  const node = (gate: number): string => spiceName('n', gate, sites.name(gate));
  const rail = (value: number): string => (value ? 'vdd' : '0');
  const isReached = reachedFrom(circuit, nets);
  const subcircuits = new Map<CellNetwork, string>();
  const definitions: string[] = [];
  const instances: string[] = [];
  const driven = new Set<number>();
  const modelledPins = new Set<number>();
  for (const cell of placedCells(circuit, sites)) {
    const network = isWhole || isAffected(circuit, cell, isReached) ? networkOf(cell, networks) : undefined;
    if (!network) continue;
    if (!subcircuits.has(network)) {
      const name = spiceName('c', subcircuits.size + 1, cell.type.name);
      subcircuits.set(network, name);
      definitions.push(...subcircuitCards(name, network));
    }
    const pins = [...cell.inputs, ...cell.outputs].map((site) => node(siteDriver(circuit, site)));
    instances.push(
      `${spiceName('x', instances.length + 1, cell.name)} ${pins.join(' ')} vdd ${subcircuits.get(network)}`,
    );
    for (const site of cell.inputs) modelledPins.add(site);
    for (const gate of cell.outputs) driven.add(gate);
  }
  for (const gate of new Set([...nets, ...Array.from(modelledPins, (site) => siteDriver(circuit, site))])) {
    if (driven.has(gate)) continue;
    if (nets.includes(gate)) instances.push(`xport${gate} ${rail(good[gate] ^ 1)} ${node(gate)} vdd ${PORT_DRIVER}`);
    else instances.push(`v${gate} ${node(gate)} 0 ${good[gate] * technology.vdd}`);
  }
  const analogue = [...new Set([...nets, ...driven])];
  const observed = analogue
    .filter((gate) => isWhole || isReached[gate])
    .flatMap((gate) => [...circuit.fanoutPin.subarray(circuit.fanoutStart[gate], circuit.fanoutStart[gate + 1])])
    .map((pin) => pinSite(circuit, pin))
    .filter((site) => !modelledPins.has(site));
  const guesses = analogue
    .filter((gate) => isNet(circuit.kind[gate]))
    .map((gate) => `.nodeset v(${node(gate)})=${good[gate] * technology.vdd}`);
  const bridge = `rbridge ${nets.map(node).join(' ')} ${Number(ohms.toPrecision(6))}`;
  return { cards: [...technologyCards(technology), ...definitions, ...instances, bridge, ...guesses], observed, node };
}

/** A whole deck that prints the voltages of the bridged nets and of those that are observed. */
export function deckText(context: DeckContext, setting: BridgeSetting, comments: readonly string[]): string {
  const { cards, observed, node } = bridgeDeck(context, setting);
  const shown = new Set([...setting.nets, ...observed.map((site) => siteDriver(context.circuit, site))]);
  const prints = Array.from(
    shown,
    (gate) => `echo "${node(gate)} $&v(${node(gate)}) V, fault-free ${setting.good[gate]}"`,
  );
  return [
    ...comments.map((line) => `* ${printable(line)}`),
    ...cards,
    '.control',
    'op',
    ...prints,
    'quit',
    '.endc',
    '.end',
    '',
  ].join('\n');
}

function networkOf({ type, isPrimitive, inputs }: PlacedCell, networks: CellNetworks): CellNetwork | undefined {
  return inputs.length > MOST_NETWORK_INPUTS ? undefined : networks.networkOf(type, isPrimitive);
}

function isAffected(circuit: GateGraph, { inputs, outputs }: PlacedCell, isReached: Uint8Array): boolean {
  return [...inputs, ...outputs].some((site) => isReached[siteGate(circuit, site)]);
}

function reachedFrom({ gateCount, fanin, faninStart }: GateGraph, nets: readonly number[]): Uint8Array {
  const isReached = new Uint8Array(gateCount);
  for (const gate of nets) isReached[gate] = 1;
  for (let gate = 0; gate < gateCount; gate++)
    for (let pin = faninStart[gate]; pin < faninStart[gate + 1]; pin++) isReached[gate] |= isReached[fanin[pin]];
  return isReached;
}
