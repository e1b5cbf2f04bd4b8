import { nounsOf } from '../faults/catalog.js';
import type { Summary } from './result.js';
import { grouped } from './wording.js';

/** Sentences for the top of a report whose figures are not those of all the design's faults. */
export function scopeLines(summary: Summary): string[] {
  const { shard, faults, settings, models = [summary], resistiveBridges } = summary;
  const lines: string[] = [];
  if (summary.scan?.chains.length === 0 && summary.scan.violations.some(({ rule }) => rule === 'broken-chain'))
    lines.push(
      'No scan chain shifts: the figures are those of ideal full scan, which no tester can apply to this design.',
    );
  if (shard) {
    const own = `${grouped(shard.faults)} of the ${grouped(faults.total)} faults`;
    lines.push(`Shard ${shard.index} of ${shard.count} only: it holds ${own}. dchain merge gives the whole result.`);
  }
  for (const { model, faults: drawn, population } of settings.sample === undefined ? [] : models) {
    // Some defects are drawn whole, and their sections are what is counted.
    const defects = nounsOf(model).drawn;
    const size = defects ? (resistiveBridges?.bridges ?? Number(settings.sample)) : drawn.total;
    if (population === size || size < Number(settings.sample)) continue;
    const all = `${population === undefined ? 'the' : grouped(population)} ${defects ?? `${model} faults`}`;
    lines.push(`Sample of ${grouped(size)} of ${all} only: the figures are those of the sample.`);
  }
  return lines;
}
