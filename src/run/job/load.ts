import { resolve } from 'node:path';
import { InputError } from '../../base/io/errors.js';
import { MAX_TEXT_BYTES, readBytes } from '../../base/io/read.js';
import { withSources } from '../../base/io/sources.js';
import { checkPath } from '../../base/options/check.js';
import { cutScan } from '../../design/circuit/scan-cut.js';
import { identifyNetlist } from '../../design/netlist/formats.js';
import { assumptionsAbout, blackBoxReason, readLiberty } from '../../design/netlist/liberty/read.js';
import { powerSwitches } from '../../design/netlist/power-switches.js';
import { Circuit, type LoadedCircuit } from '../../tester/circuit.js';
import { Patterns } from '../../tester/patterns.js';
import { checked } from '../options/call.js';
import type { LoadOptions, ParseOptions } from '../options/table.js';
import { noteOrigin } from './origin.js';
import { type NetlistSource, readNetlist } from './read-netlist.js';

/**
 * Reads a netlist, gzipped or not, and finds how a tester gets at it. Verilog may come in several files.
 * The design is named after its top module, or else after its file.
 */
export async function loadCircuit(path: string | readonly string[], given: LoadOptions = {}): Promise<Circuit> {
  const options = checked('loadCircuit', given);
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
export function parseCircuit(text: string, given: ParseOptions = {}): Circuit {
  const options = checked('parseCircuit', given);
  const { name = 'circuit' } = options;
  if (typeof text !== 'string') throw new InputError('the netlist must be a string');
  const [circuit, sources] = withSources(() => load([{ bytes: Buffer.from(text), file: name }], name, options));
  // The caller may have read the text from a file of that name.
  if (typeof options.name === 'string') sources.push(resolve(options.name));
  return noteOrigin(circuit, { paths: [], options, sources, readAt: Date.now() });
}

function load(sources: readonly NetlistSource[], name: string, options: LoadOptions): Circuit {
  const { format = 'bench', lib = [], top, blackBoxes } = options;
  const warnings: string[] = [];
  const warn = (message: string): void => void warnings.push(message);
  const unused = top !== undefined ? 'a top module' : blackBoxes?.length && 'black boxes';
  if (unused && (format === 'bench' || format === 'aiger'))
    warn(`${sources[0].file} has no modules or cells, so naming ${unused} has no effect`);
  const design = readNetlist(format, sources, { name, library: readLiberty(...[lib].flat()), top, blackBoxes, warn });
  for (const type of new Set(design.layer?.netlist.instances.map((instance) => instance.type))) {
    if (blackBoxReason(type)) warn(`library cell "${type.name}" is taken as a black box: ${blackBoxReason(type)}`);
    for (const assumption of assumptionsAbout(type)) warn(`library cell "${type.name}": ${assumption}`);
  }
  if (design.layer) powerSwitches(design.layer.netlist, design.inputs).warnings.forEach(warn);
  return new Circuit(cutScan(design), options, warnings);
}

/** Reads a patterns.txt, STIL or Atalanta .test file, and puts its bits in the circuit's order. */
export function readPatterns(path: string, circuit: LoadedCircuit): Promise<Patterns> {
  return Patterns.read(circuit, path);
}
