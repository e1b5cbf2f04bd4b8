// Runs the Pattern blocks as a tester would, and reports each cycle.
import { InputError, type SourceLocation } from '../../../base/io/errors.js';
import { excerpt } from '../../../base/io/lines.js';
import type { Definitions } from './definitions.js';
import { Parameters, type Stream, wrongWidth } from './parameters.js';
import { blockOf, operandOf, type Statement, unsupported } from './syntax.js';
import { type Assignment, assignmentOf } from './vector-data.js';
import { tableNamed, type Waveform, type WaveformTable } from './waveforms.js';

/** One cycle of the tester. Its lists are by signal, and are reused for the next. */
export interface Cycle {
  /** Absent for a signal that nothing has set. */
  readonly waveforms: readonly (Waveform | undefined)[];
  /** `0`, `1` or `X`: what each is left at. */
  readonly levels: readonly string[];
  /** For those that were left at another level by the cycle before: that level, and when it ends. */
  readonly changes: ReadonlyMap<number, Change>;
  readonly pulsing: ReadonlySet<number>;
  /** The procedure or macro that it is in, and whether that has a Shift block. */
  readonly routine: string;
  readonly isInScanRoutine: boolean;
  /** The signals that its vector gave a parameter. */
  readonly passed: readonly number[];
  /** The statement of the Pattern block that led to it. */
  readonly where: Statement;
}

interface Change {
  readonly from: string;
  readonly time: number;
}

/** What a procedure starts afresh, and a macro shares with its caller. */
interface State {
  table?: WaveformTable;
  readonly characters: (string | undefined)[];
  /** The last character that was written out, which pads short data. */
  readonly pads: (string | undefined)[];
  readonly isFixed: boolean[];
}

interface Frame {
  readonly name: string;
  readonly body: readonly Statement[];
  readonly parameters: Parameters;
  readonly hasShift: boolean;
  readonly isPattern: boolean;
}

const VECTORS = new Set(['V', 'Vector']);
const SETTINGS = new Set([...VECTORS, 'C', 'Condition']);
const IGNORED = new Set(['IddqTestPoint', 'IDDQTestPoint', 'ScanChain', 'ActiveScanChains', 'TimeUnit', 'X']);
const MAX_DEPTH = 64;

export function execute(
  definitions: Definitions,
  onCycle: (cycle: Cycle) => void,
  patterns = definitions.patterns(),
): void {
  const machine = new Machine(definitions, onCycle);
  for (const pattern of patterns) machine.runPattern(pattern);
}

class Machine {
  private state: State = { characters: [], pads: [], isFixed: [] };
  private readonly waveforms: (Waveform | undefined)[] = [];
  private readonly levels: string[];
  private readonly changes = new Map<number, Change>();
  private readonly pulsing = new Set<number>();
  /** The signals whose waveform must be looked up again; absent if that is all of them. */
  private changed: number[] | undefined;
  private readonly assignments = new Map<Statement, readonly Assignment[]>();
  private origin!: Statement;
  private isStopped = false;

  constructor(
    private readonly definitions: Definitions,
    private readonly onCycle: (cycle: Cycle) => void,
  ) {
    this.levels = definitions.signals.list.map(({ defaultLevel }) => defaultLevel);
  }

  runPattern(pattern: Statement): void {
    const body = blockOf(pattern);
    this.enter({ characters: [], pads: [], isFixed: [] });
    this.run(body, { name: '', body, parameters: new Parameters([]), hasShift: false, isPattern: true }, 0);
  }

  private run(statements: readonly Statement[], frame: Frame, depth: number): void {
    if (depth > MAX_DEPTH) throw new InputError(`calls and loops are nested more than ${MAX_DEPTH} deep`, this.origin);
    for (const statement of statements) {
      if (this.isStopped) return;
      if (frame.isPattern) this.origin = statement;
      this.spend(1);
      this.step(statement, frame, depth);
    }
  }

