// How the ports and nets of a schematic are spelled in Verilog.
import { NO_NET } from '../cell-layer.js';
import { bitNames } from '../netlist.js';
import { FileNames } from './names.js';
import { flipFlopsOf, NetFlag, type Schematic, type SchematicPort } from './schematic.js';

/** Those of SystemVerilog too, since many tools read every file as that. */
const KEYWORDS: ReadonlySet<string> = new Set(
  `accept_on alias always always_comb always_ff always_latch and assert assign assume automatic before begin bind bins
  binsof bit bool break buf bufif0 bufif1 byte case casex casez cell chandle checker class clocking cmos config const
  constraint context continue cover covergroup coverpoint cross deassign default defparam design disable dist do edge
  else end endcase endchecker endclass endclocking endconfig endfunction endgenerate endgroup endinterface endmodule
  endpackage endprimitive endprogram endproperty endsequence endspecify endtable endtask enum event eventually expect
  export extends extern final first_match for force foreach forever fork forkjoin function generate genvar global
  highz0 highz1 if iff ifnone ignore_bins illegal_bins implements implies import incdir include initial inout input
  inside instance int integer interconnect interface intersect join join_any join_none large let liblist library local
  localparam logic longint macromodule matches medium modport module nand negedge nettype new nexttime nmos nor
  noshowcancelled not notif0 notif1 null or output package packed parameter pmos posedge primitive priority program
  property protected pull0 pull1 pulldown pullup pulsestyle_ondetect pulsestyle_onevent pure rand randc randcase
  randsequence rcmos real realtime ref reg reject_on release repeat restrict return rnmos rpmos rtran rtranif0
  rtranif1 s_always s_eventually s_nexttime s_until s_until_with scalared sequence shortint shortreal showcancelled
  signed small soft solve specify specparam static string strong strong0 strong1 struct super supply0 supply1
  sync_accept_on sync_reject_on table tagged task this throughout time timeprecision timeunit tran tranif0 tranif1 tri
  tri0 tri1 triand trior trireg type typedef union unique unique0 unsigned until until_with untyped use uwire var
  vectored virtual void wait wait_order wand weak weak0 weak1 while wildcard wire with within wone wor wreal xnor
  xor`.split(/\s+/),
);

const SIMPLE = /^[A-Za-z_][\w$]*$/;
/** Icarus expands a macro even inside an escaped name, has its own use for `#` and `@` alone, and takes `.\*a` for `.*`. */
const NOT_IN_A_NAME = /[\s\p{Cc}`]|^[#@]$|^\*/gu;
/** A bit of a bus that needed no escape in its own module. */
const BUS_BIT = /^([A-Za-z_][\w$/]*)\[(0|[1-9]\d{0,8})\]$/;
/** A bus may have bits that go by other names, but a few far apart are no bus. */
export const MOST_BITS_PER_NET = 8;

/** A name as Verilog text: escaped, with the blank that ends it, where it has to be. */
export function verilogName(name: string): string {
  return SIMPLE.test(name) && !KEYWORDS.has(name) ? name : `\\${name} `;
}

export function legalInVerilog(name: string): string {
  return name.replace(NOT_IN_A_NAME, '_');
}

/** A port, a wire or a bus. Its name is not yet escaped. */
export interface Declared {
  readonly name: string;
  readonly range?: readonly [number, number];
}

/** Its bits as Verilog text, from left to right. ABC knows a bus of one bit only as a whole. */
export function bitReferences({ name, range }: Declared): string[] {
  return bitNames({ name: verilogName(name), range: range && range[0] !== range[1] ? range : undefined });
}

export class VerilogNames {
  readonly file: FileNames;
  readonly ports: (SchematicPort & Declared)[];
  /** The port that is added for flip-flops that have no clock. */
  readonly clock: string | undefined;
  /** By net, as Verilog text. */
  readonly nets: string[];
  /** Each is a range, if it has one, and a name, as Verilog text. */
  readonly wires: string[] = [];
  /** Pairs of an output's bit and the net that it shows, where that has another name. */
  readonly copies: [string, number][] = [];
  /** By flip-flop: its `reg`, as Verilog text. */
  readonly regs: string[];

  constructor(
    private readonly schematic: Schematic,
    hasBuses: boolean,
  ) {
    const { design, ports, registers } = schematic;
    this.file = new FileNames(design, legalInVerilog);
    this.nets = new Array(design.netNames.length);
    this.ports = new Array(ports.length);
    for (const [at, port] of ports.entries()) if (port.direction !== 'output') this.ports[at] = this.namePort(port);
    for (const [at, port] of ports.entries()) this.ports[at] ??= this.namePort(port);
    if (hasBuses) this.nameBuses();
    design.netNames.forEach((name, net) => {
      if (this.nets[net] !== undefined) return;
      this.nets[net] = verilogName(this.file.own(name));
      this.wires.push(this.nets[net]);
    });
    this.clock = registers.some(({ clock }) => clock === NO_NET) ? this.file.fresh('clock') : undefined;
    this.regs = flipFlopsOf(design).map((cell) => this.added(design.cellOutput[cell], 'reg'));
  }

  /** A free name after a net's, as Verilog text. */
  added(net: number, role: string): string {
    return verilogName(this.file.fresh(`${this.schematic.design.netNames[net]}_${role}`));
  }

  private namePort(port: SchematicPort): SchematicPort {
    const { file, nets } = this;
    const isRepeat = !port.range && nets[port.nets[0]] === verilogName(legalInVerilog(port.name));
    const named = { ...port, name: isRepeat ? file.fresh(`${port.name}_out`) : file.claim(port.name) };
    if (isRepeat) file.changed.push([`output ${port.name}`, named.name]);
    bitReferences(named).forEach((reference, bit) => {
      if (nets[port.nets[bit]] === undefined) nets[port.nets[bit]] = reference;
      else this.copies.push([reference, port.nets[bit]]);
    });
    return named;
  }

  private nameBuses(): void {
    const { design, flags } = this.schematic;
    const buses = new Map<string, Map<number, number>>();
    design.netNames.forEach((name, net) => {
      const match = this.nets[net] === undefined && !(flags[net] & NetFlag.Made) && BUS_BIT.exec(name);
      if (match) buses.set(match[1], (buses.get(match[1]) ?? new Map()).set(Number(match[2]), net));
    });
    for (const [name, netOfBit] of buses) {
      const bits = Int32Array.from(netOfBit.keys()).sort();
      const [low, high] = [bits[0], bits[bits.length - 1]];
      if (low === high || high - low >= bits.length * MOST_BITS_PER_NET || !this.file.isFree(name)) continue;
      const text = verilogName(this.file.claim(name));
      this.wires.push(`[${high}:${low}] ${text}`);
      for (const [bit, net] of netOfBit) this.nets[net] = `${text}[${bit}]`;
    }
  }
}
