// Works out a design's `ScanPlan`: through its chains if it has any, and otherwise as ideal full scan.

import { InputError } from '../../base/io/errors.js';
import { constantValues } from '../../design/circuit/evaluate.js';
import { Bit, siteDriver } from '../../design/circuit/gate-graph.js';
import { fanoutCone } from '../../design/circuit/reach.js';
import type { ScanView } from '../../design/circuit/scan-cut.js';
import { asyncGates, NO_GATE, type StorageGates, storageGates } from '../../design/clocking/registers.js';
import { instanceName } from '../../design/netlist/cell-layer.js';
import { traceChains } from './chains.js';
import { edgeOf } from './clocks.js';
import { type Controls, findControls } from './controls.js';
import { findGlitches } from './glitches.js';
import { inverted, justify, unknown, withSettings } from './justify.js';
import { Edge, Glitch, Hold, type Rule, type ScanChoices, type ScanPlan } from './plan.js';
import { violationsOf } from './rules.js';
import { followedInputs, markPath, NO_SOURCE } from './trace.js';

type Access = Pick<
  ScanPlan,
  'held' | 'shift' | 'clocks' | 'scanEnables' | 'chains' | 'isScanned' | 'isShiftSite' | 'closesLatch'
> & {
  readonly offenders: Partial<Record<Rule, readonly string[]>>;
};

/** What both kinds of access start from. */
interface Survey extends Controls {
  readonly view: ScanView;
  readonly storage: readonly StorageGates[];
  /** By gate: its `Bit` under the held inputs, and under the values that shift, with the clocks unknown. */
  readonly resting: Uint8Array;
  readonly shifting: Uint8Array;
  readonly shift: Uint8Array;
  readonly edge: Uint8Array;
  readonly isGated: Uint8Array;
}

export function analyzeScan(view: ScanView, choices: ScanChoices): ScanPlan {
  const { design, netGate } = view;
  const { layer } = design;
  if (!layer && Object.values(choices).every((choice) => !choice || choice.length === 0)) return openPlan(view);
  const survey = surveyControls(view, choices);
  const { storage, resting, resets, edge, isGated } = survey;
  const { offenders, ...access } = (!choices.fullScan && throughChains(survey)) || asFullScan(survey, choices);
  if (access.chains.length === 0) refuseLostChains(view, choices);
  const isMasked = new Uint8Array(design.outputs.length + storage.length);
  for (const output of choices.masks) isMasked[output] = 1;
  const clashes = (layer?.buses ?? []).map(({ clash }) => netGate[clash]);
  const asyncPins = storage.filter((_, cell) => access.isScanned[cell]).flatMap(asyncGates);
  const glitch = access.chains.length > 0 ? glitchingClocks(survey, access.isScanned) : new Uint8Array(storage.length);
  const violations = violationsOf({
    ...offenders,
    'clock-glitch': namesOf(storage, (_, cell) => glitch[cell] !== Glitch.None),
    'floating-net': layer?.floating,
    'open-control-pin': layer?.tiedPins.map(
      ({ instance, pin }) => `${instanceName(layer.netlist, layer.netlist.instances[instance])}/${pin}`,
    ),
    'uncontrolled-clock': namesOf(
      storage,
      ({ isLatch, clock }, cell) => !isLatch && clock !== NO_GATE && edge[cell] === Edge.None,
    ),
    'clock-as-data': survey.clocks
      .filter(({ input }) => survey.feedsData[input])
      .map(({ input }) => design.netNames[design.inputs[input]]),
  });
  const forbidden = [...clashes, ...asyncPins].filter((gate) => resting[gate] !== Bit.Zero);
  return { ...access, resets, edge, isGated, glitch, isMasked, forbidden, violations };
}

/** Plain gates with no constraint have nothing to find. */
function openPlan({ design, flipFlops }: ScanView): ScanPlan {
  const held = new Uint8Array(design.inputs.length).fill(Hold.Free);
  const none = new Uint8Array(flipFlops.length);
  return {
    held,
    shift: held,
    clocks: [],
    resets: [],
    scanEnables: [],
    chains: [],
    isScanned: none.map(() => 1),
    edge: none,
    isGated: none,
    glitch: none,
    isMasked: new Uint8Array(design.outputs.length + flipFlops.length),
    forbidden: [],
    isShiftSite: new Uint8Array(0),
    closesLatch: new Set(),
    violations: [],
  };
}

