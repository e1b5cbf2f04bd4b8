// Equivalence classes of the faults that hold one site at a value.

import { bucketIndices, IntList } from '../../base/util/arrays.js';
import {
  controllingValue,
  faninCount,
  fanoutCount,
  GateFlag,
  type GateGraph,
  pinSite,
  siteDriver,
  siteGate,
} from '../../design/circuit/gate-graph.js';
import type { SiteNames } from './sites.js';

/** One `site * 2 + value` for each class: its member nearest to the outputs. */
export interface Collapsed {
  readonly forces: Int32Array;
  readonly classSize: Int32Array;
  readonly memberSites?: (index: number) => Int32Array;
}

/** The members are the stems and branches, or where the design has cells, its ports and pins. */
export function collapse(circuit: GateGraph, { cells }: SiteNames, throughGates: boolean): Collapsed {
  const { classOf, representatives } = stuckAtClasses(circuit, throughGates);
  if (!cells) {
    const classSize = new Int32Array(representatives.length);
    for (let force = 0; force < classOf.length; force++) if (classOf[force] >= 0) classSize[classOf[force]]++;
    return { forces: representatives, classSize };
  }
  const members = new Int32Array(cells.sites.length * 2).map((_, at) => cells.sites[at >> 1] * 2 + (at & 1));
  const keys = members.map((force) => classOfForce(circuit, classOf, force));
  const { start, items } = bucketIndices(keys, representatives.length);
  const filled = representatives.map((_, index) => index).filter((index) => start[index + 1] > start[index]);
  const membersOf = (index: number): Int32Array => items.slice(start[index], start[index + 1]).map((at) => members[at]);
  const position = (force: number): number =>
    siteGate(circuit, force >> 1) * 2 + Number(force >> 1 < circuit.gateCount);
  return {
    forces: filled.map((index) => membersOf(index).reduce((last, it) => (position(it) > position(last) ? it : last))),
    classSize: filled.map((index) => start[index + 1] - start[index]),
    memberSites: (fault) => membersOf(filled[fault]).map((force) => force >> 1),
  };
}

/** A pin that is its net's only sink has the net's class. */
export function classOfForce(circuit: GateGraph, classOf: Int32Array, force: number): number {
  return classOf[force] >= 0 ? classOf[force] : classOf[siteDriver(circuit, force >> 1) * 2 + (force & 1)];
}

export interface StuckAtClasses {
  /** By `site * 2 + value`; -1 where the site is no line of its own (the only sink of a net, or an output gate). */
  readonly classOf: Int32Array;
  readonly representatives: Int32Array;
}

/**
 * Equivalence through NOT and BUF, and with `throughGates` through AND, NAND, OR and NOR too.
 * Walks backwards, so a gate's own classes are known first.
 */
export function stuckAtClasses(circuit: GateGraph, throughGates = true): StuckAtClasses {
  const { gateCount, kind, faninStart, fanin } = circuit;
  const classOf = new Int32Array((gateCount + fanin.length) * 2).fill(-1);
  const representatives = new IntList();
  function open(force: number): void {
    classOf[force] = representatives.length;
    representatives.push(force);
  }
  for (let gate = gateCount - 1; gate >= 0; gate--) {
    const isLine = !(kind[gate] & GateFlag.Output);
    for (let value = 1; isLine && value >= 0; value--) if (classOf[gate * 2 + value] < 0) open(gate * 2 + value);
    const collapses = isLine && !(kind[gate] & GateFlag.Parity);
    const controlling = controllingValue(kind[gate]);
    const inversion = controlling ^ (kind[gate] & GateFlag.InvertOutput);
    const isUnary = faninCount(circuit, gate) === 1;
    for (let pin = faninStart[gate + 1] - 1; pin >= faninStart[gate]; pin--) {
      const isBranch = fanoutCount(circuit, fanin[pin]) > 1;
      const site = isBranch ? pinSite(circuit, pin) : fanin[pin];
      for (let value = 1; value >= 0; value--) {
        if (collapses && (isUnary || (throughGates && value === controlling))) {
          classOf[site * 2 + value] = classOf[gate * 2 + (value ^ inversion)];
        } else if (isBranch) open(site * 2 + value);
      }
    }
  }
  // Users read the list from the inputs on.
  const last = representatives.length - 1;
  return {
    classOf: classOf.map((index) => (index < 0 ? index : last - index)),
    representatives: representatives.toArray().reverse(),
  };
}
