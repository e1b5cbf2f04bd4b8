// Works out a design's `ScanPlan`: through its chains if it has any, and otherwise as ideal full scan.

import { InputError } from '../../base/io/errors.js';
import { constantValues } from '../../design/circuit/evaluate.js';
import { Bit, type GateGraph, siteDriver } from '../../design/circuit/gate-graph.js';
import { fanoutCone } from '../../design/circuit/reach.js';
import { describeLoop, isFixed, type ScanView, withFixedState } from '../../design/circuit/scan-cut.js';
import { markPath } from '../../design/circuit/trace.js';
import { Clocking, Edge } from '../../design/clocking/clocking.js';
import { Glitch } from '../../design/clocking/glitches.js';
import { asyncGates, NO_GATE, type StorageGates, storageGates } from '../../design/clocking/registers.js';
import { type Setting, unknown, withSettings } from '../../design/clocking/settings.js';
import { instanceName } from '../../design/netlist/cell-layer.js';
import { describeBreaks } from './breaks.js';
import { edgeOf } from './clocks.js';
import { type Controls, findControls } from './controls.js';
import { justify } from './justify.js';
import { Hold, type Rule, type ScanChoices, type ScanPlan } from './plan.js';
import { violationsOf } from './rules.js';
import { findShift, type Shift } from './shift.js';
import { gatingLatches } from './shift-simulator.js';

/** A hold in the usual procedure is worth it for so many latches. */
const LATCHES_PER_HOLD = 16;

type Access = Omit<
  ScanPlan,
  'isMasked' | 'forbidden' | 'clashes' | 'violations' | 'clockGroups' | 'hasCrossings' | 'isGated'
> & {
  readonly offenders: Partial<Record<Rule, readonly string[]>>;
};

export function analyzeScan(whole: ScanView, choices: ScanChoices): ScanPlan {
  const { fixed, heldCells } = choices;
  const view = withFixedState(whole, fixed);
  const { design, netGate, loops } = view;
  const { layer } = design;
  if (!layer && loops.length === 0 && Object.values(choices).every((choice) => !choice || choice.length === 0))
    return openPlan(view);
  const storage = storageGates(view);
  const controls = findControls(view, storage, choices);
  const shift = findShift(view, storage, controls, choices, !choices.fullScan);
  const hasChains = !choices.fullScan && shift.chains.length > 0;
  if (!hasChains) refuseLostChains(view, storage, choices);
  const groupOf = ({ input }: Setting): number =>
    choices.balanced?.find((group) => group.includes(input))?.[0] ?? input;
  const { offenders, ...access } = hasChains
    ? throughChains(view, storage, controls, shift, groupOf, choices)
    : asFullScan(view, storage, controls, choices);
  const { held, clocks, isScanned } = access;
  const clockGroups = clocks.map(groupOf);
  const clocking = new Clocking(view, { held, clocks, groups: clockGroups });
  const { resting } = clocking;

  const isMasked = new Uint8Array(design.outputs.length + storage.length);
  for (const output of choices.masks) isMasked[output] = 1;
  const mayBeOne = (gate: number): boolean => resting[gate] !== Bit.Zero;
  const clashes = (layer?.buses ?? []).map(({ clash }) => netGate[clash]).filter(mayBeOne);
  const asyncPins = storage
    .filter((_, cell) => isScanned[cell])
    .flatMap(asyncGates)
    .filter(mayBeOne);
  const hasScanCells = storage.some(({ scanEnable }) => scanEnable !== NO_GATE);
  const constant = new Set(namesOf(storage, ({ state }) => isFixed(view, state)));
  const offending = {
    ...offenders,
    'broken-chain': shift.isMeant && !choices.fullScan ? describeBreaks(view, storage, shift, hasScanCells) : [],
    'clock-glitch': namesOf(
      storage,
      (_, cell) => hasChains && isScanned[cell] === 1 && clocking.glitch[cell] !== Glitch.None,
    ),
    'floating-net': layer?.floating,
    'open-control-pin': layer?.tiedPins.map(
      ({ instance, pin }) => `${instanceName(layer.netlist, layer.netlist.instances[instance])}/${pin}`,
    ),
    'uncontrolled-clock': namesOf(
      storage,
      ({ isLatch, clock }) => !isLatch && clock !== NO_GATE && edgeOf(shift.off[clock], shift.on[clock]) === Edge.None,
    ),
    'clock-as-data': controls.clocks
      .filter(({ input }) => controls.feedsData[input])
      .map(({ input }) => design.netNames[design.inputs[input]]),
    'combinational-loop': loops.map(describeLoop),
  };
  const violations = violationsOf(offending, constant);
  const unloaded = heldCells?.find(({ input }) => !isScanned[input - held.length]);
  if (unloaded)
    throw new InputError(`"${storage[unloaded.input - held.length].name}" cannot be held, since no chain loads it`, {
      file: design.file,
    });
  return {
    ...access,
    clockGroups,
    hasCrossings: hasChains && clocking.crossings.some((own, cell) => isScanned[cell] && own.length > 0),
    isGated: Uint8Array.from(clocking.directClock, (clock) => Number(clock < 0)),
    isMasked,
    forbidden: [...clashes, ...asyncPins],
    clashes,
    violations,
    fixed,
    heldCells,
  };
}

