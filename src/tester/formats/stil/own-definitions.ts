// The definitions that dchain writes, in the layout and with the procedure names that scan tools have made usual.
import type { Protocol, ProtocolChain } from '../../protocol/protocol.js';
import { type CycleTimes, SLOW_CYCLE } from '../../timing/times.js';
import { flipped, type Program, shiftInputs, type TestCycle } from '../schedule.js';
import { pinoutOf } from './pinout.js';
import { folded } from './routines.js';

const LINE_WIDTH = 110;

type Purpose = Pick<TestCycle, 'role' | 'domain'>;

export class OwnDefinitions {
  private readonly protocol: Protocol;
  private readonly isVirtual: boolean;
  /** Each is quoted. */
  private readonly groups: Readonly<Record<'inputs' | 'outputs' | 'clocks' | 'scanIn' | 'scanOut', string>>;
  private readonly purposes: readonly Purpose[];

  /** With a `prefix`, its names can stand beside another file's. */
  constructor(
    private readonly program: Program,
    private readonly prefix = '',
  ) {
    const { protocol, isVirtual, names } = pinoutOf(program.protocol);
    const [inputs, outputs, clocks, scanIn, scanOut] = ['_pi', '_po', '_clk', '_si', '_so'].map((name) =>
      quoted(names.claim(prefix + name)),
    );
    const { speed, hasLaunch } = program;
    const roles = hasLaunch ? (['launch', 'capture'] as const) : (['capture'] as const);
    this.protocol = protocol;
    this.isVirtual = isVirtual;
    this.groups = { inputs, outputs, clocks, scanIn, scanOut };
    this.purposes = [
      ...(speed && protocol.chains.length > 0 ? [{ role: 'settle' } as const] : []),
      ...(speed ? [...speed.times.keys()] : [undefined]).flatMap((domain) => roles.map((role) => ({ role, domain }))),
    ];
  }

  /** Readers know a procedure's purpose by the end of its name. */
  procedureFor({ role, domain }: Purpose): string {
    return this.prefix + (role === 'settle' ? role : `${domain ? `domain${domain + 1}` : 'allclock'}_${role}`);
  }

  /** By keyword: the lines that the cycles of the patterns need. */
  get cycleLines(): Record<string, string[]> {
    return {
      SignalGroups: this.signalGroups(),
      Timing: this.purposes.flatMap((it) =>
        this.waveformTable(this.tableFor(it), this.program.speed?.times[it.domain ?? -1]),
      ),
      Procedures: this.purposes.flatMap(this.cycle, this),
    };
  }

  get blocks(): string[] {
    const { chains, setup } = this.protocol;
    const hasChains = chains.length > 0;
    const { SignalGroups, Timing, Procedures } = this.cycleLines;
    return [
      block('Signals', this.signals()),
      block('SignalGroups', SignalGroups),
      block('Timing', [...(hasChains ? this.waveformTable('shift') : []), ...Timing]),
      ...(hasChains ? [block('ScanStructures', chains.flatMap(this.scanChain, this))] : []),
      block('Procedures', [...(hasChains ? this.loadUnload() : []), ...Procedures]),
      ...(setup ? [block('MacroDefs', nested('"test_setup"', ['W "shift";', ...this.setup()]))] : []),
    ];
  }

  get prologue(): string[] {
    const { chains, setup } = this.protocol;
    const table = chains.length > 0 ? 'shift' : this.tableFor(this.purposes[0]);
    return [`W "${table}";`, this.resting(), ...(setup ? ['Macro "test_setup";'] : [])];
  }

  private tableFor({ role, domain }: Purpose): string {
    return `${this.prefix}${role}${domain ? domain + 1 : ''}`;
  }

  /** An input that has no waveform for a pulse takes three vectors for one. */
  private setup(): string[] {
    const { groups, protocol } = this;
    const vector = (inputs: readonly string[], outputs: string): string =>
      `V { ${groups.inputs} = ${driven(inputs.join(''))}; ${groups.outputs} = ${compared(outputs)}; }`;
    return (protocol.setup ?? []).flatMap(({ inputs, outputs, pulses }) => {
      const during = (value: (level: string) => string): string[] =>
        Array.from(inputs, (level, input) => (pulses.includes(input) ? value(level) : level));
      if (pulses.every((input) => protocol.pulsed.some((it) => it.input === input && `${it.value}` === inputs[input])))
        return vector(
          during(() => 'P'),
          outputs,
        );
      const unread = 'X'.repeat(outputs.length);
      return [
        vector([...inputs], outputs),
        vector(
          during((level) => flipped(level, true)),
          unread,
        ),
        vector([...inputs], unread),
      ];
    });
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

  private waveformTable(name: string, times: CycleTimes = SLOW_CYCLE): string[] {
    const { groups } = this;
    const { inputs, outputs, pulsed, bidirectional } = this.protocol;
    const pulses = pulsed.map(({ input, value }) => {
      const [off, on] = value ? 'UD' : 'DU';
      return `${quoted(inputs[input])} { P { '0ns' ${off}; '${times.on}ns' ${on}; '${times.off}ns' ${off}; } }`;
    });
    // The tester must let go of an inout pin that the design drives.
    const start = outputs.some((output) => bidirectional.has(output)) ? 'Z' : 'X';
    const compares = (signals: string, first: string): string =>
      `${signals} { LHX { '0ns' ${first}; '${times.strobe}ns' L/H/X; } }`;
    const strobes =
      start === 'X'
        ? [compares(groups.outputs, start)]
        : outputs.map((output) => compares(quoted(output), bidirectional.has(output) ? start : 'X'));
    const waveforms = [`${groups.inputs} { 01N { '0ns' D/U/N; } }`, ...pulses, ...strobes];
    return nested(`WaveformTable "${name}"`, [`Period '${times.period}ns';`, ...nested('Waveforms', waveforms)]);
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

  private cycle(purpose: Purpose): string[] {
    const { groups } = this;
    const { inputs, outputs } = this.protocol;
    const read = purpose.role === 'capture' ? ` ${groups.outputs} = ${repeated(outputs.length, '#')};` : '';
    const vector = `V { ${groups.inputs} = ${repeated(inputs.length, '#')};${read} }`;
    return nested(`"${this.procedureFor(purpose)}"`, [`W "${this.tableFor(purpose)}";`, this.resting(), vector]);
  }

  private resting(): string {
    return `C { ${this.groups.inputs} = ${driven(this.protocol.held.replaceAll('-', '0'))}; ${this.unread()} }`;
  }

  private unread(): string {
    return `${this.groups.outputs} = ${repeated(this.protocol.outputs.length, 'X')};`;
  }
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

function repeated(count: number, character: string): string {
  return count > 4 ? `\\r${count} ${character} ` : character.repeat(count);
}

function nested(head: string, lines: readonly string[]): string[] {
  return [`${head} {`, ...lines.map((line) => `  ${line}`), '}'];
}

export function block(head: string, lines: readonly string[]): string {
  return nested(head, lines).join('\n');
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
