// Builds a fault into a design of cells, and keeps its ports, clocks, asynchronous pins, drivers and black boxes.

import { InputError } from '../../base/io/errors.js';
import { siteGate } from '../../design/circuit/gate-graph.js';
import { fanoutCone } from '../../design/circuit/reach.js';
import { cutScan, type ScanView } from '../../design/circuit/scan-cut.js';
import type { Design } from '../../design/netlist/design.js';
import { withLogic } from '../../design/netlist/export/frame.js';
import { NetFlag, type Schematic, schematicOf } from '../../design/netlist/export/schematic.js';
import { type FaultList, forcesOf } from '../../faults/lists/fault-list.js';
import { inject } from './inject.js';

/** `faultOn` reads the fault on a view that has the design's nets and pins. */
export function injectIntoCells(design: Design, faultOn: (view: ScanView) => FaultList): Design {
  const schematic = schematicOf(design, true);
  const view = cutScan(schematic.design);
  const fault = faultOn(view);
  checkInjectable(schematic, view, fault);
  return withLogic(schematic, inject(withProbesAsOutputs(view), fault));
}

function withProbesAsOutputs(view: ScanView): ScanView {
  const { design, circuit, flipFlops } = view;
  const [outputCount, firstProbe] = [design.outputs.length, design.outputs.length + flipFlops.length];
  const gates = [...circuit.outputs];
  const reordered = [
    ...gates.slice(0, outputCount),
    ...gates.slice(firstProbe),
    ...gates.slice(outputCount, firstProbe),
  ];
  return {
    ...view,
    design: { ...design, outputs: Int32Array.from([...design.outputs, ...(design.probes ?? [])]), probes: undefined },
    circuit: { ...circuit, outputs: Int32Array.from(reordered) },
  };
}

function checkInjectable({ flags, drivers, parts, registers }: Schematic, view: ScanView, fault: FaultList): void {
  const { design, circuit, netGate } = view;
  const forced = Array.from(forcesOf(fault, 0), (force) => siteGate(circuit, force >> 1));
  const driverPins = drivers.flatMap(({ data, enable }) => [data, enable >> 1]);
  const connected = new Set([
    ...driverPins,
    ...parts.flatMap(({ nets }) => nets),
    ...registers.flatMap(({ clock, clear, preset }) => [clock >> 1, clear >> 1, preset >> 1]),
  ]);
  const twoWay = design.probes?.find((net) => !connected.has(net) && forced.includes(netGate[net]));
  if (twoWay !== undefined) {
    const problem = `the black box pin "${design.netNames[twoWay]}" may be an output`;
    throw new InputError(`cannot inject the fault: ${problem}; declare the box's module, with its directions`);
  }
  if (fault.caseStart[1] === 1 && fault.conditions.length === 0) return;
  // Conditions are read from a fault-free copy of the logic, and that copy ends at what is not logic.
  const clockGatePins = parts.flatMap(({ type, nets }) => (type.isClockGate ? nets : []));
  const isReached = fanoutCone(circuit, forced);
  const passed = [...driverPins, ...clockGatePins.filter((net) => !(flags[net] & NetFlag.Open))].find(
    (net) => isReached[netGate[net]],
  );
  if (passed === undefined) return;
  const place = `the three-state driver or clock gate at "${design.netNames[passed]}"`;
  throw new InputError(`cannot inject a fault with conditions whose effect passes ${place}`);
}
