// A term that is redundant in a clock or a reset may be what keeps it from glitching, and nobody knows when a black
// box looks at its pins. So all that feeds those is fixed, and to the rest of the logic its nets are free inputs.

import { bucketIndices } from '../../base/util/arrays.js';
import { cutScan, type ScanView } from '../../design/circuit/scan-cut.js';
import { NO_NET } from '../../design/netlist/cell-layer.js';
import { CellKind } from '../../design/netlist/design.js';
import { logicOf, withLogic } from '../../design/netlist/export/frame.js';
import { cellsByNet, inputsOf, type Schematic, schematicOf } from '../../design/netlist/export/schematic.js';
import { tidy } from '../../design/netlist/export/tidy.js';

export interface EditableLogic {
  /** A plain design. What three-state drivers read are further outputs of it. */
  readonly view: ScanView;
  readonly fixedGates: number;
  readonly fixedPins: number;
  /** The whole design again, around a changed form of the view. */
  restore(changed: ScanView): ScanView;
}

export function editableLogic(whole: ScanView): EditableLogic {
  if (!whole.design.layer) return { view: whole, fixedGates: 0, fixedPins: 0, restore: (changed) => changed };
  const schematic = tidy(schematicOf(whole.design, true));
  const { design } = schematic;
  const fixed = cellsFeedingPins(schematic);
  return {
    view: cutScan(logicOf(schematic, fixed)),
    fixedGates: fixed.length,
    fixedPins: fixed.reduce((sum, cell) => sum + inputsOf(design, cell).length, 0),
    restore: (changed) => cutScan(withLogic(schematic, changed.design, fixed)),
  };
}

/** The gates that feed a control pin, a part or the direction of a port, also by way of three-state drivers. */
function cellsFeedingPins({ design, ports, registers, drivers, parts }: Schematic): number[] {
  const cellOf = cellsByNet(design);
  const driving = bucketIndices(
    Int32Array.from(drivers, ({ net }) => net),
    cellOf.length,
  );
  const controls = registers.flatMap(({ clock, clear, preset }) =>
    [clock, clear, preset].filter((it) => it !== NO_NET),
  );
  // An enable that became a constant would turn its port into an input.
  const twoWay = new Set(ports.flatMap((port) => (port.direction === 'output' ? [] : port.nets)));
  for (const { net, enable } of drivers) if (twoWay.has(net)) controls.push(enable);
  const nets = new Set([...controls.map((control) => control >> 1), ...parts.flatMap((part) => part.nets)]);
  const cells: number[] = [];
  for (const net of nets) {
    for (const at of driving.items.subarray(driving.start[net], driving.start[net + 1]))
      nets.add(drivers[at].data).add(drivers[at].enable >> 1);
    const cell = cellOf[net];
    if (cell < 0 || design.cellKind[cell] === CellKind.FlipFlop || design.cellKind[cell] === CellKind.Unknown) continue;
    cells.push(cell);
    for (const input of inputsOf(design, cell)) nets.add(input);
  }
  return cells.sort((first, second) => first - second);
}
