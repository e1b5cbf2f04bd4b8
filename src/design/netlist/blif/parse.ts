import { basename } from 'node:path';
import { InputError } from '../../../base/io/errors.js';
import { contentLines, excerpt, type Line } from '../../../base/io/lines.js';
import { suggestion } from '../../../base/util/nearest-name.js';
import type { CellType } from '../cell-type.js';
import { MAX_SIZE, type Model, type Reference, TOO_LARGE } from './model.js';
import { BUFFER, CLOCKLESS_LATCH, CONSTANT_NETS, coverType, LATCHES } from './types.js';

/** The others are 2, for a value that does not matter, and 3, for an unknown one. */
const INITIAL_VALUES: ReadonlyMap<string, 0 | 1> = new Map([
  ['0', 0],
  ['1', 1],
]);
const COMMANDS = [
  ...['.model', '.inputs', '.outputs', '.clock', '.names', '.latch', '.subckt', '.gate', '.mlatch', '.blackbox'],
  ...['.conn', '.barbuf', '.cname', '.exdc', '.start_kiss', '.end'],
];

/** These say nothing of the logic: timing, area, annotations, and the encoding of a state machine. */
const IGNORED =
  /^\.(attr|attrib|param|gateinit|cycle|clock_event|area|delay|wire|wire_load_slope|and_gate_delay|latch_order|code|no_merge|(default_)?((input|output)_(arrival|required)|input_drive|output_load|max_input_load))$/;

/** The `.names` whose rows are being read. */
interface Cover {
  readonly nets: number[];
  readonly cubes: string[];
  value?: string;
  readonly line: number;
}

export function parseModels(text: string, file: string, warn: (message: string) => void): Model[] {
  return new Parser(file, warn).parse(text);
}

class Parser {
  private readonly models: Model[] = [];
  private readonly coverTypes = new Map<string, CellType>();
  private open: Model | undefined;
  private cover: Cover | undefined;
  /** What a `.cname` would name. */
  private reference: Reference | undefined;
  /** The commands that end a section that is passed over. */
  private skipsUntil: readonly string[] | undefined;
  private stateTableLine: number | undefined;
  private line = 1;
  private size = 0;

  constructor(
    private readonly file: string,
    private readonly warn: (message: string) => void,
  ) {}

  parse(text: string): Model[] {
    for (const statement of statements(text)) {
      this.line = statement.line;
      if (statement.text.startsWith('.')) this.readCommand(statement.text.split(/\s+/));
      else if (!this.skipsUntil) this.readRow(statement.text);
    }
    this.closeCover();
    if (this.models.length === 0) throw this.error('the netlist is empty');
    if (this.open) this.warn(`${this.file}:${this.line}: there is no .end, so the file may be cut short`);
    this.closeModel();
    return this.models;
  }

  /** The first model needs no `.model` line. */
  private get model(): Model {
    if (this.open) return this.open;
    if (this.models.length > 0) throw this.error('syntax error: expected .model after .end');
    return this.openModel(undefined);
  }

