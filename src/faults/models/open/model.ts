// Breaks in the wiring. Each is the set of sinks that it cuts off, which then read 0 together, or 1.

import { InputError } from '../../../base/io/errors.js';
import { excerpt } from '../../../base/io/lines.js';
import { isNet, pinSite, siteDriver } from '../../../design/circuit/gate-graph.js';
import { resolveOn } from '../../lists/defect.js';
import { type FaultLine, parseWeight } from '../../lists/list-file.js';
import type { Defect } from '../../lists/named-faults.js';
import type { SiteNames } from '../../lists/sites.js';
import { defineModel, each, type ModelContext, type ModelReport } from '../../model.js';
import { detectionsFor, escapeRisks, type FloatingWire } from './floating.js';

type OpenContext = Pick<ModelContext, 'graph' | 'sites'>;

export interface OpenFault {
  readonly net: number;
  /** Sites, rising. Empty where the defect has an obstacle. */
  readonly sinks: readonly number[];
  readonly value: number;
  readonly weight?: number;
  readonly defect: Defect;
}

const POLARITY = /^sa[01]$/i;

/** `NET open SINK... sa0` and `sa1`: for the listed opens, or else for each whole net and each single sink. */
export const open = defineModel({
  name: 'open',
  version: 1,
  options: {
    openConfidence: {
      type: 'percent',
      // The lower limit catches 0.95 written for 95.
      least: 50,
      below: 100,
      commands: ['atpg', 'compact', 'simulate'],
      help: 'choose --detect so that all floating wires are found this surely',
    },
  },
  check({ detect, openConfidence }): void {
    if (detect !== undefined && openConfidence !== undefined)
      throw new InputError('--open-confidence chooses the number of detections: leave out --detect');
  },
  enumerate: everyOpen,
  matches: (line) => /^\S+\s+open(\s|$)/i.test(line),
  parse: (_, context, source) => parseOpen(context, source),
  format: ({ defect, value }) => `${defect.name} sa${value}`,
  weigh: (fault) => fault,
  cases({ sinks, value }, builder): void {
    for (const sink of sinks) builder.force(sink, value);
    builder.endCase();
  },
  detections(faults, { sites, options: { openConfidence } }): number | undefined {
    if (openConfidence === undefined) return undefined;
    const opens = floatingWires([...each(faults)], sites).length;
    if (opens === 0) throw new InputError('--open-confidence needs opens of which both values are among the faults');
    return detectionsFor(openConfidence, opens);
  },
  report({ faults, verdicts, detections }, { sites }): ModelReport {
    const all = detections ? [...each(faults)] : [];
    const weights = all.some(({ weight }) => weight !== undefined) ? all.map(({ weight = 1 }) => weight) : undefined;
    const risks = detections && escapeRisks(floatingWires(all, sites), weights, verdicts, detections);
    if (!risks) return {};
    const { summary, byFault } = risks;
    return {
      summary: { floatingWires: summary },
      columns: {
        escapeRisk: (fault) => byFault.get(fault)?.escapeRisk,
        netRisk: (fault) => byFault.get(fault)?.netRisk,
      },
    };
  },
});

function* everyOpen(context: OpenContext): Generator<OpenFault> {
  const { graph: circuit, sites } = context;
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
function sinksOf({ graph: circuit, sites }: OpenContext, net: number): number[] {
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
  const { graph: circuit, sites } = context;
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
