// Finds clock pins that can change while the clocks are on, because the enable of a gate before them can.
import { Bit, GateFlag } from '../circuit/gate-graph.js';
import { fanoutCone } from '../circuit/reach.js';
import type { ScanView } from '../circuit/scan-cut.js';
import { followedInputs, NO_SOURCE } from '../circuit/trace.js';
import type { Setting } from './settings.js';

/** What can move a clock pin while the clocks are on, the worst last. */
export enum Glitch {
  None,
  FromState,
  FromClock,
}

/** How a gate can move as the clocks go on. */
const [RISES, FALLS] = [1, 2];
const BOTH = RISES | FALLS;

/**
 * By gate: its `Glitch`. `values` are the gates' `Bit`s under the held inputs, and `isSteady` says which flip-flops
 * wait for the end of a pulse.
 */
export function findGlitches(
  view: ScanView,
  values: Uint8Array,
  clocks: readonly Setting[],
  isSteady: (flipFlop: number) => boolean,
): Uint8Array {
  const { gateCount, inputCount, kind, faninStart, fanin } = view.circuit;
  const primaryCount = view.design.inputs.length;
  const followed = followedInputs(view.circuit, values);
  const enables = enableGlitches(view, clocks);
  const glitches = new Uint8Array(gateCount);
  const moves = new Uint8Array(gateCount);
  for (const { input, value } of clocks) moves[input] = value ? FALLS : RISES;
  for (let input = primaryCount; input < inputCount; input++)
    if (!isSteady(input - primaryCount)) glitches[input] = Glitch.FromState;
  for (let gate = inputCount; gate < gateCount; gate++) {
    if (values[gate] !== Bit.Unknown) continue;
    for (const driver of fanin.subarray(faninStart[gate], faninStart[gate + 1])) {
      glitches[gate] = Math.max(glitches[gate], glitches[driver]);
      moves[gate] |= moves[driver];
    }
    const inverts = (kind[gate] & GateFlag.InvertOutput) ^ ((kind[gate] & GateFlag.InvertInputs) >> 1);
    if (followed[gate] !== NO_SOURCE) moves[gate] = swapped(moves[followed[gate] >> 1], followed[gate] & 1);
    else moves[gate] = kind[gate] & GateFlag.Parity && moves[gate] ? BOTH : swapped(moves[gate], inverts);
    glitches[gate] = enables.get(gate) ?? (moves[gate] === BOTH ? Glitch.FromClock : glitches[gate]);
  }
  return glitches;
}

function swapped(moves: number, inverts: number): number {
  return inverts && (moves === RISES || moves === FALLS) ? moves ^ BOTH : moves;
}

/**
 * What the latches of clock gates make of their pins. A latch holds state off. It keeps an enable that a clock feeds
 * at its earlier value too, but the cell's logic does not say so.
 */
function enableGlitches(view: ScanView, clocks: readonly Setting[]): Map<number, Glitch> {
  const glitches = new Map<number, Glitch>();
  for (const { enables, clockPins } of clockGatePins(view, clocks)) {
    for (const gate of enables) glitches.set(gate, Glitch.None);
    if (clockPins.length > 1) for (const gate of clockPins) glitches.set(gate, Glitch.FromClock);
  }
  return glitches;
}

/** For each clock gate cell, the buffers of its input pins: those that a clock feeds, and the others. */
export function clockGatePins(
  { design, circuit, netGate }: ScanView,
  clocks: readonly Setting[],
): { enables: number[]; clockPins: number[] }[] {
  const { layer, cellInputStart, cellOutput } = design;
  if (!layer?.netlist.instances.some(({ type }) => type.isClockGate)) return [];
  const gateAt = new Int32Array(design.cellInputs.length);
  for (const [cell, net] of cellOutput.entries())
    gateAt.fill(netGate[net], cellInputStart[cell], cellInputStart[cell + 1]);
  const carriesClock = fanoutCone(
    circuit,
    clocks.map(({ input }) => input),
  );
  return layer.netlist.instances.flatMap(({ type }, instance) => {
    if (!type.isClockGate) return [];
    const buffers = type.pins.flatMap(({ direction }, pin) =>
      direction === 'output' ? [] : gateAt[layer.pinPlace[layer.pinStart[instance] + pin]],
    );
    return {
      enables: buffers.filter((gate) => !carriesClock[gate]),
      clockPins: buffers.filter((gate) => carriesClock[gate]),
    };
  });
}
