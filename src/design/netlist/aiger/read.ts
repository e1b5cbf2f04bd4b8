import { CellKind, type Design } from '../design.js';
import { DesignBuilder } from '../design-builder.js';
import { UniqueNames } from '../unique-names.js';
import { type AigerFile, parseAiger, type Row } from './parse.js';

/** Reads an and-inverter graph, ASCII or binary. Bad-state properties are outputs, after the others. */
export function readAiger(bytes: Uint8Array, name: string, file: string): Design {
  return new Translation(parseAiger(bytes, file), new DesignBuilder(name, file)).design();
}

class Translation {
  private readonly names = new UniqueNames();
  private readonly nameByLiteral = new Map<number, string>();
  private readonly netByLiteral = new Map<number, number>();

  constructor(
    private readonly graph: AigerFile,
    private readonly builder: DesignBuilder,
  ) {}

  design(): Design {
    const { builder, graph } = this;
    const outputNames = this.namePorts();
    for (const { literal, line } of graph.inputs) builder.addInput(this.net(literal, line), line);
    for (const { literal, next, line } of graph.latches) this.addCell(CellKind.FlipFlop, literal, [next], line);
    const { items, length } = graph.ands;
    for (let at = 0; at < length; at += 4) {
      this.addCell(CellKind.And, items[at], [items[at + 1], items[at + 2]], items[at + 3]);
    }
    for (const [index, { literal, line }] of graph.outputs.entries()) {
      const source = this.net(literal, line);
      const output = builder.net(outputNames[index], line);
      if (output !== source) {
        builder.addPin(source);
        builder.addCell(CellKind.Buf, output, line);
      }
      builder.addOutput(output);
    }
    return { ...builder.finish(), initialState: graph.latches.map(({ initial }) => initial) };
  }

  /** Returns the names of the outputs. One whose literal has another name needs a buffer. */
  private namePorts(): string[] {
    const { inputs, latches, outputs } = this.graph;
    const sources = [...inputs, ...latches];
    const sourceOf = new Map(sources.map((row) => [row.literal, row]));
    // A latch and the output that shows it often have one symbol.
    const twinOf = (row: Row): Row => {
      const source = sourceOf.get(row.literal);
      return row.symbol !== undefined && source?.symbol === row.symbol ? source : row;
    };
    const rows = [...sources, ...outputs.filter((row) => twinOf(row) === row)];
    const nameOf = new Map<Row, string>();
    const safe = (row: Row): string => row.symbol?.replace(/^#|[\s\p{Cc}]+/gu, '_') ?? row.position;
    // Symbols that can stay as they are choose first.
    for (const row of rows) {
      if (safe(row) === row.symbol && !this.names.has(row.symbol)) nameOf.set(row, this.names.claim(row.symbol));
    }
    for (const row of rows) {
      const name = nameOf.get(row) ?? this.names.claim(safe(row));
      nameOf.set(row, name);
      if (!this.nameByLiteral.has(row.literal)) this.nameByLiteral.set(row.literal, name);
    }
    return outputs.map((row) => nameOf.get(twinOf(row)) ?? row.position);
  }

  private addCell(kind: CellKind, output: number, inputs: readonly number[], line: number): void {
    // Inverters are cells too, and must be closed before this one gets a pin.
    const nets = inputs.map((literal) => this.net(literal, line));
    for (const net of nets) this.builder.addPin(net);
    this.builder.addCell(kind, this.net(output, line), line);
  }

  /** A constant or an inverter is made when it is first needed. */
  private net(literal: number, line: number): number {
    const known = this.netByLiteral.get(literal);
    if (known !== undefined) return known;
    const net = this.builder.net(this.nameOf(literal), line);
    this.netByLiteral.set(literal, net);
    if (literal < 2) this.builder.addCell(literal === 0 ? CellKind.Const0 : CellKind.Const1, net, line);
    else if (literal & 1) this.addCell(CellKind.Not, literal, [literal - 1], line);
    return net;
  }

  private nameOf(literal: number): string {
    return this.nameByLiteral.get(literal) ?? this.names.claim(literal < 2 ? `const${literal}` : `n${literal}`);
  }
}
