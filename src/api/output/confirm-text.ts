import { type CheckSettings, checkEquivalence } from '../../analysis/simplify/check/equivalence.js';
import { InputError } from '../../base/io/errors.js';
import { nextTurn } from '../../base/util/turn.js';
import type { Design } from '../../design/netlist/design.js';
import type { NetlistText, OutputFormat } from '../../design/netlist/export/export.js';
import { warningAbout } from '../../design/netlist/export/names.js';
import { schematicOf } from '../../design/netlist/export/schematic.js';
import { legalInVerilog } from '../../design/netlist/export/verilog-names.js';
import { readLiberty } from '../../design/netlist/liberty/read.js';
import { readNetlist } from '../../run/job/read-netlist.js';

/** Reads the text back, and throws if it is not what its writer was to say. Returns warnings of what stayed unchecked. */
export async function confirmText(
  { pieces, schematic, renamed }: NetlistText,
  format: OutputFormat,
  file: string,
  settings: CheckSettings,
): Promise<string[]> {
  // A clock gate's module would be read as a latch and a gate.
  const blackBoxes = schematic.parts.flatMap(({ type }) => (type.isBlackBox ? [] : legalInVerilog(type.name)));
  const options = { name: schematic.design.name, library: readLiberty(), blackBoxes: [...new Set(blackBoxes)] };
  let written: Design;
  try {
    const bytes = Buffer.concat(Array.from(pieces, (piece) => Buffer.from(piece)));
    written = readNetlist(format, [{ bytes, file }], { ...options, warn: () => {} });
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return [`the written netlist is not checked, since dchain cannot read it back: ${error.message}`];
  }
  await nextTurn();
  const { difference, unproven } = await checkEquivalence(schematic, schematicOf(written, true), settings, renamed);
  if (difference) throw new Error(`the text for ${file} differs from the simplified circuit in ${difference}`);
  return warningAbout(unproven, 'the written netlist is not proven to match the simplified circuit in');
}
