// Ways to read the result of the last `detect`, whose first `detected` rows are each a fault and its lanes.

import { within } from '../../base/util/kernel/bounds';
import {
  detectedFaults,
  detectedLanes,
  detectionCounts,
  faultWorth,
  intAt,
  laneRows,
  laneScores,
  listedFaults,
  setIntAt,
} from './layout';
import { PACKED_BYTES } from './logic';

const WORDS = <i32>(PACKED_BYTES / 4);

/** Adds the number of its lanes to each detected fault's count. */
export function countDetections(detected: i32): void {
  for (let row = 0; row < detected; row++) {
    let count = 0;
    for (let word = 0; word < WORDS; word++) count += popcnt(intAt(detectedLanes, row * WORDS + word));
    const fault = intAt(detectedFaults, row);
    setIntAt(detectionCounts, fault, intAt(detectionCounts, fault) + count);
  }
}

/** Gives each lane `rowLength` words in `laneRows`, with a bit for each fault that it detects. */
export function transposeDetections(detected: i32, rowLength: i32): void {
  const bytes = <usize>rowLength * PACKED_BYTES * 32;
  memory.fill(within(laneRows, 0, bytes), 0, bytes);
  for (let row = 0; row < detected; row++) spreadRow(row, rowLength);
}

export function spreadRow(row: i32, rowLength: i32): void {
  const fault = intAt(detectedFaults, row);
  for (let word = 0; word < WORDS; word++) {
    for (let lanes = intAt(detectedLanes, row * WORDS + word); lanes !== 0; lanes &= lanes - 1) {
      const at = (word * 32 + ctz(lanes)) * rowLength + (fault >> 5);
      setIntAt(laneRows, at, intAt(laneRows, at) | (1 << fault));
    }
  }
}

/** Scores each lane against the first, as most faults are detected by nearly all the lanes or by nearly none. */
export function bestLane(detected: i32, firstLane: i32, width: i32): i32 {
  const mask = width >= 32 ? -1 : ((1 << width) - 1) << firstLane;
  memory.fill(within(laneScores, 0, PACKED_BYTES * 64), 0, PACKED_BYTES * 64);
  for (let row = 0; row < detected; row++) {
    const inFirst = -((intAt(detectedLanes, row * WORDS + (firstLane >> 5)) >> firstLane) & 1);
    const worth = <i64>(intAt(faultWorth, intAt(detectedFaults, row)) * (inFirst | 1));
    for (let word = firstLane >> 5; word * 32 < firstLane + width; word++) {
      for (let lanes = (intAt(detectedLanes, row * WORDS + word) ^ inFirst) & mask; lanes !== 0; lanes &= lanes - 1) {
        const score = scoreAt(word * 32 + ctz(lanes));
        store<i64>(score, load<i64>(score) + worth);
      }
    }
  }
  let best = firstLane;
  for (let lane = firstLane + 1; lane < firstLane + width; lane++) {
    if (load<i64>(scoreAt(lane)) > load<i64>(scoreAt(best))) best = lane;
  }
  return best;
}

/** Lists the faults that a lane detects at the front of `listedFaults`, and returns how many. */
export function listLane(detected: i32, lane: i32): i32 {
  let count = 0;
  for (let row = 0; row < detected; row++)
    if (detects(row, lane)) setIntAt(listedFaults, count++, intAt(detectedFaults, row));
  return count;
}

/** Takes those faults out of the result, and returns how many rows are left. */
export function dropLane(detected: i32, lane: i32): i32 {
  let kept = 0;
  for (let row = 0; row < detected; row++) {
    if (detects(row, lane)) continue;
    setIntAt(detectedFaults, kept, intAt(detectedFaults, row));
    for (let word = 0; word < WORDS; word++)
      setIntAt(detectedLanes, kept * WORDS + word, intAt(detectedLanes, row * WORDS + word));
    kept++;
  }
  return kept;
}

function detects(row: i32, lane: i32): bool {
  return ((intAt(detectedLanes, row * WORDS + (lane >> 5)) >> lane) & 1) === 1;
}

function scoreAt(lane: i32): usize {
  return inline.always(within(laneScores, (<usize>lane) << 3, 8));
}
