// Says where chains stop, and what blocks them.

import { Bit, faninCount, fanoutCount, isNet } from '../../design/circuit/gate-graph.js';
import type { ScanView } from '../../design/circuit/scan-cut.js';
import { NO_SOURCE, onlyOpenPin } from '../../design/circuit/trace.js';
import { Edge } from '../../design/clocking/clocking.js';
import { asyncGates, NO_GATE, type StorageGates } from '../../design/clocking/registers.js';
import type { Shift } from './shift.js';

/** A sentence for each cell that should shift but follows nothing, or that nothing follows on the way to an output. */
export function describeBreaks(
  view: ScanView,
  storage: readonly StorageGates[],
  shift: Shift,
  hasScanCells: boolean,
): string[] {
  const { source, edge, wanted, chains } = shift;
  const { design } = view;
  const primaryCount = design.inputs.length;
  const members = new Set(chains.flatMap((chain) => chain.members));
  const followers = new Map<number, number>();
  const before = (cell: number): number => (source[storage[cell].data] >> 1) - primaryCount;
  for (const cell of storage.keys()) if (before(cell) !== cell) followers.set(before(cell), cell);
  const shown = new Set(
    Array.from(view.circuit.outputs.subarray(0, design.outputs.length), (gate) => (source[gate] >> 1) - primaryCount),
  );
  const loose = [...storage.keys()].filter((cell) => wanted[cell] && !members.has(cell));
  // Plain flip-flops may be unscanned on purpose, so only runs of them that start or end at a port are named.
  const isAtPort = (
    cell: number,
    step: (cell: number) => number | undefined,
    isEnd: (cell: number) => boolean,
  ): boolean => {
    for (
      let at: number | undefined = cell, count = 0;
      at !== undefined && at >= 0 && at < storage.length && count < storage.length;
      at = step(at), count++
    )
      if (isEnd(at) && count > 0) return true;
    return false;
  };
  const fromInput = (cell: number): boolean => source[storage[cell].data] !== NO_SOURCE && before(cell) < 0;
  const heads = loose.flatMap((cell) => {
    const { name, data } = storage[cell];
    const isBlocked = source[data] === NO_SOURCE || before(cell) >= storage.length;
    if (!isBlocked && edge[cell] !== Edge.None) return [];
    if (
      !hasScanCells &&
      (isBlocked
        ? !isAtPort(
            cell,
            (it) => followers.get(it),
            (it) => shown.has(it),
          )
        : !followers.has(cell))
    )
      return [];
    return isBlocked
      ? `${name} (${blockage(view, shift, data)})`
      : `${name} (${stoppedPin(view, shift, storage[cell])})`;
  });
  const tails = loose.filter(
    (cell) =>
      !followers.has(cell) &&
      !shown.has(cell) &&
      (isAtPort(cell, before, fromInput) || (hasScanCells && fromInput(cell))),
  );
  return [...heads, ...tails.map((cell) => `${storage[cell].name} (no cell or output follows it)`)];
}

/** Goes back from a pin for as long as one path is open, and names the net at which that ends. */
function blockage(view: ScanView, { shifting }: Shift, from: number): string {
  const { circuit } = view;
  let gate = from;
  for (let pin = onlyOpenPin(circuit, shifting, gate); pin >= 0; pin = onlyOpenPin(circuit, shifting, gate))
    gate = circuit.fanin[pin];
  if (shifting[gate] !== Bit.Unknown) return `its data stays ${shifting[gate]}`;
  return `net ${netAt(view, gate)} ${gate < circuit.inputCount ? 'is unknown' : 'depends on more than one value'}`;
}

function stoppedPin(view: ScanView, { shifting }: Shift, cell: StorageGates): string {
  const reset = asyncGates(cell).find((gate) => shifting[gate] !== Bit.Zero);
  const { fanin, faninStart, inputCount } = view.circuit;
  let gate = reset ?? cell.clock;
  if (gate === NO_GATE) return 'it has no clock';
  while (gate >= inputCount && faninCount(view.circuit, gate) === 1) gate = fanin[faninStart[gate]];
  return `net ${netAt(view, gate)} ${reset === undefined ? 'does not clock it' : 'may reset it'}`;
}

/** For a gate inside a cell, a net of the user's that it feeds, where there is one. */
function netAt({ circuit, design, gateNet }: ScanView, from: number): string {
  let gate = from;
  while (!isNet(circuit.kind[gate]) && fanoutCount(circuit, gate) > 0)
    gate = circuit.pinGate[circuit.fanoutPin[circuit.fanoutStart[gate]]];
  return design.netNames[gateNet[isNet(circuit.kind[gate]) ? gate : from]];
}
