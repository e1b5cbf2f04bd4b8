import { loadCircuit } from '../run/job/load.js';
import type { LoadedCircuit } from '../run/job/loaded-circuit.js';
import type { LoadOptions } from '../run/job/origin.js';
import { checkNetlistPath, writeCircuit } from './output/circuit.js';

export interface ConvertResult {
  /** As it was read, with the readers' warnings. */
  readonly circuit: LoadedCircuit;
  /** What the new format cannot hold, and what was done instead. */
  readonly warnings: readonly string[];
}

/** Reads a netlist as `loadCircuit` does, and writes it as .bench, Verilog or BLIF, by the extension of `output`. */
export async function convert(
  input: string | readonly string[],
  output: string,
  options: Pick<LoadOptions, 'format' | 'lib' | 'top' | 'blackBoxes'> = {},
): Promise<ConvertResult> {
  checkNetlistPath(output, [input, options.lib ?? []].flat());
  const circuit = await loadCircuit(input, options);
  return { circuit, ...(await writeCircuit(circuit, output)) };
}
