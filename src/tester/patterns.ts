import { InputError } from '../base/io/errors.js';
import { refuseSource } from '../base/io/sources.js';
import { writeFile } from '../base/io/write.js';
import { checkChoice, checkInteger, checkPath, isNameList } from '../base/options/check.js';
import { Random } from '../base/util/random.js';
import { Bit } from '../design/circuit/gate-graph.js';
import type { ScanView } from '../design/circuit/scan-cut.js';
import { viewOf } from '../design/circuit/structure.js';
import { type LoadedCircuit, planOf, testerFor } from './circuit.js';
import { PATTERN_WRITERS } from './formats/formats.js';
import { inCircuitOrder } from './formats/given-patterns.js';
import { readPatternFile, TIMINGS } from './formats/read.js';
import { Columns, type Timing } from './protocol/columns.js';
import { FILLS, type Fill, fillFixed } from './protocol/fill.js';
import { masksOf, withMask } from './protocol/given-masks.js';
import type { Pattern, PatternSet, Procedure, SkippedPattern } from './protocol/pattern-set.js';
import type { ScanPlan, Setting } from './rules/plan.js';

/** Patterns for one circuit, with their bits in its order. No method changes the set that it is called on. */
export class Patterns implements PatternSet {
  readonly inputs: readonly string[];
  readonly outputs: readonly string[];
  readonly patterns: readonly (Pattern & { readonly procedure: Procedure })[];
  declare readonly file?: string;
  declare readonly included?: readonly string[];
  declare readonly skipped?: readonly SkippedPattern[];
  declare readonly chainTest?: readonly string[];
  readonly #circuit: LoadedCircuit;
  readonly #timing: Timing;

  /** @internal The set must be in the circuit's order. */
  constructor(
    circuit: LoadedCircuit,
    { inputs, outputs, patterns, ...origin }: PatternSet,
    timing = timingOfSet(circuit, { inputs, patterns }),
  ) {
    const value = procedureOf(viewOf(circuit), planOf(circuit), timing);
    this.inputs = inputs;
    this.outputs = outputs;
    this.patterns = patterns.map((it) =>
      Object.defineProperty({ ...it }, 'procedure', { value }),
    ) as Patterns['patterns'];
    Object.assign(this, origin);
    this.#circuit = circuit;
    this.#timing = timing;
  }

  /** From rows of `0`, `1` and `X` as in `patterns.txt`, or from a set whose bits are matched by name. */
  static from(circuit: LoadedCircuit, bits: Iterable<string> | PatternSet): Patterns {
    if (typeof bits !== 'object' || !bits)
      throw new InputError('expected a list of rows, such as ["0110"], or a pattern set');
    const rows = Symbol.iterator in bits && !('patterns' in bits) ? [...bits] : undefined;
    if (rows && !isNameList(rows)) throw new InputError('each row must be text, such as "0110"');
    if (!rows) checkPatternSet(bits);
    const patterns = rows
      ?.map((row) => row.trim().split(/\s+/))
      .map(([stimulus, response]) => ({ stimulus, ...(response && { response }) }));
    const timing = timingOfSet(circuit, patterns ? { patterns } : (bits as PatternSet));
    const columns = new Columns(viewOf(circuit), planOf(circuit), timing);
    const set = patterns ? { inputs: columns.inputs, outputs: columns.outputs, patterns } : (bits as PatternSet);
    return new Patterns(circuit, inCircuitOrder(set, columns), timing);
  }

  /** Reads a `patterns.txt`, STIL or Atalanta `.test` file. */
  static async read(circuit: LoadedCircuit, path: string): Promise<Patterns> {
    return new Patterns(circuit, readPatternFile(path, circuit));
  }

  get length(): number {
    return this.patterns.length;
  }

  [Symbol.iterator](): Iterator<Patterns['patterns'][number]> {
    return this.patterns[Symbol.iterator]();
  }

  slice(from?: number, to?: number): Patterns {
    return this.#with(this.patterns.slice(from, to));
  }

  join(...others: PatternSet[]): Patterns {
    for (const other of others) checkPatternSet(other);
    const sets = [this, ...others.map((other) => inCircuitOrder(other, this))];
    return this.#with(sets.flatMap(({ patterns }) => patterns));
  }

  /** Gives each `X` that the tester can set a value, and each pattern its response. What was not compared stays so. */
  fill(kind: Fill = 'random', seed = 1): Patterns {
    checkChoice('the fill', kind, FILLS);
    checkInteger('the seed', seed, 0);
    const tester = testerFor(this.#circuit, this.#timing);
    const random = new Random(seed);
    const cubes = tester.columns.vectors(this);
    const masks = masksOf(tester, this, cubes);
    const vectors = cubes.map((cube) =>
      kind === 'random' ? cube.map((bit) => (bit === Bit.Unknown ? random.below(2) : bit)) : fillFixed(cube, kind),
    );
    const responses = tester.responses(vectors);
    return this.#with(
      vectors.map((vector, at) => ({
        stimulus: tester.columns.stimulus(vector),
        response: withMask(responses[at], masks?.[at]),
      })),
    );
  }

  /** Writes the format of `patterns.txt`, or Atalanta's if the path ends in `.test`. */
  async write(path: string): Promise<void> {
    checkPath('the pattern file', path);
    if (/\.(stil|v)$/i.test(path)) throw new InputError('STIL and testbenches come from writeResults', { file: path });
    refuseSource(
      path,
      [this.file ?? [], this.included ?? []].flat(),
      'these patterns were read from this file: choose another',
    );
    writeFile(
      path,
      PATTERN_WRITERS[/\.test$/i.test(path) ? 'atalanta' : 'plain'].format(this, `Patterns for ${this.#circuit.name}`),
    );
  }

  #with(patterns: readonly Pattern[]): Patterns {
    return new Patterns(this.#circuit, { ...this, patterns }, this.#timing);
  }
}

export function checkPatternSet(set: unknown): void {
  const { inputs, outputs, patterns } = (set ?? {}) as PatternSet;
  if ([inputs, outputs, patterns].every(Array.isArray) && patterns.every((it) => typeof it?.stimulus === 'string'))
    return;
  throw new InputError('patterns must be a pattern set, as from readPatterns (which must be awaited) or atpg');
}

/** The width tells the cycles. With chains, a launch by shifting shows in the first cycle's scan enables. */
export function timingOfSet(
  circuit: LoadedCircuit,
  { inputs, patterns }: Pick<PatternSet, 'patterns'> & Partial<PatternSet>,
): Timing {
  const [view, plan] = [viewOf(circuit), planOf(circuit)];
  const width = inputs?.length ?? patterns[0]?.stimulus.length;
  const timing = TIMINGS.find((it) => new Columns(view, plan, it).inputs.length === width) ?? {};
  const shifts = ({ input, value }: Setting): boolean => patterns[0]?.stimulus[input] === `${value}`;
  return timing.launch && plan.scanEnables.length > 0 && plan.scanEnables.every(shifts) ? { launch: 'shift' } : timing;
}

function procedureOf({ design }: ScanView, { chains, clocks }: ScanPlan, { launch }: Timing): Procedure {
  const pulses = chains.length > 0 ? clocks.map(({ input }) => design.netNames[design.inputs[input]]) : [];
  const last = { pulses, strobe: true, timing: launch ? 'at-speed' : 'slow' } as const;
  return { cycles: launch ? [{ pulses, strobe: false, timing: 'slow' }, last] : [last] };
}
