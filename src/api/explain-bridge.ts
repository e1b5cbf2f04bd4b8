import { explainFault } from '../analysis/explain/explain.js';
import { judgeOnTester } from '../analysis/explain/on-tester.js';
import type { ExplainedSection, Explanation } from '../analysis/explain/result.js';
import { deckSubject, oneFault, overallVerdict, valuesUnder } from '../analysis/explain/sections.js';
import type { Settings } from '../atpg/settings.js';
import { InputError } from '../base/io/errors.js';
import { excerpt } from '../base/io/lines.js';
import { writeFile } from '../base/io/write.js';
import type { ModelContext } from '../faults/catalog.js';
import type { NamedFaults } from '../faults/lists/named-faults.js';
import { deckText } from '../faults/models/resistive-bridge/deck.js';
import { modelContext, parseList } from '../run/job/faults.js';
import { type LoadedCircuit, testerFor, viewOf } from '../run/job/loaded-circuit.js';
import { checkFaultOptions } from '../run/job/validate.js';
import { type BridgeOptions, checkSideOutput, writeSvg } from './explain-svg.js';

export const RESISTIVE = 'resistive-bridge';

function parseResistive(
  circuit: LoadedCircuit,
  text: string,
  { spice, tech, vdd, resistances, onWarning }: BridgeOptions,
): { context: ModelContext; faults: NamedFaults } {
  const view = viewOf(circuit);
  checkFaultOptions({ model: RESISTIVE, spice, tech, vdd, resistances });
  const context = modelContext(view, { spice, tech, vdd, resistances, onWarning });
  return { context, faults: parseList(RESISTIVE, context, [{ text, where: { file: view.design.file } }]) };
}

export async function explainBridge(
  circuit: LoadedCircuit,
  pair: string,
  settings: Pick<Settings, 'solver' | 'budget'>,
  options: BridgeOptions,
): Promise<Explanation> {
  const { deck, signal } = options;
  const view = viewOf(circuit);
  checkDeckOptions(circuit, options);
  const names = pair.trim().split(/\s+/);
  if (names.length !== 2) throw new InputError(`${excerpt(pair)} is not a resistive bridge: write "NET_A NET_B"`);
  const fault = names.join(' ');
  const { context, faults } = parseResistive(circuit, fault, options);
  const { list, resistive = [] } = faults;
  const [a, b] = names.map((name) => context.sites.net(name));
  const tester = testerFor(circuit);
  const sections: ExplainedSection[] = [];
  for (const [at, { from: fromOhms, to: toOhms }] of resistive[0].sections.entries()) {
    const own = { model: RESISTIVE, list: oneFault(list, at), name: () => fault };
    const { status, reason, cases } = await explainFault(view, own.list, settings, signal, true);
    const test = cases[0]?.test;
    const onTester = test && tester.isRestricted && (await judgeOnTester(tester, own, test, settings, signal));
    const caseCount = own.list.caseStart[1];
    sections.push({ fromOhms, toOhms, status, reason, ...(onTester && { tester: onTester }), caseCount, cases });
  }
  const subject = deck === undefined ? undefined : deckSubject(sections, options.ohms);
  if (deck !== undefined && subject) {
    const { ohms, test } = subject;
    const comments = [
      `The bridge ${fault} in ${circuit.name}, for "ngspice -b"`,
      `Its test is seen at ${test.observedAt.kind} ${test.observedAt.name}. Inputs other than these are 0:`,
      ...test.inputs.map(({ site, value }) => `  ${site}=${value}`),
    ];
    const text = deckText(context, { nets: [a, b], ohms, good: valuesUnder(view.circuit, test) }, comments);
    writeFile(deck, [text]);
  }
  const explanation: Explanation = {
    format: 1,
    design: circuit.name,
    fault,
    model: RESISTIVE,
    ...overallVerdict(sections),
    caseCount: list.caseStart[list.faultCount],
    cases: [],
    sections,
    assumptions: context.networks.assumptions,
    ...(subject && { deckOhms: subject.ohms }),
  };
  if (options.svg === undefined) return explanation;
  const shown = Math.max(
    0,
    sections.findLastIndex(({ status }) => status === 'detected'),
  );
  if (sections.length === 0) await writeSvg(options.svg, circuit, list, explanation);
  else
    await writeSvg(options.svg, circuit, oneFault(list, shown), {
      ...explanation,
      ...sections[shown],
      fault: faults.name(shown),
    });
  return explanation;
}

function checkDeckOptions(circuit: LoadedCircuit, options: BridgeOptions): void {
  const { deck, ohms } = options;
  if (ohms !== undefined && deck === undefined)
    throw new InputError('--ohms is the resistance in a deck: add --deck FILE');
  if (ohms !== undefined && !(ohms > 0 && Number.isFinite(ohms)))
    throw new InputError(`--ohms must be a positive number, not ${ohms}`);
  if (deck !== undefined) checkSideOutput(circuit, 'the deck', deck, options);
}
