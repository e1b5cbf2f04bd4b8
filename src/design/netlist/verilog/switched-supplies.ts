// Nets that feed power pins, and that a cell drives through a signal pin. Such a cell is a power switch.
import type { CellType } from '../cell-type.js';
import { Constants } from '../constants.js';
import { named, not, UNKNOWN } from '../logic.js';
import { Mark, POWER, SUPPLY } from './body.js';
import { type Driver, enablesOf } from './enables.js';
import type { Flat, FlatInstance, Marked } from './flat.js';
import { usagesOf } from './usage.js';

export function settleSwitchedSupplies(flat: Flat): void {
  const rails = [...flat.marked].filter(([, { marks }]) => marks & POWER && !(marks & SUPPLY)).map(([net]) => net);
  const constants = new Constants(flat);
  /** The black boxes that make a supply, each with its pins that are no signals. */
  const boxes = new Map<FlatInstance, Set<string>>();
  const loads: FlatInstance[] = [];
  for (const [net, { drivers, ports, isRead }] of usagesOf(flat, rails)) {
    if (drivers.length === 0 || ports.some(({ direction }) => direction !== 'output')) continue;
    if (drivers.every(({ instance, pin }) => instance.type.isBlackBox && !pin.logic)) {
      const isSignalToo = drivers.length === 1 && (isRead || ports.length > 0);
      for (const { instance, pin } of drivers) {
        const pins = boxes.get(instance) ?? new Set();
        boxes.set(instance, isSignalToo ? pins : pins.add(pin.name));
      }
      continue;
    }
    const source = constants.functionOf(net);
    if (!source || constants.valueOf(source.logic, source.instance) === undefined)
      loads.push(loadOn(net, flat.marked.get(net) as Marked, drivers));
  }
  if (boxes.size + loads.length === 0) return;
  const switches = flat.instances.map((instance) => {
    const supplies = boxes.get(instance);
    return supplies ? asSwitch(instance, supplies) : instance;
  });
  flat.instances = switches.concat(loads);
}

function asSwitch(instance: FlatInstance, supplies: ReadonlySet<string>): FlatInstance {
  const { type, nets } = instance;
  const isSignal = (_: unknown, pin: number): boolean => !supplies.has(type.pins[pin].name);
  const { powerOff = UNKNOWN } = type;
  return { ...instance, type: { ...type, pins: type.pins.filter(isSignal), powerOff }, nets: nets.filter(isSignal) };
}

/** A cell that stands for the power pins on a net which gates drive, so that those gates are seen to matter. */
function loadOn(net: number, { name, marks, scope, file, line }: Marked, drivers: readonly Driver[]): FlatInstance {
  const enables = enablesOf(drivers);
  const level = marks & (Mark.Ground | Mark.Power);
  const isWrong = level === Mark.Power ? not(named('RAIL')) : level === Mark.Ground ? named('RAIL') : UNKNOWN;
  const type: CellType = {
    name: 'switched_supply',
    pins: [{ name: 'RAIL', direction: 'input' }, ...(enables?.pins ?? [])],
    powerOff: enables ? not(enables.isAnyOn) : isWrong,
    isBlackBox: true,
  };
  const own = name.slice(scope.path.reduce((length, level) => length + level.length + 1, 0));
  return { name: `${own}$supply`, scope, type, nets: [net, ...(enables?.nets ?? [])], file, line };
}
