// Shrinks a case with no test to the conditions and gates that cause this. A gate that is left out may give any
// value, and may pass on any difference at its inputs, so the verdict holds whatever such gates compute.
import { GateFlag, siteDriver } from '../../design/circuit/gate-graph.js';
import type { Answer, Cnf } from '../solvers/solver.js';
import { type CaseCone, driversOf, isOutputGate } from './case-cone.js';
import { constantLiteral, Formula, having } from './formula.js';

export interface Core {
  /** Each is `gate * 2 + value`. */
  readonly conditions: readonly number[];
  /** In topological order. */
  readonly gates: readonly number[];
  readonly isMinimal: boolean;
}

export interface CoreSearch {
  solve(cnf: Cnf): Promise<Answer>;
  shouldStop(): boolean;
}

/** The case must be proven to have no test. */
export async function findCore(cone: CaseCone, search: CoreSearch): Promise<Core> {
  const gates = new Set(gatesByDistance(cone));
  const conditions = new Set(cone.conditions);
  let isMinimal = true;

  /** Drops a block at once if it can, and otherwise halves it. Later members go first. */
  async function thin(members: Set<number>): Promise<void> {
    const blocks = members.size > 0 ? [[...members]] : [];
    for (let block = blocks.pop(); block && !search.shouldStop(); block = blocks.pop()) {
      for (const member of block) members.delete(member);
      const { status } = await search.solve(encodePart(cone, gates, conditions));
      if (status === 'unsatisfiable') continue;
      for (const member of block) members.add(member);
      if (block.length > 1) blocks.push(block.slice(0, block.length >> 1), block.slice(block.length >> 1));
      else if (status === 'unknown') isMinimal = false;
    }
  }
  await thin(gates);
  await thin(conditions);
  return {
    conditions: cone.conditions.filter((condition) => conditions.has(condition)),
    gates: [...Int32Array.from(gates).sort()],
    isMinimal: isMinimal && !search.shouldStop(),
  };
}

/** Every gate that can matter, nearest to the case first. */
function gatesByDistance(cone: CaseCone): number[] {
  const { circuit } = cone;
  const found = new Set([...cone.forced.keys(), ...cone.conditions.map((condition) => condition >> 1)]);
  for (const site of found) {
    const before = site < circuit.gateCount ? driversOf(circuit, site) : [siteDriver(circuit, site)];
    for (const next of cone.has(site) ? [...cone.successors(site), ...before] : before) found.add(next);
  }
  return [...found].filter(
    (site) => site >= circuit.inputCount && site < circuit.gateCount && !isOutputGate(circuit, site),
  );
}

function encodePart(cone: CaseCone, gates: ReadonlySet<number>, conditions: ReadonlySet<number>): Cnf {
  const { circuit } = cone;
  const formula = new Formula();
  const goodLiterals = new Map<number, number>();
  function good(gate: number): number {
    const literal = goodLiterals.get(gate) ?? formula.variable();
    goodLiterals.set(gate, literal);
    return literal;
  }
  for (const gate of Int32Array.from(gates).sort()) {
    goodLiterals.set(gate, formula.gate(circuit.kind[gate], driversOf(circuit, gate).map(good)));
  }
  for (const condition of conditions) formula.clause([having(good(condition >> 1), condition & 1)]);

  // Where no kept gate lies ahead, a difference can run on freely, so only its path's existence counts.
  const isBeforeKept = new Set<number>();
  const links = new Map<number, number>();
  for (const site of [...cone.sites].reverse()) {
    const successors = cone.successors(site);
    const isEncoded = gates.has(site) || cone.forced.has(site) || successors.some((next) => isBeforeKept.has(next));
    if (isEncoded) isBeforeKept.add(site);
    const onward = cone.isObserved(site) ? [constantLiteral(1)] : successors.flatMap((next) => links.get(next) ?? []);
    if (!isEncoded) {
      if (onward.length > 0) links.set(site, constantLiteral(1));
      continue;
    }
    const link = formula.variable();
    links.set(site, link);
    formula.clause([link ^ 1, ...onward]);
  }

  const changed = new Map<number, { faulty: number; differs: number }>();
  for (const site of [...isBeforeKept].reverse()) {
    const forced = cone.forced.get(site);
    const inputs = cone.inputs(site);
    const read = (input: number): number => changed.get(input)?.faulty ?? good(input);
    let faulty: number;
    if (forced !== undefined) faulty = constantLiteral(forced);
    else faulty = gates.has(site) ? formula.gate(circuit.kind[site], inputs.map(read)) : formula.variable();
    const differs = formula.gate(GateFlag.Parity, [good(siteDriver(circuit, site)), faulty]);
    changed.set(site, { faulty, differs });
    formula.clause([(links.get(site) ?? constantLiteral(0)) ^ 1, differs]);
    if (forced === undefined)
      formula.clause([differs ^ 1, ...inputs.flatMap((input) => changed.get(input)?.differs ?? [])]);
  }
  formula.clause([...cone.forced.keys()].flatMap((site) => links.get(site) ?? []));
  return formula.finish();
}
