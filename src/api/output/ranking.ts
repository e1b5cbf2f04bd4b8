import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { formatBridges, formatRankedCsv, RANKED } from '../../analysis/rank/format.js';
import type { RankResult } from '../../analysis/rank/result.js';
import { fileOpening, isSameFile } from '../../base/io/inspect.js';
import { refuseSource } from '../../base/io/sources.js';
import { checkWritable, FileSet } from '../../base/io/write.js';
import { checkPath } from '../../base/options/check.js';
import { formatSummaryJson } from '../../report/summary-text.js';
import { sourcesOf } from '../../run/job/sources.js';
import type { LoadedCircuit } from '../../tester/circuit.js';
import { commitResult, FAULTS_FILE, INTERRUPTED, SUMMARY_FILE } from './commit.js';
import { ownExtras } from './save.js';

const BRIDGES = 'bridges.txt';

/**
 * Writes `bridges.txt`, `faults.csv` and `summary.json`, all or none, and returns their names.
 * Those of a stopped run go into `unfinished/` if they would replace a finished result.
 */
export async function writeRanking(result: RankResult, folder: string): Promise<readonly string[]> {
  const { summary, sources = [] } = result;
  checkRankingOutput(folder, sources);
  const set = new FileSet(folder);
  set.add([
    { name: BRIDGES, pieces: bridgeList(result) },
    { name: FAULTS_FILE, pieces: formatRankedCsv(result.faults) },
    { name: SUMMARY_FILE, pieces: [formatSummaryJson(summary)] },
  ]);
  return commitResult(set, {
    isInterrupted: summary.interrupted,
    sources,
    titled: [BRIDGES],
    planFor: (into) => ({ kept: [], obsolete: ownExtras(into) }),
  }).written;
}

function* bridgeList(result: RankResult): Generator<string> {
  const [title, ...lines] = formatBridges(result);
  yield result.summary.interrupted ? title.replace(RANKED, `${RANKED} ${INTERRUPTED}`) : title;
  yield* lines;
}

/** Throws what `writeRanking` would for a bad folder, or for one where it would replace an input of the run. */
export function checkRankingOutput(
  folder: string,
  sources: readonly (string | undefined)[] = [],
  circuit?: LoadedCircuit,
): void {
  checkPath('the output folder', folder);
  checkWritable(folder);
  for (const name of [BRIDGES, FAULTS_FILE, SUMMARY_FILE])
    refuseSource(join(folder, name), [...sources, ...sourcesOf(circuit)]);
}

/** Whether the folder's `bridges.txt` is the given list, or anything but an earlier ranking. */
export function holdsOtherBridges(folder: string, list?: string): boolean {
  const file = join(folder, BRIDGES);
  if (!existsSync(file)) return false;
  return !fileOpening(file).startsWith(`# ${RANKED}`) || (list !== undefined && isSameFile(list, file));
}