/** Ideal scan in place of chains that a hold has stopped would claim tests that no tester can apply. */
function refuseLostChains(view: ScanView, choices: ScanChoices): void {
  if (choices.fullScan || choices.holds.length === 0 || !throughChains(surveyControls(view, { ...choices, holds: [] })))
    return;
  const problem =
    'the held inputs keep every scan chain from shifting: hold no clock or active reset, or give --full-scan';
  throw new InputError(problem, { file: view.design.file });
}

function surveyControls(view: ScanView, choices: ScanChoices): Survey {
  const { circuit } = view;
  const storage = storageGates(view);
  const flipFlops = storage.filter(({ isLatch }) => !isLatch);
  const controls = findControls(view, flipFlops, choices);
  const { clocks, scanEnables } = controls;
  const overridden = scanEnables.filter(({ input, value }) => controls.held[input] !== value);
  const held = withSettings(controls.held, unknown(overridden));
  const enabled = withSettings(held, scanEnables);
  const resting = constantValues(circuit, withSettings(held, unknown(clocks)));
  const off = constantValues(circuit, withSettings(held, clocks));
  // Clock gates must be open while the chains shift.
  const pulsed = flipFlops
    .filter(({ clock }) => off[clock] < Bit.Unknown)
    .map(({ clock }) => clock * 2 + (off[clock] ^ 1));
  const shift = withSettings(enabled, justify(circuit, withSettings(enabled, inverted(clocks)), pulsed));
  const on = constantValues(circuit, withSettings(shift, inverted(clocks)));
  const source = followedInputs(circuit, resting);
  return {
    ...controls,
    view,
    storage,
    resting,
    shift,
    shifting: constantValues(circuit, withSettings(shift, unknown(clocks))),
    edge: Uint8Array.from(storage, ({ clock }) => edgeOf(off[clock], on[clock])),
    isGated: Uint8Array.from(storage, ({ clock }) => Number(source[clock] === NO_SOURCE)),
  };
}

function throughChains(survey: Survey): Access | undefined {
  const { view, storage, clocks, scanEnables, shift, shifting, held } = survey;
  const { circuit, design, netGate } = view;
  const mayBeReset = (cell: StorageGates): boolean => asyncGates(cell).some((gate) => shifting[gate] !== Bit.Zero);
  const source = followedInputs(circuit, shifting);
  const functionalSource = followedInputs(
    circuit,
    constantValues(circuit, withSettings(held, unknown([...clocks, ...scanEnables]))),
  );
  const traced = traceChains(view, {
    storage,
    source,
    edge: survey.edge.map((edge, cell) => (mayBeReset(storage[cell]) ? Edge.None : edge)),
    hasScanInput: (cell) => !storage[cell].isLatch && functionalSource[storage[cell].data] === NO_SOURCE,
    mayBeScanInput: (input) => shift[input] === Hold.Free && !clocks.some((clock) => clock.input === input),
  });
  if (traced.length === 0) return undefined;

  const isScanned = new Uint8Array(storage.length);
  const isMember = new Uint8Array(storage.length);
  const isShiftSite = new Uint8Array(circuit.gateCount + circuit.fanin.length);
  for (const { stages, members, output } of traced) {
    for (const { flipFlop } of stages) if (flipFlop >= 0) isScanned[flipFlop] = 1;
    markPath(circuit, shifting, circuit.outputs[output], isShiftSite);
    for (const cell of members) {
      isMember[cell] = 1;
      markPath(circuit, shifting, storage[cell].data, isShiftSite);
      if (!storage[cell].isLatch) markPath(circuit, shifting, storage[cell].clock, isShiftSite);
    }
  }
  const latches = [...storage.keys()].filter((cell) => isMember[cell] && storage[cell].isLatch);
  const buses = (design.layer?.buses ?? []).filter(({ clash }) => shifting[netGate[clash]] !== Bit.Zero);
  return {
    held: withSettings(survey.held, clocks),
    shift: withSettings(shift, clocks),
    clocks,
    scanEnables,
    chains: traced.map(({ members: _members, racing: _racing, ...chain }) => chain),
    isScanned,
    isShiftSite,
    closesLatch: closingFaults(survey, latches),
    offenders: {
      'uncontrolled-reset': namesOf(storage, (cell) => !cell.isLatch && mayBeReset(cell)),
      'not-in-chain': namesOf(storage, ({ isLatch }, cell) => !isLatch && !isMember[cell]),
      latch: namesOf(storage, ({ isLatch }, cell) => isLatch && !isMember[cell]),
      'shift-race': traced.flatMap(({ racing }) => racing.map((cell) => storage[cell].name)),
      'shift-contention': buses.map(({ net }) => design.netNames[net]),
    },
  };
}

