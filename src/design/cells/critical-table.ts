// Critical resistances that were characterised elsewhere. The format is in docs/technology.md.
import { InputError, type SourceLocation } from '../../base/io/errors.js';
import { excerpt } from '../../base/io/lines.js';
import { entryText, headings, type ListForm, listEntries } from '../../base/io/sheet.js';
import { suggestion } from '../../base/util/nearest-name.js';
import type { CellType } from '../netlist/cell-type.js';
import { evaluate } from '../netlist/factor.js';
import { MOST_ENUMERATED_INPUTS } from './cell-drives.js';
import type { Thresholds } from './thresholds.js';

/** A column's entry: `pin` counts the cell's outputs for a driver, and its inputs for a receiver. */
interface Party {
  readonly id: number;
  readonly role: Role;
  /** Absent for a port. */
  readonly type: CellType | undefined;
  readonly pin: number;
  /** `0`, `1` or `x` for each input of a driver. Empty for all combinations. */
  readonly bits: string;
  readonly where: SourceLocation;
}

/** A driver's role is the value that it drives. */
enum Role {
  Low,
  High,
  Receiver,
}

/** Which of a pin's thresholds a number stands for. */
enum Edge {
  Middle,
  Low,
  High,
}

const FORM = 'write "LOW-DRIVER HIGH-DRIVER RECEIVER VALUE OHMS", then perhaps "SURELY POSSIBLY"';
/** Far below the precision to which strengths and thresholds are rounded. */
const MARK_STEP = 2 ** -48;
const MOST_WARNINGS = 10;

/** In the order of a row. */
const COLUMNS = {
  low: /^low(driver)?$/,
  high: /^high(driver)?$/,
  receiver: /^receiver$/,
  value: /^value$/,
  ohms: /^(ohms|resistance)$/,
  surely: /^surely$/,
  possibly: /^possibly$/,
};
const TABLE_FORM: ListForm = {
  columnOf: headings(COLUMNS),
  isName: () => false,
  couldBeEntry: (words) =>
    words.slice(3).some((word) => /^\d/.test(word)) || words.some((word) => /\w[/:]\w/.test(word)),
};

/**
 * Bridges know drivers and pins only by strength and threshold, and share work wherever those are equal. So each one
 * that the table names is marked: its number gets last bits of its own, by which it is found again.
 */
export class CriticalTable {
  private readonly types: ReadonlyMap<string, CellType>;
  private readonly parties: Party[] = [];
  private readonly rows = new Map<string, { ohms: readonly number[]; line: number }>();
  private readonly marks = new Map<number, { id: number; edge: Edge; plain: number }>();
  /** By cell that the design lacks: its first mention, and the lines that name it. */
  private readonly unmatched = new Map<
    string,
    { cell: string; problem: string; where: SourceLocation; lines: Set<number | undefined> }
  >();

  /** Rows on cells that are not among `types` are passed over with a warning, so that one table serves a whole library. */
  constructor(
    text: string,
    readonly file: string,
    types: Iterable<CellType>,
  ) {
    this.types = new Map(Array.from(types, (type) => [type.name.toLowerCase(), type]));
    for (const entry of listEntries(text, file, TABLE_FORM))
      this.addRow(entryText(entry, Object.keys(COLUMNS)), { file, line: entry.line });
    if (this.rows.size > 0) return;
    const [first] = this.unmatched.values();
    const problem = 'no row of the table is on cells that this design has';
    throw first ? new InputError(`${problem}: ${first.problem}`, first.where) : new InputError(problem, { file });
  }

  /** One for each cell that rows name and the design lacks. Those with few rows, the likely slips, come first. */
  get warnings(): string[] {
    const all = [...this.unmatched.values()].sort((first, second) => first.lines.size - second.lines.size);
    const warnings = all.slice(0, MOST_WARNINGS).map(({ problem, where, lines }) => {
      const rows = lines.size === 1 ? 'this row is' : `this row and ${lines.size - 1} more are`;
      return `${this.file}:${where.line}: ${rows} not used: ${problem}`;
    });
    const rest = all.slice(MOST_WARNINGS).map(({ cell, where }) => `${cell} (line ${where.line})`);
    if (rest.length > 0) warnings.push(`${this.file}: nor are the rows on ${rest.join(', ')}`);
    return warnings;
  }

  /** Without a combination, only an entry for all of them counts. */
  markDrive(strength: number, type: CellType | undefined, output: number, value: number, combination?: number): number {
    const party = this.partiesAt(value, type, output).find(
      ({ bits }) =>
        bits === '' || (combination !== undefined && overlap(bits, combination.toString(2).padStart(bits.length, '0'))),
    );
    return party ? this.mark(strength, party, Edge.Middle) : strength;
  }

  markPin(thresholds: Thresholds, type?: CellType, input = 0): Thresholds {
    const [party] = this.partiesAt(Role.Receiver, type, input);
    if (!party) return thresholds;
    return {
      threshold: this.mark(thresholds.threshold, party, Edge.Middle),
      low: this.mark(thresholds.low, party, Edge.Low),
      high: this.mark(thresholds.high, party, Edge.High),
    };
  }

  /** A strength or threshold as it was before it was marked. */
  plain(number: number): number {
    return this.marks.get(number)?.plain ?? number;
  }

  lookUp(lowStrength: number, highStrength: number, value: number, threshold: number): number | undefined {
    const [low, high, pin] = [lowStrength, highStrength, threshold].map((number) => this.marks.get(number));
    const row = low && high && pin && this.rows.get([low.id, high.id, pin.id, value].join());
    if (!row) return undefined;
    const [middle, surely = middle, possibly = middle] = row.ohms;
    if (pin.edge === Edge.Middle) return middle;
    return (pin.edge === Edge.Low) === (value === 1) ? surely : possibly;
  }

