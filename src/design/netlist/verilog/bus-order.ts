// Which bit of a library cell's bus is the leftmost, and so gets the first bit of what an instance connects.
import { InputError } from '../../../base/io/errors.js';
import type { CellType } from '../cell-type.js';
import { busBitOf, busesOf } from '../netlist.js';
import type { Reading } from './cursor.js';
import { Declarations, type ModulePort, NO_OVERRIDES } from './declarations.js';
import { type Range, widthOf } from './nets.js';
import type { Module } from './outline.js';

/**
 * A module of the cell's name decides, as it does in a simulator, and then the library. Where neither does, the
 * highest index comes first, and the bus stays among the result's `unorderedBuses`.
 */
export function withBusOrder(cell: CellType, module: Module | undefined, reading: Reading): CellType {
  const buses = [...busesOf(cell.pins)].filter(([, places]) => places.length > 1);
  if (buses.length === 0) return cell;
  const ranges = new Map(module && portsOf(module, reading).map(({ name, signal }) => [name, signal?.range]));
  const leftOpen = new Set(cell.unorderedBuses);
  const pins = [...cell.pins];
  const unorderedBuses: string[] = [];
  const indexOf = (place: number): number => busBitOf(cell.pins[place].name)?.index ?? 0;
  for (const [bus, places] of buses) {
    const declared = ranges.get(bus);
    const range = declared && covers(declared, places.map(indexOf)) ? declared : undefined;
    if (!range && !leftOpen.has(bus)) continue;
    if (!range) unorderedBuses.push(bus);
    const step = range && range[0] < range[1] ? 1 : -1;
    const sorted = places.toSorted((first, second) => step * (indexOf(first) - indexOf(second)));
    for (const [at, place] of places.entries()) pins[place] = cell.pins[sorted[at]];
    if (module && range && !leftOpen.has(bus) && sorted[0] !== places[0]) {
      const message = `the library orders the bits of "${bus}" of "${cell.name}" the other way than this module`;
      reading.warnOnce(`bits ${cell.name} ${bus}`, `${message}, whose [${range.join(':')}] is taken`, module.start);
    }
  }
  return { ...cell, pins, unorderedBuses };
}

/** A cell's model is otherwise not read, so one that cannot be is no error. */
function portsOf(module: Module, reading: Reading): readonly ModulePort[] {
  try {
    return new Declarations(reading, module, NO_OVERRIDES, true).ports;
  } catch (error) {
    if (error instanceof InputError) return [];
    throw error;
  }
}

function covers(range: Range, indices: readonly number[]): boolean {
  const [low, high] = [Math.min(...range), Math.max(...range)];
  return widthOf(range) === indices.length && indices.every((index) => index >= low && index <= high);
}
