// Reads what timing constraints say about a test at speed. Commands are interpreted as data, and none is executed.

import { InputError, type SourceLocation } from '../../base/io/errors.js';
import { excerpt } from '../../base/io/lines.js';
import { matchesWildcard } from '../../base/util/wildcard.js';
import type { ScanView } from '../../design/circuit/scan-cut.js';
import type { Setting } from '../../design/clocking/settings.js';
import { type DesignObject, DesignObjects, type ObjectKind } from './objects.js';
import { type Command, parseTcl, splitList, type Word } from './tcl.js';

/** Times are in nanoseconds. */
export interface SdcClock {
  readonly name: string;
  readonly period: number;
  /** When it rises and falls, as shares of the period. */
  readonly edges: readonly number[];
  readonly inputs: readonly number[];
  readonly where: SourceLocation;
}

/** Paths that need not settle within one period. A list that is absent stands for all. */
export interface SdcPaths {
  readonly from?: readonly DesignObject[];
  readonly through: readonly (readonly DesignObject[])[];
  readonly to?: readonly DesignObject[];
  /** From `set_max_delay`, which makes an exception only of what is longer than a period. */
  readonly delay?: number;
}

export interface Constraints {
  readonly file: string;
  readonly clocks: SdcClock[];
  /** For each `set_clock_groups`: its groups of clock names. */
  readonly groups: string[][][];
  readonly cases: (Setting & { readonly where: SourceLocation })[];
  readonly paths: SdcPaths[];
  /** Each port that has an input or an output delay. */
  readonly delays: { readonly port: DesignObject; readonly clock?: string; readonly delay: number }[];
}

type Value = string | readonly (string | DesignObject)[];

/** These change delays or design rules, but not which paths are timed against which edge. */
const HARMLESS =
  /^(current_design|group_path|puts|echo|create_voltage_area|set_(operating_conditions|ideal_\w+|load|drive|driving_cell|fanout_load|port_fanout_number|resistance|input_transition|wire_load_\w+|(max|min)_(area|fanout|capacitance|transition|\w+_power|pulse_width|porosity)|min_delay|clock_(uncertainty|latency|transition|gating_check)|propagated_clock|timing_derate|dont_\w+|size_only|fix_\w+|max_time_borrow|voltage|level_shifter_\w+|critical_range|app_var))$/;
const GETTER = /^get_(port|pin|cell|net|clock)s?$/;
const SWITCHES =
  /^-(setup|hold|start|end|rise|fall|add|add_delay|min|max|quiet|hier|hierarchical|clock_fall|asynchronous|logically_exclusive|physically_exclusive|allow_paths|reset_path|no_clocks|ignore_clock_latency|level_sensitive|\w+_latency_included|data_pins|clock_pins|output_pins|cells|edge_triggered)$/;
/** Written times have a resolution of a picosecond. */
const LEAST_PERIOD = 0.04;
const TIME = /^(\d*\.?\d*)\s*([munpf]?)s$/;
const NANOSECONDS: Readonly<Record<string, number>> = { '': 1e9, m: 1e6, u: 1e3, n: 1, p: 1e-3, f: 1e-6 };

/** Something that matters, and that this reader does not know. */
class NotUnderstood extends Error {}

export function readSdc(text: string, file: string, view: ScanView, warn: (message: string) => void): Constraints {
  const reader = new Reader(file, view);
  for (const command of parseTcl(text, file)) {
    try {
      reader.run(command);
    } catch (error) {
      if (!(error instanceof NotUnderstood)) throw error;
      reader.hasLostClocks ||= /^create_(generated_)?clock$/.test(`${command.words[0][0]}`);
      warn(`${file}:${command.line}: this command is left out, since ${error.message} is not understood`);
    }
  }
  return reader.constraints;
}

/** A command's words after its name. */
class Arguments {
  readonly operands: Value[] = [];
  private readonly options: [name: string, value: Value][] = [];

  constructor(values: readonly Value[], known: string, where: SourceLocation) {
    for (let at = 0; at < values.length; at++) {
      const value = values[at];
      if (typeof value !== 'string' || !/^-[a-z]/.test(value)) {
        this.operands.push(value);
        continue;
      }
      // Taking both edges masks more, never less.
      const name = value.slice(1).replace(/^(rise|fall)_/, '');
      if (SWITCHES.test(value)) this.options.push([name, '']);
      else if (!known.split(' ').includes(name)) throw new NotUnderstood(`the option ${excerpt(value)}`);
      else if (at + 1 === values.length) throw new InputError(`${value} needs a value`, where);
      else this.options.push([name, values[++at]]);
    }
  }

  all(name: string): Value[] {
    return this.options.filter(([own]) => own === name).map(([, value]) => value);
  }

  has(...names: string[]): boolean {
    return names.some((name) => this.all(name).length > 0);
  }
}

