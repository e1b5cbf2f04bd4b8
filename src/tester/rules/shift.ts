// Works out how a design shifts. What the library and the names suggest is tried first, since that is quick and
// usually whole. Otherwise a search adds the values that it lacks.

import { constantValues } from '../../design/circuit/evaluate.js';
import { Bit } from '../../design/circuit/gate-graph.js';
import { isFixed, type ScanView } from '../../design/circuit/scan-cut.js';
import { followedInputs, NO_SOURCE } from '../../design/circuit/trace.js';
import { NO_GATE, type StorageGates } from '../../design/clocking/registers.js';
import { inverted, type Setting, unknown, withSettings } from '../../design/clocking/settings.js';
import { type TracedChain, traceChains } from './chains.js';
import type { Controls } from './controls.js';
import { justify } from './justify.js';
import { type ProvenLinks, proveLinks } from './links.js';
import { Hold, type ScanChoices } from './plan.js';
import { chained, findShiftCondition, type ShiftSearch } from './shift-condition.js';
import { type Links, ShiftSimulator } from './shift-simulator.js';

/** With no sign of scan, chains are believed only if they hold this share of the flip-flops, as no shift register does. */
const LEAST_SHARE = 0.75;
const SCAN_PORT_NAME = /scan|^(test_)?(s|td)[io]\d*$|^s(in|out)\d*$/i;

export interface Shift extends ProvenLinks {
  /** By primary input: its `Hold`, with the clocks free. */
  readonly condition: Uint8Array;
  readonly scanEnables: readonly Setting[];
  readonly chains: readonly TracedChain[];
  /** Whether anything says that the design is meant to have scan. */
  readonly isMeant: boolean;
  /** The cells that belong in a chain. */
  readonly wanted: Uint8Array;
}

export function findShift(
  view: ScanView,
  storage: readonly StorageGates[],
  controls: Controls,
  choices: ScanChoices,
  maySearch = true,
): Shift {
  const { circuit, design } = view;
  const { clocks, scanEnables, resetGuards } = controls;
  const primaryCount = design.inputs.length;
  const hasScanCells = storage.some(({ scanEnable }) => scanEnable !== NO_GATE);
  const wanted = Uint8Array.from(storage, (cell) =>
    Number(!isFixed(view, cell.state) && (hasScanCells ? cell.scanEnable !== NO_GATE : !cell.isLatch)),
  );
  const wantedCount = wanted.reduce((sum, flag) => sum + flag, 0);
  const isNamed = [design.inputs, design.outputs].every((nets) =>
    nets.some((net) => SCAN_PORT_NAME.test(design.netNames[net])),
  );
  const isMeant = hasScanCells || scanEnables.length > 0 || isNamed || choices.shiftHolds !== undefined;

  // A hold on a scan enable is meant for the capture.
  const held = withSettings(controls.held, [
    ...resetGuards,
    ...scanEnables.map(({ input }) => ({ input, value: Hold.Free })),
  ]);
  const isClock = new Set(clocks.map(({ input }) => input));
  const functional = followedInputs(circuit, constantValues(circuit, held));
  const masks = new Set(choices.masks);
  const trace = (links: Links, condition: Uint8Array): TracedChain[] =>
    traceChains(view, {
      ...links,
      storage,
      isMasked: (output) => masks.has(output),
      scanOutputs: choices.scanOutputs,
      hasScanInput: (cell) => !storage[cell].isLatch && functional[storage[cell].data] === NO_SOURCE,
      mayBeScanInput: (input) => condition[input] === Hold.Free && !isClock.has(input),
    });

  const declared = (choices.shiftHolds ?? []).filter(({ input }) => !isClock.has(input));
  const suggested = withOpenClockGates(view, storage, clocks, withSettings(held, [...scanEnables, ...declared]));
  const plain = proveLinks(view, storage, clocks, suggested);
  const first = {
    ...plain,
    condition: suggested,
    scanEnables,
    chains: trace(plain, suggested).filter(() => isMeant),
    isMeant,
    wanted,
  };
  if (choices.shiftHolds && scanEnables.length === 0 && clocks.length > 0) {
    const simulator = new ShiftSimulator(view, storage, clocks);
    first.scanEnables = likeliestScanEnable({ simulator, storage, wanted, primaryCount }, suggested, held);
  }
  if (!maySearch || clocks.length === 0 || chained(first.chains, wanted) === wantedCount) return first;

  const simulator = new ShiftSimulator(view, storage, clocks);
  const search = {
    simulator,
    storage,
    wanted,
    wantedCount,
    primaryCount,
    leastLinked: isMeant ? 0 : Math.max(1, Math.floor((wantedCount * LEAST_SHARE) / 2)),
    trace,
    outputs: circuit.outputs.subarray(0, design.outputs.length),
  };
  // A name says nothing sure about a value.
  const isSure = hasScanCells || choices.scanEnables !== undefined || first.chains.length > 0;
  const starts = (isSure ? [suggested] : [suggested, held]).map((it) => withSettings(it, unknown(clocks)));
  const found = findShiftCondition(search, starts);
  const condition = withSettings(
    found,
    clocks.map(({ input }) => ({ input, value: Hold.Free })),
  );
  const isBelieved = (chains: readonly TracedChain[]): boolean =>
    isMeant || (chained(chains, wanted) >= wantedCount * LEAST_SHARE && chains.some(({ stages }) => stages.length > 1));
  // Proofs only take links away, and in a design with no scan they are many and hard.
  if (!simulator.try([condition], (guessed) => isBelieved(trace(guessed, condition)))[0]) return first;
  const observed = circuit.outputs.subarray(0, design.outputs.length + storage.length);
  const [guesses] = simulator.try(
    [condition],
    ({ source }) =>
      new Map(Array.from(observed, (gate) => [gate, source[gate]] as const).filter(([, it]) => it !== NO_SOURCE)),
  );
  const links = proveLinks(view, storage, clocks, condition, guesses);
  const chains = trace(links, condition);
  const count = chained(chains, wanted);
  if (!isBelieved(chains) || (count <= chained(first.chains, wanted) && first.chains.length > 0)) return first;
  const enables =
    scanEnables.length > 0 && scanEnables.every(({ input, value }) => condition[input] === value)
      ? scanEnables
      : likeliestScanEnable(search, condition, held);
  return { ...links, condition, scanEnables: enables, chains, isMeant: true, wanted };
}

