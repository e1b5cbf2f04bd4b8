import { resolve } from 'node:path';
import { InputError } from '../base/io/errors.js';
import { readText } from '../base/io/read.js';
import { checkPath } from '../base/options/check.js';
import { DEFAULT_TECHNOLOGY, parseTechnology } from '../design/cells/technology.js';
import { viewOf } from '../design/circuit/structure.js';
import { parseDef } from '../design/layout/def/read.js';
import type { Extraction, LayoutDrawing } from '../design/layout/result.js';
import type { Parasitics } from '../design/layout/spef.js';
import type { Netlist } from '../design/netlist/netlist.js';
import { SiteNames } from '../faults/lists/sites.js';
import { spefWarnings } from '../faults/models/stuck-open/capacitances.js';
import { sourcesOf } from '../run/job/sources.js';
import { checked } from '../run/options/call.js';
import type { ExtractOptions, LayoutOptions } from '../run/options/table.js';
import type { LoadedCircuit } from '../tester/circuit.js';

export interface SourcedDrawing extends LayoutDrawing {
  /** The files that it was read from, which `writeResults` does not replace. */
  readonly sources?: readonly string[];
}

/**
 * Weighted shorts and opens in the interconnect of a routed DEF, or shorts alone from the coupling capacitances of a
 * SPEF file. The content tells which it is.
 */
export async function extract(path: string, given: ExtractOptions = {}): Promise<Extraction> {
  const options = checked('extract', given);
  const { tech, circuit } = options;
  checkPath('the layout', path);
  const netlist = circuit && cellsOf(circuit);
  const text = readText(path);
  const sources = [...layoutSources(path, options), ...sourcesOf(circuit, { tech })];
  const { extractCouplings, extractLayout } = await import('../design/layout/extract.js');
  const { isSpef, parseSpef } = await import('../design/layout/spef.js');
  if (isSpef(text) || /\.spef(\.gz)?$/i.test(path)) {
    if ([options.lef ?? [], tech ?? []].flat().length > 0)
      throw new InputError('--lef and --tech are for a DEF, and this is a SPEF file', { file: path });
    const parasitics = parseSpef(text, path);
    if (!circuit || !netlist) return { ...extractCouplings(parasitics), sources };
    checkNets(parasitics, netlist);
    const warnings = spefWarnings(parasitics, new SiteNames(viewOf(circuit)));
    return { ...extractCouplings({ ...parasitics, warnings }), sources };
  }

  const technology = tech === undefined ? DEFAULT_TECHNOLOGY : parseTechnology(readText(tech), tech);
  const { layoutOf } = await import('../design/layout/read.js');
  const { matchNetlist } = await import('../design/layout/match.js');
  const def = parseDef(text, path);
  const layout = layoutOf(def, lefFiles(options));
  const names = netlist ? matchNetlist(def, layout, netlist) : layout.nets.map(({ name }) => name);
  return { ...extractLayout(layout, names, { technology, file: tech }), sources };
}

/** The die and the wires of a routed DEF, layer by layer. */
export async function readLayout(path: string, given: LayoutOptions = {}): Promise<SourcedDrawing> {
  const options = checked('readLayout', given);
  checkPath('the layout', path);
  const { drawingOf, layoutOf } = await import('../design/layout/read.js');
  const drawing = drawingOf(layoutOf(parseDef(readText(path), path), lefFiles(options)));
  return { ...drawing, sources: layoutSources(path, options) };
}

function layoutSources(path: string, { lef = [] }: LayoutOptions): string[] {
  return [path, lef].flat().flatMap((file) => (typeof file === 'string' ? resolve(file) : []));
}

function lefFiles({ lef = [] }: LayoutOptions = {}): string[] {
  const files = [lef].flat();
  if (files.length === 0) throw new InputError('a DEF needs the LEF files of its technology and cells: give --lef');
  return files;
}

function cellsOf(circuit: LoadedCircuit): Netlist {
  const { layer, file } = viewOf(circuit).design;
  if (!layer) throw new InputError('only a netlist of library cells can match a layout', { file });
  return layer.netlist;
}

function checkNets({ file, nets }: Parasitics, netlist: Netlist): void {
  const stray = nets.find(({ name }) => !netlist.netByName.has(name));
  if (!stray) return;
  const problem = `the SPEF does not match ${netlist.file}: the netlist has no net "${stray.name}"`;
  throw new InputError(problem, { file, line: stray.line });
}
