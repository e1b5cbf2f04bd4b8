import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { fileOpening } from '../../base/io/inspect.js';
import { isSource, refuseSource } from '../../base/io/sources.js';
import { checkWritable, FileSet } from '../../base/io/write.js';
import { checkPath } from '../../base/options/check.js';
import { EXTRACTED, formatBridgeList, formatOpenList } from '../../design/layout/format.js';
import type { Extraction } from '../../design/layout/result.js';
import { sourcesOf } from '../../run/job/sources.js';
import type { LoadedCircuit } from '../../tester/circuit.js';

const LISTS = ['bridges.txt', 'opens.txt'];
const SUMMARIES = ['summary.json', 'extraction.json'];
const SUMMARY_MARK = '"covers": "interconnect only"';

/**
 * Writes `bridges.txt`, `opens.txt` and `summary.json`, all or none, and returns their names. SPEF gives no opens.
 * Where another command's `summary.json` is in the folder, that stays, and this one is `extraction.json`.
 * What an earlier extraction wrote goes, since its weights may be in another unit.
 */
export async function writeExtraction(result: Extraction, folder: string): Promise<readonly string[]> {
  checkPath('the output folder', folder);
  const { summary, sources } = result;
  const set = new FileSet(folder);
  set.add([
    { name: LISTS[0], pieces: formatBridgeList(result) },
    ...(summary.opens ? [{ name: LISTS[1], pieces: formatOpenList(result) }] : []),
    { name: SUMMARIES[0], pieces: [`${JSON.stringify(summary, undefined, 2)}\n`] },
  ]);
  let written: string[] = [];
  set.commit(() => {
    const ownSummary = summaryName(folder);
    const place = (name: string): string => (name === SUMMARIES[0] ? ownSummary : name);
    written = set.names.map(place);
    for (const name of written) refuseSource(join(folder, name), sources);
    const obsolete = Object.entries({ [LISTS[1]]: EXTRACTED, [SUMMARIES[1]]: SUMMARY_MARK })
      .filter(([name, mark]) => fileOpening(join(folder, name)).includes(mark))
      .map(([name]) => name);
    return { place, obsolete: obsolete.filter((name) => !isSource(join(folder, name), sources)) };
  });
  return written;
}

/** Throws what `writeExtraction` would for a bad folder, or for one where it would replace one of these inputs. */
export function checkExtractionOutput(
  folder: string,
  sources: readonly (string | undefined)[] = [],
  circuit?: LoadedCircuit,
): void {
  checkPath('the output folder', folder);
  checkWritable(folder);
  for (const name of [...LISTS, summaryName(folder)])
    refuseSource(join(folder, name), [...sources, ...sourcesOf(circuit)]);
}

function summaryName(folder: string): string {
  return SUMMARIES[Number(holdsOther(join(folder, SUMMARIES[0]), SUMMARY_MARK))];
}

/** Whether the folder has a list that no extraction wrote. */
export function holdsOtherLists(folder: string): boolean {
  return LISTS.some((name) => holdsOther(join(folder, name), EXTRACTED));
}

function holdsOther(file: string, mark: string): boolean {
  return existsSync(file) && !fileOpening(file).includes(mark);
}
