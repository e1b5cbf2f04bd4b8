// Finds the inputs that run the test: clocks, scan enables and resets.

import { constantValues } from '../../design/circuit/evaluate.js';
import { Bit } from '../../design/circuit/gate-graph.js';
import { faninCone } from '../../design/circuit/reach.js';
import type { ScanView } from '../../design/circuit/scan-cut.js';
import { asyncGates, NO_GATE, type StorageGates } from '../../design/clocking/registers.js';
import { inverted, type Setting, unknown, withSettings } from '../../design/clocking/settings.js';
import { findClocks } from './clocks.js';
import { justify } from './justify.js';
import { Hold, type OpenSetting, type ScanChoices } from './plan.js';

/** Only for chains of plain flip-flops and multiplexers, where no library says what the scan enable is. */
export const SCAN_ENABLE_NAME = /^(\w*_)?(scan_?en(able)?|shift_?en(able)?|test_?se|se)(_?[ib\d]*)$/i;
const RESET_NAME = /rst|reset|cl(ea)?r|set|por/i;

export interface Controls {
  /** Each with its off value, its active value and its active value. */
  readonly clocks: readonly Setting[];
  readonly scanEnables: readonly Setting[];
  readonly resets: readonly Setting[];
  /** Other inputs that keep asynchronous pins inactive, such as a test mode, with the values that do. */
  readonly resetGuards: readonly Setting[];
  /** By primary input: its `Hold`, with the resets inactive and the clocks still free. */
  readonly held: Uint8Array;
  /** By gate. */
  readonly feedsData: Uint8Array;
}

export function findControls(view: ScanView, storage: readonly StorageGates[], choices: ScanChoices): Controls {
  const flipFlops = storage.filter(({ isLatch }) => !isLatch);
  const { design, circuit } = view;
  const names = Array.from(design.inputs, (net) => design.netNames[net]);
  const inputs = withSettings(new Uint8Array(names.length).fill(Hold.Free), choices.holds);
  const feedsData = faninCone(circuit, circuit.outputs.subarray(0, design.outputs.length + view.flipFlops.length));
  const clocks = findClocks(circuit, storage, { names, inputs, feedsData }, choices.clocks);
  const unclocked = withSettings(inputs, unknown(clocks));

  // A hold on a scan enable is meant for the capture, so it does not hide the scan enable.
  const unheld = unclocked.map((hold) => (hold === Hold.Unknown ? hold : Hold.Free));
  const shifting = flipFlops.map(({ scanEnable }) => scanEnable).filter((goal) => goal !== NO_GATE);
  const byName = names.flatMap((name, input) =>
    unheld[input] === Hold.Free && SCAN_ENABLE_NAME.test(name) ? { input, value: 1 } : [],
  );
  const scanEnables = completed(choices.scanEnables, shifting.length > 0 ? justify(circuit, unheld, shifting) : byName);

  const inactive = flipFlops.flatMap(asyncGates).map((gate) => gate * 2);
  const found = inverted(justify(circuit, withSettings(unclocked, unknown(scanEnables)), inactive));
  const all = completed(choices.resets, found);
  const inactiveAll = withSettings(unclocked, inverted(all));
  const isReset = (reset: Setting): boolean => {
    if (choices.resets || all.length === 1 || RESET_NAME.test(names[reset.input])) return true;
    const values = constantValues(circuit, withSettings(inactiveAll, [reset]));
    return inactive.some((goal) => values[goal >> 1] === Bit.One);
  };
  const resets = all.filter(isReset);
  const resetGuards = inverted(all.filter((it) => !resets.includes(it)));
  return { clocks, scanEnables, resets, resetGuards, held: withSettings(inputs, inverted(resets)), feedsData };
}

/** The user's inputs, each with the value that was given, or else found, or else 1. */
function completed(chosen: readonly OpenSetting[] | undefined, found: readonly Setting[]): readonly Setting[] {
  if (!chosen) return found;
  return chosen.map(({ input, value }) => ({
    input,
    value: value ?? found.find((it) => it.input === input)?.value ?? 1,
  }));
}