/** What every plan without chains has. */
function withoutChains(
  held: Uint8Array,
  storageCount: number,
): Omit<Access, 'offenders' | 'isScanned' | 'clocks' | 'resets'> {
  const none = { scanEnables: [], shiftClocks: [], chains: [], needsWarmUp: false };
  return {
    ...none,
    held,
    alwaysHeld: held,
    shift: held,
    edge: new Uint8Array(storageCount),
    isShiftSite: new Uint8Array(0),
    closesLatch: new Set(),
  };
}

/** Plain gates with no constraint have nothing to find. */
function openPlan({ design, flipFlops }: ScanView): ScanPlan {
  return {
    ...withoutChains(new Uint8Array(design.inputs.length).fill(Hold.Free), flipFlops.length),
    ...{ clocks: [], resets: [], clockGroups: [], forbidden: [], clashes: [], violations: [], hasCrossings: false },
    isScanned: new Uint8Array(flipFlops.length).fill(1),
    isGated: new Uint8Array(flipFlops.length),
    isMasked: new Uint8Array(design.outputs.length + flipFlops.length),
  };
}

/** Ideal scan in place of chains that a hold has stopped would claim tests that no tester can apply. */
function refuseLostChains(view: ScanView, storage: readonly StorageGates[], choices: ScanChoices): void {
  if (choices.fullScan || choices.holds.length === 0 || choices.fixed || choices.shiftHolds) return;
  const unheld = { ...choices, holds: [] };
  if (findShift(view, storage, findControls(view, storage, unheld), unheld, false).chains.length === 0) return;
  const problem =
    'the held inputs keep every scan chain from shifting: hold no clock or active reset, or give --full-scan';
  throw new InputError(problem, { file: view.design.file });
}

