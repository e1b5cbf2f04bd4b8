import { IntList } from '../../base/util/arrays.js';
import { GateFlag } from '../../design/circuit/gate-flag.js';
import type { GateGraph } from '../../design/circuit/gate-graph.js';
import type { ScanView } from '../../design/circuit/scan-cut.js';
import { dimacsLiteral } from '../solvers/dimacs-literal.js';
import type { Cnf } from '../solvers/solver.js';
import type { Encoder } from './encoder.js';
import { Role } from './role.js';

/** A formula with the comment lines that say which net each variable stands for. */
export interface DescribedCnf extends Cnf {
  readonly comments: readonly string[];
}

/** A circuit with the user's name for each gate. */
export interface NamedCircuit {
  readonly circuit: GateGraph;
  netName(gate: number): string | undefined;
}

export function namedView({ circuit, design, gateNet }: ScanView): NamedCircuit {
  return { circuit, netName: (gate) => design.netNames[gateNet[gate]] };
}

/** A formula that is satisfiable if any of the cases has a test. Each has variables of its own, and one that chooses it. */
export function describeCases(named: NamedCircuit, encoder: Encoder, from: number, to: number): DescribedCnf {
  const [clauseStart, literals] = [new IntList(), new IntList()];
  const comments: string[][] = [];
  const choices: number[] = [];
  let variableCount = 0;
  clauseStart.push(0);
  for (let faultCase = from; faultCase < to; faultCase++) {
    const cnf = encoder.encode(faultCase, 'detection');
    const offset = variableCount * 2;
    variableCount += cnf.variableCount;
    const choice = to - from > 1 ? variableCount++ * 2 : undefined;
    for (let clause = 0; clause + 1 < cnf.clauseStart.length; clause++) {
      for (let at = cnf.clauseStart[clause]; at < cnf.clauseStart[clause + 1]; at++)
        literals.push(cnf.literals[at] + offset);
      if (choice !== undefined) literals.push(choice ^ 1);
      clauseStart.push(literals.length);
    }
    if (choice !== undefined) {
      choices.push(choice);
      comments.push([`c case ${dimacsLiteral(choice)} ${choices.length}`]);
    }
    comments.push(describeVariables(named, encoder, cnf.variableCount, offset));
  }
  if (to - from !== 1) {
    for (const choice of choices) literals.push(choice);
    clauseStart.push(literals.length);
  }
  return { variableCount, clauseStart: clauseStart.view(), literals: literals.view(), comments: comments.flat() };
}

export function* formatDimacs(cnf: DescribedCnf, title: string): Generator<string> {
  const { variableCount, clauseStart, literals, comments } = cnf;
  yield `c ${title}\n`;
  yield 'c A model is a test. "c good L NET" and "c faulty L NET": literal L is true when NET is 1 in that circuit.\n';
  yield 'c "c input" is the same for an input. "c path L NET": the difference passes through NET on to an output.\n';
  for (const comment of comments) yield `${comment}\n`;
  yield `p cnf ${variableCount} ${clauseStart.length - 1}\n`;
  for (let clause = 0; clause + 1 < clauseStart.length; clause++) {
    let line = '';
    for (let at = clauseStart[clause]; at < clauseStart[clause + 1]; at++) line += `${dimacsLiteral(literals[at])} `;
    yield `${line}0\n`;
  }
}

function describeVariables(
  { circuit, netName }: NamedCircuit,
  encoder: Encoder,
  variableCount: number,
  offset: number,
): string[] {
  const lines: string[] = [];
  function describe(word: string, literal: number, gate: number): void {
    if (literal >= 0 && netName(gate) !== undefined)
      lines.push(`c ${word} ${dimacsLiteral(literal + offset)} ${netName(gate)}`);
  }
  for (let gate = 0; gate < circuit.gateCount; gate++) {
    if (circuit.kind[gate] & GateFlag.Output) continue;
    describe(gate < circuit.inputCount ? 'input' : 'good', encoder.goodLiteral(gate), gate);
  }
  for (let variable = 0; variable < variableCount; variable++) {
    const linked = encoder.gateInRole(variable, Role.Link);
    const changed = encoder.gateInRole(variable, Role.Faulty);
    if (linked >= 0) describe('path', variable * 2, linked);
    if (changed >= 0) describe('faulty', encoder.faultyLiteral(changed), changed);
  }
  return lines;
}
