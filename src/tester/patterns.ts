import { InputError } from '../base/io/errors.js';
import { refuseSource } from '../base/io/sources.js';
import { writeFile } from '../base/io/write.js';
import { checkChoice, checkInteger, checkPath, isNameList } from '../base/options/check.js';
import { Random } from '../base/util/random.js';
import { Bit } from '../design/circuit/gate-graph.js';
import { viewOf } from '../design/circuit/structure.js';
import { type LoadedCircuit, planOf, testerFor } from './circuit.js';
import { PATTERN_WRITERS } from './formats/formats.js';
import { inCircuitOrder } from './formats/given-patterns.js';
import { readPatternFile } from './formats/read.js';
import { chainLoads } from './power/activity.js';
import { type PatternParts, pulsedInputs, type Timing } from './protocol/columns.js';
import { FILLS, type Fill, fillFixed } from './protocol/fill.js';
import { GivenSet } from './protocol/given.js';
import { patternsOf } from './protocol/given-masks.js';
import type { Pattern, PatternSet, Procedure, SkippedPattern } from './protocol/pattern-set.js';
import { columnsFor, joinParts, joinPortions, trimmed } from './protocol/procedures.js';

/** Patterns for one circuit, with their bits in its order. No method changes the set that it is called on. */
export class Patterns implements PatternSet {
  readonly inputs: readonly string[];
  readonly outputs: readonly string[];
  readonly patterns: readonly (Pattern & { readonly procedure: Procedure })[];
  declare readonly file?: string;
  declare readonly included?: readonly string[];
  declare readonly skipped?: readonly SkippedPattern[];
  declare readonly chainTest?: readonly string[];
  declare readonly template?: PatternSet['template'];
  declare readonly carriedOver?: PatternSet['carriedOver'];
  readonly #circuit: LoadedCircuit;
  readonly #isAtSpeed: boolean;

  /** @internal The set must be in the circuit's order. */
  constructor(
    circuit: LoadedCircuit,
    { inputs, outputs, patterns, template, ...origin }: PatternSet,
    isAtSpeed?: boolean,
  ) {
    const [view, plan] = [viewOf(circuit), planOf(circuit)];
    const { columns } = columnsFor(view, plan, inputs);
    const names = pulsedInputs(plan).map(({ input }) => circuit.inputs[input]);
    // A file does not say at what speed it is meant to run. One in which most patterns have several cycles is a delay test.
    const partsOf = ({ stimulus }: Pattern, least = 1): PatternParts => trimmed(columns.split(stimulus), least);
    this.#isAtSpeed =
      isAtSpeed ??
      (columns.cycleCount > 1 && patterns.filter((it) => partsOf(it).cycles.length > 1).length * 2 >= patterns.length);
    const procedureOf = (pattern: Pattern): Procedure => ({
      cycles: partsOf(pattern, this.#isAtSpeed ? 2 : 1).cycles.map(({ pulses }, at, { length }) => ({
        pulses: names.filter((_, pulse) => pulses[pulse] === '1'),
        strobe: at === length - 1,
        timing: this.#isAtSpeed && at === length - 1 ? 'at-speed' : 'slow',
      })),
    });
    this.inputs = inputs;
    this.outputs = outputs;
    this.patterns = patterns.map((it) =>
      Object.defineProperty({ ...it }, 'procedure', { get: () => procedureOf(it) }),
    ) as Patterns['patterns'];
    Object.assign(this, origin);
    Object.defineProperty(this, 'template', { value: template });
    this.#circuit = circuit;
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
    const { columns } = columnsFor(
      viewOf(circuit),
      planOf(circuit),
      patterns ? (patterns[0]?.stimulus.length ?? 0) : (bits as PatternSet).inputs,
    );
    const set = patterns ? { inputs: columns.inputs, outputs: columns.outputs, patterns } : (bits as PatternSet);
    return new Patterns(circuit, inCircuitOrder(set, columns));
  }

  /** Reads a `patterns.txt`, STIL, or the patterns of Atalanta, Tessent or FAN_ATPG. */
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
    const [view, plan] = [viewOf(this.#circuit), planOf(this.#circuit)];
    const rows = [this, ...others.map((other) => Patterns.from(this.#circuit, other))].flatMap(
      ({ inputs, patterns }) => {
        const { columns } = columnsFor(view, plan, inputs);
        return patterns.map(({ stimulus, ...rest }) => ({ ...rest, parts: columns.split(stimulus) }));
      },
    );
    const shapes = new Set(rows.map(({ parts }) => `${parts.cycles.length} ${parts.shiftedIn.length}`));
    if (plan.chains.length === 0 && shapes.size > 1)
      throw new InputError('without scan chains, only sets of one procedure can be joined');
    return new Patterns(
      this.#circuit,
      { ...this, template: this.template, ...joinParts(view, plan, {}, rows) },
      this.#isAtSpeed,
    );
  }

  /** Gives each `X` that the tester can set a value, and each pattern its response. What was not compared stays so. */
  fill(kind: Fill = 'random', seed = 1): Patterns {
    checkChoice('the fill', kind, FILLS);
    checkInteger('the seed', seed, 0);
    const random = new Random(seed);
    const portions = new GivenSet(
      testerFor(this.#circuit, this.#isAtSpeed ? timingOfSet(this.#circuit, this) : {}),
      this,
    ).portions.map(({ tester, vectors: cubes, masks, places }) => {
      const loads = chainLoads(tester);
      const vectors = cubes.map((cube) =>
        kind === 'random'
          ? cube.map((bit) => (bit === Bit.Unknown ? random.below(2) : bit))
          : fillFixed(cube, kind, loads),
      );
      return { tester, places, patterns: patternsOf(tester, vectors, masks) };
    });
    return new Patterns(
      this.#circuit,
      { ...this, template: this.template, ...joinPortions(portions) },
      this.#isAtSpeed,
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
    return new Patterns(this.#circuit, { ...this, template: this.template, patterns }, this.#isAtSpeed);
  }
}

export function checkPatternSet(set: unknown): void {
  const { inputs, outputs, patterns } = (set ?? {}) as PatternSet;
  if ([inputs, outputs, patterns].every(Array.isArray) && patterns.every((it) => typeof it?.stimulus === 'string'))
    return;
  throw new InputError('patterns must be a pattern set, as from readPatterns (which must be awaited) or atpg');
}

/** The timing of a delay test that a set of two or more cycles fits. */
export function timingOfSet(circuit: LoadedCircuit, { inputs }: PatternSet): Timing {
  return { launch: columnsFor(viewOf(circuit), planOf(circuit), inputs).timing.launch ?? 'capture' };
}
