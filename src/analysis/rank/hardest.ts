import { isUntestable } from '../../faults/verdict.js';
import { type Assessment, assess, harderFirst, type Trial } from './assess.js';
import type { Control } from './control.js';
import { findHopeless } from './hopeless.js';
import { selectDetected, selectHardest, type Terrain } from './select.js';
import { Selection } from './selection.js';

/** Untestable bridges have the lowest counts of all, and in dense logic would crowd out the rest. */
const MOST_UNTESTABLE_SHARE = 1 / 5;

/** Selects and assesses `size` hard, mostly testable four-way bridges, or all there are. The hardest come first. */
export async function hardestBridges(trial: Trial, size: number, control: Control): Promise<Assessment[]> {
  const { circuit, survey } = trial;
  const terrain: Terrain = { circuit, survey, hopeless: await findHopeless(circuit, survey, control) };
  const selection = new Selection(circuit, size);
  await selectHardest(terrain, selection, control);
  const chosen = (await assess(trial, selection.bridges, control)).sort(harderFirst);

  const excess = chosen.filter(({ verdict }) => isUntestable(verdict)).slice(Math.floor(size * MOST_UNTESTABLE_SHARE));
  if (excess.length === 0 || !selection.isFull) return chosen;
  const unwanted = new Set(excess);
  const kept = chosen.filter((assessment) => !unwanted.has(assessment));
  const refill = new Selection(circuit, size);
  for (const { bridge } of kept) refill.keep(bridge);
  await selectDetected(terrain, refill, control);
  const added = await assess(trial, refill.bridges.slice(kept.length), control);
  return [...kept, ...added, ...excess].slice(0, size).sort(harderFirst);
}
