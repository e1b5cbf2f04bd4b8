import { InputError } from '../base/io/errors.js';
import type { LayoutDrawing } from '../design/layout/result.js';
import { identifyNetlist } from '../design/netlist/formats.js';
import type { LoadedCircuit } from '../run/job/loaded-circuit.js';
import { originOf } from '../run/job/origin.js';
import { type LayoutOptions, readLayout } from './extract.js';

export interface ReportLayoutOptions extends LayoutOptions {
  /** The path of a routed DEF. Default: the circuit's own file, if that is one. */
  readonly layout?: string;
}

/** The layout for a circuit's report; nothing if the options name no file. */
export async function reportLayout(
  circuit: LoadedCircuit,
  { layout, lef }: ReportLayoutOptions,
): Promise<LayoutDrawing | undefined> {
  if (layout === undefined && lef === undefined) return undefined;
  const { paths, options } = originOf(circuit);
  const file = layout ?? paths.find((path) => (options.format ?? identifyNetlist(path).format) === 'def');
  if (file === undefined) throw new InputError('the circuit is no DEF, so --lef needs one: give --layout FILE');
  const drawing = await readLayout(file, { lef });
  if (layout !== undefined && drawing.design !== circuit.name)
    throw new InputError(`this is the layout of "${drawing.design}", and the circuit is "${circuit.name}"`, { file });
  return drawing;
}
