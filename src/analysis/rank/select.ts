// Finds bridges with low counts without visiting all pairs. Each round admits higher counts, and looks for them in
// smaller slices of the vectors. A line here is a literal, `gate * 2 + value`; a bridge joins two of one value.

import { isTurnDue, nextTurn } from '../../base/util/turn.js';
import { type GateGraph, isNet } from '../../design/circuit/gate-graph.js';
import type { Control } from './control.js';
import type { Hopeless } from './hopeless.js';
import type { Selection } from './selection.js';
import { equalInSlice, missesASlice } from './slices.js';
import type { Survey } from './survey.js';
import { bottlenecks, unrelatedGates } from './unrelated.js';

/** Two rare lines seldom meet even if each has a few vectors, so they are sought in slices this much smaller. */
const RARE_SLICES = 16;
/** In narrower slices, most equal signatures are accidents. */
const LEAST_SIGNATURE_VECTORS = 16;
const LIMIT_GROWTH = 1.5;
/** A scan for partners lengthens its step after this many misses, so it crosses a list in about its root. */
const MISSES_PER_STRIDE = 4;
/** A scan ends where independent lines would count this many times the limit, plus the slack. */
const HOPE_FACTOR = 1.5;
const HOPE_SLACK = 2;
/** In a circuit that is nearly one path, trying pairs finds only loops, and each try walks that path. */
const MOST_LOOPS_IN_A_ROW = 10_000;
/** Where no bridge is hard, a round would try nearly all pairs. It ends after so many misses in a row. */
const MOST_MISSES_IN_A_ROW = 200_000;

export interface Terrain {
  readonly circuit: GateGraph;
  readonly survey: Survey;
  readonly hopeless: Hopeless;
}

/** Fills the selection with hard bridges, or with all that there are. */
export async function selectHardest(terrain: Terrain, selection: Selection, control: Control): Promise<void> {
  const { aggressors, victims } = terrain.hopeless;
  const isHopeful = { aggressor: (line: number) => !aggressors[line], victim: (line: number) => !victims[line] };
  await pace(new Search(terrain, selection, isHopeful, false).run(), control);
  const isAny = { aggressor: () => true, victim: () => true };
  if (!selection.isFull) await pace(new Search(terrain, selection, isAny, false).sweep(), control);
}

/** The same among the bridges that the vectors detect, which are testable for sure. */
export async function selectDetected(terrain: Terrain, selection: Selection, control: Control): Promise<void> {
  const [held, observed] = [terrain.survey.holds.sizes(), terrain.survey.observed.sizes()];
  const isMet = { aggressor: (line: number) => held[line] > 0, victim: (line: number) => observed[line] > 0 };
  await pace(new Search(terrain, selection, isMet, true).run(), control);
}

async function pace(steps: Iterator<void>, control: Control): Promise<void> {
  while (!control.signal?.aborted && !steps.next().done) if (isTurnDue()) await nextTurn();
}

interface Eligibility {
  aggressor(line: number): boolean;
  victim(line: number): boolean;
}

/** The lines that can play one role. */
interface Role {
  /** By line: how many vectors meet it. */
  readonly sizes: Int32Array;
  /** Rarest first. */
  readonly lines: Int32Array;
  /** The same by value, without those at the front that have had their share. */
  readonly open: Int32Array[];
}

/** Its generators pause between lines, so that a long search can be stopped. */
class Search {
  private readonly circuit: GateGraph;
  private readonly survey: Survey;
  private readonly aggressors: Role;
  private readonly victims: Role;
  private missesInARow = 0;

  constructor(
    { circuit, survey }: Terrain,
    private readonly selection: Selection,
    private readonly isEligible: Eligibility,
    private readonly mustBeDetected: boolean,
  ) {
    this.circuit = circuit;
    this.survey = survey;
    this.aggressors = rarestFirst(circuit, survey.holds.sizes(), isEligible.aggressor);
    this.victims = rarestFirst(circuit, survey.exposed.sizes(), isEligible.victim);
  }

  *run(): Generator<void> {
    const { vectorCount } = this.survey.holds;
    const countsDetections = this.survey.exposed === this.survey.observed;
    for (let limit = this.mustBeDetected && countsDetections ? 2 : 1; ; limit = Math.ceil(limit * LIMIT_GROWTH)) {
      this.missesInARow = 0;
      yield* this.pairRareLines(limit, Math.min(vectorCount, limit * RARE_SLICES));
      this.missesInARow = 0;
      if (limit === 1 || limit * LEAST_SIGNATURE_VECTORS <= vectorCount) yield* this.pairEqualLines(limit);
      if (this.isOver || limit > vectorCount) break;
    }
    yield* this.sweep();
  }

  /** The last resort, when nearly all bridges are wanted: every pair, whatever its count and its lines' shares. */
  *sweep(): Generator<void> {
    const { selection } = this;
    const isBottleneck = bottlenecks(this.circuit);
    for (const victim of this.victims.lines) {
      if (selection.isFull) return;
      if (isBottleneck[victim >> 1]) continue;
      for (const gate of unrelatedGates(this.circuit, victim >> 1)) {
        const aggressor = gate * 2 + (victim & 1);
        if (selection.isFull || !this.isEligible.aggressor(aggressor)) continue;
        if (this.countsUnder(aggressor, victim, Number.POSITIVE_INFINITY)) selection.take(aggressor, victim);
      }
      yield;
    }
  }

