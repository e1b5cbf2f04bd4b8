import { normalizeText } from '../../../base/io/lines.js';
import type { Netlist } from '../netlist.js';
import { flatten } from './flatten.js';
import { type BlifOptions, link } from './link.js';
import { parseModels } from './parse.js';

export type { BlifOptions };

/** Reads the Berkeley Logic Interchange Format, as SIS, ABC and Yosys write it. */
export function readBlif(text: string, file: string, options: BlifOptions): Netlist {
  const models = parseModels(normalizeText(text), file, (message) => options.warn(message));
  return flatten(link(models, file, options), file);
}
