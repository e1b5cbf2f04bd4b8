// What a storage cell does while its clear and its preset are both active, in terms of one stored bit.
import type { Storage, WhenBoth } from './cell-type.js';
import { and, choose, type Logic, named, not, or, substitute, UNKNOWN } from './logic.js';

export interface SettledStorage {
  readonly next: Logic;
  /** What makes the stored bit 0, and what makes it 1 otherwise. Each is absent where the plain pin does. */
  readonly toZero?: Logic;
  readonly toOne?: Logic;
  /** Rewrites an expression of an output, to which the state's two names need not be complements. */
  shown(logic: Logic): Logic;
}

export function settleClearAndPreset(storage: Storage): SettledStorage {
  const { state, invertedState, next, clear, preset, whenBoth } = storage;
  if (!clear || !preset || !whenBoth) return { next, shown: (logic) => logic };
  const both = and(clear, preset);
  const stored = storedWhenBoth(whenBoth);

  /** `isGiven` says that the stored bit gives this value by itself. */
  function during(value: WhenBoth, usual: Logic, isGiven: boolean): Logic {
    if (isGiven || value === 'N') return usual;
    if (value === 'L') return and(usual, not(both));
    if (value === 'H') return or(usual, both);
    return choose(both, value === 'T' ? not(usual) : UNKNOWN, usual);
  }
  const [first, second] = whenBoth;
  const isFirstGiven = first === undefined || first === stored;
  const areComplements = first === stored && second === (stored === 'L' ? 'H' : 'L') && stored !== 'N';
  const shownAs = new Map([
    [state, during(first, named(state), isFirstGiven)],
    [invertedState, during(second, named(invertedState ?? state), areComplements)],
  ]);
  return {
    next: stored === 'N' ? choose(both, named(state), next) : next,
    ...(stored !== 'L' && { toZero: and(clear, not(preset)) }),
    ...(stored === 'N' && { toOne: and(preset, not(clear)) }),
    shown: (logic) => substitute(logic, (name) => shownAs.get(name) ?? named(name)),
  };
}

/** The bit holds if either name depends on its earlier value, and otherwise follows the first that is known. */
function storedWhenBoth(values: readonly [WhenBoth, WhenBoth]): 'L' | 'H' | 'N' {
  if (values.includes('N') || values.includes('T')) return 'N';
  const [first, second] = values;
  if (first === 'L' || first === 'H') return first;
  return second === 'L' ? 'H' : 'L';
}
