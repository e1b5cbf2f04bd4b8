import { InputError } from '../../../base/io/errors.js';
import type { Design } from '../design.js';
import { formatOfFile, type NetlistFormat } from '../formats.js';
import { warningAbout } from './names.js';
import { flipFlopsOf, type Schematic } from './schematic.js';
import { BenchWriter } from './write-bench.js';
import { BlifWriter } from './write-blif.js';
import { VerilogWriter } from './write-verilog.js';

export type OutputFormat = Exclude<NetlistFormat, 'aiger' | 'def'>;

export interface NetlistText {
  readonly pieces: Iterable<string>;
  /** What the format cannot hold, and what was done instead. */
  readonly warnings: readonly string[];
  /** What the text is to say, after the changes that the warnings tell of. */
  readonly schematic: Schematic;
  /** The text's names for the nets that could not keep theirs. */
  readonly renamed: ReadonlyMap<string, string>;
}

const WRITERS = { bench: BenchWriter, verilog: VerilogWriter, blif: BlifWriter };

/** A file's name chooses its format. */
export function outputFormatOf(path: string): OutputFormat {
  const format = formatOfFile(path);
  if (format && format !== 'aiger' && format !== 'def' && !/\.gz$/i.test(path)) return format;
  const problem = format
    ? `dchain writes no ${format === 'aiger' || format === 'def' ? format.toUpperCase() : 'gzipped'} files`
    : 'cannot tell which format to write';
  throw new InputError(`${problem}: give a file name that ends in .bench, .v or .blif`, { file: path });
}

/**
 * Refuses at once a design that the format cannot hold. The text is made as it is taken.
 * `original` is what was read, if the design was made from that.
 */
export function exportNetlist(design: Design, format: OutputFormat, original = design): NetlistText {
  const writer = new WRITERS[format](design);
  return {
    pieces: writer.pieces(),
    warnings: [...writer.warnings(), ...(format === 'bench' ? lostState(original) : [])],
    schematic: writer.schematic,
    renamed: new Map(writer.file.changed),
  };
}

function lostState(design: Design): string[] {
  const initialized = flipFlopsOf(design).filter((_, at) => design.initialState?.[at] !== undefined);
  return warningAbout(
    initialized.map((cell) => design.netNames[design.cellOutput[cell]]),
    '.bench has no initial values, so these flip-flops lose theirs',
  );
}