  private step(statement: Statement, frame: Frame, depth: number): void {
    const [keyword] = statement.words;
    if (SETTINGS.has(keyword)) {
      const passed = this.assign(statement, frame);
      if (VECTORS.has(keyword)) this.cycle(frame, passed);
    } else if (keyword === 'F' || keyword === 'Fixed') {
      this.assign(statement, frame);
      for (const { signals } of this.assignmentsOf(statement, frame))
        for (const signal of signals) this.state.isFixed[signal] = true;
    } else if (keyword === 'W' || keyword === 'WaveformTable') {
      const table = tableNamed(this.definitions.tables, statement);
      if (table !== this.state.table) this.changed = undefined;
      this.state.table = table;
    } else if (keyword === 'Call' || keyword === 'Macro') this.call(statement, depth);
    else if (keyword === 'Shift' && frame.hasShift && frame.body.includes(statement))
      this.repeat(this.shiftCount(statement, frame), statement, frame, depth);
    else if (keyword === 'Loop' && /^\d+$/.test(operandOf(statement)))
      this.repeat(Number(operandOf(statement)), statement, frame, depth);
    else if (keyword === 'BreakPoint') this.run(statement.block ?? [], frame, depth + 1);
    else if (keyword === 'Stop') this.isStopped = true;
    else if (!IGNORED.has(keyword) && !this.definitions.userKeywords.has(keyword))
      throw unsupported(statement, 'as a pattern statement');
  }

  private repeat(count: number, statement: Statement, frame: Frame, depth: number): void {
    this.spend(count);
    for (let round = 0; round < count; round++) this.run(blockOf(statement), frame, depth + 1);
  }

  private call(statement: Statement, depth: number): void {
    const { definitions, state } = this;
    const isMacro = statement.words[0] === 'Macro';
    const name = operandOf(statement);
    const routine = (isMacro ? definitions.macros : definitions.procedures).get(name);
    if (!routine) throw new InputError(`there is no ${isMacro ? 'macro' : 'procedure'} ${excerpt(name)}`, statement);
    const body = blockOf(routine);
    const given = (statement.block ?? []).map((each) => assignmentOf(each, definitions));
    this.spend(given.reduce((sum, { characters }) => sum + characters.length, isMacro ? 0 : this.levels.length));
    const parameters = new Parameters(given);
    if (!isMacro) {
      const characters = state.characters.map((character, signal) => (state.isFixed[signal] ? character : undefined));
      this.enter({ characters, pads: [], isFixed: [...state.isFixed] });
    }
    const hasShift = body.some(({ words }) => words[0] === 'Shift');
    this.run(body, { name, body, parameters, hasShift, isPattern: false }, depth + 1);
    if (!this.isStopped) parameters.checkUsed(name);
    if (!isMacro) this.enter(state);
  }

  private enter(state: State): void {
    this.state = state;
    this.changed = undefined;
  }

  /** As many shifts as the longest data needs, beyond what later vectors take. Shorter scan-in data starts late. */
  private shiftCount(shift: Statement, frame: Frame): number {
    const inside = this.marksIn(blockOf(shift), frame);
    const after = this.marksIn(frame.body.slice(frame.body.indexOf(shift) + 1), frame);
    const left = (stream: Stream): number => stream.length - stream.taken - (after.get(stream)?.count ?? 0);
    let shifts = 0;
    for (const [stream, { count }] of inside) shifts = Math.max(shifts, Math.ceil(left(stream) / count));
    for (const [stream, { count, signal }] of inside) {
      const isScanIn = this.definitions.signals.list[signal].isScanIn;
      if (isScanIn && stream.taken === 0) stream.taken = Math.min(0, left(stream) - shifts * count);
    }
    return shifts;
  }

  /** How many `#` each stream meets in these statements. */
  private marksIn(statements: readonly Statement[], frame: Frame): Map<Stream, { count: number; signal: number }> {
    const marks = new Map<Stream, { count: number; signal: number }>();
    const settings = statements.filter(({ words }) => SETTINGS.has(words[0]));
    for (const assignment of settings.flatMap((statement) => this.assignmentsOf(statement, frame))) {
      const { signals, characters } = assignment;
      this.spend(signals.length);
      frame.parameters.streamsFor(assignment).forEach((stream, at) => {
        if (stream && (characters[at] ?? characters) === '#')
          marks.set(stream, { count: (marks.get(stream)?.count ?? 0) + 1, signal: signals[at] });
      });
    }
    return marks;
  }

