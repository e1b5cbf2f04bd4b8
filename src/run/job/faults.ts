import { InputError } from '../../base/io/errors.js';
import { readText } from '../../base/io/read.js';
import { CellNetworks } from '../../design/cells/cell-networks.js';
import { readSpice } from '../../design/cells/spice.js';
import { DEFAULT_TECHNOLOGY, parseTechnology, withSupply } from '../../design/cells/technology.js';
import type { ScanView } from '../../design/circuit/scan-cut.js';
import { CATALOG, type ModelContext, type ModelName, modelOfLine } from '../../faults/catalog.js';
import { joinFaults } from '../../faults/lists/combine.js';
import { type FaultLine, readFaultLines } from '../../faults/lists/list-file.js';
import type { NamedFaults } from '../../faults/lists/named-faults.js';
import { type PlacedCell, placedCells } from '../../faults/lists/placed-cells.js';
import { SiteNames } from '../../faults/lists/sites.js';
import { readCapacitances } from '../../faults/models/stuck-open/capacitances.js';
import type { Summary } from '../../report/result.js';
import type { Timing } from '../../tester/protocol/columns.js';
import type { FaultOptions } from './options.js';
import { checkFaultOptions, faultFilesOf, modelsOf } from './validate.js';

/** The faults that a run works on. For each model: those listed in its file, in that order, or else its own. */
export function selectFaults(view: ScanView, options: FaultOptions, twoThresholds = false): NamedFaults {
  checkFaultOptions(options);
  if (!twoThresholds && 'twoThresholds' in options && options.twoThresholds)
    throw new InputError('two thresholds are only for atpg and simulate');
  const context = { ...modelContext(view, options), twoThresholds };
  const lists = readLists(options, context.sites);
  const faults = joinFaults(
    modelsOf(options).map((model) => {
      const lines = lists.get(model);
      return lines ? parseList(model, context, lines) : CATALOG[model].own(context);
    }),
  );
  if (faults.list.faultCount > 0) return withWeightedLists(faults);
  // A run on nothing would report full coverage.
  const limit = faults.notEnumerated?.[0].limit;
  const cause = limit !== undefined ? ` within the limit of ${limit}` : context.feedback ? '' : ' without feedback';
  throw new InputError(`there are no ${faults.model} faults${cause} to work on`, { file: view.design.file });
}

/** The engine sees only lists, and orders its work by their weights. */
function withWeightedLists(faults: NamedFaults): NamedFaults {
  const { list, listWithDoubts, weights } = faults;
  if (!weights) return faults;
  return { ...faults, list: { ...list, weights }, listWithDoubts: listWithDoubts && { ...listWithDoubts, weights } };
}

/** The options must have been checked. */
export function timingOf(options: FaultOptions): Timing {
  const { launch = 'capture', steadyInputs = false, robust } = options;
  return CATALOG[modelsOf(options)[0]].isTwoCycle ? { launch, steadyInputs, ...(robust && { robust }) } : {};
}

export function modelContext(view: ScanView, options: FaultOptions): ModelContext {
  const { maxFanin = 12, coneInputs = 4, maxFanout = 6, bridgeKind = 'four-way', feedback = true, seed = 1 } = options;
  const sample = options.sample === undefined ? undefined : { size: options.sample, seed };
  const sites = new SiteNames(view);
  const { spice = [], tech, vdd, resistances, robust = false, onWarning } = options;
  const nominal = tech === undefined ? DEFAULT_TECHNOLOGY : parseTechnology(readText(tech), tech);
  const technology = vdd === undefined ? nominal : withSupply(nominal, vdd);
  const networks = new CellNetworks(
    readSpice([spice].flat().map((file) => ({ text: readText(file), file }))),
    technology,
  );
  const isDescribed = ({ type }: PlacedCell): boolean => networks.subcircuits.has(type.name.toLowerCase());
  if (spice.length > 0 && ![...placedCells(view.circuit, sites)].some(isDescribed))
    onWarning?.(`${[spice].flat().join(', ')}: no subcircuit is named like a cell of the design, so none is used`);
  const capacitances =
    options.capacitances === undefined ? undefined : readCapacitances(options.capacitances, sites, onWarning);
  const electrical = { technology, networks, robust, capacitances, resistances, onWarning };
  return { circuit: view.circuit, sites, sample, maxFanin, coneInputs, maxFanout, bridgeKind, feedback, ...electrical };
}

