// Reads the capacitances of a SPEF file (IEEE 1481). Resistances and inductances are passed over.
import { excerpt } from '../../base/io/lines.js';
import { isSupplyName } from '../netlist/verilog/supply-names.js';
import { NET_KEYWORDS, SpefHeader } from './spef-header.js';
import { SpefTokens } from './spef-tokens.js';

/** Names are as `SiteNames` takes them. Nets that the file declares as power or ground are left out. */
export interface Parasitics {
  readonly file: string;
  readonly design: string;
  /** In the file's order. */
  readonly nets: readonly SpefNet[];
  /** One for each pair of those nets with any capacitance between them, largest first. */
  readonly couplings: readonly Coupling[];
  readonly lastLine: number;
  readonly warnings: readonly string[];
}

export interface SpefNet {
  readonly name: string;
  /** Its total capacitance, coupling included. */
  readonly farads: number;
  readonly line: number;
}

export interface Coupling {
  readonly a: string;
  readonly b: string;
  readonly farads: number;
}

/** The capacitance between two nodes, which the nets of both may list. */
interface Capacitor {
  /** The net that listed it first. */
  readonly net: number;
  readonly line: number;
  farads: number;
  /** What the other net lists. */
  repeated: number;
}

/** Cells on no signal net, which some extractors put in the name map. */
const PHYSICAL_CELL = /fill|tap|cap|phy|tie/i;

export function parseSpef(text: string, file: string): Parasitics {
  return new SpefReader(new SpefTokens(text, file)).read();
}

export function isSpef(text: string): boolean {
  return new SpefTokens(text, '').word.toUpperCase() === '*SPEF';
}

class SpefReader {
  private readonly header: SpefHeader;
  /** Their names are still spelled as in the file. */
  private readonly nets: SpefNet[] = [];
  private readonly netByName = new Map<string, number>();
  private readonly netOfPin = new Map<string, number>();
  /** The names and pins of supplies and physical nets. */
  private readonly leftOut = new Set<string>();
  /** By the two nodes, in order, with a space between. */
  private readonly capacitors = new Map<string, Capacitor>();

  constructor(private readonly tokens: SpefTokens) {
    this.header = new SpefHeader(tokens);
  }

  read(): Parasitics {
    const { tokens, header } = this;
    while (tokens.word !== '') this.readNet();
    const names = this.plainNames();
    const nets = this.nets.map((net, at) => ({ ...net, name: names[at] }));
    const { file, line: lastLine } = tokens;
    const lost = this.undescribed();
    const warnings = lost
      ? [
          `${file}:${lastLine}: the file may be cut short here: no net describes ${excerpt(lost.name)}, which line ${lost.line} names`,
        ]
      : [];
    return { file, design: header.design, nets, couplings: this.couplings(names), lastLine, warnings };
  }

  /** SPEF has no mark at its end, so a cut between two nets shows only in what the rest refers to. */
  private undescribed(): { name: string; line: number } | undefined {
    const { header, leftOut } = this;
    const isLost = (node: string): boolean => {
      if (this.netOf(node) !== undefined) return false;
      const names = [node, this.stemOf(node)];
      return !names.some(
        (name) => leftOut.has(name) || header.supplies.has(name) || name === '0' || isSupplyName(name),
      );
    };
    for (const [nodes, { line }] of this.capacitors) {
      const name = nodes.split(' ').find(isLost);
      if (name !== undefined) return { name, line };
    }
    for (const [name, line] of header.ports) if (isLost(name)) return { name, line };
    const next = header.unusedAfter(this.nets.at(-1)?.name ?? '');
    return next && isLost(next.name) && !PHYSICAL_CELL.test(next.name) ? next : undefined;
  }