  /** Returns the signals that took a parameter. */
  private assign(statement: Statement, frame: Frame): number[] {
    const { characters: current, pads, isFixed } = this.state;
    const passed: number[] = [];
    for (const assignment of this.assignmentsOf(statement, frame)) {
      const { signals, characters, isJoined } = assignment;
      let streams: readonly (Stream | undefined)[] | undefined;
      this.spend(signals.length);
      for (let at = 0; at < signals.length; at++) {
        const signal = signals[at];
        let character: string | undefined = characters[at] ?? characters;
        if (character === '#' || character === '%') {
          streams ??= frame.parameters.streamsFor(assignment);
          character = streams[at]?.read(character);
          if (character !== undefined) passed.push(signal);
          character ??= pads[signal];
        } else pads[signal] = character;
        // Joined to a drive, a mask leaves it as it is.
        if (isFixed[signal] || (isJoined && character === 'X' && this.drives(signal))) continue;
        if (current[signal] !== character) this.changed?.push(signal);
        current[signal] = character;
      }
    }
    return passed;
  }

  private drives(signal: number): boolean {
    const { table, characters } = this.state;
    return /[01]/.test(table?.[signal]?.get(characters[signal] ?? '')?.level ?? '');
  }

  private assignmentsOf(statement: Statement, { isPattern }: Frame): readonly Assignment[] {
    let assignments = this.assignments.get(statement);
    if (assignments) return assignments;
    if (statement.words.length > 1) throw unsupported(statement, 'as a pattern statement');
    assignments = blockOf(statement).map((each) => assignmentOf(each, this.definitions));
    for (const assignment of assignments) {
      const { signals, characters, where } = assignment;
      if (isPattern && /[#%]/.test(characters))
        throw new InputError('"#" and "%" belong in a procedure or macro', where);
      // One mark may stand for a whole group.
      if (characters.length !== signals.length && !/^[#%]$/.test(characters)) throw wrongWidth(assignment);
    }
    if (!isPattern) this.assignments.set(statement, assignments);
    return assignments;
  }

  private cycle({ name, hasShift }: Frame, passed: readonly number[]): void {
    const { waveforms, levels, changes, pulsing, origin } = this;
    const { table, characters } = this.state;
    if (!table) throw new InputError('a vector comes before any waveform table is chosen', origin);
    this.spend(this.changed?.length ?? levels.length);
    if (changes.size > 0) changes.clear();
    for (const signal of this.changed ?? levels.keys()) {
      const character = characters[signal];
      const waveform = character === undefined ? undefined : this.waveformOf(table, signal, character, origin);
      waveforms[signal] = waveform;
      const from = levels[signal];
      levels[signal] = waveform ? (waveform.level ?? from) : this.definitions.signals.list[signal].defaultLevel;
      if (levels[signal] !== from) changes.set(signal, { from, time: waveform?.levelTime ?? 0 });
      if (waveform?.pulse) pulsing.add(signal);
      else pulsing.delete(signal);
    }
    this.changed = [];
    this.onCycle({
      waveforms,
      levels,
      changes,
      pulsing,
      routine: name,
      isInScanRoutine: hasShift,
      passed,
      where: origin,
    });
  }

  private waveformOf(table: WaveformTable, signal: number, character: string, where: SourceLocation): Waveform {
    const waveform = table[signal]?.get(character);
    if (waveform && !waveform.irregular && !waveform.overrun) return waveform;
    const which = `waveform "${character}" of signal ${excerpt(this.definitions.signals.list[signal].name)}`;
    if (!waveform) throw new InputError(`the waveform table has no ${which}`, where);
    if (waveform.overrun) throw new InputError(`${which} has an event after the end of the period`, waveform.overrun);
    throw new InputError(`${which} is more than one level or pulse and one strobe`, waveform.irregular);
  }

  private spend(steps: number): void {
    this.definitions.budget.spend(steps, this.origin);
  }
}
