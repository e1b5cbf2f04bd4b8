// Finds what a set-up fixes for the whole test, and the inputs that must be held for it to last.

import { constantValues } from '../../design/circuit/evaluate.js';
import { Bit } from '../../design/circuit/gate-graph.js';
import { type ScanView, withFixedState } from '../../design/circuit/scan-cut.js';
import { type StorageGates, storageGates } from '../../design/clocking/registers.js';
import { type Setting, withSettings } from '../../design/clocking/settings.js';
import { analyzeScan } from '../rules/analyze.js';
import { findControls } from '../rules/controls.js';
import { Hold, type ScanChoices, type ScanPlan } from '../rules/plan.js';
import { findShift } from '../rules/shift.js';
import { chained } from '../rules/shift-condition.js';
import type { SetupRow } from './rows.js';
import { nextState, simulateSetup } from './simulate.js';

interface Outcome {
  readonly holds: readonly Setting[];
  readonly fixed: Uint8Array;
}

/** The level of each input that a set-up does not name: its hold, or what lets a clock or a reset rest, or else 0. */
export function idleLevels(view: ScanView, choices: ScanChoices): string {
  const { held, clocks } = findControls(view, storageGates(view), choices);
  return Array.from(withSettings(held, clocks), (hold) => '01X0'[hold]).join('');
}

/** Of the inputs that the set-up uses, those stay at their last level without which it would not last. */
export function analyzeAfterSetup(view: ScanView, choices: ScanChoices, given: readonly SetupRow[]): ScanPlan {
  const storage = storageGates(view);
  const { clocks, resets, scanEnables } = findControls(view, storage, choices);
  const isAmong = (input: number, ...lists: (readonly { input: number }[] | undefined)[]): boolean =>
    lists.some((list) => list?.some((it) => it.input === input));
  const last = given[given.length - 1];
  const lasting = choices.holds.filter(({ input }) => !isAmong(input, scanEnables));
  const levels = [...last.inputs];
  for (const { input, value } of lasting) levels[input] = '01X'[value];
  const ending = { ...last, inputs: levels.join(''), outputs: last.outputs.replace(/./g, 'X'), pulses: [] };
  const setup = ending.inputs === last.inputs ? given : [...given, ending];
  const state = simulateSetup(view, setup, clocks).fill(Bit.Unknown, 0, levels.length);

  const used = levels.flatMap((level, input) => {
    const isChanged = given.some(({ inputs, pulses }) => pulses.includes(input) || /01|10/.test(inputs[input] + level));
    const isTaken = isAmong(input, choices.holds, scanEnables);
    return level !== 'X' && !isTaken && (isChanged || isAmong(input, clocks, resets)) ? { input, value: +level } : [];
  });
  const free = new Uint8Array(levels.length).fill(Hold.Free);
  const under = (holds: readonly Setting[]): Uint8Array =>
    stableState(view, storage, state, withSettings(free, [...lasting, ...holds]));
  function leastHolds(heldClocks: readonly Setting[]): Outcome {
    let holds = used.filter((it) => heldClocks.includes(it) || !isAmong(it.input, clocks));
    const fixed = under(holds);
    for (const hold of count(fixed) === 0 ? [] : holds) {
      const others = holds.filter((it) => it !== hold);
      if (!heldClocks.includes(hold) && count(under(others)) === count(fixed)) holds = others;
    }
    return { fixed, holds: count(fixed) === 0 ? [] : holds };
  }
  const choicesFor = ({ holds, fixed }: Outcome): ScanChoices => ({
    ...choices,
    holds: [...choices.holds, ...holds],
    clocks: choices.clocks?.filter(({ input }) => !isAmong(input, holds)),
    resets: choices.resets?.filter(({ input }) => !isAmong(input, holds)),
    fixed,
  });
  function shifted(outcome: Outcome): number {
    const [own, fixedView] = [choicesFor(outcome), withFixedState(view, outcome.fixed)];
    const { chains, wanted } = findShift(fixedView, storage, findControls(fixedView, storage, own), own);
    return chained(chains, wanted);
  }

  // A clock is given up only for longer chains.
  let [heldClocks, best] = [[] as Setting[], leastHolds([])];
  for (const clock of clocks.length > 1 ? used.filter(({ input }) => isAmong(input, clocks)) : []) {
    const outcome = leastHolds([...heldClocks, clock]);
    if (count(outcome.fixed) > count(best.fixed) && shifted(outcome) > shifted(best))
      [heldClocks, best] = [[...heldClocks, clock], outcome];
  }
  // Only the plan says which inputs really keep one level through shifts and captures.
  for (;;) {
    const plan = analyzeScan(view, choicesFor(best));
    const steady = plan.alwaysHeld.map((hold, input) =>
      hold === plan.shift[input] && !isAmong(input, plan.clocks, plan.resets) ? hold : Hold.Free,
    );
    const fixed = stableState(view, storage, best.fixed, steady);
    if (count(fixed) === count(best.fixed)) return { ...plan, setup, fixed: count(fixed) > 0 ? fixed : undefined };
    best = { ...best, fixed };
  }
}

/** The greatest part of a state that nothing can change while the inputs have these holds. */
function stableState(
  { circuit }: ScanView,
  storage: readonly StorageGates[],
  state: Uint8Array,
  holds: Uint8Array,
): Uint8Array {
  const sources = state.slice();
  sources.set(holds);
  for (let hasChanged = true; hasChanged; ) {
    const values = constantValues(circuit, sources);
    hasChanged = false;
    for (const cell of storage) {
      const value = sources[cell.state];
      if (value === Bit.Unknown || nextState(cell, value, values, values) === value) continue;
      [sources[cell.state], hasChanged] = [Bit.Unknown, true];
    }
  }
  return sources.fill(Bit.Unknown, 0, holds.length);
}

function count(state: Uint8Array): number {
  return state.reduce((sum, bit) => sum + Number(bit !== Bit.Unknown), 0);
}