/** A latch that is stuck open still passes the bits on, so only one value on its clock path counts. */
function closingFaults(
  { view: { circuit }, storage, edge, shift, shifting, clocks }: Survey,
  latches: readonly number[],
): Set<number> {
  const forces = new Set<number>();
  for (const opens of latches.length > 0 ? [Edge.Leading, Edge.Trailing] : []) {
    const closed = constantValues(circuit, withSettings(shift, opens === Edge.Leading ? clocks : inverted(clocks)));
    const isOnPath = new Uint8Array(circuit.gateCount + circuit.fanin.length);
    for (const cell of latches) if (edge[cell] === opens) markPath(circuit, shifting, storage[cell].clock, isOnPath);
    for (const site of isOnPath.keys()) if (isOnPath[site]) forces.add(site * 2 + closed[siteDriver(circuit, site)]);
  }
  return forces;
}

function glitchingClocks({ view, storage, resting, clocks, edge, isGated }: Survey, isScanned: Uint8Array): Uint8Array {
  const isSteady = (cell: number): boolean => isScanned[cell] === 1 && edge[cell] === Edge.Trailing && !isGated[cell];
  const glitches = findGlitches(view, resting, clocks, isSteady);
  return Uint8Array.from(storage, ({ clock }, cell) => (isScanned[cell] ? glitches[clock] : Glitch.None));
}

/** No clock pulses here, so a clock that also feeds data is left free. */
function asFullScan({ view, storage, resting, feedsData, ...survey }: Survey, { fullScan }: ScanChoices): Access {
  const { circuit } = view;
  const clocks = survey.clocks.filter(({ input }) => !feedsData[input]);
  const held = withSettings(survey.held, clocks);
  const sources = Array.from({ length: circuit.inputCount }, (_, input) => input);
  const isUnknownSource = (input: number): boolean =>
    input < held.length ? held[input] === Hold.Unknown : (storage[input - held.length]?.isLatch ?? true);
  const mayBeUnknown = fanoutCone(circuit, sources.filter(isUnknownSource));
  const isLoose = (gate: number): boolean => resting[gate] !== Bit.Zero;
  const isBeyondReach = (gate: number): boolean =>
    isLoose(gate) && (resting[gate] === Bit.One || mayBeUnknown[gate] === 1);
  return {
    held,
    shift: held,
    clocks,
    scanEnables: [],
    chains: [],
    isScanned: Uint8Array.from(storage, (cell) => Number(!cell.isLatch && !asyncGates(cell).some(isBeyondReach))),
    isShiftSite: new Uint8Array(0),
    closesLatch: new Set(),
    offenders: {
      'uncontrolled-reset': namesOf(storage, (cell) => !cell.isLatch && asyncGates(cell).some(isLoose)),
      'not-in-chain': namesOf(storage, ({ scanEnable }) => !fullScan && scanEnable !== NO_GATE),
      latch: namesOf(storage, ({ isLatch }) => isLatch),
    },
  };
}

function namesOf(storage: readonly StorageGates[], offends: (cell: StorageGates, index: number) => boolean): string[] {
  return storage.filter(offends).map(({ name }) => name);
}