  private readNet(): void {
    const { tokens, header, nets } = this;
    const { line } = tokens;
    if (!NET_KEYWORDS.includes(tokens.word.toUpperCase())) throw tokens.expected('*D_NET or *R_NET');
    const isPhysical = tokens.take().toUpperCase().endsWith('PNET');
    const name = header.takeName("a net's name");
    const farads = tokens.value("the net's total capacitance") * header.unit;
    if (farads < 0) throw tokens.error(`net ${excerpt(name)} has a negative capacitance`, line);
    const earlier = nets[this.netByName.get(name) ?? -1];
    if (earlier) throw tokens.error(`net ${excerpt(name)} is described at line ${earlier.line} already`, line);
    const isSignal = !isPhysical && !header.supplies.has(name);
    const net = nets.length;
    if (isSignal) {
      this.netByName.set(name, net);
      nets.push({ name, farads, line });
    } else this.leftOut.add(name);
    for (let word = tokens.take().toUpperCase(); word !== '*END'; word = tokens.take().toUpperCase()) {
      if (word === '' || NET_KEYWORDS.includes(word)) throw tokens.error(`net ${excerpt(name)} has no *END`, line);
      if (word === '*CAP' && isSignal) this.readCapacitors(net);
      else if (['*P', '*I', '*DRIVER', '*RC'].includes(word)) {
        const pin = header.takeName('a pin or port');
        if (isSignal) this.netOfPin.set(pin, net);
        else this.leftOut.add(pin);
      }
    }
  }

  private readCapacitors(net: number): void {
    const { tokens, header, capacitors } = this;
    while (tokens.isAtEntry) {
      if (!/^\d+$/.test(tokens.word)) throw tokens.expected("a capacitor's number");
      const { line } = tokens;
      tokens.take();
      const node = header.takeName('a node');
      const other = tokens.isAtValue ? undefined : header.takeName('a capacitance or a second node');
      const farads = tokens.value('a capacitance') * header.unit;
      this.skipSensitivities();
      if (other === undefined) continue;
      const key = node < other ? `${node} ${other}` : `${other} ${node}`;
      const known = capacitors.get(key);
      if (!known) capacitors.set(key, { net, line, farads, repeated: 0 });
      else if (known.net === net) known.farads += farads;
      else known.repeated += farads;
    }
  }

  private skipSensitivities(): void {
    const { tokens } = this;
    if (tokens.word.toUpperCase() !== '*SC') return;
    do tokens.take();
    while (/^\d+:/.test(tokens.word));
  }

  /** Nothing for a node of a supply, or of a net that the file does not describe. */
  private netOf(node: string): number | undefined {
    const { netOfPin, netByName } = this;
    return netOfPin.get(node) ?? netByName.get(node) ?? netByName.get(this.stemOf(node));
  }

  /** The name of an inner node's net. Any other node stands for itself. */
  private stemOf(node: string): string {
    const end = node.lastIndexOf(this.header.delimiter);
    return end > 0 && /^\d+$/.test(node.slice(end + 1)) ? node.slice(0, end) : node;
  }

  private couplings(names: readonly string[]): Coupling[] {
    const count = names.length;
    const byPair = new Map<number, number>();
    for (const [nodes, { net, farads, repeated }] of this.capacitors) {
      const other = nodes
        .split(' ')
        .map((node) => this.netOf(node))
        .find((owner) => owner !== undefined && owner !== net);
      if (other === undefined) continue;
      const pair = Math.min(net, other) * count + Math.max(net, other);
      byPair.set(pair, (byPair.get(pair) ?? 0) + Math.max(farads, repeated));
    }
    return Array.from(byPair, ([pair, farads]) => ({
      a: names[Math.floor(pair / count)],
      b: names[pair % count],
      farads,
    }))
      .filter(({ farads }) => farads > 0)
      .sort((first, second) => second.farads - first.farads);
  }

  /** As in the Verilog reader, an escaped name that another net has too keeps a backslash in front. */
  private plainNames(): string[] {
    const names = this.nets.map(({ name }) => this.header.plainName(name));
    const isEscaped = (at: number): boolean => this.nets[at].name.includes('\\');
    const unescaped = new Set(names.filter((_, at) => !isEscaped(at)));
    return names.map((name, at) => (isEscaped(at) && unescaped.has(name) ? `\\${name}` : name));
  }
}
