// From a run's options to its faults: reads the lists, asks the models, and draws the sample.

import { InputError } from '../base/io/errors.js';
import { excerpt } from '../base/io/lines.js';
import { checkInteger } from '../base/options/check.js';
import { withDefaults } from '../base/options/row.js';
import type { ScanView } from '../design/circuit/scan-cut.js';
import { Structure } from '../design/circuit/structure.js';
import { chosenModels, DEFAULT_MODEL, knownModels } from './catalog.js';
import { buildFaults, type Selected } from './lists/build.js';
import { checkMostResolve, leftOut, type Weighed } from './lists/defect.js';
import { type FaultLine, readFaultLines } from './lists/list-file.js';
import type { NamedFaults } from './lists/named-faults.js';
import { drawSample } from './lists/sample.js';
import { SiteNames } from './lists/sites.js';
import { each, type FaultModel, type Indexed, isIndexed, type ModelContext } from './model.js';
import { type FaultChoices, faultFilesOf, isFaultSet, LIST, type ListedFaults } from './options.js';

/** For each model: the faults that are listed for it, in that order, or else its own. The options must have been checked. */
export function selectFaults(view: ScanView, options: FaultChoices, lines?: readonly FaultLine[]): NamedFaults {
  if (isFaultSet(options.faults)) return listFor(options.faults, view);
  const sites = new SiteNames(view);
  const [models, known] = [chosenModels(options), knownModels(options)];
  const sources = lines
    ? [{ lines }]
    : faultFilesOf(options).map((it) => ({
        ...it,
        lines: readFaultLines(it.file, sites, (it.model ?? models[0].name) === 'transition'),
      }));
  const lists = linesByModel(sources, models, known, sites);
  const faults = buildFaults(models.map((model) => selectOf(model, view, sites, options, lists.get(model))));
  if (faults.list.faultCount > 0) return faults;
  // A run on nothing would report full coverage.
  const limit = faults.parts.flatMap(({ context }) => context.notEnumerated)[0]?.limit;
  const cause =
    limit !== undefined ? ` within the limit of ${limit}` : options.feedback === false ? ' without feedback' : '';
  throw new InputError(`there are no ${faults.model} faults${cause} to work on`, { file: view.design.file });
}

export function listFor({ [LIST]: faults }: ListedFaults, view: ScanView): NamedFaults {
  if (faults.parts[0].context.graph !== view.circuit) throw new InputError('these faults belong to another circuit');
  if (faults.list.faultCount === 0) throw new InputError('the set of faults is empty');
  return faults;
}

export function contextFor(
  model: FaultModel,
  view: ScanView,
  options: FaultChoices = {},
  isListed = true,
  sites = new SiteNames(view),
): ModelContext {
  const { sample, seed = 1, onWarning } = options;
  const context = {
    circuit: new Structure(view),
    options: withDefaults(model.options ?? {}, options),
    warn: (message: string): void => onWarning?.(message),
    graph: view.circuit,
    sites,
    sample: sample === undefined ? undefined : { size: sample, seed },
    isListed,
    notEnumerated: [],
  };
  return { ...context, state: model.prepare?.(context) };
}

export function selectOf(
  model: FaultModel,
  view: ScanView,
  sites: SiteNames,
  options: FaultChoices,
  lines?: readonly FaultLine[],
): Selected {
  const context = contextFor(model, view, options, lines !== undefined, sites);
  const found = lines?.flatMap((line) => parseLine(model, context, line, options)) ?? model.enumerate(context);
  const all = isIndexed(found) ? found : [...found];
  const weighed = (faults: Indexed<unknown>): Weighed[] =>
    model.weigh ? Array.from(each(faults), (it) => model.weigh?.(it, context) ?? {}) : [];
  if (lines) checkMostResolve(weighed(all));
  if (model.select) return { model, context, selection: model.select(all, context) };
  const drawn = drawSample(all, context.sample);
  return {
    model,
    context,
    selection: { ...drawn, ...(context.sample && leftOut(weighed(all), weighed(drawn.faults))) },
  };
}

/** Says so if the line is another model's, since a forgotten `--model` is the usual cause. */
function parseLine(model: FaultModel, context: ModelContext, line: FaultLine, options: FaultChoices): unknown {
  const { text, where } = line;
  try {
    if (model.isPlugin && !model.matches(text))
      throw new InputError(`${excerpt(text)} is not a fault of the ${model.name} model`);
    return model.parse(text, context, line);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    const isOwn = model.matches(text) || model.accepts?.(text, context.sites);
    const written = isOwn ? undefined : modelOfLine(text, knownModels(options), context.sites);
    // A form that shows no model is a hint only where none was chosen.
    const other = written && (written.matches(text) || model === DEFAULT_MODEL) && written.name;
    if (other)
      throw new InputError(
        `this is written as a fault of the ${other} model, not ${model.name}: give --model ${other}`,
        where,
      );
    throw error.file === undefined ? new InputError(error.message, where) : error;
  }
}

/** The model that a line is written for, or else the first that can read it. A user's model comes before a built-in one. */
export function modelOfLine(text: string, models: readonly FaultModel[], sites: SiteNames): FaultModel | undefined {
  const matching = models.filter((model) => model.matches(text));
  const own = matching.find(({ isPlugin }) => isPlugin);
  return own ?? matching[0] ?? models.find((model) => model.accepts?.(text, sites));
}

function linesByModel(
  sources: readonly { model?: string; file?: string; lines: readonly FaultLine[] }[],
  models: readonly FaultModel[],
  known: readonly FaultModel[],
  sites: SiteNames,
): Map<FaultModel, FaultLine[]> {
  /** A list that names no model goes by its first line. */
  function ownerOf({ text, where }: FaultLine): FaultModel {
    // An extracted line may name nets that the netlist lacks, and then nothing accepts it.
    const owner =
      models.length === 1
        ? models[0]
        : (modelOfLine(text, models, sites) ??
          (modelOfLine(text, known, sites) ? undefined : models.find((it) => it.accepts)));
    if (owner) return owner;
    throw new InputError(
      `cannot tell which of ${models.map(({ name }) => name).join(', ')} this list is for: give it as MODEL=FILE`,
      where,
    );
  }
  const named = (name?: string): FaultModel | undefined => models.find((it) => it.name === name?.toLowerCase());
  const lists = new Map<FaultModel, FaultLine[]>();
  for (const { model: given, file = '', lines } of sources) {
    const own = new Map<FaultModel, FaultLine[]>();
    let usual = named(given);
    for (const line of lines) {
      if (line.model === undefined) usual ??= ownerOf(line);
      const model = line.model === undefined ? usual : named(line.model);
      if (!model) throw new InputError(`this row's model, ${line.model}, is not among those of --model`, line.where);
      if (lists.has(model)) throw new InputError(`the ${model.name} model has a fault list already`, { file });
      if (!own.get(model)?.push(line)) own.set(model, [line]);
    }
    for (const [model, its] of own) lists.set(model, its);
  }
  return lists;
}

/** The `detect` of a run: as given, or what a model calls for. */
export function requiredDetections({ parts }: NamedFaults, detect?: number): number | undefined {
  const asked = parts.flatMap(({ model, faults, context }) => {
    const count = model.detections?.(faults, context);
    if (count !== undefined) checkInteger(`the detections of the ${model.name} model`, count, 1, MOST_DETECTIONS);
    return count ?? [];
  });
  return detect ?? (asked.length > 0 ? Math.max(...asked) : undefined);
}

export const MOST_DETECTIONS = 1000;