  private readCommand([command, ...words]: string[]): void {
    if (this.skipsUntil && !this.skipsUntil.includes(command)) return;
    this.skipsUntil = undefined;
    this.closeCover();
    switch (command) {
      case '.names':
        if (words.length === 0) throw this.error('.names needs the name of its output');
        this.cover = { nets: words.map((word) => this.net(word)), cubes: [], line: this.line };
        this.reference = undefined;
        break;
      case '.model':
        this.closeModel();
        this.openModel(words.length > 0 ? words.join('_') : undefined);
        break;
      case '.inputs':
      case '.input':
        this.readPorts(this.model.inputs, words);
        break;
      case '.outputs':
      case '.output':
        this.readPorts(this.model.outputs, words);
        break;
      case '.clock':
        this.readPorts(this.model.clocks, words);
        break;
      case '.latch':
        this.readLatch(words);
        break;
      case '.subckt':
      case '.subcircuit':
      case '.gate':
      case '.mlatch':
        this.readReference(command, words);
        break;
      case '.conn':
        this.model.joined.push(this.pair(command, words));
        this.reference = undefined;
        break;
      case '.barbuf':
        this.addGate(BUFFER, this.pair(command, words), this.line);
        break;
      case '.cname':
        if (words.length !== 1) throw this.error('.cname takes one name');
        if (this.reference) this.reference.name = words[0];
        break;
      case '.blackbox':
        this.model.isBlackBox = true;
        break;
      case '.exdc':
        this.skipsUntil = ['.end', '.model'];
        break;
      case '.start_kiss':
        this.skipsUntil = ['.end_kiss'];
        this.stateTableLine = this.line;
        break;
      case '.end_kiss':
        break;
      case '.end':
        this.closeModel();
        break;
      case '.search':
        throw this.error('.search is not followed: put the models of that file in this one');
      default:
        if (!IGNORED.test(command))
          throw this.error(`unknown command ${excerpt(command)}${suggestion(command, COMMANDS)}`);
    }
  }

  private openModel(given: string | undefined): Model {
    const name =
      given ??
      (basename(this.file)
        .replace(/(\.blif)?(\.gz)?$/i, '')
        .replace(/\s/g, '_') ||
        'top');
    this.open = {
      name,
      line: this.line,
      netNames: [],
      netByName: new Map(),
      inputs: new Map(),
      outputs: new Map(),
      clocks: new Map(),
      parts: [],
      joined: [],
      isBlackBox: false,
    };
    this.models.push(this.open);
    return this.open;
  }

  private closeModel(): void {
    const { open: model, stateTableLine } = this;
    if (model?.parts.length === 0 && stateTableLine !== undefined) {
      throw this.error('the model is a state table with no gates: synthesize it first', stateTableLine);
    }
    if (model?.isBlackBox && model.parts.length > 0) throw this.error('a .blackbox model holds no gates', model.line);
    this.open = this.reference = this.stateTableLine = undefined;
  }

  private readPorts(ports: Map<number, number>, names: readonly string[]): void {
    for (const name of names) {
      const net = this.net(name);
      if (ports.has(net))
        this.warn(`${this.file}:${this.line}: port ${excerpt(name)} is listed twice, and counts once`);
      else ports.set(net, this.line);
    }
  }

