import { InputError } from '../base/io/errors.js';
import type { LayoutDrawing } from '../design/layout/result.js';
import { identifyNetlist } from '../design/netlist/formats.js';
import { originOf } from '../run/job/origin.js';
import { checked } from '../run/options/call.js';
import type { ReportLayoutOptions } from '../run/options/table.js';
import type { LoadedCircuit } from '../tester/circuit.js';
import { readLayout } from './extract.js';

/** The layout for a circuit's report; nothing if the options name no file. */
export async function reportLayout(
  circuit: LoadedCircuit,
  given: ReportLayoutOptions,
): Promise<LayoutDrawing | undefined> {
  const { layout, lef } = checked('reportLayout', given);
  if (layout === undefined && lef === undefined) return undefined;
  const { paths, options } = originOf(circuit);
  const file = layout ?? paths.find((path) => (options.format ?? identifyNetlist(path).format) === 'def');
  if (file === undefined) throw new InputError('the circuit is no DEF, so --lef needs one: give --layout FILE');
  const drawing = await readLayout(file, { lef });
  if (layout !== undefined && drawing.design !== circuit.name)
    throw new InputError(`this is the layout of "${drawing.design}", and the circuit is "${circuit.name}"`, { file });
  return drawing;
}
