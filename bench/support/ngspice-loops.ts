// What the rule for feedback bridges credits and withholds, beside what ngspice finds at the outputs.

import { Random } from '../../src/base/util/random.js';
import { type GateGraph, isNet, siteDriver } from '../../src/design/circuit/gate-graph.js';
import { placedCells } from '../../src/faults/lists/placed-cells.js';
import { Reachability } from '../../src/faults/models/bridge/feedback.js';
import { bridgeDeck } from '../../src/faults/models/resistive-bridge/deck.js';
import { detects, goodValues } from '../../test/support/naive-simulator.js';
import { NoSolution, runNgspice } from './ngspice.js';
import type { ElectricalView } from './transistors.js';

/** One resistance under a pattern that would detect it if the bridge closed no loop. */
export interface LoopRun {
  readonly what: string;
  readonly isCredited: boolean;
  /** Whether ngspice has a wrong value on an output or a flip-flop's input. Absent if it finds no operating point. */
  readonly shows?: boolean;
  /** Whether ngspice has an input of either driver away from its fault-free rail. If not, the loop plays no part. */
  readonly isLoopActive?: boolean;
}

/** Places in a section, as shares of its width. */
const PLACES = [0.1, 0.5, 0.9];
/** A voltage within this share of the supply from a rail is at it. */
const RAIL = 0.05;
const POOL = 64;
const LONGEST_WALK = 3;

/** Runs every section of the bridge under each pattern, given as the fault-free values of all gates. */
export function runLoop(context: ElectricalView, a: number, b: number, patterns: readonly Uint8Array[]): LoopRun[] {
  const { circuit, sites, technology } = context;
  const name = `${sites.name(a)} ${sites.name(b)}`;
  const { list, sections } = context.sectionsOf(name);
  const unguarded = { ...list, isGuarded: list.isGuarded.map(() => 0) };
  const allInputs = [...placedCells(circuit, sites)]
    .filter(({ outputs }) => outputs.includes(a) || outputs.includes(b))
    .flatMap(({ inputs }) => inputs.map((site) => siteDriver(circuit, site)));
  return patterns.flatMap((good) => {
    const points = sections.flatMap(({ from, to }, fault) => {
      if (!detects(circuit, unguarded, fault, good, good)) return [];
      const isCredited = detects(circuit, list, fault, good, good);
      return PLACES.map((place) => ({ ohms: from + place * (to - from), isCredited }));
    });
    if (points.length === 0) return [];
    const { cards, observed, node } = bridgeDeck(context, { nets: [a, b], ohms: 1, good });
    const nets = observed.map((site) => siteDriver(circuit, site));
    // A cell with no transistors in the deck, such as a flip-flop, reads nothing there.
    const used = new Set(cards.flatMap((card) => card.split(' ')));
    const driverInputs = allInputs.filter((gate) => used.has(node(gate)));
    const prints = [...nets, ...driverInputs].map((gate) => `echo result $&v(${node(gate)})`);
    return solve(
      cards,
      prints,
      points.map(({ ohms }) => ohms),
    ).map((volts, at) => {
      const error = (gate: number, index: number): number =>
        Math.abs((volts?.[index] ?? 0) / technology.vdd - good[gate]);
      return {
        what: `${name} at ${points[at].ohms.toFixed(0)} Ω under ${good.subarray(0, circuit.inputCount).join('')}`,
        isCredited: points[at].isCredited,
        ...(volts && {
          shows: nets.some((gate, index) => error(gate, index) > 0.5),
          isLoopActive: driverInputs.some((gate, index) => error(gate, nets.length + index) > RAIL),
        }),
      };
    });
  });
}

/** By resistance: what the prints give, or nothing if ngspice finds no operating point. */
function solve(cards: readonly string[], prints: readonly string[], ohms: readonly number[]): (number[] | undefined)[] {
  try {
    const runs = ohms.flatMap((each) => [`alter rbridge = ${each}`, 'op', ...prints]);
    // ngspice's last resort is a transient run, which takes minutes on a loop that oscillates.
    const volts = runNgspice(cards, ['optran 1 1 1 0 0 0', ...runs]);
    return ohms.map((_, at) => volts.slice(at * prints.length, (at + 1) * prints.length));
  } catch (error) {
    if (!(error instanceof NoSolution)) throw error;
    return ohms.length === 1 ? [undefined] : ohms.flatMap((each) => solve(cards, prints, [each]));
  }
}

/** Different pairs of a bridge and a pattern, both random. Every other bridge spans only a few gates, as in a layout. */
export function compareLoops(context: ElectricalView, count: number): LoopRun[][] {
  const { circuit } = context;
  const random = new Random(1);
  const nets = [...circuit.kind.keys()].filter((gate) => isNet(circuit.kind[gate]));
  const pool = Array.from({ length: POOL }, () =>
    goodValues(
      circuit,
      Array.from({ length: circuit.inputCount }, () => random.below(2)),
    ),
  );
  const reachability = new Reachability(circuit);
  const tried = new Set<string>();
  const found: LoopRun[][] = [];
  for (let draw = 0; found.length < count && draw < 200 * count; draw++) {
    const [a, far] = [0, 1].map(() => nets[random.below(nets.length)]);
    const b = found.length % 2 ? far : walkFrom(circuit, a, random);
    const good = pool[random.below(POOL)];
    const key = `${a} ${b} ${good.subarray(0, circuit.inputCount).join('')}`;
    if (!isNet(circuit.kind[b]) || !reachability.reaches(a, b) || good[a] === good[b] || tried.has(key)) continue;
    const runs = runLoop(context, a, b, [good]);
    tried.add(key);
    if (runs.length > 0) found.push(runs);
  }
  return found;
}

function walkFrom({ fanoutStart, fanoutPin, pinGate, kind }: GateGraph, start: number, random: Random): number {
  let gate = start;
  for (let left = 1 + random.below(LONGEST_WALK); left > 0 && fanoutStart[gate] < fanoutStart[gate + 1]; ) {
    gate = pinGate[fanoutPin[fanoutStart[gate] + random.below(fanoutStart[gate + 1] - fanoutStart[gate])]];
    if (isNet(kind[gate])) left--;
  }
  return gate;
}
