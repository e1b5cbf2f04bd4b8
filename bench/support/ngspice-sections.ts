// A whole circuit with a bridge in ngspice, beside the outputs that the bridge's sections predict.

import { Random } from '../../src/base/util/random.js';
import { isNet, siteDriver } from '../../src/design/circuit/gate-graph.js';
import { viewOf } from '../../src/design/circuit/structure.js';
import { type PlacedCell, placedCells } from '../../src/faults/lists/placed-cells.js';
import { Reachability } from '../../src/faults/models/bridge/feedback.js';
import { bridgeDeck } from '../../src/faults/models/resistive-bridge/deck.js';
import { Electrics } from '../../src/faults/models/resistive-bridge/electrics.js';
import type { LoadedCircuit } from '../../src/index.js';
import { conditionsHold, detects, faultyValues, goodValues } from '../../test/support/naive-simulator.js';
import { runNgspice } from './ngspice.js';
import { type ElectricalView, electricalView } from './transistors.js';

export type Cause = 'two inputs' | 'near threshold' | 'loop' | 'unexplained';

export interface Outcome {
  readonly what: string;
  /** Whether either side has a wrong output. */
  readonly isWrong: boolean;
  /** Absent where all outputs agree. */
  readonly miss?: Cause;
}

const POOL = 64;
/** A voltage that is further than this share of the supply from both rails is between them. */
const RAIL = 0.05;

/**
 * For each random bridge, takes a random pattern that detects one of its sections, and runs the middle of every
 * section under it, and a resistance above the last. Of a feedback bridge, only the safe tests are predictions.
 */
export function compareSections(loaded: LoadedCircuit, bridgeCount: number, spice?: string): Outcome[] {
  const context = electricalView(viewOf(loaded), { spice });
  const { circuit, sites, technology } = context;
  const random = new Random(1);
  const nets = Array.from({ length: circuit.gateCount }, (_, gate) => gate).filter((gate) => isNet(circuit.kind[gate]));
  const pool = Array.from({ length: POOL }, () =>
    goodValues(
      circuit,
      Array.from({ length: circuit.inputCount }, () => random.below(2)),
    ),
  );
  const reachability = new Reachability(circuit);
  const outcomes: Outcome[] = [];
  for (let done = 0; done < bridgeCount; ) {
    const [a, b] = [0, 1].map(() => nets[random.below(nets.length)]);
    if (a === b) continue;
    const name = `${sites.name(a)} ${sites.name(b)}`;
    const { list, sections } = context.sectionsOf(name);
    const ranges = sections;
    const aim = random.below(ranges.length || 1);
    const good = ranges.length > 0 ? pool.find((it) => detects(circuit, list, aim, it, it)) : undefined;
    if (!good) continue;
    done++;
    const isLoop = reachability.isFeedback(a, b);
    const points = ranges.flatMap(({ from, to }, fault) => {
      if (isLoop && !detects(circuit, list, fault, good, good)) return [];
      let active = list.caseStart[fault];
      while (active < list.caseStart[fault + 1] && !conditionsHold(list, active, good)) active++;
      return { ohms: (from + to) / 2, active: active < list.caseStart[fault + 1] ? active : undefined };
    });
    points.push({ ohms: 1.5 * ranges[ranges.length - 1].to, active: undefined });
    const { cards, observed, node } = bridgeDeck(context, { nets: [a, b], ohms: 1, good, isWhole: true });
    const used = new Set(cards.flatMap((card) => card.split(' ')));
    const shown = nets.filter((gate) => used.has(node(gate)));
    const prints = shown.map((gate) => `echo result $&v(${node(gate)})`);
    const results = runNgspice(
      cards,
      points.flatMap(({ ohms }) => [`alter rbridge = ${ohms}`, 'op', ...prints]),
    );
    points.forEach(({ ohms, active }, at) => {
      const volts = new Map(shown.map((gate, index) => [gate, results[at * shown.length + index]]));
      const faulty = active === undefined ? good : faultyValues(circuit, list, active, good);
      const forces =
        active === undefined ? [] : [...list.forces.subarray(list.forceStart[active], list.forceStart[active + 1])];
      const ours = (site: number): number =>
        (forces.find((code) => code >> 1 === site) ?? faulty[siteDriver(circuit, site)]) & 1;
      const theirs = (site: number): number => Number((volts.get(siteDriver(circuit, site)) ?? 0) > technology.vdd / 2);
      const pins = observed.filter((site) => volts.has(siteDriver(circuit, site)));
      const isWrong = pins.some((site) => [ours(site), theirs(site)].includes(good[siteDriver(circuit, site)] ^ 1));
      const what = `${name} at ${ohms.toFixed(0)} Ω`;
      if (pins.every((site) => ours(site) === theirs(site))) outcomes.push({ what, isWrong });
      else {
        const first = shown.find((gate) => gate !== a && gate !== b && ours(gate) !== theirs(gate));
        const cell = [...placedCells(circuit, sites)].find(({ outputs }) => outputs.includes(first ?? -1));
        const cause = cell && causeAt(context, cell, volts);
        outcomes.push({ what, isWrong, miss: cause ?? (isLoop ? 'loop' : 'unexplained') });
      }
    });
  }
  return outcomes;
}

/** Judges the first cell whose output is not as predicted by the voltages that ngspice has on its inputs. */
function causeAt(
  context: ElectricalView,
  { inputs }: PlacedCell,
  volts: ReadonlyMap<number, number>,
): Cause | undefined {
  const { circuit, sites, networks, technology } = context;
  const at = (site: number): number => volts.get(siteDriver(circuit, site)) ?? 0;
  const between = inputs.filter((site) => Math.abs(at(site) / technology.vdd - 0.5) < 0.5 - RAIL);
  if (between.length !== 1) return between.length > 1 ? 'two inputs' : undefined;
  const [pin] = between;
  const isInBand = new Electrics(circuit, sites, networks, technology)
    .receivers(siteDriver(circuit, pin))
    .some(({ site, low, high }) => site === pin && at(pin) > low && at(pin) < high);
  return isInBand ? 'near threshold' : undefined;
}
