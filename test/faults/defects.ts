// A judge that knows only the netlist text and the faults' names. A defect changes what sinks read, and the
// circuit, loops and all, then settles in three values from all unknown.

export const UNKNOWN = 2;
export type Values = Record<string, number>;
/** What a sink, such as `g/2` or `z/out`, reads from a net, given what every driver drives. */
export type Defect = (net: string, sink: string, driven: Values, good: Values) => number;

interface Gate {
  readonly type: string;
  readonly operands: string[];
}

export class Netlist {
  /** With the flip-flops, in the order of a pattern. */
  readonly inputs: string[] = [];
  readonly gates = new Map<string, Gate>();
  private readonly observed: { net: string; sink: string }[] = [];

  constructor(text: string) {
    for (const [, net] of text.matchAll(/^INPUT\((\w+)\)/gm)) this.inputs.push(net);
    for (const [, net] of text.matchAll(/^OUTPUT\((\w+)\)/gm)) this.observed.push({ net, sink: `${net}/out` });
    for (const [, net, type, list] of text.matchAll(/^(\w+) = (\w+)(?:\((.*)\))?/gm)) {
      if (type === 'DFF') {
        this.inputs.push(net);
        this.observed.push({ net: list, sink: `${net}/1` });
      } else this.gates.set(net, { type, operands: list?.split(', ') ?? [] });
    }
  }

  get nets(): string[] {
    return [...this.inputs, ...this.gates.keys()];
  }

  operands(net: string): string[] {
    return this.gates.get(net)?.operands ?? [];
  }

  sinks(net: string): string[] {
    const pins = [...this.gates].flatMap(([gate, { operands }]) =>
      operands.flatMap((operand, at) => (operand === net ? `${gate}/${at + 1}` : [])),
    );
    return [...pins, ...this.observed.filter((output) => output.net === net).map(({ sink }) => sink)];
  }

  /** The gates behind a net, the net's own included, as far back as the given nets. */
  cone(net: string, stops: readonly string[] = []): Set<string> {
    const members = new Set([net]);
    for (const member of members) {
      for (const operand of this.operands(member)) if (!stops.includes(operand)) members.add(operand);
    }
    return members;
  }

  isFeedback(a: string, b: string): boolean {
    return this.cone(a).has(b) || this.cone(b).has(a);
  }

  everyStimulus(): string[] {
    const width = this.inputs.length;
    return Array.from({ length: 2 ** width }, (_, row) => row.toString(2).padStart(width, '0'));
  }

  settle(stimulus: string, defect: Defect = (net, _, driven) => driven[net], good: Values = {}): Values {
    const driven: Values = {};
    for (const [at, net] of this.inputs.entries()) driven[net] = Number(stimulus[at]);
    for (const net of this.gates.keys()) driven[net] = UNKNOWN;
    for (let changed = true; changed; ) {
      changed = false;
      for (const [net, { type, operands }] of this.gates) {
        if (driven[net] !== UNKNOWN) continue;
        driven[net] = evaluate(
          type,
          operands.map((operand, at) => defect(operand, `${net}/${at + 1}`, driven, good)),
        );
        changed ||= driven[net] !== UNKNOWN;
      }
    }
    return driven;
  }

  detects(stimulus: string, good: Values, defect: Defect): boolean {
    const driven = this.settle(stimulus, defect, good);
    return this.observed.some(({ net, sink }) => defect(net, sink, driven, good) === 1 - good[net]);
  }

  /** Whether a feedback bridge could show with its loop in either state, stable or not. */
  mayShow(stimulus: string, good: Values, defect: Defect, a: string, b: string): boolean {
    const [earlier, later] = this.cone(a).has(b) ? [b, a] : [a, b];
    return [0, 1].some((state) =>
      this.detects(stimulus, good, (net, sink, driven) =>
        defect(net, sink, net === earlier ? { ...driven, [later]: state } : driven, good),
      ),
    );
  }

  /** Whether anything would read a wrong value, if every driver still drove the right one. */
  excites(good: Values, defect: Defect): boolean {
    return this.nets.some((net) =>
      ['', ...this.sinks(net)].some((sink) => defect(net, sink, good, good) !== good[net]),
    );
  }
}

function evaluate(type: string, values: number[]): number {
  const not = (value: number): number => (value === UNKNOWN ? UNKNOWN : 1 - value);
  const isUnknown = values.includes(UNKNOWN);
  if (['NAND', 'NOR', 'XNOR', 'NOT'].includes(type)) return not(evaluate(type.replace('N', ''), values));
  if (type === 'XOR') return isUnknown ? UNKNOWN : values.filter(Boolean).length % 2;
  if (type === 'OR' || type === 'gnd') return values.includes(1) ? 1 : isUnknown ? UNKNOWN : 0;
  return values.includes(0) ? 0 : isUnknown ? UNKNOWN : 1;
}

function assignments(words: string[]): [string, number][] {
  return words.filter(Boolean).map((word) => [word.slice(0, -2), Number(word.at(-1))]);
}

/** The defect that a line of a fault list describes. */
export function defectOf(netlist: Netlist, line: string): Defect {
  if (line.includes('->')) return conditionalDefect(line.slice(line.indexOf(':') + 1));
  const [site, tag, ...words] = line.split(' ');
  if (/^sa[01]$/.test(tag)) return conditionalDefect(`-> ${site}=${tag[2]}`);
  if (tag === 'x') return (net, sink, driven, good) => (words.includes(sink) ? 1 - good[net] : driven[net]);
  if (tag !== 'ge' && tag !== 'pf') return bridgeDefect(site, tag, words[0]);
  const operands = netlist.gates.get(site)?.operands ?? [site];
  const row = assignments(tag === 'pf' ? words : operands.map((operand, at) => `${operand}=${words[0][at]}`));
  return (net, _, driven, good) =>
    net === site && row.every(([input, value]) => good[input] === value) ? 1 - good[net] : driven[net];
}

function bridgeDefect(a: string, b: string, kind: string): Defect {
  const isWired = kind === 'and' || kind === 'or';
  return (net, _, driven) => {
    if (net !== b && !(isWired && net === a)) return driven[net];
    return kind === 'dom'
      ? driven[a]
      : evaluate(kind === 'and' || kind === 'dom0' ? 'AND' : 'OR', [driven[a], driven[b]]);
  };
}

function conditionalDefect(faultCase: string): Defect {
  const [conditions, forces] = faultCase.split('->').map((side) => assignments(side.split(' ')));
  const forced = new Map(forces);
  return (net, sink, driven, good) =>
    conditions.every(([name, value]) => good[name] === value)
      ? (forced.get(sink) ?? forced.get(net) ?? driven[net])
      : driven[net];
}
