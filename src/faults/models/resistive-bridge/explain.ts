import { InputError } from '../../../base/io/errors.js';
import { textToBits } from '../../../design/circuit/bit-text.js';
import { constantValues } from '../../../design/circuit/evaluate.js';
import type { ExplainedFault, ModelExplanation } from '../../model.js';
import { deckText } from './deck.js';
import type { ResistiveContext } from './model.js';
import type { ResistiveFault } from './select.js';

/** The deck shows the given resistance under its section's test, or else the middle of the highest section that has one. */
export function explainBridge(
  faults: readonly ExplainedFault<ResistiveFault>[],
  context: ResistiveContext,
  isWhole: boolean,
): ModelExplanation {
  const { graph, sites, state, options, circuit } = context;
  if (!isWhole && options.deck !== undefined)
    throw new InputError('--deck is for a bare pair of nets, not for one section');
  if (!isWhole) return {};
  const ranges = faults.map(({ fault: { section } }) => {
    if (!section) throw new InputError('a short to a supply has no sections: explain it as a stuck-at fault');
    return { fromOhms: section.from, toOhms: section.to };
  });
  const fields = { assumptions: state.networks.assumptions };
  if (options.deck === undefined) return { ranges, fields };
  const tested = faults.flatMap(({ fault, test }, at) => (test ? { ...ranges[at], ...fault, test } : []));
  const highest = tested.at(-1);
  if (!highest) throw new InputError('there is no deck to write: no section of the bridge has a test');
  const { ohms = (highest.fromOhms + highest.toOhms) / 2 } = options;
  const { a, b, test } = tested.find(({ toOhms }) => ohms < toOhms) ?? highest;
  const comments = [
    `The bridge ${sites.name(a)} ${sites.name(b)} in ${circuit.name}, for "ngspice -b"`,
    `Its test is seen at ${test.observedAt.kind} ${test.observedAt.name}. Inputs other than these are 0:`,
    ...test.inputs.map(({ site, value }) => `  ${site}=${value}`),
  ];
  const good = constantValues(graph, textToBits(test.stimulus.replaceAll('X', '0')));
  const text = deckText(
    { circuit: graph, sites, technology: state.technology, networks: state.networks },
    { nets: [a, b], ohms, good },
    comments,
  );
  return { ranges, fields: { ...fields, deckOhms: ohms }, files: [{ path: options.deck, text }] };
}
