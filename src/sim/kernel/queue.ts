// The nodes that wait for evaluation, as a bit each. Nodes are in topological order, so the lowest bit is next.
// A second level, with a bit for each word, skips the empty stretches. It may mark a word that is already empty.

import { within } from '../../base/util/kernel/bounds';
import { intAt, queueSummary, queueWords, sinkList } from './layout';
import { Node } from './tables';

function wordAt(words: usize, index: i32): usize {
  return inline.always(within(words, (<usize>index) << 3, 8));
}

/** Returns 1 if the node was not waiting yet, otherwise 0. */
export function schedule(node: i32): i32 {
  const word = wordAt(queueWords, node >> 6);
  const waiting = load<u64>(word);
  store<u64>(word, waiting | ((<u64>1) << node));
  const summary = wordAt(queueSummary, node >> 12);
  store<u64>(summary, load<u64>(summary) | ((<u64>1) << (node >> 6)));
  return <i32>(~(waiting >> node) & 1);
}

/** Returns how many of the sinks were not waiting yet. */
export function scheduleSinks(node: Node): i32 {
  let added = 0;
  for (let at = node.sinkStart, end = node.sinkEnd; at < end; at++)
    added += inline.always(schedule(intAt(sinkList, at)));
  return added;
}

/** Removes the first waiting node. There must be one, and none before `from`. */
export function takeNext(from: i32): i32 {
  let index = from >> 6;
  let waiting = load<u64>(wordAt(queueWords, index));
  while (waiting === 0) {
    let group = index >> 6;
    while (load<u64>(wordAt(queueSummary, group)) === 0) group++;
    const marked = load<u64>(wordAt(queueSummary, group));
    store<u64>(wordAt(queueSummary, group), marked & (marked - 1));
    index = (group << 6) | <i32>ctz(marked);
    waiting = load<u64>(wordAt(queueWords, index));
  }
  store<u64>(wordAt(queueWords, index), waiting & (waiting - 1));
  return (index << 6) | <i32>ctz(waiting);
}