function throughChains(
  view: ScanView,
  storage: readonly StorageGates[],
  controls: Controls,
  shift: Shift,
  groupOf: (clock: Setting) => number,
  { masks }: ScanChoices,
): Access {
  const { circuit, design, netGate } = view;
  const { clocks, resets, resetGuards } = controls;
  const { chains, shifting, source, functional, scanEnables, edge } = shift;
  const isScanned = new Uint8Array(storage.length);
  const isMember = new Uint8Array(storage.length);
  const isShiftSite = new Uint8Array(circuit.gateCount + circuit.fanin.length);
  for (const { stages, members, output } of chains) {
    for (const { flipFlop } of stages) if (flipFlop >= 0) isScanned[flipFlop] = 1;
    for (const gate of [circuit.outputs[output], ...members.map((cell) => storage[cell].data)]) {
      markPath(circuit, shifting, gate, isShiftSite);
      isShiftSite[source[gate] >> 1] = 1;
    }
    for (const cell of members) {
      isMember[cell] = 1;
      if (!storage[cell].isLatch) markPath(circuit, shifting, storage[cell].clock, isShiftSite);
    }
  }
  const members = storage.filter((_, cell) => isMember[cell]);
  const cones = clocks.map(({ input }) => fanoutCone(circuit, [input], shifting));
  const groupsOf = (cell: number): string =>
    `${[...new Set(clocks.filter((_, at) => cones[at][storage[cell].clock]).map(groupOf))]}`;
  // A lock-up latch opens on the edge after the one that it waits for, as a flip-flop of that edge would load.
  const crossings = chains.flatMap(({ members: own }) =>
    own.slice(1).flatMap((cell, at) => {
      const samplesOn = storage[cell].isLatch ? Edge.Leading + Edge.Trailing - edge[cell] : edge[cell];
      return samplesOn === edge[own[at]] && groupsOf(cell) !== groupsOf(own[at])
        ? `${storage[own[at]].name} to ${storage[cell].name}`
        : [];
    }),
  );
  const latches = [...storage.keys()].filter((cell) => isMember[cell] && storage[cell].isLatch);
  // One driver alone cannot clash, though its unknown data makes it look so.
  const mayDrive = new Map<number, number>();
  for (const { net, floats } of design.layer?.drivers ?? [])
    if (shifting[netGate[floats]] !== Bit.One) mayDrive.set(net, (mayDrive.get(net) ?? 0) + 1);
  const buses = (design.layer?.buses ?? []).filter(
    ({ net, clash }) => shifting[netGate[clash]] !== Bit.Zero && (mayDrive.get(net) ?? 0) > 1,
  );
  const alwaysHeld = withSettings(controls.held, clocks);
  const byFunction = members.filter(({ data }) => functional.has(data));
  const steady = withSteadyClockPins(view, members, withSettings(alwaysHeld, resetGuards), shift);
  const others = storage.filter(({ isLatch, clock }, cell) => isLatch && clock !== NO_GATE && !isMember[cell]);
  const opening = latchOpeners(circuit, others, withSettings(steady, unknown([...clocks, ...scanEnables])));
  return {
    held: withSettings(steady, opening ?? []),
    opensLatches: opening !== undefined,
    alwaysHeld,
    shift: withSettings(shift.condition, clocks),
    clocks,
    shiftClocks: clocks.filter((_, at) => members.some(({ clock }) => cones[at][clock])),
    resets,
    scanEnables,
    chains: chains.map(({ members: _members, racing: _racing, ...chain }) => chain),
    needsWarmUp: byFunction.length > 0 || chains.some(({ output }) => functional.has(circuit.outputs[output])),
    isScanned,
    edge,
    isShiftSite,
    closesLatch: closingFaults(circuit, storage, shift, latches),
    offenders: {
      'uncontrolled-reset': namesOf(
        storage,
        (cell) => !cell.isLatch && asyncGates(cell).some((gate) => shifting[gate] !== Bit.Zero),
      ),
      'not-in-chain': namesOf(storage, ({ isLatch }, cell) => !isLatch && !isMember[cell]),
      latch: unscannedLatches(view, storage, shifting, isMember),
      'shift-race': chains.flatMap(({ racing }) => racing.map((cell) => storage[cell].name)),
      'shift-contention': buses.map(({ net }) => design.netNames[net]),
      'clock-crossing': crossings,
      'masked-scan-output': chains
        .filter(({ output }) => masks.includes(output))
        .map(({ output }) => design.netNames[design.outputs[output]]),
      'shift-needs-known-state': byFunction.map(({ name }) => name),
    },
  };
}

/** Keeps, for the capture too, those values of the shift without which a cell's clock pin could move while the clocks are off. */
function withSteadyClockPins(
  { circuit }: ScanView,
  members: readonly StorageGates[],
  held: Uint8Array,
  { condition, scanEnables }: Shift,
): Uint8Array {
  const moving = (holds: Uint8Array): number => {
    const values = constantValues(circuit, holds);
    return members.filter(({ clock }) => values[clock] === Bit.Unknown).length;
  };
  if (moving(held) === 0) return held;
  const others = [...held.keys()].filter(
    (input) =>
      held[input] === Hold.Free && condition[input] !== Hold.Free && !scanEnables.some((it) => it.input === input),
  );
  let kept = withSettings(
    held,
    others.map((input) => ({ input, value: condition[input] })),
  );
  for (const input of others) {
    const freed = withSettings(kept, [{ input, value: Hold.Free }]);
    if (moving(freed) === moving(kept)) kept = freed;
  }
  return kept;
}

