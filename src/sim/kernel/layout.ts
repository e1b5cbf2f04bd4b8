// Where everything lies in memory. The host fills the tables (see ../network.ts and ../cases.ts) and passes their
// addresses in as imports, so the kernel needs no allocator.

import { within } from '../../base/util/kernel/bounds';

export declare const nodeCount: i32;
export declare const inputCount: i32;
export declare const stemCount: i32;

export declare const nodeTable: usize;
export declare const regionTable: usize;
export declare const sinkList: usize;
export declare const stemList: usize;
export declare const caseStartList: usize;
export declare const caseTable: usize;
export declare const conditionList: usize;
export declare const forceList: usize;

export declare const inputOnes: usize;
export declare const inputUnknown: usize;
export declare const listedFaults: usize;
export declare const detectedFaults: usize;
export declare const detectedLanes: usize;
export declare const detectionCounts: usize;
export declare const faultWorth: usize;
export declare const laneScores: usize;
export declare const laneRows: usize;

/** A block for each node. */
export declare const values: usize;
/** For each node, the lanes in which flipping it flips the stem of its region. */
export declare const sensitivities: usize;
/** For each origin of events (a stem, or a case with several sites): lanes wanted at first, and lanes seen later. */
export declare const originLanes: usize;
/** For each origin, the lanes that it left to a later stem, and that stem. */
export declare const handedLanes: usize;
export declare const handedStems: usize;
/** One block: the lanes that the current propagation still follows. */
export declare const activeLanes: usize;
export declare const trailNodes: usize;
export declare const trailValues: usize;
export declare const forceMarks: usize;
export declare const queueWords: usize;
export declare const queueSummary: usize;

export function intAt(list: usize, index: i32): i32 {
  return load<i32>(inline.always(within(list, (<usize>index) << 2, 4)));
}

export function setIntAt(list: usize, index: i32, item: i32): void {
  store<i32>(inline.always(within(list, (<usize>index) << 2, 4)), item);
}

export function marksAt(node: i32): usize {
  return inline.always(within(forceMarks, <usize>node, 1));
}
