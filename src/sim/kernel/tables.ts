// Views of the host's tables. An unmanaged class is a bare address with named fields.

import { within } from '../../base/util/kernel/bounds';
import { caseTable, nodeTable, regionTable } from './layout';

export const PARITY = 1;
export const OBSERVED = 2;

@unmanaged
export class Node {
  left: i32;
  right: i32;
  flags: i32;
  sinkStart: i32;

  /** Where the next node's sinks start. */
  get sinkEnd(): i32 {
    return changetype<Node>(changetype<usize>(this) + offsetof<Node>()).sinkStart;
  }
}

/** A node's place in its fanout-free region. */
@unmanaged
export class Region {
  parent: i32;
  side: i32;
  stem: i32;
}

@unmanaged
export class Case {
  node: i32;
  excitation: i32;
  side: i32;
  origin: i32;
  isGuarded: i32;
  conditionStart: i32;
  forceStart: i32;

  get next(): Case {
    return changetype<Case>(changetype<usize>(this) + offsetof<Case>());
  }
}

/** This and `caseAt` also cover the next row, where a row's lists end. */
export function nodeAt(node: i32): Node {
  return changetype<Node>(inline.always(within(nodeTable, <usize>node * offsetof<Node>(), offsetof<Node>() * 2)));
}

export function regionAt(node: i32): Region {
  return changetype<Region>(inline.always(within(regionTable, <usize>node * offsetof<Region>(), offsetof<Region>())));
}

export function caseAt(index: i32): Case {
  return changetype<Case>(inline.always(within(caseTable, <usize>index * offsetof<Case>(), offsetof<Case>() * 2)));
}
