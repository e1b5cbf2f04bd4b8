import { IntList } from '../../base/util/arrays.js';
import type { GateGraph } from '../../design/circuit/gate-graph.js';

/**
 * Faults as lists of cases, in arrays that threads share. A case forces some sites while its conditions hold
 * in the fault-free circuit. A fault is detected when any of its cases is; one with no case never is.
 */
export interface FaultList {
  readonly faultCount: number;
  /** A fault's cases run from `caseStart[fault]` up to `caseStart[fault + 1]`. */
  readonly caseStart: Int32Array;
  /** Indexed by case, like `forceStart`. */
  readonly conditionStart: Int32Array;
  /** Each is `gate * 2 + value`. */
  readonly conditions: Int32Array;
  /** By condition: its `When`. Absent if all are `Now`, as in every list that is placed on a tester's circuit. */
  readonly conditionFrames?: Int32Array;
  readonly forceStart: Int32Array;
  /** Each is `site * 2 + value`. A case names a site once. A forced pin overrides its forced net. */
  readonly forces: Int32Array;
  /**
   * By case: 1 if its conditions must hold, as definite values, even with its forced sites unknown. That is what
   * keeps the loop of a feedback bridge from oscillating or latching.
   */
  readonly isGuarded: Int32Array;
  /** By fault: how likely it is, where that is known. It decides only the order of work. */
  readonly weights?: Float64Array;
  /** By fault: 1 if it acts in the last cycle alone, as a delay does. Absent if all act in every cycle. */
  readonly isDelay?: Uint8Array;
}

/** The frame in which a condition holds, counted back from the one in which its case acts. */
export enum When {
  Now = 0,
  Before = -1,
  /** In both, with no hazard between them. */
  Steady = -2,
}

/** All that a search or a simulation reads and never changes. Its arrays are shared among threads. */
export interface Problem {
  readonly circuit: GateGraph;
  readonly faults: FaultList;
}

export class FaultListBuilder {
  private readonly caseStart = new IntList();
  private readonly conditionStart = new IntList();
  private readonly conditions = new IntList();
  private readonly forceStart = new IntList();
  private readonly forces = new IntList();
  private readonly isGuarded = new IntList();
  private frames: IntList | undefined;

  constructor() {
    this.caseStart.push(0);
    this.conditionStart.push(0);
    this.forceStart.push(0);
  }

  get faultCount(): number {
    return this.caseStart.length - 1;
  }

  get caseCount(): number {
    return this.forceStart.length - 1;
  }

  /** Whether a condition or a force waits for its `endCase`. */
  get hasOpenCase(): boolean {
    const last = this.forceStart.length - 1;
    return this.forces.length > this.forceStart.items[last] || this.conditions.length > this.conditionStart.items[last];
  }

  require(gate: number, value: number, frame: When = When.Now): void {
    if (frame !== When.Now) this.frames ??= IntList.from(new Int32Array(this.conditions.length));
    this.frames?.push(frame);
    this.conditions.push(gate * 2 + value);
  }

  force(site: number, value: number): void {
    this.forces.push(site * 2 + value);
  }

  /** Closes a case over the conditions and forces given since the last one. */
  endCase(isGuarded = false): void {
    this.isGuarded.push(Number(isGuarded));
    this.conditionStart.push(this.conditions.length);
    this.forceStart.push(this.forces.length);
  }

  /** Closes a fault over the cases ended since the last one. */
  endFault(): void {
    this.caseStart.push(this.forceStart.length - 1);
  }

  finish(): FaultList {
    return {
      faultCount: this.faultCount,
      caseStart: this.caseStart.toShared(),
      conditionStart: this.conditionStart.toShared(),
      conditions: this.conditions.toShared(),
      ...(this.frames && { conditionFrames: this.frames.toShared() }),
      forceStart: this.forceStart.toShared(),
      forces: this.forces.toShared(),
      isGuarded: this.isGuarded.toShared(),
    };
  }
}

