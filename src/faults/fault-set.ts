import { resolve } from 'node:path';
import { InputError } from '../base/io/errors.js';
import { checkInteger, checkOptions, checkPath, isNameList } from '../base/options/check.js';
import { inputFiles } from '../base/options/row.js';
import type { ScanView } from '../design/circuit/scan-cut.js';
import { viewOf } from '../design/circuit/structure.js';
import { chosenModels, knownModels, modelRows, pluginsOf } from './catalog.js';
import type { FaultRecord, FaultTable } from './fault-record.js';
import { buildFaults, type Selected } from './lists/build.js';
import type { FaultLine } from './lists/list-file.js';
import type { NamedFaults } from './lists/named-faults.js';
import { chooseIndices } from './lists/sample.js';
import { SiteNames } from './lists/sites.js';
import { picked } from './model.js';
import { checkModels, FAULT_ROWS, type FaultChoices, faultFilesOf, isFaultSet, LIST } from './options.js';
import { modelOfLine, selectFaults } from './select.js';

export type FaultSetOptions = Omit<FaultChoices, 'faults'>;

export interface Fault extends FaultRecord {
  readonly name: string;
  /** A plug-in's columns. */
  readonly [column: string]: unknown;
}

/** Faults of one circuit, in order. Those in a run's result have its verdicts, and any others are `undetected`. */
export class FaultSet implements FaultTable {
  readonly length: number;
  /** @internal */
  readonly [LIST]: NamedFaults;
  /** The files that it was read from. */
  readonly sources: readonly string[];
  readonly #record: (index: number) => FaultRecord;

  /** @internal */
  constructor(faults: NamedFaults, sources: readonly string[] = [], record?: (index: number) => FaultRecord) {
    this.length = faults.list.faultCount;
    this[LIST] = faults;
    this.sources = sources;
    this.#record =
      record ?? ((index) => ({ fault: faults.name(index), status: 'undetected', reason: '', class: 'ND' }));
  }

  /** All that the models enumerate, or a sample. */
  static of(
    circuit: { readonly name: string },
    model?: FaultChoices['model'],
    options: FaultSetOptions = {},
  ): FaultSet {
    return FaultSet.#select(viewOf(circuit), { ...options, model: model ?? options.model });
  }

  /** From a fault list, as `faults` takes it. */
  static read(circuit: { readonly name: string }, path: string, options: FaultSetOptions = {}): FaultSet {
    checkPath('the fault list', path);
    return FaultSet.#select(viewOf(circuit), { ...options, faults: path });
  }

  /** From the lines of a list. Without `model`, each line's form tells its model, and the faults are grouped by model. */
  static from(circuit: { readonly name: string }, lines: Iterable<string>, options: FaultSetOptions = {}): FaultSet {
    const view = viewOf(circuit);
    const texts = typeof lines === 'object' && lines ? [...lines] : undefined;
    if (!isNameList(texts) || texts.length === 0)
      throw new InputError('expected a list of faults, such as ["n12 sa0"]');
    const [models, sites] = [
      options.model === undefined ? knownModels(options) : chosenModels(options),
      new SiteNames(view),
    ];
    const listed = texts.map((line, at) => {
      const text = line.trim();
      return {
        text,
        where: { file: 'faults', line: at + 1 },
        model: (modelOfLine(text, models, sites) ?? models[0]).name,
      };
    });
    const model = [...new Set(listed.map((line) => line.model))];
    return FaultSet.#select(view, { ...options, plugins: pluginsOf(options), model }, listed);
  }

  static #select(view: ScanView, options: FaultChoices, lines?: readonly FaultLine[]): FaultSet {
    const rows = { ...FAULT_ROWS, ...modelRows(knownModels(options), 'simulate') };
    checkOptions(rows, options);
    checkModels(options);
    const files = [...faultFilesOf(options), ...inputFiles(rows, options)].map(({ file }) => resolve(file));
    return new FaultSet(selectFaults(view, options, lines), files);
  }

  readonly get = (index: number): Fault => {
    if (!(Number.isInteger(index) && index >= 0 && index < this.length))
      throw new RangeError(`no fault ${index} in a table of ${this.length}`);
    const record = this.#record(index);
    return Object.defineProperty(record, 'name', { value: record.fault }) as Fault;
  };

  *[Symbol.iterator](): Iterator<Fault> {
    for (let index = 0; index < this.length; index++) yield this.get(index);
  }

  filter(keeps: (fault: Fault, index: number) => unknown): FaultSet {
    return this.#subset([...chooseIndices(this.length)].filter((index) => keeps(this.get(index), index)));
  }

  /** Drawn without replacement, in the set's order. */
  sample(size: number, seed = 1): FaultSet {
    checkInteger('the size of a sample', size, 1);
    checkInteger('the seed', seed, 0);
    return this.#subset([...chooseIndices(this.length, { size, seed })]);
  }

  /** The faults of all the sets, each once, and grouped by model. */
  join(...others: FaultSet[]): FaultSet {
    const groups = new Map<
      string,
      Selected & { names: Set<string>; faults: unknown[]; records: (() => FaultRecord)[] }
    >();
    for (const set of [this, ...others]) {
      if (!isFaultSet(set)) throw new InputError('join takes each FaultSet as an argument of its own');
      if (set[LIST].parts[0].context.graph !== this[LIST].parts[0].context.graph)
        throw new InputError('only sets of faults of one circuit can be joined');
      for (const { model, context, faults, from, to } of set[LIST].parts) {
        const own: unknown[] = [];
        const group = groups.get(model.name) ?? {
          model,
          context,
          selection: { faults: own },
          faults: own,
          names: new Set<string>(),
          records: [],
        };
        groups.set(model.name, group);
        if (JSON.stringify(group.context.options) !== JSON.stringify(context.options))
          throw new InputError(`these ${model.name} faults were made with different options`);
        for (let index = from; index < to; index++) {
          const name = set[LIST].name(index);
          if (group.names.has(name)) continue;
          group.names.add(name);
          group.faults.push(faults.at(index - from));
          group.records.push(() => set.#record(index));
        }
      }
    }
    const records = [...groups.values()].flatMap((it) => it.records);
    const sources = [this, ...others].flatMap((it) => it.sources);
    return new FaultSet(buildFaults([...groups.values()]), sources, (index) => records[index]());
  }

  #subset(indices: readonly number[]): FaultSet {
    const parts = this[LIST].parts.map(({ model, context, faults, from, to }) => {
      const own = indices.filter((index) => index >= from && index < to).map((index) => index - from);
      return { model, context, selection: { faults: picked(faults, own) } };
    });
    const filled = parts.filter(({ selection }) => selection.faults.length > 0);
    return new FaultSet(buildFaults(filled.length > 0 ? filled : parts), this.sources, (index) =>
      this.#record(indices[index]),
    );
  }
}