  private get isOver(): boolean {
    return this.selection.isFull || this.selection.loopsInARow > MOST_LOOPS_IN_A_ROW;
  }

  private get endsRound(): boolean {
    return this.isOver || this.missesInARow > MOST_MISSES_IN_A_ROW;
  }

  /** The two roles take turns, so that both start with their rarest. */
  private *pairRareLines(limit: number, slices: number): Generator<void> {
    const { selection, survey, victims, aggressors } = this;
    const mostProduct = (limit * HOPE_FACTOR + HOPE_SLACK) * survey.holds.vectorCount;
    for (let at = 0; at < Math.max(victims.lines.length, aggressors.lines.length) && !this.endsRound; at++) {
      const victim = victims.lines.at(at);
      if (victim !== undefined && selection.victimRoom[victim] > 0 && missesASlice(survey.exposed, victim, slices)) {
        const partners = stillOpen(aggressors, victim & 1, selection.aggressorRoom);
        this.scanAggressors(victim, upTo(partners, aggressors.sizes, mostProduct / victims.sizes[victim]), limit);
        yield;
      }
      const aggressor = aggressors.lines.at(at);
      if (aggressor === undefined || selection.aggressorRoom[aggressor] <= 0) continue;
      if (missesASlice(survey.holds, aggressor, slices)) {
        const partners = stillOpen(victims, aggressor & 1, selection.victimRoom);
        this.scanVictims(aggressor, upTo(partners, victims.sizes, mostProduct / aggressors.sizes[aggressor]), limit);
        yield;
      }
    }
  }

  private *pairEqualLines(limit: number): Generator<void> {
    for (let slice = 0; slice < limit; slice++) {
      for (const lines of this.aggressors.open) {
        if (this.endsRound) return;
        for (const group of equalInSlice(this.survey.holds, lines, slice, limit)) {
          // A long chain of buffers is such a group in every slice.
          if (group.every((line) => this.selection.areCopies(line, group[0]))) continue;
          for (const victim of group)
            if (!this.endsRound && this.isEligible.victim(victim)) this.scanAggressors(victim, group, limit);
          yield;
        }
      }
    }
  }

  private scanAggressors(victim: number, aggressors: ArrayLike<number>, limit: number): void {
    const room = this.selection.victimRoom;
    for (let at = 0, misses = 0; at < aggressors.length && room[victim] > 0; at += stride(misses)) {
      if (!this.offer(aggressors[at], victim, limit)) misses++;
    }
  }

  private scanVictims(aggressor: number, victims: Int32Array, limit: number): void {
    const room = this.selection.aggressorRoom;
    for (let at = 0, misses = 0; at < victims.length && room[aggressor] > 0; at += stride(misses)) {
      if (!this.offer(aggressor, victims[at], limit)) misses++;
    }
  }

  private offer(aggressor: number, victim: number, limit: number): boolean {
    const { selection } = this;
    if (this.isOver || !selection.welcomes(aggressor, victim)) return false;
    const isTaken = this.countsUnder(aggressor, victim, limit) && selection.take(aggressor, victim);
    this.missesInARow = isTaken ? 0 : this.missesInARow + 1;
    return isTaken;
  }

  private countsUnder(aggressor: number, victim: number, limit: number): boolean {
    const { holds, exposed, observed } = this.survey;
    if (holds.countShared(aggressor, exposed, victim, limit) >= limit) return false;
    return !this.mustBeDetected || holds.countShared(aggressor, observed, victim, 1) > 0;
  }
}

function stride(misses: number): number {
  return 1 + Math.floor(misses / MISSES_PER_STRIDE);
}

function stillOpen({ open }: Role, value: number, room: Int32Array): Int32Array {
  let first = 0;
  while (first < open[value].length && room[open[value][first]] <= 0) first++;
  if (first > 0) open[value] = open[value].subarray(first);
  return open[value];
}

/** The front of a list of lines that is sorted by size. */
function upTo(lines: Int32Array, sizes: Int32Array, mostSize: number): Int32Array {
  let end = 0;
  for (let step = 2 ** (31 - Math.clz32(lines.length)); step >= 1; step /= 2) {
    if (end + step <= lines.length && sizes[lines[end + step - 1]] <= mostSize) end += step;
  }
  return lines.subarray(0, end);
}

function rarestFirst({ kind }: GateGraph, sizes: Int32Array, isEligible: (line: number) => boolean): Role {
  const lines = sizes
    .map((_, line) => line)
    .filter((line) => isNet(kind[line >> 1]) && isEligible(line))
    .sort((first, second) => sizes[first] - sizes[second] || scatter(first) - scatter(second));
  return { sizes, lines, open: [0, 1].map((value) => lines.filter((line) => (line & 1) === value)) };
}

/** Lines of equal rarity would otherwise meet their neighbours first, and neighbours exclude each other most often. */
function scatter(line: number): number {
  return Math.imul(line, 0x9e3779b1) >> 2;
}
