// Chooses the gates around a fault that are worth drawing, and finds their values.

import { textToBits } from '../../../design/circuit/bit-text.js';
import { cellKindOf } from '../../../design/circuit/cell-kind.js';
import { type Bit, pinSite, siteDriver, siteGate } from '../../../design/circuit/gate-graph.js';
import type { ScanView } from '../../../design/circuit/scan-cut.js';
import { CellKind } from '../../../design/netlist/design.js';
import { SiteNames } from '../../../faults/lists/sites.js';
import { type CaseCone, driversOf, isOutputGate } from '../../../sat/cnf/case-cone.js';
import { traceEffect } from '../effect-path.js';
import type { ExplainedCase, ExplainedTest } from '../result.js';

const MOST_GATES = 24;
/** Of a longer path, the middle is left out. */
const PATH_START = 5;
const PATH_END = 3;
const MOST_PINS = 9;

export interface Signal {
  readonly name: string;
  /** `0`, `1`, the fault-free and the faulty value as in `0/1`, or nothing. */
  readonly value: string;
  readonly isForced: boolean;
  readonly isOnPath: boolean;
}

export interface DrawnPin extends Signal {
  readonly driver: number;
}

export interface DrawnGate extends Signal {
  readonly gate: number;
  /** As in `NamedGate`, or `INPUT` or `OUTPUT`. */
  readonly type: string;
  readonly pins: readonly DrawnPin[];
  readonly hiddenPins: number;
}

export interface Neighbourhood {
  /** In topological order. */
  readonly gates: readonly DrawnGate[];
  /** The gates on either side of the part of the path that is left out, and how many that has. */
  readonly gap?: { readonly from: number; readonly to: number; readonly gates: number };
  /** How many gates of the reason are left out. */
  readonly leftOut: number;
}

interface Evidence {
  readonly path: readonly number[];
  /** The gates that the reason for having no test names. */
  readonly cited: readonly number[];
  value(site: number): string;
}

export function neighbourhood(view: ScanView, cone: CaseCone, explained: ExplainedCase): Neighbourhood {
  const { circuit } = view;
  const names = new SiteNames(view);
  const test = explained.test ?? explained.unsafeTest;
  const { path, cited, value } = test ? fromTest(cone, test) : fromReason(cone, explained, names);
  const pathGates = [...new Set(path.map((site) => siteGate(circuit, site)))];
  const skipped = pathGates.length > PATH_START + PATH_END + 1 ? pathGates.slice(PATH_START, -PATH_END) : [];
  const hidden = new Set(skipped);
  const forced = [...cone.forced.keys()];
  const sources = [...forced.map((site) => siteDriver(circuit, site)), ...cone.conditions.map((code) => code >> 1)];
  const wanted = [
    ...pathGates,
    ...forced.map((site) => siteGate(circuit, site)),
    ...sources,
    ...cited,
    ...sources.flatMap((gate) => driversOf(circuit, gate).filter((driver) => driver >= circuit.inputCount)),
    ...forced.flatMap((site) => cone.successors(site).slice(0, 3)),
  ];
  const chosen = new Set([...new Set(wanted)].filter((gate) => !hidden.has(gate)).slice(0, MOST_GATES));
  const before = new Map(path.slice(1).map((site, at) => [site, path[at]]));

  function drawn(gate: number): DrawnGate {
    const pins = driversOf(circuit, gate).map((driver, at): DrawnPin => {
      const own = pinSite(circuit, circuit.faninStart[gate] + at);
      const isForced = cone.forced.has(own);
      const site = isForced ? own : driver;
      return { driver, name: names.name(driver), value: value(site), isForced, isOnPath: before.get(gate) === site };
    });
    const interest = (pin: DrawnPin): number => Number(pin.isForced || pin.isOnPath) + Number(chosen.has(pin.driver));
    const shown = new Set(pins.toSorted((first, second) => interest(second) - interest(first)).slice(0, MOST_PINS));
    const logic = (): string => CellKind[cellKindOf(circuit.kind[gate], pins.length)].toUpperCase();
    return {
      gate,
      type: gate < circuit.inputCount ? 'INPUT' : isOutputGate(circuit, gate) ? 'OUTPUT' : logic(),
      name: test && gate === path.at(-1) ? `${test.observedAt.kind} ${test.observedAt.name}` : names.name(gate),
      value: value(gate),
      isForced: cone.forced.has(gate),
      isOnPath: path.includes(gate),
      pins: pins.filter((pin) => shown.has(pin)),
      hiddenPins: pins.length - shown.size,
    };
  }

  const gap = { from: pathGates[PATH_START - 1], to: pathGates[pathGates.length - PATH_END], gates: skipped.length };
  return {
    gates: [...chosen].sort((first, second) => first - second).map(drawn),
    ...(skipped.length > 0 && { gap }),
    leftOut: cited.filter((gate) => !chosen.has(gate)).length,
  };
}

function valueText(good: Bit, faulty: Bit): string {
  return good === faulty ? '01X'[good] : `${'01X'[good]}/${'01X'[faulty]}`;
}

function fromTest(cone: CaseCone, { stimulus }: ExplainedTest): Evidence {
  const { sites, good, faulty } = traceEffect(cone, textToBits(stimulus));
  return { path: sites, cited: [], value: (site) => valueText(good(site), faulty(site)) };
}

/** The values are those that a test would need, so a net may have both. */
function fromReason(cone: CaseCone, { steps = [], conflict, conditions }: ExplainedCase, names: SiteNames): Evidence {
  const { circuit } = cone;
  const needs = new Map(conditions.map(({ site, value }) => [site, String(value)]));
  for (const { net, value, faulty } of steps) {
    if (net === undefined || faulty) continue;
    needs.set(net, (needs.get(net) ?? String(value)) === String(value) ? String(value) : '0 and 1');
  }
  const named = new Set([...steps.flatMap(({ gate }) => gate ?? []), ...(conflict?.gates ?? [])].map(({ net }) => net));
  const cited: number[] = [];
  for (let gate = circuit.inputCount; gate < circuit.gateCount; gate++)
    if (!isOutputGate(circuit, gate) && named.has(names.name(gate))) cited.push(gate);
  function value(site: number): string {
    const good = needs.get(names.name(siteDriver(circuit, site)));
    const forced = cone.forced.get(site);
    if (forced === undefined) return good ?? '';
    // Of several forced sites, no one need differ.
    return `${good ?? (cone.forced.size === 1 ? 1 - forced : 'X')}/${forced}`;
  }
  return { path: [], cited: nearestFirst(cone, cited), value };
}

/** By the number of wires from a forced site, so that what fits in the drawing hangs together. */
function nearestFirst({ circuit, forced }: CaseCone, gates: readonly number[]): number[] {
  const sinks = new Map(gates.map((gate) => [gate, [] as number[]]));
  const reached = new Set([...forced.keys()].map((site) => siteGate(circuit, site)));
  const cited = new Set(gates);
  for (const gate of reached) sinks.set(gate, []);
  for (const gate of gates) for (const driver of driversOf(circuit, gate)) sinks.get(driver)?.push(gate);
  for (const gate of reached)
    for (const next of [...(sinks.get(gate) ?? []), ...driversOf(circuit, gate)])
      if (cited.has(next)) reached.add(next);
  return [...new Set([...reached, ...gates])].filter((gate) => cited.has(gate));
}
