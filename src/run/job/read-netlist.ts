import { InputError } from '../../base/io/errors.js';
import { decodeText } from '../../base/io/read.js';
import { defNetlist } from '../../design/layout/def/netlist.js';
import { parseDef } from '../../design/layout/def/read.js';
import { readAiger } from '../../design/netlist/aiger/read.js';
import { readBench } from '../../design/netlist/bench.js';
import { readBlif } from '../../design/netlist/blif/read.js';
import type { Design } from '../../design/netlist/design.js';
import { elaborate } from '../../design/netlist/elaborate.js';
import type { NetlistFormat } from '../../design/netlist/formats.js';
import { readVerilog, type VerilogOptions } from '../../design/netlist/verilog/read.js';

export interface NetlistSource {
  readonly bytes: Uint8Array;
  /** What errors point at. */
  readonly file: string;
}

interface ReadOptions extends VerilogOptions {
  /** For the formats in which a design has no name of its own. */
  readonly name: string;
}

/** Only Verilog may come in several sources. */
export function readNetlist(format: NetlistFormat, sources: readonly NetlistSource[], options: ReadOptions): Design {
  const [{ bytes, file }, surplus] = sources;
  if (format === 'verilog') {
    const texts = sources.map((source) => ({ text: textOf(source), file: source.file }));
    return elaborate(readVerilog(texts, options));
  }
  if (surplus) throw new InputError('only a Verilog netlist can come in several files', surplus);
  if (format === 'aiger') return readAiger(bytes, options.name, file);
  const text = textOf(sources[0]);
  if (format === 'def') return elaborate(defNetlist(parseDef(text, file), options));
  return format === 'blif' ? elaborate(readBlif(text, file, options)) : readBench(text, options.name, file);
}

function textOf({ bytes, file }: NetlistSource): string {
  return decodeText(Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length), file);
}
