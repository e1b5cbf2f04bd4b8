// Black boxes and clock gates stay instances in Verilog, and the file gets a module for each kind.
import { InputError } from '../../../base/io/errors.js';
import type { CellPin, CellType } from '../cell-type.js';
import { evaluate } from '../factor.js';
import { type Logic, namesIn } from '../logic.js';
import { bitNames, busBitOf, busesOf } from '../netlist.js';
import type { Part } from './schematic.js';
import { bitReferences, type Declared, legalInVerilog, verilogName } from './verilog-names.js';

/** A pin, or pins that make a bus. */
interface Terminal extends Declared {
  readonly direction: string;
  /** From left to right. */
  readonly pins: readonly number[];
}

const CLOCK_PIN = /cl(oc)?k|^c[kp]?(n|b|_\w+)?$/i;
const OPERATORS = { and: '&', or: '|', xor: '^' };

export function declaration(keyword: string, { name, range }: Declared): string {
  return `  ${keyword} ${range ? `[${range[0]}:${range[1]}] ` : ''}${verilogName(name)};\n`;
}

/** `name` and `nets` are Verilog text. */
export function partInstance({ type, nets: pinNets }: Part, name: string, nets: readonly string[]): string {
  const connections = terminalsOf(type.pins).map((terminal) => {
    const bits = terminal.pins.map((pin) => nets[pinNets[pin]]);
    return `.${verilogName(terminal.name)}(${bits.length > 1 ? `{${bits.join(', ')}}` : bits[0]})`;
  });
  return `  ${verilogName(legalInVerilog(type.name))} ${name} (${connections.join(', ')});\n`;
}

/** A black box that is known only from its connections has a type for each way of connecting it, and one module. */
export function partModules(parts: readonly Part[], file: string): string[] {
  const modules = new Map<string, { type: CellType; terminals: Map<string, Terminal> }>();
  for (const type of new Set(parts.map((part) => part.type))) {
    const module = modules.get(type.name) ?? { type, terminals: new Map<string, Terminal>() };
    modules.set(type.name, module);
    for (const terminal of terminalsOf(type.pins)) {
      const known = module.terminals.get(terminal.name);
      if (!known || known.pins.length < terminal.pins.length) module.terminals.set(terminal.name, terminal);
    }
  }
  return Array.from(modules.values(), ({ type, terminals }) => {
    const ports = [...terminals.values()];
    const header = `module ${verilogName(legalInVerilog(type.name))} (${ports.map(({ name }) => verilogName(name)).join(', ')});\n`;
    const declarations = ports.map((port) => declaration(port.direction, port)).join('');
    if (type.isBlackBox) return `\n(* blackbox *)\n${header}${declarations}endmodule\n`;
    return `\n${header}${declarations}${clockGateBody(type, ports, file)}endmodule\n`;
  });
}

function terminalsOf(pins: readonly CellPin[]): Terminal[] {
  return [...busesOf(pins)].flatMap(([name, members]): Terminal[] => {
    const { direction = 'inout' } = pins[members[0]];
    const [left, right] = [members[0], members[members.length - 1]].map((pin) => busBitOf(pins[pin].name)?.index);
    const range = [Number(left), Number(right)] as const;
    const expected = Math.abs(range[0] - range[1]) + 1 === members.length ? bitNames({ name, range }) : [];
    const isBus = members.every(
      (pin, at) => pins[pin].name === expected[at] && (pins[pin].direction ?? 'inout') === direction,
    );
    if (isBus) return [{ name: legalInVerilog(name), range, direction, pins: members }];
    return members.map((pin) => {
      return { name: legalInVerilog(pins[pin].name), direction: pins[pin].direction ?? 'inout', pins: [pin] };
    });
  });
}

/** The cell's logic is what passes during a pulse, so the enables are latched while the clock rests. */
function clockGateBody(type: CellType, terminals: readonly Terminal[], file: string): string {
  const texts = new Map<string, string>();
  for (const terminal of terminals)
    for (const [bit, text] of bitReferences(terminal).entries()) texts.set(type.pins[terminal.pins[bit]].name, text);
  const clock = clockOf(type, file);
  const isGated = (logic: Logic): boolean => namesIn(logic).includes(clock.pin);
  const gated = type.pins.flatMap(({ logic }) => (logic && isGated(logic) ? namesIn(logic) : []));
  const held = new Map(texts);
  const lines: string[] = [];
  for (const pin of new Set(gated.filter((name) => name !== clock.pin))) {
    let name = `${legalInVerilog(pin)}_held`;
    while (texts.has(name)) name += '_';
    held.set(pin, verilogName(name));
    lines.push(`reg ${held.get(pin)}`);
    lines.push(`always @* if (${clock.rest ? '' : '!'}${texts.get(clock.pin)}) ${held.get(pin)} <= ${texts.get(pin)}`);
  }
  for (const { name, logic } of type.pins)
    if (logic) lines.push(`assign ${texts.get(name)} = ${expression(logic, isGated(logic) ? held : texts)}`);
  return lines.map((line) => `  ${line};\n`).join('');
}

/** The pin that keeps an output at rest whatever the others are. A lone enable does so too, and then the name tells. */
function clockOf({ name, pins }: CellType, file: string): { pin: string; rest: number } {
  const stoppers = pins.flatMap(({ logic }) => {
    const names = [...new Set(logic ? namesIn(logic) : [])];
    if (!logic || names.length < 2) return [];
    const stops = (pin: string, rest: number): boolean => {
      const valueAt = (row: number): number =>
        evaluate(logic, (each) => (each === pin ? rest : (row >> names.indexOf(each)) & 1));
      return Array.from({ length: 1 << names.length }, (_, row) => valueAt(row)).every((it, _, all) => it === all[0]);
    };
    return names.flatMap((pin) => [0, 1].filter((rest) => stops(pin, rest)).map((rest) => ({ pin, rest })));
  });
  const likely = stoppers.length > 1 ? stoppers.filter(({ pin }) => CLOCK_PIN.test(pin)) : stoppers;
  if (new Set(likely.map(({ pin, rest }) => `${pin} ${rest}`)).size === 1) return likely[0];
  throw new InputError(`cannot tell the clock of the clock gate "${name}" from its enable: make it a --black-box`, {
    file,
  });
}

function expression(logic: Logic, texts: ReadonlyMap<string, string>): string {
  const operand = (inner: Logic): string =>
    'operands' in inner ? `(${expression(inner, texts)})` : expression(inner, texts);
  if (logic.op === 'constant') return `1'b${logic.value}`;
  if (logic.op === 'unknown') return "1'bx";
  if (logic.op === 'name') return texts.get(logic.name) as string;
  if (logic.op === 'not') return `~${operand(logic.operand)}`;
  return logic.operands.map(operand).join(` ${OPERATORS[logic.op]} `);
}