/** Reads lines as one model's faults. Says so if they are another's, since a forgotten `--model` is the usual cause. */
export function parseList(model: ModelName, context: ModelContext, lines: readonly FaultLine[]): NamedFaults {
  try {
    return CATALOG[model].listed(context, lines);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    const line = lines.find(({ where }) => where?.line === error.line);
    const written = line && otherModelOf(line.text, model, context.sites);
    if (!written) throw error;
    const problem = `this is written as a fault of the ${written} model, not ${model}: give --model ${written}`;
    throw new InputError(problem, line.where);
  }
}

function otherModelOf(text: string, model: ModelName, sites: SiteNames): ModelName | undefined {
  const written = modelOfLine(text);
  if (written === model) return undefined;
  // Both bridge models take bare pairs, and shorts to a supply, which are written like stuck-at faults.
  if (model.endsWith('bridge')) return written === 'stuck-at' ? undefined : written;
  if (written || model !== 'stuck-at') return written;
  // The lines of an extracted list show no model by their form alone.
  return isBarePair(text, sites) || /^\S+\s+sa[01]\s+[\d.]/i.test(text) ? 'bridge' : undefined;
}

/** Two nets, and perhaps a weight. */
export function isBarePair(text: string, sites: SiteNames): boolean {
  const [, ...nets] = /^(\S+)\s+(\S+)(?:\s+[\d.][\d.e+-]*)?$/i.exec(text) ?? [];
  return nets.length > 0 && nets.every((net) => sites.has(net));
}

function readLists(options: FaultOptions, sites: SiteNames): Map<ModelName, FaultLine[]> {
  const lists = new Map<ModelName, FaultLine[]>();
  for (const { model: named, file } of faultFilesOf(options)) {
    const lines = readFaultLines(file, sites);
    const own = new Map<ModelName, FaultLine[]>();
    let usual = named;
    for (const line of lines) {
      if (line.model === undefined) usual ??= ownerOf(line, modelsOf(options));
      const model = line.model === undefined ? usual : modelsOf(options).find((it) => it === line.model?.toLowerCase());
      if (!model) throw new InputError(`this row's model, ${line.model}, is not among those of --model`, line.where);
      if (lists.has(model)) throw new InputError(`the ${model} model has a fault list already`, { file });
      if (!own.get(model)?.push(line)) own.set(model, [line]);
    }
    for (const [model, its] of own) lists.set(model, its);
  }
  return lists;
}

/** The model that a file without one is for, by its first line. */
function ownerOf({ text, where }: FaultLine, models: readonly ModelName[]): ModelName {
  if (models.length === 1) return models[0];
  const written = modelOfLine(text) ?? 'bridge';
  if (models.includes(written)) return written;
  // A short to a supply is written like a stuck-at fault.
  const bridges = models.find((model) => model === 'bridge' || model === 'resistive-bridge');
  if (bridges && (written === 'bridge' || written === 'stuck-at')) return bridges;
  throw new InputError(`cannot tell which of ${models.join(', ')} this list is for: give it as MODEL=FILE`, where);
}

/** The options that were given to choose faults, for the summary. */
export function faultSettings(options: FaultOptions): Summary['settings'] {
  const { sample, maxFanin, coneInputs, maxFanout, bridgeKind, feedback, vdd, openConfidence } = options;
  const all = Object.entries({
    sample,
    maxFanin,
    coneInputs,
    maxFanout,
    bridgeKind,
    feedback,
    vdd,
    yield: options.yield,
    openConfidence,
    ...timingOf(options),
  });
  return Object.fromEntries(all.flatMap(([name, value]) => (value === undefined ? [] : [[name, value]])));
}
