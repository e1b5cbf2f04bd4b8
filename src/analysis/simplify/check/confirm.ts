import type { Design } from '../../../design/netlist/design.js';
import { schematicOf } from '../../../design/netlist/export/schematic.js';
import { type CheckSettings, checkEquivalence } from './equivalence.js';

/** Throws if the two differ. Returns the signals that could not be proven equal. */
export async function confirmDesign(
  original: Design,
  simplified: Design,
  settings: CheckSettings,
): Promise<readonly string[]> {
  const [before, after] = [original, simplified].map((design) => schematicOf(design, true));
  const { difference, unproven } = await checkEquivalence(before, after, settings);
  if (difference) throw new Error(`the simplified circuit differs from the original in ${difference}`);
  return unproven;
}
