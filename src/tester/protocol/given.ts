// A pattern set that a user hands to a run, ready to be simulated.

import { bitsToText } from '../../design/circuit/bit-text.js';
import { type FaultList, onlyFaults } from '../../faults/lists/fault-list.js';
import { type Grade, type GradeOptions, grade } from '../../sim/grade.js';
import type { Masks } from '../../sim/masks.js';
import { givenStimuli } from '../../sim/stimuli.js';
import { inCircuitOrder } from '../formats/given-patterns.js';
import { countMasked, masksOf } from './given-masks.js';
import type { PatternSet } from './pattern-set.js';
import { columnsFor, type Portion, splitByProcedure } from './procedures.js';
import type { Tester } from './tester.js';

export interface GivenPortion extends Portion {
  readonly vectors: readonly Uint8Array[];
  /** What the patterns leave uncompared. */
  readonly masks?: Masks;
}

export class GivenSet {
  /** In the circuit's order. */
  readonly set: PatternSet;
  /** The first is that of the usual procedure. */
  readonly portions: readonly GivenPortion[];

  constructor(usual: Tester, given: PatternSet) {
    this.set = inCircuitOrder(given, columnsFor(usual.view, usual.plan, given.inputs).columns);
    this.portions = splitByProcedure(usual, this.set).map((portion) => {
      const own = { ...this.set, patterns: portion.patterns };
      const vectors = portion.tester.columns.vectors(own);
      return { ...portion, vectors, masks: masksOf(portion.tester, own, vectors) };
    });
  }

  get maskedComparisons(): number {
    return this.portions.reduce((sum, { masks }) => sum + countMasked(masks), 0);
  }

  /** One value for each pattern, in the set's order. */
  map<Value>(values: (portion: GivenPortion, at: number) => readonly Value[]): Value[] {
    const all: Value[] = [];
    for (const [at, portion] of this.portions.entries())
      for (const [index, value] of (portion.vectors.length > 0 ? values(portion, at) : []).entries())
        all[portion.places[index]] = value;
    return all;
  }

  /** The fault-free ones. `simulated` are the engine's own for the first portion. */
  responses(simulated?: readonly Uint8Array[]): string[] {
    return this.map(({ tester, vectors }, at) => tester.responses(vectors, at === 0 ? simulated : undefined));
  }

  /** As `grade`. After a stop, `simulated` counts the patterns at the set's start that are all done. */
  async grade(faults: FaultList, options: GradeOptions, portions = this.portions): Promise<Grade> {
    const [detections, firstDetections] = [new Int32Array(faults.faultCount), new Int32Array(faults.faultCount)];
    const parts: (Grade & { places: readonly number[] })[] = [];
    let done = 0;
    for (const portion of portions.filter(({ vectors }) => vectors.length > 0)) {
      const { tester, vectors, masks, places } = portion;
      // A fault that an earlier pattern detects has nothing more to tell.
      const isOpen = (fault: number): boolean =>
        !options.drop || firstDetections[fault] === 0 || firstDetections[fault] > places[0];
      const problem = tester.problem(done === 0 ? faults : onlyFaults(faults, isOpen));
      const onProgress = (count: number): void => options.onProgress?.(done + count);
      const onResponses = portion === this.portions[0] ? options.onResponses : undefined;
      const found = await grade(problem.circuit, problem.faults, givenStimuli(vectors.map(bitsToText), masks), {
        ...options,
        onProgress,
        onResponses,
      });
      parts.push({ ...found, places });
      found.firstDetections.forEach((first, fault) => {
        if (first > 0)
          firstDetections[fault] = Math.min(firstDetections[fault] || Number.POSITIVE_INFINITY, places[first - 1] + 1);
        detections[fault] += found.detections[fault];
      });
      done += vectors.length;
    }
    const simulated = Math.min(
      this.set.patterns.length,
      ...parts.map((it) => it.places[it.simulated] ?? Number.POSITIVE_INFINITY),
    );
    const isLate = (fault: number): boolean => firstDetections[fault] > simulated;
    return {
      detections: detections.map((it, fault) => (isLate(fault) ? 0 : it)),
      firstDetections: firstDetections.map((it, fault) => (isLate(fault) ? 0 : it)),
      simulated,
    };
  }
}