/** Stands for a site that is forced to an unknown value, whichever value goes with it. Only `onRails` gives it a meaning. */
export function unknownAt(circuit: GateGraph, site: number): number {
  return circuit.gateCount + circuit.fanin.length + site;
}

/** The site of a force, and whether it came from `unknownAt`. */
export function forcedSite(circuit: GateGraph, force: number): { site: number; isUnknown: boolean } {
  const offset = unknownAt(circuit, 0);
  return { site: (force >> 1) % offset, isUnknown: force >> 1 >= offset };
}

/** The forces of all of a fault's cases. */
export function forcesOf({ caseStart, forceStart, forces }: FaultList, fault: number): Int32Array {
  return forces.subarray(forceStart[caseStart[fault]], forceStart[caseStart[fault + 1]]);
}

export function allFaults({ faultCount }: FaultList): Int32Array {
  return new Int32Array(faultCount).map((_, fault) => fault);
}

/** Whether any of a fault's cases is guarded. */
export function hasGuard({ caseStart, isGuarded }: FaultList, fault: number): boolean {
  return isGuarded.subarray(caseStart[fault], caseStart[fault + 1]).includes(1);
}

/** A list with the same faults, cases and guards, in which `rewrite` gives each case its conditions and forces. By returning true it adds a guard. */
export function mapCases(
  faults: FaultList,
  rewrite: (
    builder: FaultListBuilder,
    conditions: Int32Array,
    forces: Int32Array,
    fault: number,
    frames?: Int32Array,
  ) => unknown,
): FaultList {
  const { faultCount, caseStart, conditionStart, conditions, forceStart, forces, isGuarded } = faults;
  const builder = new FaultListBuilder();
  for (let fault = 0; fault < faultCount; fault++) {
    for (let at = caseStart[fault]; at < caseStart[fault + 1]; at++) {
      const needsGuard = rewrite(
        builder,
        conditions.subarray(conditionStart[at], conditionStart[at + 1]),
        forces.subarray(forceStart[at], forceStart[at + 1]),
        fault,
        faults.conditionFrames?.subarray(conditionStart[at], conditionStart[at + 1]),
      );
      builder.endCase(isGuarded[at] === 1 || needsGuard === true);
    }
    builder.endFault();
  }
  return { ...builder.finish(), ...(faults.isDelay && { isDelay: faults.isDelay }) };
}

/** The listed faults alone, numbered by their place in the list. */
export function pickFaults(
  faults: FaultList,
  listed: Int32Array,
  hasCases = (_fault: number): boolean => true,
): FaultList {
  const { caseStart, conditionStart, conditions, conditionFrames, forceStart, forces, isGuarded, weights, isDelay } =
    faults;
  const builder = new FaultListBuilder();
  for (const fault of listed) {
    for (let faultCase = caseStart[fault]; faultCase < caseStart[fault + 1] && hasCases(fault); faultCase++) {
      for (let at = conditionStart[faultCase]; at < conditionStart[faultCase + 1]; at++)
        builder.require(conditions[at] >> 1, conditions[at] & 1, conditionFrames?.[at]);
      for (let at = forceStart[faultCase]; at < forceStart[faultCase + 1]; at++)
        builder.force(forces[at] >> 1, forces[at] & 1);
      builder.endCase(isGuarded[faultCase] === 1);
    }
    builder.endFault();
  }
  return {
    ...builder.finish(),
    ...(weights && { weights: Float64Array.from(listed, (fault) => weights[fault]) }),
    ...(isDelay && { isDelay: Uint8Array.from(listed, (fault) => isDelay[fault]) }),
  };
}

/** The same faults with the same numbers, but only those that are kept have cases. */
export function onlyFaults(faults: FaultList, keeps: (fault: number) => boolean): FaultList {
  return pickFaults(faults, allFaults(faults), keeps);
}
