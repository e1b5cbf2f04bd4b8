// A module that is one flip-flop or latch and nothing else counts as a cell, so that its instances keep their names.
import type { CellPin, CellType } from '../cell-type.js';
import { named, substitute } from '../logic.js';
import { rewritten } from '../storage.js';
import type { Body } from './body.js';
import { Declarations } from './declarations.js';
import { NMOS, NOT } from './primitives.js';
import type { Registers } from './register.js';
import { isWeak } from './weak.js';

/** Its pins are the module's ports. */
export function asStorageCell(body: Body): CellType | undefined {
  const { module, ports } = body.declarations;
  const [type] = body.types;
  const isAlone = body.types.length === 1 && body.merges.length === 0 && body.marks.size === 0;
  if (!isAlone || type instanceof Declarations || type.storage?.length !== 1 || body.names[0] !== undefined)
    return undefined;
  if (isWeak(type)) return undefined;
  const nets = body.netsOf(0);
  const portOn = new Map(ports.map((port) => [port.signal && !port.signal.range ? port.nets[0] : -1, port]));
  if (portOn.size !== ports.length || portOn.has(-1)) return undefined;
  if (type.pins.some(({ direction }, pin) => portOn.get(nets[pin])?.direction !== direction)) return undefined;
  if (ports.some(({ direction, nets: [net] }) => direction !== 'input' && net !== nets[0])) return undefined;
  let [{ state }] = type.storage;
  while (ports.some(({ name }) => name === state)) state += '_';
  const names = new Map(type.pins.map(({ name }, pin) => [name, portOn.get(nets[pin])?.name]));
  const storage = rewritten(type.storage[0], (logic) => substitute(logic, (name) => named(names.get(name) ?? state)));
  const pins = ports.map(({ name = '', direction }): CellPin => {
    return direction === 'input' ? { name, direction } : { name, direction: 'output', logic: named(state) };
  });
  const initial = body.initialOf(0);
  return { name: module.name, pins, storage: [{ ...storage, state, ...(initial !== undefined && { initial }) }] };
}

/**
 * Replaces the dynamic flip-flop of the ISCAS'89 files, if that is what the body is: two stages of a pass transistor,
 * a node that holds its charge and an inverter, the first open while the clock is low and the second while it is high.
 */
export function replaceDynamicFlipFlop(body: Body, registers: Registers): boolean {
  const { types, declarations, nets } = body;
  const outputs = declarations.ports.filter(({ direction }) => direction === 'output');
  if (types.length !== 5 || outputs.length !== 1 || body.merges.length > 0 || body.marks.size > 0) return false;
  const visited = new Set<number>();
  const inputsOf = (type: CellType, net: number | undefined): number[] => {
    const cell = types.findIndex((each, at) => 'pins' in each && each.pins === type.pins && body.netsOf(at)[0] === net);
    if (cell < 0 || net === undefined || (type === NMOS && nets.signalOf(net).type !== 'trireg')) return [];
    visited.add(cell);
    return [...body.netsOf(cell).subarray(1)];
  };
  const [output] = outputs[0].nets;
  const [second, clock] = inputsOf(NMOS, inputsOf(NOT, output)[0]);
  const [data, invertedClock] = inputsOf(NMOS, inputsOf(NOT, second)[0]);
  const isClocked = inputsOf(NOT, invertedClock)[0] === clock && visited.size === types.length;
  if (!isClocked || ![clock, data].every((net) => net >= 0 && nets.signalOf(net).direction === 'input')) return false;
  if (declarations.ports.some((port) => port.direction === 'inout' || port.nets.length !== 1)) return false;
  const register = registers.flipFlop({ value: data, terms: 1 }, [clock]);
  if (!register) return false;
  body.clear();
  body.add(register.type, undefined, [output, ...register.inputs.map((bit) => body.netFor(bit, output))]);
  return true;
}
