import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { type LoadedCircuit, loadCircuit } from '../../src/index.js';
import { circuitFile, ROOT } from './data.js';
import { Unavailable } from './section.js';

const SKY130 = resolve(ROOT, process.env.DCHAIN_DATA ?? '../shared/data', 'sky130');

/** An example, a benchmark, or `gcd` with the subcircuits of its sky130 cells. */
export async function transistorCircuit(name: string): Promise<{ circuit: LoadedCircuit; spice?: string }> {
  if (name !== 'gcd') {
    const example = join(ROOT, 'circuits', `${name}.bench`);
    return { circuit: await loadCircuit(existsSync(example) ? example : circuitFile(name)) };
  }
  if (!existsSync(SKY130)) throw new Unavailable(`there is no ${SKY130}`);
  const options = { lib: join(SKY130, 'sky130hd_tt.lib.gz'), blackBoxes: ['*tap*'] };
  return { circuit: await loadCircuit(join(SKY130, 'gcd.v'), options), spice: join(SKY130, 'sky130hd_cells.cdl.gz') };
}