/** The free inputs that keep many latches open, whatever the clocks do. Nothing if no input or hold does. */
function latchOpeners(circuit: GateGraph, latches: readonly StorageGates[], held: Uint8Array): Setting[] | undefined {
  if (latches.length < LATCHES_PER_HOLD) return undefined;
  const enables = latches.map(({ clock }) => clock * 2 + 1);
  const settings = justify(circuit, held, enables);
  const values = constantValues(circuit, withSettings(held, settings));
  const opened = latches.filter(({ clock }) => values[clock] === Bit.One).length;
  return opened >= LATCHES_PER_HOLD * Math.max(1, settings.length) ? settings : undefined;
}

/** Not those that are always open, or part of a clock gate. */
function unscannedLatches(
  view: ScanView,
  storage: readonly StorageGates[],
  values: Uint8Array,
  isMember?: Uint8Array,
): string[] {
  const gating = new Set(gatingLatches(view, storage));
  return namesOf(
    storage,
    (own, cell) => own.isLatch && !isMember?.[cell] && values[own.clock] !== Bit.One && !gating.has(own),
  );
}

/** A latch that is stuck open still passes the bits on, so only one value on its clock path counts. */
function closingFaults(
  circuit: GateGraph,
  storage: readonly StorageGates[],
  { edge, shifting, off, on }: Shift,
  latches: readonly number[],
): Set<number> {
  const forces = new Set<number>();
  for (const opens of latches.length > 0 ? [Edge.Leading, Edge.Trailing] : []) {
    const closed = opens === Edge.Leading ? off : on;
    const isOnPath = new Uint8Array(circuit.gateCount + circuit.fanin.length);
    for (const cell of latches) if (edge[cell] === opens) markPath(circuit, shifting, storage[cell].clock, isOnPath);
    for (const site of isOnPath.keys()) if (isOnPath[site]) forces.add(site * 2 + closed[siteDriver(circuit, site)]);
  }
  return forces;
}

/** No clock pulses here, so a clock that also feeds data is left free. */
function asFullScan(
  view: ScanView,
  storage: readonly StorageGates[],
  controls: Controls,
  { fullScan }: ScanChoices,
): Access {
  const { circuit } = view;
  const clocks = controls.clocks.filter(({ input }) => !controls.feedsData[input]);
  const held = withSettings(controls.held, [...controls.resetGuards, ...clocks]);
  const resting = constantValues(circuit, withSettings(held, unknown(clocks)));
  const sources = Array.from({ length: circuit.inputCount }, (_, input) => input);
  const isUnknownSource = (input: number): boolean =>
    input < held.length ? held[input] === Hold.Unknown : (storage[input - held.length]?.isLatch ?? true);
  const mayBeUnknown = fanoutCone(circuit, sources.filter(isUnknownSource));
  const isLoose = (gate: number): boolean => resting[gate] !== Bit.Zero;
  const isBeyondReach = (gate: number): boolean =>
    isLoose(gate) && (resting[gate] === Bit.One || mayBeUnknown[gate] === 1);
  return {
    ...withoutChains(held, storage.length),
    clocks,
    resets: controls.resets,
    isScanned: Uint8Array.from(storage, (cell) => Number(!cell.isLatch && !asyncGates(cell).some(isBeyondReach))),
    offenders: {
      'uncontrolled-reset': namesOf(storage, (cell) => !cell.isLatch && asyncGates(cell).some(isLoose)),
      'not-in-chain': namesOf(storage, ({ scanEnable }) => !fullScan && scanEnable !== NO_GATE),
      latch: unscannedLatches(view, storage, resting),
    },
  };
}

function namesOf(storage: readonly StorageGates[], offends: (cell: StorageGates, index: number) => boolean): string[] {
  return storage.filter(offends).map(({ name }) => name);
}