class Reader {
  readonly constraints: Constraints;
  private readonly objects: DesignObjects;
  private readonly variables = new Map<string, Value>();
  /** Whether the definition of a clock was left out, so that an unknown name may be its. */
  hasLostClocks = false;
  private unit = 1;
  private where: SourceLocation;

  constructor(
    file: string,
    private readonly view: ScanView,
  ) {
    this.constraints = { file, clocks: [], groups: [], cases: [], paths: [], delays: [] };
    this.objects = new DesignObjects(view);
    this.where = { file };
  }

  run({ words, line }: Command): void {
    const name = words[0].every((part) => typeof part === 'string') ? words[0].join('') : '';
    if (HARMLESS.test(name)) return;
    this.where = { ...this.where, line };
    const given = (known: string): Arguments => this.arguments(words, known);
    const paths = 'from through to comment';
    if (name === 'set' && words.length === 3) this.variables.set(`${this.value(words[1])}`, this.value(words[2]));
    else if (name === 'set_units') this.setUnit(given('time capacitance resistance voltage current power'));
    else if (name === 'create_clock') this.addClock(given('name period waveform comment'));
    else if (name === 'set_clock_groups') this.addGroups(given('name group comment'));
    else if (name === 'set_case_analysis') this.addCase(given(''));
    else if (name === 'set_false_path') this.addPaths(given(paths));
    else if (name === 'set_multicycle_path' || name === 'set_max_delay') {
      const own = given(paths);
      const amount = this.number(own.operands[0], `the first value of ${name}`);
      if (name === 'set_max_delay') this.addPaths(own, amount * this.unit);
      else if (amount > 1) this.addPaths(own);
    } else if (name === 'set_disable_timing')
      this.constraints.paths.push({ through: [this.resolve(given('from to').operands[0], 'port', 'cell', 'pin')] });
    else if (name === 'set_input_delay' || name === 'set_output_delay') this.addDelay(given('clock reference_pin'));
    else throw new NotUnderstood(excerpt(name));
  }

  private setUnit(given: Arguments): void {
    for (const time of given.all('time')) {
      const [, count, prefix] = TIME.exec(`${time}`) ?? [];
      if (prefix === undefined) throw new InputError(`${excerpt(`${time}`)} is no unit of time`, this.where);
      this.unit = Number(count || 1) * NANOSECONDS[prefix];
    }
  }

  private addClock(given: Arguments): void {
    const period = this.number(given.all('period')[0], 'the period');
    if (period * this.unit < LEAST_PERIOD)
      throw new InputError(`the period must be at least ${LEAST_PERIOD} ns`, this.where);
    const edges = given.all('waveform').flatMap((it) => this.members(it).map((edge) => this.number(edge, 'an edge')));
    const sources = given.operands.flatMap((it) => this.resolve(it, 'port', 'pin', 'net'));
    const inputs = sources.flatMap(({ gates }) => gates);
    if (inputs.some((gate) => gate >= this.view.design.inputs.length))
      throw new NotUnderstood('a clock that starts inside the design');
    if (edges.length !== 0 && edges.length !== 2) throw new NotUnderstood('a waveform of several pulses');
    const shares = edges.length === 0 ? [0, 0.5] : edges.map((edge) => edge / period);
    const name = `${given.all('name')[0] ?? sources[0]?.name ?? ''}`;
    this.constraints.clocks.push({ name, period: period * this.unit, edges: shares, inputs, where: this.where });
  }

  private addGroups(given: Arguments): void {
    const groups = given.all('group').map((group) => this.resolve(group, 'clock').map(({ name }) => name));
    if (!given.has('allow_paths')) this.constraints.groups.push(groups);
  }

  private addCase({ operands: [level, targets] }: Arguments): void {
    const value = { 0: 0, zero: 0, 1: 1, one: 1 }[`${level}`];
    if (typeof value !== 'number') throw new NotUnderstood(`case analysis for ${excerpt(`${level}`)}`);
    const gates = this.resolve(targets, 'port', 'pin').flatMap((it) => it.gates);
    const inside = gates.filter((gate) => gate >= this.view.design.inputs.length);
    for (const input of gates)
      if (!inside.includes(input)) this.constraints.cases.push({ input, value, where: this.where });
    if (inside.length > 0) throw new NotUnderstood('case analysis inside the design (--hold takes scan cells)');
  }

  private addPaths(given: Arguments, delay?: number): void {
    if (given.has('hold') && !given.has('setup')) return;
    const [from, to] = ['from', 'to'].map((end) =>
      given.has(end) ? given.all(end).flatMap((it) => this.resolve(it, 'clock', 'port', 'cell', 'pin')) : undefined,
    );
    const through = given.all('through').map((it) => this.resolve(it, 'pin', 'port', 'cell', 'net'));
    if (!from && !to && through.length === 0) throw new InputError('expected -from, -through or -to', this.where);
    this.constraints.paths.push({ from, through, to, delay });
  }

