import type { CellPin, Storage } from '../cell-type.js';
import { hasUnknown, type Logic, named, namesIn, not, substitute } from '../logic.js';
import { Space } from '../truth-table.js';

const MAX_PINS = 16;
const MAX_ENABLE_LITERALS = 16;

/**
 * The pins of a latch and a gate that pass or stop a clock, with the latch's input in place of its state; absent for
 * any other cell. A cell that the library calls a clock gate may have more outputs, which observe the enable.
 */
export function clockGatePins(pins: readonly CellPin[], latch: Storage, isDeclared: boolean): CellPin[] | undefined {
  const { kind, state, invertedState, next, clock, clear, preset } = latch;
  if (kind !== 'latch' || !clock || clear || preset || hasUnknown(next) || pins.some((pin) => pin.floatsWhen))
    return undefined;
  if (pins.length > MAX_PINS) return undefined;
  const [clockPin, ...others] = new Set(namesIn(clock));
  const isState = (name: string): boolean => name === state || name === invertedState;
  if (clockPin === undefined || others.length > 0) return undefined;
  if (namesIn(next).some((name) => name === clockPin || isState(name))) return undefined;
  const withState = (logic: Logic, value: Logic): Logic =>
    substitute(logic, (name) => (name === state ? value : name === invertedState ? not(value) : named(name)));

  /** The output rests while the latch is open, and follows the latch while it is shut. */
  function isGatedClock(logic: Logic, opens: Logic): boolean {
    const space = Space.of(logic, opens);
    if (!space) return false;
    const output = space.table(logic);
    const whileOpen = output & space.table(opens);
    return (whileOpen === 0n || whileOpen === space.table(opens)) && space.dependsOn(output, state);
  }

  const gated = pins.flatMap(({ logic }) => (logic ? [isGatedClock(withState(logic, named(state)), clock)] : []));
  if (!gated.includes(true) || (gated.includes(false) && !isDeclared)) return undefined;
  // Each use of the state becomes a copy of the latch's input, so that is kept small.
  const space = Space.of(next);
  const enable = space?.logic(space.table(next));
  if (!enable || namesIn(enable).length > MAX_ENABLE_LITERALS) return undefined;
  return pins.map((pin) => (pin.logic ? { ...pin, logic: withState(pin.logic, enable) } : pin));
}
