import { simulatorFor } from '../../atpg/generate/task.js';
import type { Generated } from '../../atpg/run.js';
import { CubeBuilder } from '../../atpg/search/cube-builder.js';
import type { Settings } from '../../atpg/settings.js';
import { isTurnDue, nextTurn } from '../../base/util/turn.js';
import { Bit } from '../../design/circuit/gate-graph.js';
import type { Problem } from '../../faults/lists/fault-list.js';

/** A fault with more detections to spare than this is likely to keep some when the free bits change. */
const MOST_SPARE = 1;

/** For each pattern after the given ones: the bits that it needs for the faults that few others detect. None after a stop. */
export async function neededBits(
  problem: Problem,
  run: Generated,
  givenCount: number,
  settings: Settings,
  signal?: AbortSignal,
): Promise<Uint8Array[]> {
  const { patterns, masks, detections } = run;
  const { caseStart } = problem.faults;
  const simulator = simulatorFor(
    problem,
    patterns.some((pattern) => pattern.includes(Bit.Unknown)),
  );
  const cubeBuilder = new CubeBuilder(problem);
  const missing = detections.map((count) =>
    count <= settings.detect + MOST_SPARE ? Math.min(count, settings.detect) : 0,
  );
  let rare = Int32Array.from(missing.keys());
  const careBits: Uint8Array[] = [];
  for (let first = 0; first < patterns.length; first += simulator.lanes) {
    const block = patterns.slice(first, first + simulator.lanes);
    rare = rare.filter((fault) => missing[fault] > 0);
    simulator.setPatterns(block);
    simulator.simulateGood(block.length, masks?.slice(first, first + block.length));
    simulator.detect(rare);
    for (const [lane, pattern] of block.entries()) {
      if (isTurnDue()) await nextTurn();
      if (signal?.aborted) return [];
      const duties = simulator.listLane(lane).filter((fault) => missing[fault]-- > 0);
      if (first + lane < givenCount) continue;
      cubeBuilder.clear(pattern);
      for (const fault of duties) {
        let faultCase = caseStart[fault];
        while (faultCase < caseStart[fault + 1] && !cubeBuilder.keep(faultCase)) faultCase++;
      }
      careBits.push(cubeBuilder.cube());
    }
  }
  return careBits;
}
