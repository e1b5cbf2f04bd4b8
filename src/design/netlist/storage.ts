// What the readers do to the bits of a cell's state.
import type { CellPin, Storage } from './cell-type.js';
import { type Logic, namesIn, not } from './logic.js';

export function stateNames({ state, invertedState }: Storage): string[] {
  return invertedState === undefined ? [state] : [state, invertedState];
}

/** Every use of a name in these pins and bits, with repeats. */
export function namesRead(pins: readonly CellPin[], bits: readonly Storage[] = []): string[] {
  return [
    ...pins.flatMap(({ logic, floatsWhen }) => [logic, floatsWhen]),
    ...bits.flatMap(({ next, clock, clear, preset }) => [next, clock, clear, preset]),
  ].flatMap((logic) => (logic ? namesIn(logic) : []));
}

/** The same bit with each expression rewritten, and without its scan multiplexer. */
export function rewritten(
  { next, clock, clear, preset, scan, ...rest }: Storage,
  rewrite: (logic: Logic) => Logic,
): Storage {
  return {
    ...rest,
    next: rewrite(next),
    ...(clock && { clock: rewrite(clock) }),
    ...(clear && { clear: rewrite(clear) }),
    ...(preset && { preset: rewrite(preset) }),
  };
}

/** The same bit with its two names in each other's places, so that it stores the complement. */
export function inverted({ state, invertedState, next, clear, preset, whenBoth, initial, ...rest }: Storage): Storage {
  return {
    ...rest,
    state: invertedState ?? state,
    invertedState: state,
    next: not(next),
    ...(preset && { clear: preset }),
    ...(clear && { preset: clear }),
    ...(whenBoth && { whenBoth: [whenBoth[1] ?? 'X', whenBoth[0]] }),
    ...(initial !== undefined && { initial: initial ? 0 : 1 }),
  };
}

/** Makes those of the bits that the pins depend on. `makers` are by state, and may grow as they are called. */
export function liveBits(pins: readonly CellPin[], makers: ReadonlyMap<string, () => Storage>): Storage[] {
  const made = new Map<string, Storage>();
  const names = new Set(namesRead(pins));
  for (const name of names) {
    const bit = makers.get(name)?.();
    if (!bit) continue;
    made.set(name, bit);
    for (const read of namesRead([], [bit])) names.add(read);
  }
  return [...makers.keys()].flatMap((name) => made.get(name) ?? []);
}
