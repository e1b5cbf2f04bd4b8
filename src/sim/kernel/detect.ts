// Fault simulation of a list: ask the stems for the lanes that matter, simulate the stems, read the answers back.

import { within } from '../../base/util/kernel/bounds';
import { simulateForced } from './forced';
import { literalValue } from './good';
import {
  activeLanes,
  caseStartList,
  conditionList,
  detectedFaults,
  detectedLanes,
  intAt,
  listedFaults,
  originLanes,
  sensitivities,
  setIntAt,
  stemCount,
} from './layout';
import { addLanes, BLOCK_BYTES, blockAt, copy, PACKED_BYTES, surely, VECTOR_BYTES } from './logic';
import { collectHanded, evaluationCount } from './propagate';
import { observeStems } from './stems';
import { Case, caseAt } from './tables';

let caseVisits: i64 = 0;

export function work(): f64 {
  return <f64>(caseVisits + evaluationCount());
}

/** Returns how many of the first `listLength` listed faults are detected. */
export function detect(listLength: i32): i32 {
  const bytes = <usize>stemCount * BLOCK_BYTES;
  memory.fill(within(originLanes, 0, bytes), 0, bytes);
  requestLanes(listLength);
  observeStems();
  return collectDetections(listLength);
}

export function requestLanes(listLength: i32): void {
  let visits = 0;
  for (let listed = 0; listed < listLength; listed++) {
    const fault = intAt(listedFaults, listed);
    for (let index = intAt(caseStartList, fault), end = intAt(caseStartList, fault + 1); index < end; index++) {
      const entry = caseAt(index);
      visits++;
      if (entry.origin >= stemCount) {
        findActiveLanes(entry);
        simulateForced(entry);
        continue;
      }
      inline.always(findActiveLanes(entry));
      const wanted = blockAt(originLanes, entry.origin);
      for (let at: usize = 0; at < BLOCK_BYTES; at += VECTOR_BYTES) addLanes(wanted + at, v128.load(activeLanes + at));
    }
  }
  caseVisits += visits;
}

/** The lanes where a case's conditions hold and, if it has one site, where that site flips its stem. */
function findActiveLanes(entry: Case): void {
  const sensitivity = blockAt(sensitivities, entry.node);
  const excitation = entry.excitation;
  const side = entry.side;
  for (let at: usize = 0; at < BLOCK_BYTES; at += VECTOR_BYTES) {
    const flipped = surely(v128.and(literalValue(excitation, at), literalValue(side, at)));
    v128.store(activeLanes + at, v128.and(flipped, v128.load(sensitivity + at)));
  }
  for (let index = entry.conditionStart, end = entry.next.conditionStart; index < end; index++) {
    const condition = intAt(conditionList, index);
    for (let at: usize = 0; at < BLOCK_BYTES; at += VECTOR_BYTES) {
      v128.store(activeLanes + at, v128.and(v128.load(activeLanes + at), surely(literalValue(condition, at))));
    }
  }
}

export function collectDetections(listLength: i32): i32 {
  let detected = 0;
  for (let listed = 0; listed < listLength; listed++) {
    const fault = intAt(listedFaults, listed);
    const packed = inline.always(within(detectedLanes, <usize>detected * PACKED_BYTES, PACKED_BYTES));
    let any = i32x4.splat(0);
    const first = intAt(caseStartList, fault);
    for (let index = first, end = intAt(caseStartList, fault + 1); index < end; index++) {
      const entry = caseAt(index);
      const seen = blockAt(originLanes, entry.origin);
      if (entry.origin < stemCount) inline.always(findActiveLanes(entry));
      else {
        collectHanded(entry.origin);
        copy(activeLanes, seen);
      }
      for (let at: usize = 0; at < BLOCK_BYTES; at += VECTOR_BYTES) {
        const lanes = v128.and(v128.load(activeLanes + at), v128.load(seen + at));
        pack(packed, at, lanes, index > first);
        any = v128.or(any, lanes);
      }
    }
    setIntAt(detectedFaults, detected, fault);
    detected += <i32>v128.any_true(any);
  }
  return detected;
}

function pack(packed: usize, at: usize, lanes: v128, keepsOld: bool): void {
  if (TERNARY) {
    store<i64>(packed + at / 2, i64x2.extract_lane(lanes, 0) | (keepsOld ? load<i64>(packed + at / 2) : 0));
  } else if (keepsOld) addLanes(packed + at, lanes);
  else v128.store(packed + at, lanes);
}