/** Clock gates must be open while the chains shift. */
function withOpenClockGates(
  { circuit }: ScanView,
  storage: readonly StorageGates[],
  clocks: readonly Setting[],
  enabled: Uint8Array,
): Uint8Array {
  const off = constantValues(circuit, withSettings(enabled, clocks));
  const pulsed = storage
    .filter(({ isLatch, clock }) => !isLatch && off[clock] < Bit.Unknown)
    .map(({ clock }) => clock * 2 + (off[clock] ^ 1));
  return withSettings(enabled, justify(circuit, withSettings(enabled, inverted(clocks)), pulsed));
}

/** The input whose other value makes most cells load something else, and not just hold or clear. */
function likeliestScanEnable(
  { simulator, storage, wanted, primaryCount }: Pick<ShiftSearch, 'simulator' | 'storage' | 'wanted' | 'primaryCount'>,
  condition: Uint8Array,
  held: Uint8Array,
): Setting[] {
  const [shifted] = simulator.try([condition], ({ source }) => storage.map(({ data }) => source[data]));
  const ranked = [...condition.keys()]
    .filter((input) => condition[input] !== held[input])
    .map((input) => {
      const [capturing] = simulator.try(
        [withSettings(condition, [{ input, value: condition[input] ^ 1 }])],
        ({ source }) =>
          storage.filter(
            ({ data }, cell) =>
              wanted[cell] &&
              ![shifted[cell], (primaryCount + cell) * 2].includes(source[data]) &&
              simulator.bit(data, 0) === Bit.Unknown,
          ).length,
      );
      return { input, value: condition[input], capturing };
    });
  const [best] = ranked.sort((first, second) => second.capturing - first.capturing);
  return best?.capturing > 0 ? [{ input: best.input, value: best.value }] : [];
}
