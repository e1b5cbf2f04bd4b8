// For n-detection, when dynamic compaction keeps giving a pattern that the set has already: finds a test that it lacks, or
// proves that there is none.

import { IntList } from '../../base/util/arrays.js';
import type { Problem } from '../../faults/lists/fault-list.js';
import { Verdict } from '../../faults/verdict.js';
import type { Cnf } from '../../sat/solvers/solver.js';
import type { PrimarySolver } from '../search/primary-solver.js';
import { limitVerdict } from '../search/solvers.js';

export class DistinctTests {
  /** By fault: its tests that are known to be in the set. */
  private readonly excluded = new Map<number, Uint8Array[]>();

  constructor(
    private readonly problem: Problem,
    private readonly primarySolver: PrimarySolver,
    private readonly isCounted: (test: Uint8Array, fault: number) => boolean,
  ) {}

  /** A full vector, or else `AllTestsFound` or the reason for giving up. */
  async find(fault: number): Promise<Uint8Array | Verdict> {
    const { circuit, faults } = this.problem;
    const { encoder } = this.primarySolver;
    const excluded = this.excluded.get(fault) ?? [];
    this.excluded.set(fault, excluded);
    let failure = Verdict.AllTestsFound;
    for (let faultCase = faults.caseStart[fault]; faultCase < faults.caseStart[fault + 1]; faultCase++) {
      const tests = encoder.encode(faultCase, 'detection');
      // An input outside the cone makes a test different too, so each gets a variable.
      let { variableCount } = tests;
      const inputLiterals = Int32Array.from({ length: circuit.inputCount }, (_, input) => {
        const literal = encoder.goodLiteral(input);
        return literal < 0 ? variableCount++ * 2 : literal;
      });
      for (;;) {
        const answer = await this.primarySolver.solveAfresh(
          excluding({ ...tests, variableCount }, inputLiterals, excluded),
        );
        if (answer.status === 'unknown') failure = limitVerdict(answer);
        if (answer.status !== 'satisfiable') break;
        const vector = Uint8Array.from(inputLiterals, (literal) => answer.model[literal >> 1]);
        if (!this.isCounted(vector, fault)) return vector;
        excluded.push(vector);
      }
    }
    return failure;
  }
}

function excluding(cnf: Cnf, inputLiterals: Int32Array, vectors: readonly Uint8Array[]): Cnf {
  const clauseStart = IntList.from(cnf.clauseStart);
  const literals = IntList.from(cnf.literals);
  for (const vector of vectors) {
    for (let input = 0; input < vector.length; input++) literals.push(inputLiterals[input] ^ vector[input]);
    clauseStart.push(literals.length);
  }
  return { variableCount: cnf.variableCount, clauseStart: clauseStart.view(), literals: literals.view() };
}
