/**
 * A formula in conjunctive normal form. Variables count from 0; a literal is `variable * 2`, plus 1 if negated.
 * Clause `k` runs from `literals[clauseStart[k]]` up to `literals[clauseStart[k + 1]]`.
 */
export interface Cnf {
  readonly variableCount: number;
  readonly clauseStart: Int32Array;
  readonly literals: Int32Array;
}

export type Answer =
  /** `model` has a 0 or a 1 for each variable. */
  | { readonly status: 'satisfiable'; readonly model: Uint8Array }
  /** `lemmas` is a DRAT proof without its last, empty clause: DIMACS literals, with a 0 after each clause. */
  | { readonly status: 'unsatisfiable'; readonly lemmas?: Int32Array }
  | { readonly status: 'unknown'; readonly limit: 'budget' | 'memory' | 'stopped' };

export interface Limits {
  /** Work, not time, so that runs repeat exactly. */
  readonly conflicts: number;
  /** Polled during a long search, where the back end allows it. */
  readonly shouldStop?: () => boolean;
}

/** Solves one formula at a time and keeps nothing from one to the next. Back ends load on first use. */
export interface Solver {
  solve(cnf: Cnf, limits: Limits): Promise<Answer>;
}
