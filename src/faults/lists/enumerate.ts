// Lists for the models that give each net a fault for every combination of a few bits.

import { InputError, type SourceLocation } from '../../base/io/errors.js';
import { excerpt } from '../../base/io/lines.js';
import { type GateGraph, isNet } from '../../design/circuit/gate-graph.js';
import { FaultListBuilder } from './fault-list.js';
import type { FaultLine } from './list-file.js';
import type { NamedFaults } from './named-faults.js';
import { chooseIndices, type Sample } from './sample.js';
import type { SiteNames } from './sites.js';

/** A combination is kept in one integer. */
export const MAX_WIDTH = 30;

/** A model whose faults are each a net and a combination. A fault is named `NET TAG WORDS...`. */
export interface NetModel {
  readonly model: string;
  readonly tag: string;
  /** How the words after the tag are written, for messages. */
  readonly syntax: string;
  /** The widest net that is enumerated. */
  readonly limit: number;
  /** The bits in a combination of this net. */
  width(gate: number): number;
  /** A net's combinations are numbered from 0 up to this. */
  count(gate: number): number;
  addCases(builder: FaultListBuilder, gate: number, combination: number): void;
  words(gate: number, combination: number): string[];
  /** The inverse of `words`. */
  parse(gate: number, words: readonly string[], where?: SourceLocation): number;
}

/** The list is copied into the kernels of every thread, so it has to stay well below their 4 GB. */
const MAX_LIST_BYTES = 400e6;
const BYTES_PER_FAULT = 24;
const BYTES_PER_BIT = 4;

/** All of a model's faults or a sample, in the order of the gates. Only the chosen ones are ever built. */
export function enumerateFaults(model: NetModel, circuit: GateGraph, sites: SiteNames, sample?: Sample): NamedFaults {
  const firstIndex = new Float64Array(circuit.gateCount + 1);
  const tooWide: string[] = [];
  let bytes = 0;
  for (let gate = 0; gate < circuit.gateCount; gate++) {
    firstIndex[gate + 1] = firstIndex[gate];
    if (!isNet(circuit.kind[gate])) continue;
    if (model.width(gate) > model.limit) {
      tooWide.push(sites.name(gate));
      continue;
    }
    firstIndex[gate + 1] += model.count(gate);
    bytes += model.count(gate) * (BYTES_PER_FAULT + model.width(gate) * BYTES_PER_BIT);
  }
  const population = firstIndex[circuit.gateCount];
  if (!sample && bytes > MAX_LIST_BYTES) {
    const problem = `${population} ${model.model} faults are too many to hold in memory`;
    throw new InputError(`${problem}: lower the limit of ${model.limit}, or take a sample with --sample N`);
  }

  const indices = chooseIndices(population, sample);
  const gates = new Int32Array(indices.length);
  const combinations = new Int32Array(indices.length);
  for (let fault = 0, gate = 0; fault < indices.length; fault++) {
    while (indices[fault] >= firstIndex[gate + 1]) gate++;
    gates[fault] = gate;
    combinations[fault] = indices[fault] - firstIndex[gate];
  }
  return {
    ...buildFaults(model, sites, gates, combinations),
    ...(sample && { population }),
    ...(tooWide.length > 0 && { notEnumerated: [{ model: model.model, limit: model.limit, names: tooWide }] }),
  };
}

/** The faults that the lines name. The model's limit does not apply to them. */
export function parseNetFaults(model: NetModel, sites: SiteNames, lines: readonly FaultLine[]): NamedFaults {
  const gates = new Int32Array(lines.length);
  const combinations = new Int32Array(lines.length);
  lines.forEach(({ text, where }, fault) => {
    const [net, tag, ...words] = text.split(/\s+/);
    if (tag?.toLowerCase() !== model.tag) {
      const form = `NET ${model.tag} ${model.syntax}`;
      throw new InputError(`${excerpt(text)} is not a fault of the ${model.model} model: write "${form}"`, where);
    }
    gates[fault] = sites.net(net, where);
    if (model.width(gates[fault]) > MAX_WIDTH) {
      throw new InputError(`"${net}" is too wide for the ${model.model} model: write a conditional fault`, where);
    }
    combinations[fault] = model.parse(gates[fault], words, where);
  });
  return buildFaults(model, sites, gates, combinations);
}

/** Bit `at` of a combination, counted from the left as in a truth table. */
export function bitOf(combination: number, at: number, width: number): number {
  return (combination >> (width - 1 - at)) & 1;
}

function buildFaults(model: NetModel, sites: SiteNames, gates: Int32Array, combinations: Int32Array): NamedFaults {
  const builder = new FaultListBuilder();
  for (let fault = 0; fault < gates.length; fault++) {
    model.addCases(builder, gates[fault], combinations[fault]);
    builder.endFault();
  }
  return {
    model: model.model,
    list: builder.finish(),
    name: (fault) => [sites.name(gates[fault]), model.tag, ...model.words(gates[fault], combinations[fault])].join(' '),
  };
}
