// Breaks in the wiring. Each is the set of sinks that it cuts off, which then read 0 together, or 1.

import { InputError } from '../../../base/io/errors.js';
import { excerpt } from '../../../base/io/lines.js';
import { type GateGraph, isNet, pinSite, siteDriver } from '../../../design/circuit/gate-graph.js';
import { addIdleCase, checkMostResolve, leftOut, resolveOn, weighing } from '../../lists/defect.js';
import { FaultListBuilder } from '../../lists/fault-list.js';
import { type FaultLine, parseWeight } from '../../lists/list-file.js';
import type { Defect, FloatingWire, NamedFaults } from '../../lists/named-faults.js';
import { chooseIndices, type Sample } from '../../lists/sample.js';
import type { SiteNames } from '../../lists/sites.js';

export interface OpenContext {
  readonly circuit: GateGraph;
  readonly sites: SiteNames;
  readonly sample?: Sample;
}

interface OpenFault {
  readonly net: number;
  /** Sites, rising. Empty where the defect has an obstacle. */
  readonly sinks: readonly number[];
  readonly value: number;
  readonly weight?: number;
  readonly defect: Defect;
}

const POLARITY = /^sa[01]$/i;

/** `NET open SINK... sa0` and `sa1`: for the listed opens, or else for each whole net and each single sink. */
export function openFaults(context: OpenContext, lines?: readonly FaultLine[]): NamedFaults {
  const { sites, sample } = context;
  const all = lines?.flatMap((line) => parseOpen(context, line)) ?? [...everyOpen(context)];
  if (lines) checkMostResolve(all);
  const chosen = Array.from(chooseIndices(all.length, sample), (index) => all[index]);
  const builder = new FaultListBuilder();
  for (const { sinks, value } of chosen) {
    for (const sink of sinks) builder.force(sink, value);
    if (sinks.length > 0) builder.endCase();
    else addIdleCase(builder);
    builder.endFault();
  }
  return {
    model: 'open',
    list: builder.finish(),
    name: (fault) => `${chosen[fault].defect.name} sa${chosen[fault].value}`,
    floating: floatingWires(chosen, sites),
    ...weighing(chosen),
    ...leftOut(all, chosen),
    ...(sample && { population: all.length }),
  };
}

function* everyOpen(context: OpenContext): Generator<OpenFault> {
  const { circuit, sites } = context;
  for (let net = 0; net < circuit.gateCount; net++) {
    const sinks = isNet(circuit.kind[net]) ? sinksOf(context, net) : [];
    if (sinks.length === 0) continue;
    const whole = `${sites.name(net)} open`;
    const opens = [{ name: whole, sinks }];
    // An output that is declared twice is one sink with two sites.
    const names = new Set(sinks.map((sink) => sites.name(sink)));
    for (const sink of names.size > 1 ? sinks : []) {
      const name = sites.name(sink);
      if (names.delete(name)) opens.push({ name: `${whole} ${name}`, sinks: sites.sameSink(sink) });
    }
    for (const { name, sinks } of opens) for (const value of [0, 1]) yield { net, sinks, value, defect: { name } };
  }
}

/** A cell's reading of its own output is no sink, since no wire leads there. */
function sinksOf({ circuit, sites }: OpenContext, net: number): number[] {
  const pins = circuit.fanoutPin.subarray(circuit.fanoutStart[net], circuit.fanoutStart[net + 1]);
  return Array.from(pins, (pin) => pinSite(circuit, pin)).filter((site) => sites.isSink(site));
}

/** Both faults of the line's open, which share its weight, or the one that it names. */
function parseOpen(context: OpenContext, line: FaultLine): OpenFault[] {
  const { text, where, place } = line;
  const [netName, tag, ...rest] = text.split(/\s+/);
  if (tag?.toLowerCase() !== 'open')
    throw new InputError(`${excerpt(text)} is not an open: write "NET open SINK... [weight=WEIGHT]"`, where);
  const weight = /^weight=/i.test(rest.at(-1) ?? '')
    ? parseWeight(String(rest.pop()).slice('weight='.length), where)
    : undefined;
  const values = POLARITY.test(rest.at(-1) ?? '') ? [Number(rest.pop()?.at(-1))] : [0, 1];
  if (rest.some((word) => /^weight(=|$)/i.test(word) && word.includes('=')))
    throw new InputError('an open has one weight, as its last word: write "weight=0.25"', where);
  const found = resolveOn(line, () => findSinks(context, netName, rest, line));
  const isFound = !(found instanceof InputError);
  const defect = { name: [netName, 'open', ...rest].join(' '), place, ...(!isFound && { obstacle: found }) };
  const cut = isFound ? found : { net: 0, sinks: [] };
  return values.map((value) => ({ ...cut, value, weight: weight && weight / values.length, defect }));
}

function findSinks(
  context: OpenContext,
  netName: string,
  names: readonly string[],
  { where }: FaultLine,
): Pick<OpenFault, 'net' | 'sinks'> {
  const { circuit, sites } = context;
  const net = sites.net(netName, where);
  const named = names.flatMap((name) => {
    const site = sites.sink(name, where);
    if (site >= circuit.gateCount && siteDriver(circuit, site) === net) return sites.sameSink(site);
    throw new InputError(`"${name}" is no pin or output that reads "${netName}"`, where);
  });
  const sinks = names.length > 0 ? [...new Set(named)].sort((first, second) => first - second) : sinksOf(context, net);
  if (sinks.length === 0) throw new InputError(`nothing reads "${netName}"`, where);
  return { net, sinks };
}

/** Pairs the two faults of each open, which a list may give on separate lines. */
function floatingWires(faults: readonly OpenFault[], sites: SiteNames): FloatingWire[] {
  const wires: FloatingWire[] = [];
  const unpaired = new Map<string, number>();
  faults.forEach(({ net, sinks, value }, fault) => {
    if (sinks.length === 0) return;
    const other = unpaired.get(`${1 - value} ${sinks}`);
    if (other === undefined) unpaired.set(`${value} ${sinks}`, fault);
    else {
      unpaired.delete(`${1 - value} ${sinks}`);
      wires.push({ net: sites.name(net), faults: [other, fault] });
    }
  });
  return wires;
}
