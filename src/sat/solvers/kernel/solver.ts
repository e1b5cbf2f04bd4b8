// The built-in solver on a whole formula: plain CDCL with no preprocessing, so that loading costs almost nothing.
// Variable 0 is the constant, so the formula's variables move up by one.

import { List, list } from '../../../base/util/kernel/list';
import { Outcome } from '../outcome';
import { bump, luby, nextDecision, release, resetActivity, setUpActivity } from './activity';
import { analyze, involved, learn, learned, setUpSolver } from './analyze';
import { formulaLiterals, formulaStarts } from './formula';
import { backtrack, propagate, reset } from './propagate';
import { canBeResident, indexFormula } from './resident';
import { decide, NO_CLAUSE, value } from './trail';
import { addLiteral, endClause, markResident, reduceLearned } from './watch';

export { work } from '../../../base/util/kernel/work';

declare const capacity: i32;

const RESTART_UNIT = 64;
const FIRST_REDUCE = 2000;
const REDUCE_GROWTH = 300;
/** Learned clauses that span no more levels than this are kept for good. */
const KEPT_GLUE = 3;

const modelBits = list();
/** Every learned clause in DIMACS literals, each ended by 0. Each follows by unit propagation from those before. */
const lemmaLog = list();
let isLogging = false;
let variableCount = 0;
let conflicts = 0;
let restarts = 0;
let nextRestart = 0;
let reduceInterval = 0;
let nextReduce = 0;

setUpSolver(capacity);
setUpActivity(capacity);

/** The host fills the lists that these two return, and then calls `load`. */
export function startsToFill(length: i32): List {
  formulaStarts.resize(length);
  return formulaStarts;
}

export function literalsToFill(length: i32): List {
  formulaLiterals.resize(length);
  return formulaLiterals;
}

export function load(count: i32, logsLemmas: bool): void {
  isLogging = logsLemmas;
  lemmaLog.clear();
  variableCount = count + 1;
  reset(1);
  resetActivity(variableCount);
  for (let at = 0; at < formulaLiterals.length; at++) formulaLiterals[at] += 2;
  indexFormula(variableCount);
  markResident();
  for (let clause = 0; clause + 1 < formulaStarts.length; clause++) {
    if (canBeResident(formulaStarts[clause + 1] - formulaStarts[clause])) continue;
    for (let at = formulaStarts[clause]; at < formulaStarts[clause + 1]; at++) addLiteral(formulaLiterals[at]);
    endClause();
  }
  conflicts = 0;
  restarts = 0;
  nextRestart = RESTART_UNIT;
  reduceInterval = FIRST_REDUCE;
  nextReduce = FIRST_REDUCE;
}

/** Searches until more than `conflictLimit` conflicts have been met since `load`. It can be called again to go on. */
export function search(conflictLimit: i32): Outcome {
  while (conflicts <= conflictLimit) {
    const conflict = propagate();
    if (conflict !== NO_CLAUSE) {
      const jumpLevel = analyze(conflict);
      if (jumpLevel < 0) return Outcome.Impossible;
      conflicts++;
      if (isLogging) logLemma();
      bump(involved);
      release(jumpLevel);
      learn(jumpLevel);
    } else if (conflicts >= nextRestart) restart();
    else if (!decideMostActive()) return Outcome.Found;
  }
  return Outcome.GaveUp;
}

export function model(): List {
  modelBits.clear();
  for (let variable = 1; variable < variableCount; variable++) modelBits.push(<i32>(value[variable * 2] > 0));
  return modelBits;
}

export function lemmas(): List {
  return lemmaLog;
}

function logLemma(): void {
  for (let index = 0; index < learned.length; index++) {
    lemmaLog.push(learned[index] & 1 ? -(learned[index] >> 1) : learned[index] >> 1);
  }
  lemmaLog.push(0);
}

function decideMostActive(): bool {
  const literal = nextDecision();
  if (literal >= 0) decide(literal);
  return literal >= 0;
}

function restart(): void {
  nextRestart = conflicts + RESTART_UNIT * luby(++restarts);
  release(0);
  backtrack(0);
  if (conflicts < nextReduce) return;
  reduceLearned(KEPT_GLUE);
  reduceInterval += REDUCE_GROWTH;
  nextReduce = conflicts + reduceInterval;
}
