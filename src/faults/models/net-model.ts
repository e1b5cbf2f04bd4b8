// What the models share that give each net a fault for every combination of a few bits, written `NET TAG WORDS...`.

import { InputError } from '../../base/io/errors.js';
import { excerpt } from '../../base/io/lines.js';
import { firstWhere } from '../../base/util/arrays.js';
import { isNet } from '../../design/circuit/gate-graph.js';
import { type CaseBuilder, type Indexed, indexed, type ModelContext } from '../model.js';

/** A combination is kept in one integer. */
export const MAX_WIDTH = 30;

/** The commands that enumerate faults. */
export const LISTING = ['atpg', 'compact', 'simulate', 'untestable'] as const;

/** The state of such a model. */
export interface Combinations {
  /** The widest net that is enumerated, and the flag that says so. */
  readonly limit: number;
  readonly option: string;
  /** The bits in a combination of this net. */
  width(gate: number): number;
  /** A net's combinations are numbered from 0 up to this. */
  count(gate: number): number;
  addCases(builder: CaseBuilder, gate: number, combination: number): void;
  words(gate: number, combination: number): string[];
  /** The inverse of `words`. */
  parse(gate: number, words: readonly string[]): number;
}

export interface NetFault {
  readonly gate: number;
  readonly combination: number;
}

type Context = Omit<ModelContext<unknown, Combinations>, 'options'>;

/** The list is copied into the kernels of every thread, so it has to stay well below their 4 GB. */
const MAX_LIST_BYTES = 400e6;
const BYTES_PER_FAULT = 24;
const BYTES_PER_BIT = 4;

/** `syntax` is how the words after the tag are written, for messages. */
export function netHooks(
  model: string,
  tag: string,
  syntax: string,
): {
  enumerate(context: Context): Indexed<NetFault>;
  parse(line: string, context: Context): NetFault;
  format(fault: NetFault, context: Context): string;
  cases(fault: NetFault, builder: CaseBuilder, context: Context): void;
} {
  return {
    enumerate: (context) => enumerate(model, context),
    parse(line, { sites, state }): NetFault {
      const [net, given, ...words] = line.split(/\s+/);
      if (given?.toLowerCase() !== tag)
        throw new InputError(`${excerpt(line)} is not a fault of the ${model} model: write "NET ${tag} ${syntax}"`);
      const gate = sites.net(net);
      if (state.width(gate) > MAX_WIDTH)
        throw new InputError(`"${net}" is too wide for the ${model} model: write a conditional fault`);
      return { gate, combination: state.parse(gate, words) };
    },
    format: ({ gate, combination }, { sites, state }) =>
      [sites.name(gate), tag, ...state.words(gate, combination)].join(' '),
    cases: ({ gate, combination }, builder, { state }) => state.addCases(builder, gate, combination),
  };
}

function enumerate(model: string, { graph, sites, sample, state, notEnumerated }: Context): Indexed<NetFault> {
  const { limit, option } = state;
  const firstIndex = new Float64Array(graph.gateCount + 1);
  const nets: string[] = [];
  let bytes = 0;
  for (let gate = 0; gate < graph.gateCount; gate++) {
    firstIndex[gate + 1] = firstIndex[gate];
    if (!isNet(graph.kind[gate])) continue;
    if (state.width(gate) > limit) {
      nets.push(sites.name(gate));
      continue;
    }
    firstIndex[gate + 1] += state.count(gate);
    bytes += state.count(gate) * (BYTES_PER_FAULT + state.width(gate) * BYTES_PER_BIT);
  }
  const population = firstIndex[graph.gateCount];
  if (!sample && bytes > MAX_LIST_BYTES) {
    const problem = `${population} ${model} faults are too many to hold in memory`;
    throw new InputError(`${problem}: lower the limit of ${limit}, or take a sample with --sample N`);
  }
  if (nets.length > 0) notEnumerated.push({ limit, option, nets });
  return indexed(population, (index) => {
    const gate = firstWhere(0, graph.gateCount - 1, (it) => index < firstIndex[it + 1]);
    return { gate, combination: index - firstIndex[gate] };
  });
}

/** Bit `at` of a combination, counted from the left as in a truth table. */
export function bitOf(combination: number, at: number, width: number): number {
  return (combination >> (width - 1 - at)) & 1;
}
