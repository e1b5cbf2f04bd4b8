// A file's procedures and macros, and the text that calls one.

import type { Protocol } from '../../protocol/protocol.js';
import type { Definitions } from './definitions.js';
import { blockOf, operandOf, type Statement } from './syntax.js';
import { assignmentOf } from './vector-data.js';
import type { Waveform, WaveformTable } from './waveforms.js';
import type { Wiring } from './wiring.js';

/** Readers limit a word to 1,024 characters. Some drop line ends in data but not blanks, so no indent follows. */
const DATA_WIDTH = 1000;

export interface Routine {
  readonly keyword: 'Call' | 'Macro';
  readonly name: string;
  readonly body: Statement;
  readonly hasShift: boolean;
}

export function routinesOf({ procedures, macros }: Definitions): Routine[] {
  const listed = (keyword: Routine['keyword'], byName: ReadonlyMap<string, Statement>): Routine[] =>
    Array.from(byName, ([name, body]) => ({
      keyword,
      name,
      body,
      hasShift: blockOf(body).some(({ words }) => words[0] === 'Shift'),
    }));
  return [...listed('Call', procedures), ...listed('Macro', macros)];
}

/** By `0`, `1`, `X` and `P`: the waveform character that a signal has for it. */
type Spelling = Readonly<Record<string, string>>;

export class Caller {
  /** The groups that take data, as they are written. */
  private readonly parameters = new Map<string, readonly number[]>();
  private readonly fixed = new Set<number>();
  private readonly spellings: Spelling[];

  /** `prologue` is in force when it is called. */
  constructor(
    readonly routine: Routine,
    private readonly definitions: Definitions,
    private readonly wiring: Wiring,
    prologue: readonly Statement[],
  ) {
    let table: WaveformTable | undefined = [...definitions.tables.values()][0];
    for (const statement of [...prologue, ...blockOf(routine.body)]) {
      const [keyword] = statement.words;
      if (keyword === 'W' || keyword === 'WaveformTable') table = definitions.tables.get(operandOf(statement));
      if (!/^(V|Vector|C|Condition|F|Fixed)$/.test(keyword)) continue;
      for (const part of blockOf(statement)) {
        const { signals, characters } = assignmentOf(part, definitions);
        if (/[#%]/.test(characters)) this.parameters.set(part.words[0], signals);
        if (keyword.startsWith('F')) for (const signal of signals) this.fixed.add(signal);
      }
    }
    const outputs = new Set(wiring.outputs);
    this.spellings = definitions.signals.list.map((_, signal) => spellingOf(table?.[signal], outputs.has(signal)));
  }

  /** Whether a call decides every input that a pattern chooses, and every output where they are read. */
  takesAll({ held }: Protocol, isRead: boolean): boolean {
    const passed = new Set([...this.parameters.values()].flat());
    const free = this.wiring.inputs.filter((_, input) => held[input] === '-');
    return [...free, ...(isRead ? this.wiring.outputs : [])].every((it) => passed.has(it) && !this.fixed.has(it));
  }

  /** Each input is `0`, `1`, `X` or `P`. */
  cycle(inputs: readonly string[], outputs: string): string {
    const { wiring, spellings } = this;
    const values: string[] = [];
    for (const [at, signal] of wiring.inputs.entries()) values[signal] = inputs[at];
    for (const [at, signal] of wiring.outputs.entries()) values[signal] = outputs[at];
    for (const { signal, level } of wiring.supplies) values[signal] = `${level}`;
    const data = Array.from(
      this.parameters,
      ([name, signals]) => ` ${name} = ${folded(signals.map((it) => spellings[it][values[it] ?? 'X']).join(''))};`,
    );
    return `  ${this.routine.keyword} "${this.routine.name}" {${data.join('')} }\n`;
  }

  /** Each stream is a signal and its bits in the order of time. */
  scan(streams: readonly (readonly [signal: number, bits: string])[]): string {
    const data = streams.map(([signal, bits]) => {
      const spelling = this.spellings[signal];
      const isPlain = spelling[0] === '0' && spelling[1] === '1' && !bits.includes('X');
      const characters = isPlain ? bits : Array.from(bits, (bit) => spelling[bit]).join('');
      return `    "${this.definitions.signals.list[signal].name}" = ${folded(characters)};\n`;
    });
    return `  ${this.routine.keyword} "${this.routine.name}" {\n${data.join('')}  }\n`;
  }
}

function spellingOf(waveforms: ReadonlyMap<string, Waveform> | undefined, isOutput: boolean): Spelling {
  const find = (usual: string, fits: (waveform: Waveform) => boolean): string | undefined =>
    [usual, ...(waveforms?.keys() ?? [])].find((it) => waveforms?.has(it) && fits(waveforms.get(it) as Waveform));
  if (isOutput) {
    const expecting = (usual: string, bit?: string): string =>
      find(usual, ({ expected, level }) => expected === bit && !/[01]/.test(level ?? '')) ?? usual;
    return { 0: expecting('L', '0'), 1: expecting('H', '1'), X: expecting('X') };
  }
  const driving = (usual: string, bit: string): string | undefined =>
    find(usual, ({ level, pulse }) => level === bit && !pulse);
  const zero = driving('0', '0') ?? '0';
  return {
    0: zero,
    1: driving('1', '1') ?? '1',
    X: driving('N', 'X') ?? zero,
    P: find('P', ({ pulse }) => !!pulse) ?? 'P',
  };
}

export function folded(data: string): string {
  return data.length <= DATA_WIDTH ? data : data.replace(new RegExp(`.{${DATA_WIDTH}}(?=.)`, 'g'), '$&\n');
}
