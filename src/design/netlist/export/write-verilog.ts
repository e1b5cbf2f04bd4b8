// Verilog-2001 of gate primitives. ABC cannot read every escaped name in an expression, so logic uses none.
import { NO_NET } from '../cell-layer.js';
import { CellKind, type Design } from '../design.js';
import { formatOfFile } from '../formats.js';
import { type FileNames, renamingWarning, warningAbout } from './names.js';
import {
  type Control,
  type Controls,
  flipFlopsOf,
  inputsOf,
  NetFlag,
  type Schematic,
  schematicOf,
} from './schematic.js';
import { tidy } from './tidy.js';
import { legalInVerilog, VerilogNames, verilogName } from './verilog-names.js';
import { declaration, partInstance, partModules } from './verilog-parts.js';

export { verilogName };

/** How a testbench gets at the written module. Every string is Verilog text, escaped where need be. */
export interface VerilogInterface {
  readonly module: string;
  /** The last port, which is added if any flip-flop has no clock. They load when it rises. */
  readonly clock?: string;
  /** The others, in the order of the header. */
  readonly ports: readonly VerilogPort[];
  /** By primary input and output of the design. No two share a bit. */
  readonly inputs: readonly PortBit[];
  readonly outputs: readonly PortBit[];
  /** In declared order: the `reg`, the wire that it drives, and the net that it loads. */
  readonly flipFlops: readonly { readonly reg: string; readonly state: string; readonly data: string }[];
}

export interface VerilogPort {
  readonly name: string;
  readonly direction: 'input' | 'output' | 'inout';
  /** For a bus: its left and right index. */
  readonly range?: readonly [number, number];
}

export interface PortBit {
  readonly port: string;
  /** For a bus: the index. */
  readonly bit?: number;
}

const PRIMITIVES: Readonly<Partial<Record<CellKind, string>>> = {
  [CellKind.Buf]: 'buf',
  [CellKind.Not]: 'not',
  [CellKind.And]: 'and',
  [CellKind.Nand]: 'nand',
  [CellKind.Or]: 'or',
  [CellKind.Nor]: 'nor',
  [CellKind.Xor]: 'xor',
  [CellKind.Xnor]: 'xnor',
};

const CONSTANTS: Readonly<Partial<Record<CellKind, string>>> = {
  [CellKind.Const0]: "1'b0",
  [CellKind.Const1]: "1'b1",
  [CellKind.Unknown]: "1'bx",
};

/** The design as one module, a line at a time. */
export function formatVerilog(design: Design): Iterable<string> {
  return new VerilogWriter(design).pieces();
}

export function verilogInterface(design: Design): VerilogInterface {
  return new VerilogWriter(design).interface();
}

export class VerilogWriter {
  readonly schematic: Schematic;
  readonly file: FileNames;
  private readonly names: VerilogNames;
  private readonly module: string;
  private readonly partModules: readonly string[];

  constructor(design: Design) {
    this.schematic = tidy(schematicOf(design, true));
    const format = formatOfFile(design.file);
    this.names = new VerilogNames(
      this.schematic,
      design.layer !== undefined && format !== 'blif' && format !== 'bench',
    );
    this.file = this.names.file;
    this.module = verilogName(legalInVerilog(design.name));
    this.partModules = partModules(this.schematic.parts, design.file);
  }

  interface(): VerilogInterface {
    const { module, names } = this;
    const { design } = this.schematic;
    const [inputs, outputs]: PortBit[][] = [[], []];
    for (const { name, range, isInput } of names.ports) {
      isInput.forEach((isIn, at) => {
        const bit = range && { bit: range[0] + Math.sign(range[1] - range[0]) * at };
        (isIn ? inputs : outputs).push({ port: verilogName(name), ...bit });
      });
    }
    const ports = names.ports.map(({ name, direction, range }) => {
      return { name: verilogName(name), direction, ...(range && { range }) };
    });
    const flipFlops = flipFlopsOf(design).map((cell, at) => {
      const [data] = inputsOf(design, cell);
      return { reg: names.regs[at], state: names.nets[design.cellOutput[cell]], data: names.nets[data] };
    });
    return { module, ...(names.clock && { clock: names.clock }), ports, inputs, outputs, flipFlops };
  }

