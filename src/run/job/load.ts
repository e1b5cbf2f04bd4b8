import { resolve } from 'node:path';
import { InputError } from '../../base/io/errors.js';
import { MAX_TEXT_BYTES, readBytes } from '../../base/io/read.js';
import { withSources } from '../../base/io/sources.js';
import { cutScan } from '../../design/circuit/scan-cut.js';
import { identifyNetlist, NETLIST_FORMATS } from '../../design/netlist/formats.js';
import { blackBoxReason, readLiberty } from '../../design/netlist/liberty/read.js';
import { type LoadedCircuit, loadedCircuit } from './loaded-circuit.js';
import { type LoadOptions, noteOrigin } from './origin.js';
import { type NetlistSource, readNetlist } from './read-netlist.js';
import { checkChoice, checkNames, checkPath } from './validate.js';

export interface ParseOptions extends LoadOptions {
  /** Stands for the file in errors, and names a design that has no name of its own. Default `circuit`. */
  readonly name?: string;
}

/**
 * Reads a netlist, gzipped or not, and finds how a tester gets at it. Verilog may come in several files.
 * The design is named after its top module, or else after its file.
 */
export async function loadCircuit(path: string | readonly string[], options: LoadOptions = {}): Promise<LoadedCircuit> {
  const paths = [path].flat();
  for (const each of paths.length > 0 ? paths : [undefined]) checkPath('the circuit', each);
  const [{ name, format }] = paths.map(identifyNetlist);
  const readAt = Date.now();
  const [circuit, sources] = withSources(() =>
    load(
      paths.map((file) => ({ bytes: readBytes(file, MAX_TEXT_BYTES), file })),
      name,
      { ...options, format: options.format ?? format },
    ),
  );
  return noteOrigin(circuit, { paths, options, sources, readAt });
}

/** Like `loadCircuit`, for a netlist that is already in memory. */
export function parseCircuit(text: string, options: ParseOptions = {}): LoadedCircuit {
  const { name = 'circuit' } = options;
  if (typeof text !== 'string') throw new InputError('the netlist must be a string');
  const [circuit, sources] = withSources(() => load([{ bytes: Buffer.from(text), file: name }], name, options));
  // The caller may have read the text from a file of that name.
  if (typeof options.name === 'string') sources.push(resolve(options.name));
  return noteOrigin(circuit, { paths: [], options, sources, readAt: Date.now() });
}

function load(sources: readonly NetlistSource[], name: string, options: LoadOptions): LoadedCircuit {
  const { format = 'bench', lib = [], top, blackBoxes } = options;
  checkChoice('--format', format, NETLIST_FORMATS);
  for (const path of [lib].flat()) checkPath('a library', path);
  checkNames('blackBoxes', blackBoxes);
  if (top !== undefined && typeof top !== 'string') throw new InputError('top must be the name of a module');
  const warnings: string[] = [];
  const warn = (message: string): void => void warnings.push(message);
  const unused = top !== undefined ? 'a top module' : blackBoxes?.length && 'black boxes';
  if (unused && (format === 'bench' || format === 'aiger'))
    warn(`${sources[0].file} has no modules or cells, so naming ${unused} has no effect`);
  const design = readNetlist(format, sources, { name, library: readLiberty(...[lib].flat()), top, blackBoxes, warn });
  for (const type of new Set(design.layer?.netlist.instances.map((instance) => instance.type))) {
    if (blackBoxReason(type)) warn(`library cell "${type.name}" is taken as a black box: ${blackBoxReason(type)}`);
  }
  return loadedCircuit(cutScan(design), options, warnings);
}
