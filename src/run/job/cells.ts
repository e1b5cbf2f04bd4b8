// Circuits that are changed cell by cell, and keep their text.

import { InputError } from '../../base/io/errors.js';
import { viewOf } from '../../design/circuit/structure.js';
import type { Library } from '../../design/netlist/cell-type.js';
import { checkMapped, formatCellNetlist, unmappedCell } from '../../design/netlist/edit/write.js';
import { readLiberty } from '../../design/netlist/liberty/read.js';
import type { Netlist } from '../../design/netlist/netlist.js';
import type { Circuit, LoadedCircuit } from '../../tester/circuit.js';
import { parseCircuit } from './load.js';
import { derivedFrom, noteOrigin, originOf } from './origin.js';

/** Throws unless the circuit is made of a library's cells. */
export function mappedNetlist(circuit: LoadedCircuit, purpose: string): { netlist: Netlist; library: Library } {
  const { layer, file } = viewOf(circuit).design;
  const files = [originOf(circuit).options.lib ?? []].flat();
  if (!layer || files.length === 0)
    throw new InputError(`${purpose} needs a netlist of library cells, and their --lib`, { file });
  const library = readLiberty(...files);
  checkMapped(layer.netlist, library, purpose);
  return { netlist: layer.netlist, library };
}

/** The library, if all the circuit's logic is in its cells. */
export function libraryOfCells(circuit: LoadedCircuit): Library | undefined {
  const { netlist } = viewOf(circuit).design.layer ?? {};
  const library = readLiberty(...[originOf(circuit).options.lib ?? []].flat());
  const hasLooseLogic = netlist?.instances.some(
    ({ type }) => type.pins.length > 2 && !type.isBlackBox && !library.has(type.name),
  );
  const hasCells = netlist?.instances.some(({ type }) => library.has(type.name));
  return netlist && hasCells && !hasLooseLogic && !unmappedCell(netlist, library) ? library : undefined;
}

/** Writes the netlist and reads it back, so that the circuit is what the text says. `more` are further files that were read. */
export function fromCells(
  from: LoadedCircuit,
  netlist: Netlist,
  library: Library,
  more: readonly string[] = [],
): Circuit {
  const verilog = formatCellNetlist(netlist, library);
  const { lib, blackBoxes } = originOf(from).options;
  const circuit = parseCircuit(verilog, { format: 'verilog', lib, blackBoxes, top: netlist.name });
  return noteOrigin(derivedFrom(from, circuit, more), { verilog });
}
