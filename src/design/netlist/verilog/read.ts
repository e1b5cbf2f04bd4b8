import { InputError } from '../../../base/io/errors.js';
import type { Library } from '../cell-type.js';
import type { Netlist } from '../netlist.js';
import { BlackBoxNames, Catalog, checkDefinedOnce } from './catalog.js';
import { Reading } from './cursor.js';
import { Declarations, NO_OVERRIDES } from './declarations.js';
import { flatten } from './flatten.js';
import { readHierarchy } from './hierarchy.js';
import { nameNets } from './names.js';
import { outline, reachesPrimitive } from './outline.js';
import { scanSources, type VerilogSource } from './scanner.js';
import { settleSwitchedSupplies } from './switched-supplies.js';
import { settleTies } from './ties.js';
import { findTop, namedTop } from './top.js';
import { settleWeakDrivers } from './weak.js';
import { yosysCell } from './yosys-cells.js';

export interface VerilogOptions {
  readonly library: Library;
  readonly top?: string;
  /** Cells and modules whose function is to be unknown. `*` stands for any text. */
  readonly blackBoxes?: readonly string[];
  readonly warn: (message: string) => void;
}

/** Reads structural Verilog from normalized text, and flattens it. docs/verilog.md says what is accepted. */
export function readVerilog(sources: readonly VerilogSource[], options: VerilogOptions): Netlist {
  const { library, blackBoxes = [], warn } = options;
  const tokens = scanSources(sources);
  const found = outline(tokens);
  const { modules } = found;
  if (modules.size === 0)
    throw new InputError('there is no Verilog module', sources[0] && { file: sources[0].file, line: 1 });
  const isReplaced = (name: string): boolean =>
    library.has(name) || yosysCell(name) !== undefined || new BlackBoxNames(blackBoxes).has(name, false);
  const module =
    options.top === undefined ? findTop(modules, isReplaced, tokens, warn) : namedTop(modules, options.top, tokens);
  const reading = new Reading(tokens, synthesisCommand(module.name, sources), warn);
  checkDefinedOnce(reading, module);
  const catalog = new Catalog(reading, found, library, new BlackBoxNames(blackBoxes));
  const top = new Declarations(reading, module, NO_OVERRIDES, false);
  const hierarchy = readHierarchy(reading, catalog, top, reachesPrimitive(module, found, isReplaced));
  catalog.report();
  const flat = flatten(hierarchy, top, reading);
  settleWeakDrivers(flat, warn);
  settleSwitchedSupplies(flat);
  settleTies(flat, warn);
  return {
    name: module.name,
    file: flat.file,
    ...nameNets(flat),
    supplies: flat.supplies,
    ...(flat.physical.length > 0 && { physical: flat.physical }),
  };
}

function synthesisCommand(top: string, sources: readonly VerilogSource[]): string {
  const script = `synth -top ${top}; write_verilog -noexpr -noattr netlist.v`;
  return ['yosys', '-p', script, ...sources.map(({ file }) => file)].map(shellWord).join(' ');
}

function shellWord(text: string): string {
  return /^[\w./-]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`;
}
