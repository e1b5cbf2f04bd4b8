import { list } from '../../../base/util/kernel/list';
import { faninStart, fanoutPin, fanoutStart, gateCount, isParity, pinGate } from '../../../design/circuit/kernel/gates';
import { passingLiteral, valueLiteral } from '../../../design/circuit/kernel/graph';
import { conditionStart, conditions, excitationLiteral, forceStart, forces } from '../../../faults/lists/kernel/cases';
import { value } from '../../../sat/solvers/kernel/trail';

/** Fault-free literals that every test of the case in hand has. */
export const necessary = list();

/**
 * Lists a case's conditions and, for one forced site, its excitation and the side inputs up to the next stem.
 * Returns false as soon as one is known to be false.
 */
export function listNecessary(faultCase: i32, needsDetection: bool): bool {
  necessary.clear();
  for (let at = conditionStart[faultCase]; at < conditionStart[faultCase + 1]; at++) {
    if (!lists(valueLiteral(conditions[at]))) return false;
  }
  if (forceStart[faultCase + 1] - forceStart[faultCase] !== 1) return true;
  const force = forces[forceStart[faultCase]];
  if (!lists(excitationLiteral(force))) return false;
  if (!needsDetection) return true;

  const site = force >> 1;
  for (let entry = site < gateCount ? onlySink(site) : site - gateCount; entry >= 0; entry = onlySink(pinGate[entry])) {
    const gate = pinGate[entry];
    if (isParity(gate)) continue;
    for (let pin = faninStart[gate]; pin < faninStart[gate + 1]; pin++) {
      if (pin !== entry && !lists(passingLiteral(gate, pin))) return false;
    }
  }
  return true;
}

function lists(literal: i32): bool {
  necessary.push(literal);
  return value[literal] >= 0;
}

function onlySink(gate: i32): i32 {
  return fanoutStart[gate + 1] - fanoutStart[gate] === 1 ? fanoutPin[fanoutStart[gate]] : -1;
}
