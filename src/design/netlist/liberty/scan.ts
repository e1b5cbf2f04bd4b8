import { excerpt } from '../../../base/io/lines.js';
import type { Storage } from '../cell-type.js';
import { type Logic, named, namesIn, not, substitute, xor } from '../logic.js';
import { literal, product, Space } from '../truth-table.js';
import { Unmodelled } from './limits.js';
import type { DeclaredPin } from './pins.js';

/** Only its pins' names tell a scan multiplexer from one that a design uses for data. */
const INPUT_NAME = /^(si|sd|ti|sin|scd|sdi|(scan|test)_?(in?|d|data))$/i;
const ENABLE_NAME = /^n?(se|te|sce|sen|ssel|(scan|test|shift)_?(e|en|enable))(_?[nb])?$/i;

/**
 * Adds the scan multiplexer, if there is one. `pins` are the cell's and its `test_cell`'s.
 * While it is enabled, `state` takes the scan input uninverted: the two names of the state change places if need be.
 */
export function withScan(storage: Storage, pins: readonly DeclaredPin[]): Storage {
  const { state, invertedState } = storage;
  const next = substitute(storage.next, (name) => (name === invertedState ? not(named(state)) : named(name)));
  const read = [...new Set(namesIn(next))].filter((name) => name !== state);

  function pinsFor(role: 'scan_in' | 'scan_enable', usualName: RegExp): string[] {
    const declared = pins.filter(
      ({ attributes }) =>
        attributes.get('nextstate_type') === role || attributes.get('signal_type')?.startsWith(`test_${role}`),
    );
    const unread = declared.find(({ name }) => !read.includes(name));
    if (unread) throw new Unmodelled(`its next state leaves out the scan pin ${excerpt(unread.name)}`);
    return read.filter((pin) =>
      declared.length > 0 ? declared.some(({ name }) => name === pin) : usualName.test(pin),
    );
  }

  const space = Space.of(next);
  if (!space) return storage;
  const [inputs, enables] = [pinsFor('scan_in', INPUT_NAME), pinsFor('scan_enable', ENABLE_NAME)];
  if (inputs.length !== 1 || enables.length === 0) return storage;
  const [input] = inputs;
  const differs = space.table(xor(next, named(input)));
  // A synchronous reset or a clock enable may outrank the multiplexer, and is then part of the condition.
  const others = read.filter((name) => name !== input && !enables.includes(name));
  for (const extra of [[], ...others.map((name) => [name]), ...pairs(others)]) {
    for (const enable of products([...enables, ...extra])) {
      const rows = space.table(enable);
      const scan = { input, enable };
      if ((differs & rows) === 0n) return { ...storage, scan };
      if ((differs & rows) === rows) return { ...inverted(storage), scan };
    }
  }
  return storage;
}

function pairs(names: readonly string[]): string[][] {
  return names.flatMap((first, at) => names.slice(at + 1).map((second) => [first, second]));
}

/** One for each assignment to the names. */
function products(names: readonly string[]): Logic[] {
  return Array.from({ length: 2 ** names.length }, (_, lows) =>
    product(names.map((name, at) => literal(name, ((lows >> at) & 1) === 0))),
  );
}

function inverted({ state, invertedState, next, clear, preset, whenBoth, ...rest }: Storage): Storage {
  return {
    ...rest,
    state: invertedState ?? state,
    invertedState: state,
    next: not(next),
    ...(preset && { clear: preset }),
    ...(clear && { preset: clear }),
    ...(whenBoth && { whenBoth: [whenBoth[1] ?? 'X', whenBoth[0]] }),
  };
}
