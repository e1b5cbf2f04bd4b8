// Finds whether a site still has a path to an output that no known side input blocks. A pattern only gains values,
// so a dead end stays one and is walked once. Side inputs that the fault itself would change are taken at face
// value: this screens secondary faults, and proves nothing.

import { list } from '../../../base/util/kernel/list';
import { ints } from '../../../base/util/kernel/memory';
import { spend } from '../../../base/util/kernel/work';
import {
  faninStart,
  fanoutPin,
  fanoutStart,
  gateCount,
  isOutput,
  isParity,
  pinGate,
  siteGate,
} from '../../../design/circuit/kernel/gates';
import { passingLiteral } from '../../../design/circuit/kernel/graph';
import { value } from '../../../sat/solvers/kernel/trail';

/** By gate: the pattern in which it was found to be a dead end. */
const deadIn = ints(gateCount);
let pattern = 1;
/** Pairs of a gate and its next sink to try. */
const path = list();

export function forgetDeadEnds(): void {
  pattern++;
}

export function hasOpenPath(site: i32): bool {
  if (site < gateCount ? deadIn[site] === pattern : !isOpen(site - gateCount)) return false;
  let gate = siteGate(site);
  let next = fanoutStart[gate];
  path.clear();
  while (!isOutput(gate)) {
    if (next === fanoutStart[gate + 1]) {
      deadIn[gate] = pattern;
      if (path.length === 0) return false;
      next = path.pop();
      gate = path.pop();
    } else if (inline.always(isOpen(fanoutPin[next++]))) {
      path.push(gate);
      path.push(next);
      gate = pinGate[fanoutPin[next - 1]];
      next = fanoutStart[gate];
      spend(1);
    }
  }
  return true;
}

function isOpen(pin: i32): bool {
  const gate = pinGate[pin];
  if (deadIn[gate] === pattern) return false;
  if (isParity(gate)) return true;
  for (let side = faninStart[gate], end = faninStart[gate + 1]; side < end; side++) {
    if (side !== pin && value[passingLiteral(gate, side)] < 0) return false;
  }
  return true;
}
