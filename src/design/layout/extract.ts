// From a layout or from parasitics to weighted faults that go by the user's names.

import { InputError } from '../../base/io/errors.js';
import { freeName } from '../../base/util/free-name.js';
import { suggestion } from '../../base/util/nearest-name.js';
import type { Technology } from '../cells/technology.js';
import { GRID } from './geometry.js';
import type { Layout, Terminal } from './layout.js';
import { findOpens } from './opens.js';
import { inMicrometres } from './read.js';
import type { ExtractedBridge, ExtractedOpen, Extraction, FaultTotal, LayoutPlace } from './result.js';
import { findShorts } from './shorts.js';
import type { Parasitics } from './spef.js';
import type { Weighted } from './tally.js';

const SQUARE_CENTIMETRE = (1e4 * GRID) ** 2;
const FEMTOFARAD = 1e-15;
const COMMON = { format: 1, covers: 'interconnect only' } as const;

export interface Process {
  readonly technology: Technology;
  /** Where it came from, for errors. */
  readonly file?: string;
}

/** `names` are by net. */
export function extractLayout(layout: Layout, names: readonly string[], process: Process): Omit<Extraction, 'sources'> {
  const { layers, nets, terminals } = layout;
  const { defectRadius, maxDefectRadius } = process.technology;
  const sizes = { least: 2 * defectRadius * GRID, most: 2 * maxDefectRadius * GRID };
  const shortDensities = densitiesOf(layout, process, 'shortDensity');
  const openDensities = densitiesOf(layout, process, 'openDensity');
  const broken = findOpens(layout, sizes, openDensities);
  const joined = findShorts(layout, sizes, shortDensities);
  const place = ({ layer, x, y }: Weighted): LayoutPlace => ({ layer: layers[layer].name, x: x / GRID, y: y / GRID });

  const bridges: ExtractedBridge[] = [];
  let powerShortWeight = 0;
  for (const short of joined.shorts) {
    const { first, second, weight } = short;
    const [net, other] = nets[first].supply === undefined ? [first, second] : [second, first];
    if (nets[net].supply !== undefined) powerShortWeight += weight;
    else bridges.push({ net: names[net], to: nets[other].supply ?? names[other], weight, at: place(short) });
  }
  const ports = new Set(terminals.filter(({ isPort }) => isPort).map(({ name }) => name));
  // A pin that is spelled like a port gets the suffix that it has as a fault site.
  const sinkName = ({ name, isPort }: Terminal): string =>
    isPort || !ports.has(name) ? name : freeName(name, (it) => ports.has(it) || names.includes(it));
  const opens = broken.opens.map((open): ExtractedOpen => {
    const sinks = open.sinks.map((sink) => sinkName(terminals[sink]));
    return { net: names[open.net], sinks, weight: open.weight, at: place(open), gap: inMicrometres(open.gap) };
  });
  for (const faults of [bridges, opens]) faults.sort((first, second) => second.weight - first.weight);

  const figures = layers.map(({ name }, at) => ({
    layer: name,
    shortArea: joined.areas[at] / GRID ** 2,
    shortWeight: joined.areas[at] * shortDensities[at],
    openArea: broken.areas[at] / GRID ** 2,
    openWeight: broken.areas[at] * openDensities[at],
  }));
  const summary: Extraction['summary'] = {
    ...COMMON,
    source: 'def',
    design: layout.name,
    weightUnit: 'defects per die',
    nets: new Set(terminals.map(({ net }) => net)).size,
    bridges: totalOf(bridges.filter(({ to }) => typeof to === 'string')),
    supplyShorts: totalOf(bridges.filter(({ to }) => typeof to === 'number')),
    powerShortWeight,
    opens: totalOf(opens),
    defectRadius: [defectRadius, maxDefectRadius],
    die: inMicrometres(layout.die),
    layers: figures.filter(({ shortArea, openArea }) => shortArea + openArea > 0),
  };
  return { summary, bridges, opens, warnings: [...layout.warnings, ...broken.warnings] };
}

/** Wires that run close together for long have both a large capacitance and a large critical area. */
export function extractCouplings({ file, design, nets, couplings, warnings }: Parasitics): Omit<Extraction, 'sources'> {
  if (couplings.length === 0) {
    const problem = 'there is no coupling capacitance between nets: write the SPEF with couplings kept';
    throw new InputError([problem, ...warnings].join('; '), { file });
  }
  const bridges = couplings.map(({ a, b, farads }) => ({ net: a, to: b, weight: farads / FEMTOFARAD }));
  return {
    summary: { ...COMMON, source: 'spef', design, weightUnit: 'fF', nets: nets.length, bridges: totalOf(bridges) },
    bridges,
    opens: [],
    warnings,
  };
}

function totalOf(faults: readonly { weight: number }[]): FaultTotal {
  return { count: faults.length, weight: faults.reduce((sum, { weight }) => sum + weight, 0) };
}

/** By layer, in defects to a square grid step. */
function densitiesOf(
  { layers, shapes }: Layout,
  { technology, file }: Process,
  field: 'shortDensity' | 'openDensity',
): number[] {
  const given = technology[field];
  const byName = new Map(typeof given === 'number' ? [['*', given]] : Object.entries(given));
  const names = layers.map(({ name }) => name);
  const where = file === undefined ? undefined : { file };
  for (const name of byName.keys()) {
    if (name !== '*' && !names.includes(name))
      throw new InputError(
        `field "${field}" names "${name}", which is no routing or cut layer${suggestion(name, names)}`,
        where,
      );
  }
  return layers.map(({ name, isCut }, layer) => {
    const density = byName.get(name) ?? byName.get('*');
    if (density === undefined && !(isCut && field === 'shortDensity') && shapes.layer.includes(layer))
      throw new InputError(`field "${field}" lacks layer "${name}": add it, or "*" for all other layers`, where);
    return (density ?? 0) / SQUARE_CENTIMETRE;
  });
}
