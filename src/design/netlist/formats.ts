import { basename, extname } from 'node:path';
import { InputError } from '../../base/io/errors.js';

export type NetlistFormat = 'bench' | 'verilog' | 'blif' | 'aiger' | 'def';
export const NETLIST_FORMATS: readonly NetlistFormat[] = ['bench', 'verilog', 'blif', 'aiger', 'def'];

const FORMAT_OF_EXTENSION: ReadonlyMap<string, NetlistFormat> = new Map([
  ['.bench', 'bench'],
  ...['.v', '.sv', '.vg', '.gv', '.vm', '.verilog'].map((extension): [string, NetlistFormat] => [extension, 'verilog']),
  ['.blif', 'blif'],
  ['.eblif', 'blif'],
  ['.aig', 'aiger'],
  ['.aag', 'aiger'],
  ['.def', 'def'],
]);

/** Naming what a file is helps more than a syntax error on its first line would. */
const FOREIGN_EXTENSIONS: ReadonlyMap<string, string> = new Map([
  ['.vhd', 'dchain reads no VHDL: synthesize it to Verilog first'],
  ['.vhdl', 'dchain reads no VHDL: synthesize it to Verilog first'],
  ['.lib', 'this is a cell library, not a netlist: give it with --lib'],
  ['.lef', 'a LEF file holds shapes of cells, not a netlist: give it to "dchain extract" with --lef'],
  ['.spef', 'a SPEF file holds parasitics, not a netlist: give it to "dchain extract"'],
]);

/** The format that a file's name says, if any. */
export function formatOfFile(file: string): NetlistFormat | undefined {
  return FORMAT_OF_EXTENSION.get(extname(unzippedName(file)).toLowerCase());
}

/** What a file's name says of the design in it. An extension that says nothing is taken as .bench. */
export function identifyNetlist(file: string): { name: string; format: NetlistFormat } {
  const extension = extname(unzippedName(file));
  const foreign = FOREIGN_EXTENSIONS.get(extension.toLowerCase());
  if (foreign) throw new InputError(foreign, { file });
  const stem = basename(unzippedName(file), extension);
  // The name becomes a folder's, where dots alone would mean another place.
  return { name: /^\.*$/.test(stem) ? basename(file) : stem, format: formatOfFile(file) ?? 'bench' };
}

function unzippedName(file: string): string {
  return basename(file).replace(/(?<=.)\.gz$/i, '');
}
