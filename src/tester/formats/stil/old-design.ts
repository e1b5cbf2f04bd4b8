// The design that a STIL file was written for, as its signals and its lists of scan cells show it.

import type { Setting } from '../../../design/clocking/settings.js';
import type { Protocol, ProtocolChain } from '../../protocol/protocol.js';
import type { Definitions } from './definitions.js';
import { pinoutOf } from './pinout.js';
import { blockOf, unquoted } from './syntax.js';
import { portName } from './wiring.js';

/** Nothing unless the file names most of this design's scan cells, and differs from it in a port or a chain. */
export function oldDesignOf({ signals, scanChains }: Definitions, design: Protocol): Protocol | undefined {
  const current = pinoutOf(design).protocol;
  if (design.chains.length === 0 || scanChains.length === 0) return undefined;
  const ports = new Set([...current.inputs, ...current.outputs]);
  const supplies = new Set(design.supplies?.map(({ name }) => name));
  const having = (type: string, own: readonly string[]): string[] =>
    signals.list
      .map((signal) => ({ ...signal, name: portName(signal.name, ports) }))
      .filter(({ name, type: its }) => (ports.has(name) ? own.includes(name) : its === type && !supplies.has(name)))
      .map(({ name }) => name);
  const [inputs, outputs] = [having('In', current.inputs), having('Out', current.outputs)];
  const cells: string[] = [];
  const chains = scanChains.map((chain): ProtocolChain => {
    const field = (keyword: string): readonly string[] =>
      blockOf(chain).find(({ words }) => words[0] === keyword)?.words ?? [];
    const [input, output] = ['ScanIn', 'ScanOut'].map((it) => portName(unquoted(field(it)[1] ?? ''), ports));
    let isInverted = false;
    const stages = field('ScanCells')
      .slice(1)
      .flatMap((word) => {
        if (word === '!') isInverted = !isInverted;
        if (word === '!') return [];
        return { cell: /^"chain\d+_latch\d+"$/.test(word) ? -1 : cells.push(unquoted(word)) - 1, isInverted };
      });
    return { input: inputs.indexOf(input), output: outputs.indexOf(output), stages, isInverted };
  });
  const known = new Set(current.cells);
  if (cells.filter((name) => known.has(name)).length * 2 <= cells.length) return undefined;
  if (chains.some(({ input, output, stages }) => input < 0 || output < 0 || stages.length === 0)) return undefined;

  const levels = (holds: string): string => inputs.map((name) => holds[current.inputs.indexOf(name)] ?? '-').join('');
  const moved = (settings: readonly Setting[]): Setting[] =>
    settings
      .map(({ input, value }) => ({ input: inputs.indexOf(current.inputs[input]), value }))
      .filter(({ input }) => input >= 0);
  const old: Protocol = {
    ...current,
    ...{ inputs, outputs, cells, chains, held: levels(current.held), shift: levels(current.shift), setup: undefined },
    ...{ clocks: moved(current.clocks), shiftClocks: moved(current.shiftClocks), pulsed: moved(current.pulsed) },
  };
  return shapeOf(old) === shapeOf(current) ? undefined : old;
}

function shapeOf({ inputs, outputs, cells, chains }: Protocol): string {
  const paths = chains.map(({ input, stages }) => `${inputs[input]} ${stages.map(({ cell }) => cells[cell])}`);
  return `${[...inputs, ...outputs, ...paths].sort()}`;
}