  warnings(): string[] {
    const { clock, file } = this.names;
    const types = [...new Set(this.schematic.parts.map(({ type }) => type))];
    const namesOf = (isBlackBox: boolean): string[] => [
      ...new Set(types.filter((type) => !type.isBlackBox !== isBlackBox).map(({ name }) => name)),
    ];
    return [
      ...(clock ? [`the flip-flops that have no clock get one: the new input "${clock}"`] : []),
      ...warningAbout(namesOf(true), 'black boxes are written as empty modules, without parameters or power pins'),
      ...warningAbout(
        namesOf(false),
        'clock gates are written as modules with latches (give --lib to read them as cells)',
      ),
      ...renamingWarning(file, 'Verilog'),
    ];
  }

  *pieces(): Iterable<string> {
    const { names } = this;
    const ports = [...names.ports, ...(names.clock ? [{ name: names.clock, direction: 'input' }] : [])];
    yield `module ${this.module} (`;
    for (const [at, { name }] of ports.entries()) yield `${at === 0 ? '' : ','}\n  ${verilogName(name)}`;
    yield '\n);\n';
    for (const port of ports) yield declaration(port.direction, port);
    for (const wire of names.wires) yield `  wire ${wire};\n`;
    for (const reg of names.regs) yield `  reg ${reg};\n`;
    yield '\n';
    yield* this.statements();
    yield 'endmodule\n';
    yield* this.partModules;
  }

  private *statements(): Iterable<string> {
    const { design, flags, registers, drivers, parts } = this.schematic;
    const { nets, regs, copies, file } = this.names;
    for (let cell = 0, flipFlop = 0; cell < design.cellKind.length; cell++) {
      const kind: CellKind = design.cellKind[cell];
      const net = design.cellOutput[cell];
      const inputs = inputsOf(design, cell);
      if (kind === CellKind.FlipFlop) yield this.register(net, nets[inputs[0]], regs[flipFlop], registers[flipFlop++]);
      else if (kind === CellKind.Buf && flags[net] & NetFlag.Alias) yield this.copy(nets[net], inputs[0]);
      else if (inputs.length > 0)
        yield `  ${PRIMITIVES[kind]} (${nets[net]}, ${inputs.map((it) => nets[it]).join(', ')});\n`;
      else if (!(flags[net] & NetFlag.Open)) yield `  assign ${nets[net]} = ${CONSTANTS[kind]};\n`;
    }
    for (const [port, net] of copies) yield this.copy(port, net);
    for (const { net, data, enable } of drivers)
      yield `  bufif${enable & 1 ? 0 : 1} (${nets[net]}, ${nets[data]}, ${nets[enable >> 1]});\n`;
    for (const part of parts) yield partInstance(part, verilogName(file.fresh(part.name)), nets);
  }

  /** A buffer would turn z into x. */
  private copy(target: string, net: number): string {
    const source = this.names.nets[net];
    return this.schematic.flags[net] & NetFlag.Open
      ? `  assign ${target} = ${source};\n`
      : `  buf (${target}, ${source});\n`;
  }

  private register(net: number, data: string, reg: string, controls: Controls): string {
    const { isLatch, clock, clear, preset, initial } = controls;
    const { names } = this;
    const signalOf = (control: Control): Signal => ({ net: names.nets[control >> 1], isLow: (control & 1) === 1 });
    const lines: string[] = [];
    const forced = [clear, preset].flatMap((control, value) =>
      control === NO_NET ? [] : { ...signalOf(control), value },
    );
    if (forced.length === 2 && !isLatch) {
      // When the clear ends while the preset lasts, the process needs an edge to see it.
      const sets = names.added(net, 'set');
      lines.push(`wire ${sets} = ${test(forced[1])} & ${test({ ...forced[0], isLow: !forced[0].isLow })}`);
      forced[1] = { net: sets, isLow: false, value: 1 };
    }
    const loads = clock === NO_NET ? { net: names.clock as string, isLow: false } : signalOf(clock);
    const edges = [loads, ...forced].map(({ net: text, isLow }) => `${isLow ? 'negedge' : 'posedge'} ${text}`);
    const choices = forced.map((signal) => `if (${test(signal)}) ${reg} <= 1'b${signal.value}; else `).join('');
    if (isLatch) lines.push(`always @* ${choices}if (${test(loads)}) ${reg} <= ${data}`);
    else lines.push(`always @(${edges.join(' or ')}) ${choices}${reg} <= ${data}`);
    if (initial !== undefined) lines.push(`initial ${reg} = 1'b${initial}`);
    lines.push(`assign ${names.nets[net]} = ${reg}`);
    return lines.map((line) => `  ${line};\n`).join('');
  }
}

interface Signal {
  readonly net: string;
  readonly isLow: boolean;
}

function test({ net, isLow }: Signal): string {
  return isLow ? `!${net}` : net;
}