  private readRow(text: string): void {
    const { cover } = this;
    if (!cover) throw this.error(`syntax error: expected a command such as .model or .names, found ${excerpt(text)}`);
    const width = cover.nets.length - 1;
    const row = text.replace(/#.*|\s+/gs, '');
    if (row.length !== width + 1 || /[^01-]/.test(row) || row[width] === '-') {
      const wanted = width === 0 ? '0 or 1' : `${width} of 0, 1 and - for the inputs, then 0 or 1 for the output`;
      throw this.error(`a row of the .names on line ${cover.line} takes ${wanted}, not ${excerpt(text)}`);
    }
    cover.value ??= row[width];
    if (row[width] !== cover.value)
      throw this.error(`the .names on line ${cover.line} mixes rows for 0 and rows for 1`);
    this.grow(1 + (width >> 4));
    cover.cubes.push(row.slice(0, width));
  }

  private closeCover(): void {
    if (!this.cover) return;
    const { nets, cubes, value, line } = this.cover;
    this.cover = undefined;
    // Linking adds those of Yosys's constants that are used.
    if (nets.length === 1 && isYosysConstant(this.model.netNames[nets[0]], value)) return;
    const key = `${nets.length} ${value} ${cubes.join()}`;
    const type = this.coverTypes.get(key) ?? coverType(nets.length - 1, cubes, value === '0' ? 0 : 1);
    this.coverTypes.set(key, type);
    this.addGate(type, nets, line);
  }

  private readLatch(words: readonly string[]): void {
    const [input, output, ...rest] = words;
    const hasControl = rest.length >= 2;
    const type = hasControl ? LATCHES.get(rest[0]) : CLOCKLESS_LATCH;
    const [initial = '3', excess] = rest.slice(hasControl ? 2 : 0);
    if (output === undefined || !type || !/^[0-3]$/.test(initial) || excess !== undefined) {
      const form = '.latch INPUT OUTPUT [re|fe|ah|al|as CONTROL] [0|1|2|3]';
      throw this.error(`syntax error: expected ${form}, found ${excerpt(['.latch', ...words].join(' '))}`);
    }
    const isClocked = type !== CLOCKLESS_LATCH && rest[1] !== 'NIL';
    const nets = (isClocked ? [input, rest[1], output] : [input, output]).map((name) => this.net(name));
    this.addGate(isClocked ? type : CLOCKLESS_LATCH, nets, this.line, INITIAL_VALUES.get(initial));
  }

  private readReference(command: string, [target, ...words]: string[]): void {
    if (target === undefined) throw this.error(`${command} needs the name of a model or a cell`);
    const tail = command === '.mlatch' ? words.splice(words.findLastIndex((word) => word.includes('=')) + 1) : [];
    const netByPin = new Map<string, number>();
    for (const word of words) {
      const equals = word.indexOf('=');
      if (equals < 1) throw this.error(`syntax error: expected PIN=NET, found ${excerpt(word)}`);
      const pin = word.slice(0, equals);
      if (netByPin.has(pin)) throw this.error(`pin ${excerpt(pin)} is connected twice`);
      if (equals + 1 < word.length) netByPin.set(pin, this.net(word.slice(equals + 1)));
    }
    const clock = tail.length > 0 && tail[0] !== 'NIL' ? this.net(tail[0]) : undefined;
    this.grow(1);
    const initial = INITIAL_VALUES.get(tail[1]);
    this.reference = { target, prefersLibrary: !command.startsWith('.sub'), netByPin, clock, initial, line: this.line };
    this.model.parts.push(this.reference);
  }

  private addGate(type: CellType, nets: readonly number[], line: number, initial?: 0 | 1): void {
    this.grow(1);
    this.model.parts.push({ type, nets, line, initial });
    this.reference = undefined;
  }

  private pair(command: string, words: readonly string[]): [number, number] {
    if (words.length !== 2) throw this.error(`${command} takes two nets, not ${words.length}`);
    return [this.net(words[0]), this.net(words[1])];
  }

  private net(name: string): number {
    const { netByName, netNames } = this.model;
    const known = netByName.get(name);
    if (known !== undefined) return known;
    this.grow(1);
    netByName.set(name, netNames.length);
    return netNames.push(name) - 1;
  }

  private grow(amount: number): void {
    this.size += amount;
    if (this.size > MAX_SIZE) throw this.error(TOO_LARGE);
  }

  private error(problem: string, line = this.line): InputError {
    return new InputError(problem, { file: this.file, line });
  }
}

function isYosysConstant(name: string, value: string | undefined): boolean {
  return CONSTANT_NETS.has(name) && value === (name === '$true' ? '1' : undefined);
}

/** Lines, with those that end in a backslash joined to the next. */
function* statements(text: string): Generator<Line> {
  let pieces: Line[] = [];
  function* flush(): Generator<Line> {
    const whole = pieces
      .map((piece) => piece.text.replace(/\\$/, ''))
      .join(' ')
      .trim();
    if (whole !== '') yield { text: whole, line: pieces[0].line };
    pieces = [];
  }
  for (const next of contentLines(text)) {
    // A command may end with a backslash and a blank line.
    if (pieces.length > 0 && next.line > pieces[pieces.length - 1].line + 1 && next.text.startsWith('.'))
      yield* flush();
    const goesOn = next.text.endsWith('\\');
    if (goesOn || pieces.length > 0) {
      pieces.push(next);
      if (!goesOn) yield* flush();
    } else {
      yield next;
    }
  }
  yield* flush();
}
