// The signals that two forms of a design must agree on, as pairs of literals.

import { NO_NET } from '../../../design/netlist/cell-layer.js';
import { type Control, flipFlopsOf, inputsOf, type Schematic } from '../../../design/netlist/export/schematic.js';
import { constantLiteral } from '../../../sat/cnf/formula.js';
import type { Graph } from './graph.js';

/** The most nodes that the signals of one register add to a graph. */
export const NODES_PER_REGISTER = 5;

export interface Side {
  readonly schematic: Schematic;
  literalOf(net: number): number;
}

/** `actual` is absent where the signal's counterpart cannot be told. */
export interface Signal {
  readonly name: string;
  readonly expected: number;
  readonly actual: number | undefined;
}

/** What differs between the two apart from their logic, if anything. */
export function differenceInFrame(expected: Schematic, actual: Schematic): string | undefined {
  const counts: Record<string, (of: Schematic) => number> = {
    inputs: ({ design }) => Math.min(design.inputs.length, expected.design.inputs.length),
    outputs: ({ design }) => design.outputs.length,
    registers: ({ registers }) => registers.length,
    'three-state drivers': ({ drivers }) => drivers.length,
    'black boxes and clock gates': (of) => wiredParts(of).length,
  };
  for (const [what, count] of Object.entries(counts))
    if (count(expected) !== count(actual)) return `the number of ${what}`;
  const changed = expected.registers.findIndex(
    ({ isLatch, initial }, at) => isLatch !== actual.registers[at].isLatch || initial !== actual.registers[at].initial,
  );
  return changed < 0 ? undefined : `the kind or initial value of ${stateNames(expected)[changed]}`;
}

/** Each kind is paired by its order. */
export function* signalsOf(graph: Graph, expected: Side, actual: Side): Iterable<Signal> {
  const { design, drivers, registers } = expected.schematic;
  const both = (name: string, literal: (side: Side) => number): Signal => {
    return { name, expected: literal(expected), actual: literal(actual) };
  };
  for (const [at, net] of design.outputs.entries())
    yield both(`output ${design.netNames[net]}`, (side) => side.literalOf(side.schematic.design.outputs[at]));

  const [wanted, given] = [expected, actual].map((side) => registerSignals(graph, side));
  for (const [at, state] of stateNames(expected.schematic).entries()) {
    for (const [role, literal] of Object.entries(wanted[at])) {
      // A writer gives a flip-flop that has no clock the one that its format needs.
      if (role === 'clock' && registers[at].clock === NO_NET) continue;
      yield { name: `${role} of ${state}`, expected: literal, actual: given[at][role] };
    }
  }

  for (const [at, { net }] of drivers.entries()) {
    const name = design.netNames[net];
    yield both(`three-state net ${name}`, (side) => side.literalOf(side.schematic.drivers[at].net));
    yield both(`data of a driver of ${name}`, (side) => side.literalOf(side.schematic.drivers[at].data));
    yield both(`enable of a driver of ${name}`, (side) => activeWhen(side, side.schematic.drivers[at].enable));
  }

  const actualParts = wiredParts(actual.schematic);
  for (const [at, { name, type, nets }] of wiredParts(expected.schematic).entries()) {
    const other = actualParts[at];
    const literals = new Map(other.type.pins.map((pin, place) => [pin.name, actual.literalOf(other.nets[place])]));
    for (const [place, pin] of type.pins.entries())
      yield {
        name: `pin ${name}/${pin.name}`,
        expected: expected.literalOf(nets[place]),
        actual: literals.get(pin.name),
      };
  }
}

/** By a net of `expected` that a black box or a clock gate drives: the same pin's literal in `actual`. */
export function partOutputs(expected: Side, actual: Side): Map<number, number> {
  const others = wiredParts(actual.schematic);
  return new Map(
    wiredParts(expected.schematic).flatMap(({ type, nets }, at) =>
      type.pins.flatMap(({ name, direction }, pin) => {
        const place = others[at].type.pins.findIndex((it) => it.name === name && it.direction === 'output');
        return direction === 'output' && place >= 0
          ? [[nets[pin], actual.literalOf(others[at].nets[place])] as const]
          : [];
      }),
    ),
  );
}

/** By register and role. The clear wins, and to a latch an asynchronous pin is just another way of being open. */
function registerSignals(graph: Graph, side: Side): Record<string, number>[] {
  const { design, registers } = side.schematic;
  return flipFlopsOf(design).map((cell, at): Record<string, number> => {
    const controls = registers[at];
    const data = side.literalOf(inputsOf(design, cell)[0]);
    const [clock, clear, preset] = [controls.clock, controls.clear, controls.preset].map((it) => activeWhen(side, it));
    if (!controls.isLatch) return { 'next state': data, clock, clear, preset: graph.and(preset, clear ^ 1) };
    const enable = graph.or(graph.or(clock, clear), preset);
    return { enable, 'next state': graph.and(enable, graph.and(graph.or(data, preset), clear ^ 1)) };
  });
}

function activeWhen(side: Side, control: Control): number {
  return control === NO_NET ? constantLiteral(0) : side.literalOf(control >> 1) ^ (control & 1);
}

function stateNames({ design }: Schematic): string[] {
  return flipFlopsOf(design).map((cell) => design.netNames[design.cellOutput[cell]]);
}

function wiredParts({ parts }: Schematic): Schematic['parts'] {
  return parts.filter(({ nets }) => nets.length > 0);
}
