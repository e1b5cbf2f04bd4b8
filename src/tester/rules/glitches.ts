// Finds clock pins that can change while the clocks are on, because the enable of a gate before them can.
import { Bit, GateFlag } from '../../design/circuit/gate-graph.js';
import { fanoutCone } from '../../design/circuit/reach.js';
import type { ScanView } from '../../design/circuit/scan-cut.js';
import { Glitch, type Setting } from './plan.js';
import { followedInputs, NO_SOURCE } from './trace.js';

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
 * What the latches of clock gates make of their pins, each of which has a buffer of its own. A latch holds state off.
 * It keeps an enable that a clock feeds at its earlier value too, but the cell's logic does not say so.
 */
function enableGlitches({ design, circuit, netGate }: ScanView, clocks: readonly Setting[]): Map<number, Glitch> {
  const { layer, cellInputStart, cellOutput } = design;
  const glitches = new Map<number, Glitch>();
  if (!layer?.netlist.instances.some(({ type }) => type.isClockGate)) return glitches;
  const gateAt = new Int32Array(design.cellInputs.length);
  for (const [cell, net] of cellOutput.entries())
    gateAt.fill(netGate[net], cellInputStart[cell], cellInputStart[cell + 1]);
  const clockInputs = clocks.map(({ input }) => input);
  const carriesClock = fanoutCone(circuit, clockInputs);
  layer.netlist.instances.forEach(({ type }, instance) => {
    if (!type.isClockGate) return;
    const buffers = type.pins.flatMap(({ direction }, pin) =>
      direction === 'output' ? [] : gateAt[layer.pinPlace[layer.pinStart[instance] + pin]],
    );
    const isTangled = buffers.filter((gate) => carriesClock[gate]).length > 1;
    for (const gate of buffers) {
      if (!carriesClock[gate]) glitches.set(gate, Glitch.None);
      else if (isTangled) glitches.set(gate, Glitch.FromClock);
    }
  });
  return glitches;
}
