// Writes IEEE 1450-1999 with the layout and the procedure names that scan tools have made usual.
import type { Protocol, ProtocolChain } from '../../protocol/protocol.js';
import { type Program, pulsesOf, type Step, schedule, shiftInputs, type Test } from '../schedule.js';
import { legal, pinoutOf, virtualInputs } from './pinout.js';

const LINE_WIDTH = 110;
/** Readers limit a word to 1,024 characters. Some drop line ends in data but not blanks, so no indent follows. */
const DATA_WIDTH = 1000;
/** Readers know a procedure's purpose by the end of its name. */
const [LAUNCH, CAPTURE] = ['allclock_launch', 'allclock_capture'];
const VIRTUAL_NOTE = `// VIRTUAL SCAN CHAIN: these patterns set and read the flip-flops directly. The Pseudo signals and their chain
// are not in the netlist, so no tester can apply this file as it is.
`;

export function formatStil(program: Program, title: string): Iterable<string> {
  return new StilWriter(program).pieces(title);
}

class StilWriter {
  private readonly protocol: Protocol;
  private readonly isVirtual: boolean;
  /** Each is quoted. */
  private readonly groups: Readonly<Record<'inputs' | 'outputs' | 'clocks' | 'scanIn' | 'scanOut', string>>;
  /** A cycle's procedure and its waveform table go by these names. */
  private readonly cycles: readonly string[];

  constructor(private readonly program: Program) {
    const { protocol, isVirtual, names } = pinoutOf(program.protocol);
    const [inputs, outputs, clocks, scanIn, scanOut] = ['_pi', '_po', '_clk', '_si', '_so'].map((name) =>
      quoted(names.claim(name)),
    );
    this.protocol = protocol;
    this.isVirtual = isVirtual;
    this.groups = { inputs, outputs, clocks, scanIn, scanOut };
    this.cycles = program.hasLaunch ? [LAUNCH, CAPTURE] : [CAPTURE];
  }

  *pieces(title: string): Generator<string> {
    const hasChains = this.protocol.chains.length > 0;
    yield `STIL 1.0; // ${title.replace(/[^ -~]/g, '_')}\n${this.isVirtual ? VIRTUAL_NOTE : ''}`;
    yield block('Header', [`Title ${quoted(legal(title))};`]);
    yield block('Signals', this.signals());
    yield block('SignalGroups', this.signalGroups());
    const tables = [...(hasChains ? ['shift'] : []), ...this.cycles];
    yield block('Timing', tables.flatMap(this.waveformTable, this));
    if (hasChains) yield block('ScanStructures', this.protocol.chains.flatMap(this.scanChain, this));
    yield block('PatternBurst "burst"', ['PatList { "patterns"; }']);
    yield block('PatternExec', ['PatternBurst "burst";']);
    yield block('Procedures', [...(hasChains ? this.loadUnload() : []), ...this.cycles.flatMap(this.cycle, this)]);
    yield `\nPattern "patterns" {\n  W "${tables[0]}";\n  ${this.resting()}\n`;
    if (hasChains) yield* this.scanPatterns();
    else {
      for (const [index, test] of this.program.tests.entries()) yield `  "pattern ${index + 1}":\n${this.calls(test)}`;
    }
    yield '}\n';
  }

  private signals(): string[] {
    const { inputs, outputs, chains, bidirectional } = this.protocol;
    const declare = (names: readonly string[], side: 'In' | 'Out', ownCount: number, ends: number[]): string[] => {
      const scans = new Set(ends);
      return names.map((name, at) => {
        const type = at >= ownCount ? 'Pseudo' : bidirectional.has(name) ? 'InOut' : side;
        return `${quoted(name)} ${type}${scans.has(at) ? ` { Scan${side}; }` : ';'}`;
      });
    };
    const own = this.program.protocol;
    const [scanIns, scanOuts] = [chains.map(({ input }) => input), chains.map(({ output }) => output)];
    return [
      ...declare(inputs, 'In', own.inputs.length, scanIns),
      ...declare(outputs, 'Out', own.outputs.length, scanOuts),
    ];
  }

  private signalGroups(): string[] {
    const { groups } = this;
    const { inputs, outputs, shiftClocks: clocks, chains } = this.protocol;
    const members: [string, readonly string[], string][] = [
      [groups.inputs, inputs, ';'],
      [groups.outputs, outputs, ';'],
      [groups.clocks, clocks.map(({ input }) => inputs[input]), ';'],
      [groups.scanIn, chains.map(({ input }) => inputs[input]), ' { ScanIn; }'],
      [groups.scanOut, chains.map(({ output }) => outputs[output]), ' { ScanOut; }'],
    ];
    return members.flatMap(([group, names, end]) =>
      wrapped(
        names.map(
          (name, at) => `${at === 0 ? `${group} = '` : ''}${quoted(name)}${at < names.length - 1 ? ' +' : `'${end}`}`,
        ),
      ),
    );
  }

  private waveformTable(name: string): string[] {
    const { groups } = this;
    const { inputs, outputs, pulsed, bidirectional } = this.protocol;
    const pulses = pulsed.map(({ input, value }) => {
      const [off, on] = value ? 'UD' : 'DU';
      return `${quoted(inputs[input])} { P { '0ns' ${off}; '50ns' ${on}; '70ns' ${off}; } }`;
    });
    // The tester must let go of an inout pin that the design drives.
    const start = outputs.some((output) => bidirectional.has(output)) ? 'Z' : 'X';
    const compares = (signals: string, first: string): string => `${signals} { LHX { '0ns' ${first}; '40ns' L/H/X; } }`;
    const strobes =
      start === 'X'
        ? [compares(groups.outputs, start)]
        : outputs.map((output) => compares(quoted(output), bidirectional.has(output) ? start : 'X'));
    const waveforms = [`${groups.inputs} { 01N { '0ns' D/U/N; } }`, ...pulses, ...strobes];
    return nested(`WaveformTable "${name}"`, ["Period '100ns';", ...nested('Waveforms', waveforms)]);
  }