  private mark(plain: number, { id }: Party, edge: Edge): number {
    const marked = plain * (1 + (id * 3 + edge + 1) * MARK_STEP);
    this.marks.set(marked, { id, edge, plain });
    return marked;
  }

  private partiesAt(role: Role, type: CellType | undefined, pin: number): Party[] {
    return this.parties.filter((party) => party.role === role && party.type?.name === type?.name && party.pin === pin);
  }

  private addRow(row: string, where: Required<SourceLocation>): void {
    const words = row.split(/\s+/);
    if (words.length !== 5 && words.length !== 7) throw new InputError(`${excerpt(row)} is not a row: ${FORM}`, where);
    if (!/^[01](\.0+)?$/.test(words[3]))
      throw new InputError(`the receiver's fault-free value must be 0 or 1, not ${excerpt(words[3])}`, where);
    const ohms = words.slice(4).map((word) => {
      if (Number(word) >= 0 && Number.isFinite(Number(word))) return Number(word);
      throw new InputError(`a resistance must be a number of ohms, at least 0, not ${excerpt(word)}`, where);
    });
    if (ohms[1] > ohms[0] || ohms[2] < ohms[0])
      throw new InputError('the resistances must keep the order SURELY <= OHMS <= POSSIBLY', where);
    const ids = [Role.Low, Role.High, Role.Receiver].map((role) => this.party(words[role], role, where)?.id);
    if (ids.includes(undefined)) return;
    const key = [...ids, Number(words[3])].join();
    const earlier = this.rows.get(key);
    if (earlier) throw new InputError(`line ${earlier.line} already gives this resistance`, where);
    this.rows.set(key, { ohms, line: where.line });
  }

  private party(word: string, role: Role, where: SourceLocation): Party | undefined {
    const isReceiver = role === Role.Receiver;
    const [, cell, pinName, given = ''] = /^([^/:]+)(?:\/([^/:]+))?(?::([01x]+))?$/.exec(word.toLowerCase()) ?? [];
    if (!cell || (isReceiver && given)) {
      const form = isReceiver ? 'receiver: write CELL/PIN or "output"' : 'driver: write CELL, CELL:BITS or "input"';
      throw new InputError(`${excerpt(word)} is not a ${form}`, where);
    }
    const isPort = word.toLowerCase() === (isReceiver ? 'output' : 'input');
    const type = isPort ? undefined : this.types.get(cell);
    if (!isPort && !type) {
      this.noteUnmatched(word.slice(0, cell.length), isReceiver, where);
      return undefined;
    }
    const pin = type ? pinIndex(type, isReceiver, pinName, where) : 0;
    if (type && given) checkBits(type, pin, given, role, where);
    const bits = /^x*$/.test(given) ? '' : given;
    const other = this.partiesAt(role, type, pin).find((it) => overlap(it.bits, bits));
    if (other && other.bits !== bits)
      throw new InputError(
        `"${word}" shares input combinations with another entry, on line ${other.where.line}`,
        where,
      );
    if (!other) this.parties.push({ id: this.parties.length, role, type, pin, bits, where });
    return other ?? this.parties.at(-1);
  }

  private noteUnmatched(cell: string, isReceiver: boolean, where: SourceLocation): void {
    const key = cell.toLowerCase();
    if (this.unmatched.get(key)?.lines.add(where.line)) return;
    const hint = suggestion(cell, [
      ...Array.from(this.types.values(), ({ name }) => name),
      isReceiver ? 'output' : 'input',
    ]);
    const problem = `the ${isReceiver ? 'receiver' : 'driver'} ${excerpt(cell)} matches no cell of the design${hint}`;
    this.unmatched.set(key, { cell, problem, where, lines: new Set([where.line]) });
  }
}

function overlap(first: string, second: string): boolean {
  return [...first].every((bit, at) => bit === 'x' || (second[at] ?? 'x') === 'x' || second[at] === bit);
}

function pinsOf(type: CellType, isInput: boolean): CellType['pins'] {
  return type.pins.filter(({ direction }) => (direction !== 'output') === isInput);
}

function pinIndex(type: CellType, isInput: boolean, name: string | undefined, where: SourceLocation): number {
  const names = pinsOf(type, isInput).map((pin) => pin.name);
  const index = name === undefined && names.length === 1 ? 0 : names.findIndex((it) => it.toLowerCase() === name);
  if (index >= 0) return index;
  const kind = isInput ? 'inputs' : 'outputs';
  throw new InputError(`write ${type.name}/PIN with one of its ${kind}: ${names.join(', ')}`, where);
}

function checkBits(type: CellType, output: number, bits: string, value: number, where: SourceLocation): void {
  const inputs = pinsOf(type, true).map(({ name }) => name);
  const { logic, floatsWhen } = pinsOf(type, false)[output];
  const isPad = type.pins.some(({ isReadBack }) => isReadBack);
  if (!logic || floatsWhen || isPad || type.storage || type.isClockGate || inputs.length > MOST_ENUMERATED_INPUTS)
    throw new InputError(`the input combinations of ${type.name} are not told apart: leave out ":${bits}"`, where);
  if (bits.length !== inputs.length)
    throw new InputError(`${type.name} needs a bit for each of ${inputs.join(', ')}, not "${bits}"`, where);
  for (let combination = 0; combination < 1 << bits.length; combination++) {
    const full = combination.toString(2).padStart(bits.length, '0');
    if (overlap(bits, full) && evaluate(logic, (name) => Number(full[inputs.indexOf(name)])) === value) return;
  }
  throw new InputError(`${type.name} does not drive ${value} at "${bits}": the low driver comes first`, where);
}