  private addDelay(given: Arguments): void {
    if (given.has('min') && !given.has('max')) return;
    const [clock] = given.all('clock').flatMap((it) => this.resolve(it, 'clock'));
    const delay = this.number(given.operands[0], 'the delay') * this.unit;
    for (const port of this.resolve(given.operands[1], 'port', 'pin'))
      this.constraints.delays.push({ port, clock: clock?.name, delay });
  }

  private arguments(words: readonly Word[], known: string): Arguments {
    const values = words.slice(1).map((word) => this.value(word));
    return new Arguments(values, known, this.where);
  }

  private value(word: Word): Value {
    const parts = word.map((part): Value => {
      if (typeof part === 'string') return part;
      if ('commands' in part) return part.commands.map((command) => this.query(command)).at(-1) ?? '';
      const value = this.variables.get(part.variable);
      if (value === undefined) throw new NotUnderstood(`the variable ${excerpt(part.variable)}`);
      return value;
    });
    if (parts.length === 1) return parts[0];
    return parts.every((part) => typeof part === 'string') ? parts.join('') : parts.flatMap((it) => this.members(it));
  }

  /** A command in brackets. */
  private query({ words }: Command): Value {
    const name = `${this.value(words[0])}`;
    if (name === 'list' || name === 'concat') return words.slice(1).flatMap((word) => this.members(this.value(word)));
    if (name === 'expr')
      return this.product(
        words
          .slice(1)
          .map((word) => this.value(word))
          .join(' '),
      );
    const kind = GETTER.exec(name)?.[1] as ObjectKind | undefined;
    if (!kind && !/^all_(inputs|outputs|clocks|registers)$/.test(name)) throw new NotUnderstood(excerpt(name));
    const given = this.arguments(words, '');
    if (kind) {
      const patterns = (given.operands.length > 0 ? given.operands : ['*']).flatMap((it) => this.members(it));
      const isHierarchical = given.has('hier', 'hierarchical');
      return patterns.flatMap((it) =>
        typeof it === 'string' ? this.find(it, [kind], isHierarchical, given.has('quiet')) : it,
      );
    }
    if (name === 'all_clocks') return this.find('*', ['clock']);
    if (name === 'all_registers') return this.objects.find('cell', '*').filter(({ starts }) => starts.length > 0);
    const clocks = given.has('no_clocks') ? this.constraints.clocks.flatMap(({ inputs }) => inputs) : [];
    return this.objects
      .find('port', '*')
      .filter(({ starts }) =>
        name === 'all_inputs' ? starts.some((it) => !clocks.includes(it)) : starts.length === 0,
      );
  }

  /** Hand-written files scale a period. Anything more than that is left out. */
  private product(text: string): string {
    const filled = text.replace(/\$\{?([\w:]+)\}?/g, (_, variable) => `${this.value([{ variable }])}`);
    const terms = filled.split(/\s*([*/])\s*/).map((term) => term.trim());
    const value = terms.reduce(
      (sum, term, at) => (at % 2 === 1 ? sum : terms[at - 1] === '/' ? sum / Number(term) : sum * Number(term)),
      1,
    );
    if (!Number.isFinite(value)) throw new NotUnderstood(`the expression ${excerpt(text)}`);
    return `${value}`;
  }

  private members(value: Value): readonly (string | DesignObject)[] {
    return typeof value === 'string' ? splitList(value) : value;
  }

  /** A bare name is taken as the first kind of object that has it. */
  private resolve(value: Value | undefined, ...kinds: ObjectKind[]): DesignObject[] {
    if (value === undefined) throw new InputError(`expected a list of ${kinds[0]}s`, this.where);
    return this.members(value).flatMap((it) => (typeof it === 'string' ? this.find(it, kinds) : it));
  }

  private find(pattern: string, kinds: readonly ObjectKind[], isHierarchical = false, isQuiet = false): DesignObject[] {
    for (const kind of kinds) {
      const found =
        kind === 'clock'
          ? this.constraints.clocks
              .filter(({ name }) => matchesWildcard(pattern, name))
              .map(({ name }) => ({ kind, name, starts: [], gates: [], ends: [] }))
          : this.objects.find(kind, pattern, isHierarchical);
      if (found.length > 0) return found;
    }
    if (isQuiet) return [];
    if (kinds.includes('clock') && this.hasLostClocks) throw new NotUnderstood(`the clock ${excerpt(pattern)}`);
    throw new InputError(`the design has no ${kinds.join(' or ')} ${excerpt(pattern)}`, this.where);
  }

  private number(value: Value | DesignObject | undefined, what: string): number {
    const number = typeof value === 'string' && value.trim() !== '' ? Number(value) : Number.NaN;
    if (!Number.isFinite(number)) throw new InputError(`${what} must be a number`, this.where);
    return number;
  }
}