  private scanChain({ input, output, stages, isInverted }: ProtocolChain, index: number): string[] {
    const { inputs, outputs, cells, shiftClocks: clocks } = this.protocol;
    const name = this.isVirtual ? 'virtual_chain' : `chain${index + 1}`;
    const path = stages.map(({ cell, isInverted: holdsComplement }, at) => {
      const inverts = holdsComplement !== (stages[at - 1]?.isInverted ?? false);
      return `${inverts ? '! ' : ''}${quoted(cells[cell] ?? `${name}_latch${at + 1}`)}`;
    });
    return nested(`ScanChain "${name}"`, [
      `ScanLength ${stages.length};`,
      `ScanIn ${quoted(inputs[input])};`,
      `ScanOut ${quoted(outputs[output])};`,
      `ScanInversion ${Number(isInverted)};`,
      ...wrapped(['ScanCells', ...path, isInverted === stages.at(-1)?.isInverted ? ';' : '! ;']),
      ...wrapped(['ScanMasterClock', ...clocks.map((clock) => quoted(inputs[clock.input])), ';']),
    ]);
  }

  private loadUnload(): string[] {
    const { groups } = this;
    const { shiftClocks: clocks, chains } = this.protocol;
    const bits = repeated(chains.length, '#');
    return nested('"load_unload"', [
      'W "shift";',
      `V { ${groups.inputs} = ${driven(shiftInputs(this.protocol))}; ${this.unread()} }`,
      `Shift { V { ${groups.clocks} = ${repeated(clocks.length, 'P')}; ${groups.scanIn} = ${bits}; ${groups.scanOut} = ${bits}; } }`,
    ]);
  }

  private cycle(name: string): string[] {
    const { groups } = this;
    const { inputs, outputs } = this.protocol;
    const read = name === CAPTURE ? ` ${groups.outputs} = ${repeated(outputs.length, '#')};` : '';
    const vector = `V { ${groups.inputs} = ${repeated(inputs.length, '#')};${read} }`;
    return nested(`"${name}"`, [`W "${name}";`, this.resting(), vector]);
  }

  private resting(): string {
    return `C { ${this.groups.inputs} = ${driven(this.protocol.held.replaceAll('-', '0'))}; ${this.unread()} }`;
  }

  private unread(): string {
    return `${this.groups.outputs} = ${repeated(this.protocol.outputs.length, 'X')};`;
  }

  private *scanPatterns(): Generator<string> {
    const { inputs, outputs, chains } = this.protocol;
    // A virtual chain cannot break, so it gets no test.
    const chained = { ...this.program, protocol: { ...this.program.protocol, chains } };
    let rounds = 0;
    for (const step of schedule(chained, !this.isVirtual)) {
      const data = [
        ...(step.unloads === undefined ? [] : chains).map(
          ({ output }, chain) => `    ${quoted(outputs[output])} = ${compared(step.scanOut[chain])};\n`,
        ),
        ...chains.map(({ input }, chain) => `    ${quoted(inputs[input])} = ${driven(step.scanIn[chain])};\n`),
      ];
      yield `  "${labelOf(step, ++rounds)}":\n  Call "load_unload" {\n${data.join('')}  }\n`;
      if (step.test) yield this.calls(step.test);
    }
  }

  private calls({ cycles, outputs, shiftedIn }: Test): string {
    const { groups, isVirtual } = this;
    const lines = cycles.map(({ inputs: values, pulses }, cycle) => {
      const inputs = [
        ...(isVirtual ? values + virtualInputs(cycle === 0 && shiftedIn !== '' ? shiftedIn : undefined) : values),
      ];
      for (const input of pulsesOf(this.protocol, isVirtual ? '1' : pulses)) inputs[input] = 'P';
      const isLast = cycle === cycles.length - 1;
      const read = isLast ? ` ${groups.outputs} = ${compared(outputs)}${isVirtual ? 'X' : ''};` : '';
      return `  Call "${isLast ? CAPTURE : LAUNCH}" { ${groups.inputs} = ${driven(inputs.join(''))};${read} }\n`;
    });
    return lines.join('');
  }
}

function labelOf({ loads }: Step, round: number): string {
  if (loads === undefined) return 'last unload';
  return loads === 0 ? `chain test ${round}` : `pattern ${loads}`;
}

function quoted(name: string): string {
  return `"${name}"`;
}

function driven(bits: string): string {
  return folded(bits.replaceAll('X', 'N'));
}

function compared(bits: string): string {
  return folded(bits.replaceAll('0', 'L').replaceAll('1', 'H'));
}

function folded(data: string): string {
  return data.replace(new RegExp(`.{${DATA_WIDTH}}(?=.)`, 'g'), '$&\n');
}

function repeated(count: number, character: string): string {
  return count > 4 ? `\\r${count} ${character} ` : character.repeat(count);
}

function nested(head: string, lines: readonly string[]): string[] {
  return [`${head} {`, ...lines.map((line) => `  ${line}`), '}'];
}

function block(head: string, lines: readonly string[]): string {
  return `\n${nested(head, lines).join('\n')}\n`;
}

function wrapped(words: readonly string[]): string[] {
  const lines: string[] = [];
  for (const word of words) {
    const last = lines.length - 1;
    if (last >= 0 && lines[last].length + word.length < LINE_WIDTH) lines[last] += ` ${word}`;
    else lines.push(last < 0 ? word : `  ${word}`);
  }
  return lines;
}
