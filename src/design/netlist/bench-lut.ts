// A LUT of a .bench file is one cell, so that faults sit on its pins and not on gates that the file does not have.
import type { CellPin, CellType } from './cell-type.js';
import type { Design } from './design.js';
import { elaborate } from './elaborate.js';
import { netlistOf } from './export/netlist.js';
import { schematicOf } from './export/schematic.js';
import { logicOfTable, type Table } from './truth-table.js';

/** As many as ABC writes. */
export const MAX_LUT_INPUTS = 15;

/** `tables` are by the net that a LUT drives. In `design`, some other gate stands in for each. */
export function withLuts(design: Design, tables: ReadonlyMap<number, Table>): Design {
  const netlist = netlistOf(schematicOf(design, false));
  const types = new Map<string, CellType>();
  const instances = netlist.instances.map((instance, cell) => {
    const table = tables.get(design.cellOutput[cell]);
    const line = design.cellLine[cell];
    if (table === undefined) return { ...instance, line };
    const inputCount = instance.nets.length - 1;
    const key = `${inputCount} ${table.toString(16)}`;
    const type = types.get(key) ?? lutType(inputCount, table);
    types.set(key, type);
    return { ...instance, type, line };
  });
  return elaborate({ ...netlist, instances });
}

/** The dot marks a type that is a keyword of the format, as in BLIF. */
function lutType(inputCount: number, table: Table): CellType {
  const names = Array.from({ length: inputCount }, (_, at) => `A${at + 1}`);
  const inputs = names.map((name): CellPin => ({ name, direction: 'input' }));
  return { name: '.lut', pins: [{ name: 'Y', direction: 'output', logic: logicOfTable(names, table) }, ...inputs] };
}
