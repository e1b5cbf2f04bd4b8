import { dirname, resolve } from 'node:path';
import type { Explanation } from '../analysis/explain/result.js';
import { InputError } from '../base/io/errors.js';
import { refuseSource } from '../base/io/sources.js';
import { checkWritable, writeFile } from '../base/io/write.js';
import type { FaultList } from '../faults/lists/fault-list.js';
import { type LoadedCircuit, viewOf } from '../run/job/loaded-circuit.js';
import type { AtpgOptions } from '../run/job/options.js';
import { sourcesOf } from '../run/job/sources.js';
import { checkPath } from '../run/job/validate.js';

export interface BridgeOptions
  extends Pick<AtpgOptions, 'spice' | 'tech' | 'vdd' | 'resistances' | 'onWarning' | 'signal'> {
  /** The path of an ngspice deck to write: the bridge under a test. */
  readonly deck?: string;
  /** The bridge's resistance in the deck. Default: the middle of the highest section that has a test. */
  readonly ohms?: number;
  /** The path of an SVG file to write: the gates around the fault, with their values. */
  readonly svg?: string;
  /** More files that the deck and the drawing must not replace, besides those that were read. */
  readonly sources?: readonly string[];
}

/** `what` names the output in messages, as in "the deck". */
export function checkSideOutput(circuit: LoadedCircuit, what: string, file: string, options: BridgeOptions): void {
  checkPath(what, file);
  const sources = [sourcesOf(circuit, options), options.sources].flat();
  refuseSource(file, sources, `this is one of the files that were read: choose another for ${what}`);
  checkWritable(dirname(file));
}

export function checkSvg(circuit: LoadedCircuit, options: BridgeOptions): void {
  const { svg, deck } = options;
  if (svg === undefined) return;
  checkSideOutput(circuit, 'the drawing', svg, options);
  if (typeof deck === 'string' && resolve(deck) === resolve(svg))
    throw new InputError('the drawing and the deck need a file each', { file: svg });
}

export async function writeSvg(
  file: string,
  circuit: LoadedCircuit,
  fault: FaultList,
  explanation: Explanation,
): Promise<void> {
  const { drawFault } = await import('../analysis/explain/drawing/draw.js');
  writeFile(file, [drawFault(viewOf(circuit), fault, explanation)]);
}
