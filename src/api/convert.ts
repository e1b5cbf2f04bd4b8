import type { Values } from '../base/options/row.js';
import { loadCircuit } from '../run/job/load.js';
import { checked } from '../run/options/call.js';
import type { NETLIST } from '../run/options/table.js';
import type { Circuit } from '../tester/circuit.js';
import { checkNetlistPath, writeCircuit } from './output/circuit.js';

export interface ConvertResult {
  /** As it was read, with the readers' warnings. */
  readonly circuit: Circuit;
  /** What the new format cannot hold, and what was done instead. */
  readonly warnings: readonly string[];
}

/** Reads a netlist as `loadCircuit` does, and writes it as .bench, Verilog or BLIF, by the extension of `output`. */
export async function convert(
  input: string | readonly string[],
  output: string,
  given: Values<typeof NETLIST> = {},
): Promise<ConvertResult> {
  const options = checked('convert', given);
  checkNetlistPath(output, [input, options.lib ?? []].flat());
  const circuit = await loadCircuit(input, options);
  return { circuit, ...(await writeCircuit(circuit, output)) };
}
