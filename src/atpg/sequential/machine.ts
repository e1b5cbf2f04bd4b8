import { IntList } from '../../base/util/arrays.js';
import { GateFlag, type GateGraph, pinSite } from '../../design/circuit/gate-graph.js';
import type { ScanView } from '../../design/circuit/scan-cut.js';
import { NO_GATE } from '../../design/clocking/registers.js';
import { storageOf } from './storage.js';

export { NO_GATE };

/** Logic with its unscanned flip-flops joined up again. A scanned one is just another input and output. */
export interface Machine {
  readonly circuit: GateGraph;
  /** By gate: for the input that is a flip-flop's state, the output that is its data; otherwise `NO_GATE`. */
  readonly dataOf: Int32Array;
  /** The other way round. */
  readonly stateOf: Int32Array;
  /**
   * By state with an asynchronous pin: `reset * 2 + value`. Each reset may be pulsed between any two frames, whatever
   * drives it. Its pins are observed outputs, so it is the same in both machines until they are told apart.
   */
  readonly resetOf: ReadonlyMap<number, number>;
  readonly resetCount: number;
  /** By state that the netlist gives an initial value: that value. */
  readonly initialOf: ReadonlyMap<number, number>;
}

/** Storage that no frame describes counts as scanned, which allows for anything that it may do. */
export function machineOf(view: ScanView, isScanned: Uint8Array): Machine {
  const { circuit } = view;
  const dataOf = new Int32Array(circuit.gateCount).fill(NO_GATE);
  const stateOf = dataOf.slice();
  const resetOf = new Map<number, number>();
  const resetIndex = new Map<number, number>();
  const initialOf = new Map<number, number>();
  for (const [flipFlop, { state, data, isRegular, reset }] of storageOf(view).entries()) {
    if (isScanned[flipFlop] || !isRegular) continue;
    dataOf[state] = data;
    stateOf[data] = state;
    const initial = view.design.initialState?.[flipFlop];
    if (initial !== undefined) initialOf.set(state, initial);
    if (!reset) continue;
    const index = resetIndex.get(reset.source) ?? resetIndex.size;
    resetIndex.set(reset.source, index);
    resetOf.set(state, index * 2 + reset.value);
  }
  return { circuit, dataOf, stateOf, resetOf, resetCount: resetIndex.size, initialOf };
}

/** Whether the tester sees a gate in every cycle. */
export function isObserved({ circuit, stateOf }: Machine, gate: number): boolean {
  return (circuit.kind[gate] & GateFlag.Output) !== 0 && stateOf[gate] === NO_GATE;
}

/** By site: 1 if a path of open sites leads from it to an observed output, through any number of flip-flops. */
export function sitesReachingOutputs(machine: Machine, isOpen: (site: number) => boolean = () => true): Uint8Array {
  const { circuit, dataOf } = machine;
  const { gateCount, outputs, faninStart, fanin } = circuit;
  const reaches = new Uint8Array(gateCount + fanin.length);
  const pending = IntList.from(outputs.filter((gate) => isObserved(machine, gate)));
  while (pending.length > 0) {
    const site = pending.pop();
    if (reaches[site] || !isOpen(site)) continue;
    reaches[site] = 1;
    if (site >= gateCount) pending.push(fanin[site - gateCount]);
    else if (dataOf[site] !== NO_GATE) pending.push(dataOf[site]);
    else for (let pin = faninStart[site]; pin < faninStart[site + 1]; pin++) pending.push(pinSite(circuit, pin));
  }
  return reaches;
}
