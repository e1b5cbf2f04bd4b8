import { ternaryValue } from '../../design/circuit/evaluate.js';
import { Bit, siteDriver } from '../../design/circuit/gate-graph.js';
import { type CaseCone, driversOf } from '../../sat/cnf/case-cone.js';

export interface EffectPath {
  /** From a forced site to an output gate. */
  readonly sites: readonly number[];
  good(site: number): Bit;
  faulty(site: number): Bit;
}

/** A shortest path on which a test makes every site surely differ. */
export function traceEffect(cone: CaseCone, test: Uint8Array): EffectPath {
  const { circuit } = cone;
  const goodValues = new Uint8Array(circuit.gateCount);
  const faultyValues = new Map<number, Bit>(cone.forced);
  const good = (site: number): Bit => goodValues[siteDriver(circuit, site)];
  const faulty = (site: number): Bit => faultyValues.get(site) ?? good(site);
  goodValues.set(test);
  for (let gate = circuit.inputCount; gate < circuit.gateCount; gate++) {
    goodValues[gate] = ternaryValue(circuit.kind[gate], driversOf(circuit, gate).map(good));
  }
  for (const site of cone.sites) {
    if (!cone.forced.has(site)) faultyValues.set(site, ternaryValue(circuit.kind[site], cone.inputs(site).map(faulty)));
  }

  const differs = (site: number): boolean => good(site) !== Bit.Unknown && faulty(site) === (good(site) ^ 1);
  const cameFrom = new Map<number, number | undefined>(
    [...cone.forced.keys()].filter(differs).map((site) => [site, undefined]),
  );
  for (const site of cameFrom.keys()) {
    if (cone.isObserved(site)) {
      const sites: number[] = [];
      for (let back: number | undefined = site; back !== undefined; back = cameFrom.get(back)) sites.push(back);
      return { sites: sites.reverse(), good, faulty };
    }
    for (const next of cone.successors(site)) if (differs(next) && !cameFrom.has(next)) cameFrom.set(next, site);
  }
  throw new Error('a test has no path to an output');
}
