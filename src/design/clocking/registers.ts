import type { ScanView } from '../circuit/scan-cut.js';
import { NO_NET, registerName } from '../netlist/cell-layer.js';

export const NO_GATE = -1;

/** A flip-flop or latch in terms of the circuit's gates. */
export interface StorageGates {
  /** Its instance's name, and in a cell of several bits that of its state too. */
  readonly name: string;
  readonly isLatch: boolean;
  /** An input of the circuit, and the output gate of its next state. */
  readonly state: number;
  readonly data: number;
  /** Each is `NO_GATE` where there is none. */
  readonly clock: number;
  readonly clear: number;
  readonly preset: number;
  /** `gate * 2 + value`. */
  readonly scanEnable: number;
}

/** One for each of the view's flip-flops. */
export function storageGates({ design, circuit, flipFlops, netGate }: ScanView): StorageGates[] {
  const { layer } = design;
  const gateOf = (net = NO_NET): number => (net === NO_NET ? NO_GATE : netGate[net]);
  return Array.from(flipFlops, (cell, index) => {
    const { isLatch = false, clock, clear, preset, scanEnable = NO_NET } = layer?.registers[index] ?? {};
    return {
      name: layer ? registerName(layer.netlist, layer.registers[index]) : design.netNames[design.cellOutput[cell]],
      isLatch,
      state: design.inputs.length + index,
      data: circuit.outputs[design.outputs.length + index],
      clock: gateOf(clock),
      clear: gateOf(clear),
      preset: gateOf(preset),
      scanEnable: scanEnable === NO_NET ? NO_GATE : netGate[scanEnable >> 1] * 2 + (scanEnable & 1),
    };
  });
}

export function asyncGates({ clear, preset }: StorageGates): number[] {
  return [clear, preset].filter((gate) => gate !== NO_GATE);
}
