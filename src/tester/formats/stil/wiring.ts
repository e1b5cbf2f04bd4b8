// Matches a file's signals and chains to the design's.
import { InputError } from '../../../base/io/errors.js';
import { excerpt } from '../../../base/io/lines.js';
import { suggestion } from '../../../base/util/nearest-name.js';
import type { SetupRow } from '../../setup/rows.js';
import type { Definitions } from './definitions.js';
import type { Cycle } from './execute.js';
import { pulseSpan } from './levels.js';
import type { Pinout } from './pinout.js';
import { blockOf, type Statement, unquoted } from './syntax.js';

/** By input and by output of the pinout: its signal in the file. */
export interface Wiring {
  readonly inputs: readonly number[];
  readonly outputs: readonly number[];
  /** The signals that are supplies of the design, where it depends on their level. */
  readonly supplies: readonly { readonly signal: number; readonly name: string; readonly level: 0 | 1 }[];
}

export function wire({ signals, scanChains }: Definitions, pinout: Pinout, file: string): Wiring {
  const { protocol, isVirtual } = pinout;
  const ports = new Set([...protocol.inputs, ...protocol.outputs]);
  const signalOf = new Map<string, number>();
  const levels = new Map(protocol.supplies?.map(({ name, level }) => [name, level]));
  const supplies: Wiring['supplies'][number][] = [];
  for (const [signal, { name, type, where }] of signals.list.entries()) {
    const port = portName(name, ports);
    const level = levels.get(port);
    if (ports.has(port)) signalOf.set(port, signal);
    else if (level !== undefined) supplies.push({ signal, name: port, level });
    else if (type === 'Pseudo' && signals.list[signal].isScanIn && protocol.chains.length > 0 && !isVirtual)
      throw new InputError(
        'these patterns are for a virtual chain, but the design has real ones: give --full-scan',
        where,
      );
    else if (type !== 'Supply' && type !== 'Pseudo' && !levels.has(port))
      throw new InputError(`the circuit has no port ${excerpt(name)}${suggestion(name, ports)}`, where);
  }
  const find = (port: string): number => {
    const signal = signalOf.get(port);
    if (signal !== undefined) return signal;
    const isMadeUp = isVirtual && protocol.inputs[protocol.chains[0].input] === port;
    const problem = isMadeUp
      ? 'the design is taken as full scan, with no chain that these patterns could shift through'
      : `the circuit's port "${port}" is not among the signals`;
    throw new InputError(
      problem,
      scanChains[0] && isMadeUp ? scanChains[0] : (signals.list[0]?.where ?? { file, line: 1 }),
    );
  };
  const wiring = { inputs: protocol.inputs.map(find), outputs: protocol.outputs.map(find), supplies };
  for (const chain of scanChains)
    checkChain(chain, pinout, (name) => wiring.inputs.indexOf(signals.resolve(name, chain)[0]));
  return wiring;
}

/** Some tools keep the marks of an escaped Verilog name. */
export function portName(signal: string, ports: ReadonlySet<string>): string {
  return ports.has(signal) ? signal : signal.replace(/^\\| /g, '');
}

/** A cycle before the first load, at the design's ports. */
export function setupRow({ inputs, outputs }: Pick<Wiring, 'inputs' | 'outputs'>, cycle: Cycle): SetupRow {
  const { levels, pulsing, waveforms, where } = cycle;
  const [start] = pulseSpan(cycle);
  const expected = outputs.map((signal) => waveforms[signal]);
  return {
    inputs: inputs.map((signal) => levels[signal]).join(''),
    outputs: expected.map((it) => (it && it.strobeTime < start && it.expected) || 'X').join(''),
    pulses: inputs.flatMap((signal, input) => (pulsing.has(signal) ? input : [])),
    where,
  };
}

/** Nothing can be graded on a chip that has no power. */
export function checkSupplies({ supplies }: Wiring, { levels, where }: Cycle): void {
  const wrong = supplies.find(({ signal, level }) => levels[signal] === String(1 - level));
  if (wrong) throw new InputError(`the supply "${wrong.name}" is driven to ${1 - wrong.level}`, where);
}

/** The netlist says where a real chain's bits go. Only its names can say so of a virtual one. */
function checkChain(chain: Statement, { protocol, isVirtual }: Pinout, inputOf: (name: string) => number): void {
  const field = (keyword: string): Statement | undefined => blockOf(chain).find(({ words }) => words[0] === keyword);
  const [scanIn, length, cells] = ['ScanIn', 'ScanLength', 'ScanCells'].map(field);
  if (!scanIn) return;
  const name = scanIn.words[1] ?? '';
  const input = inputOf(name);
  const stages = protocol.chains.find((each) => each.input === input)?.stages;
  if (!stages) throw new InputError(`no scan chain of the design starts at ${excerpt(unquoted(name))}`, scanIn);
  if (length && Number(length.words[1]) !== stages.length)
    throw new InputError(`the design's chain from ${excerpt(unquoted(name))} has length ${stages.length}`, length);
  if (!isVirtual || !cells) return;
  const wrong = protocol.cells.findIndex((cell, at) => cell !== unquoted(cells.words[at + 1] ?? ''));
  if (wrong >= 0)
    throw new InputError(`cell ${wrong + 1} of the virtual chain must be "${protocol.cells[wrong]}"`, cells);
}
