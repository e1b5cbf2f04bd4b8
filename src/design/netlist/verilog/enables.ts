// Lets a cell that the reader makes know whether some three-state drivers are on, by reading their enables too.
import type { CellPin } from '../cell-type.js';
import { type Logic, named, not } from '../logic.js';
import type { FlatInstance } from './flat.js';

export interface Driver {
  readonly instance: FlatInstance;
  readonly pin: CellPin;
}

export interface Enables {
  /** Over `pins`, which are numbered after a prefix. */
  readonly isAnyOn: Logic;
  readonly pins: readonly CellPin[];
  readonly nets: readonly number[];
}

/** Undefined if one of them always drives. */
export function enablesOf(drivers: readonly Driver[], prefix = 'A'): Enables | undefined {
  const pinOn = new Map<number, string>();
  const enables: Logic[] = [];
  for (const { instance, pin } of drivers) {
    if (!pin.floatsWhen) return undefined;
    enables.push(not(overNets(pin.floatsWhen, instance, pinOn, prefix)));
  }
  return {
    isAnyOn: enables.length > 1 ? { op: 'or', operands: enables } : enables[0],
    pins: Array.from(pinOn.values(), (name) => ({ name, direction: 'input' })),
    nets: [...pinOn.keys()],
  };
}

/** The same logic over new pins, one for each net. A cell's state is out of reach, and so unknown. */
function overNets(logic: Logic, instance: FlatInstance, pinOn: Map<number, string>, prefix: string): Logic {
  if (logic.op === 'not') return not(overNets(logic.operand, instance, pinOn, prefix));
  if ('operands' in logic)
    return { ...logic, operands: logic.operands.map((each) => overNets(each, instance, pinOn, prefix)) };
  if (logic.op !== 'name') return logic;
  const net = instance.nets[instance.type.pins.findIndex(({ name }) => name === logic.name)];
  if (net === undefined) return { op: 'unknown' };
  const name = pinOn.get(net) ?? `${prefix}${pinOn.size + 1}`;
  pinOn.set(net, name);
  return named(name);
}
