// MiniSat, from the Emscripten build inside `logic-solver`. That build has a fixed 64 MB heap, prints when it runs
// out, and exports neither a conflict limit nor a way to free a solver. So each solve gets an instance of its own,
// made from the package's source with a silent console and a hook on restarts.
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { compileFunction } from 'node:vm';
import { dimacsLiteral } from './dimacs-literal.js';
import type { Answer, Cnf, Limits, Solver } from './solver.js';

/** The search calls out only for `pow`. These edits route that call through an import that is otherwise unused. */
const POWER_HOOK = [
  ['var S=global.Math.pow;', 'var S=env._llvm_pow_f64;'],
  ['var _llvm_pow_f64=Math_pow;', 'var _llvm_pow_f64=hookedPower;'],
];
/** Each restart interval lasts `RESTART_UNIT` conflicts times a power of this. Other calls have a base of at most 1. */
const RESTART_BASE = 2;
const RESTART_UNIT = 100;
const OUT_OF_MEMORY = 'Cannot enlarge memory';
const TRUE_IN_SOLUTION = 0;

interface Instance {
  readonly HEAP8: Int8Array;
  readonly HEAP32: Int32Array;
  _malloc(bytes: number): number;
  _createTheSolver(): void;
  _ensureVar(variable: number): void;
  /** Takes the address of a clause that ends in 0. Returns 0 once the formula is known to be unsatisfiable. */
  _addClause(address: number): number;
  _solve(): number;
  _getSolution(): number;
}

type Power = (base: number, exponent: number) => number;
type InstanceMaker = (console: { log(...parts: unknown[]): void }, power: Power) => Instance;

/** Thrown through the solver's frames to end its search. */
class LimitReached {
  constructor(readonly limit: 'budget' | 'stopped') {}
}

let instanceMaker: InstanceMaker | undefined;

/** Checks its limits at restarts only, so it may finish the interval in which the budget runs out. */
export class MinisatSolver implements Solver {
  async solve(cnf: Cnf, limits: Limits): Promise<Answer> {
    instanceMaker ??= loadInstanceMaker();
    let printed = '';
    function log(...parts: unknown[]): void {
      printed += parts.join(' ');
    }
    try {
      return solveOn(instanceMaker({ log }, limitingPower(limits)), cnf);
    } catch (error) {
      if (error instanceof LimitReached) return { status: 'unknown', limit: error.limit };
      if (printed.includes(OUT_OF_MEMORY)) return { status: 'unknown', limit: 'memory' };
      throw error instanceof Error ? error : new Error(`MiniSat failed: ${error}`);
    }
  }
}

function loadInstanceMaker(): InstanceMaker {
  const filename = createRequire(import.meta.url).resolve('logic-solver/minisat.js');
  let source = readFileSync(filename, 'utf8');
  for (const [original, hooked] of POWER_HOOK) {
    if (!source.includes(original)) throw new Error(`${filename} is not the MiniSat build of logic-solver 2.0.1`);
    source = source.replace(original, hooked);
  }
  const body = `${source}\nreturn C_MINISAT();`;
  return compileFunction(body, ['console', 'hookedPower', 'module'], { filename }) as InstanceMaker;
}

function limitingPower(limits: Limits): Power {
  let conflicts = 0;
  return (base, exponent) => {
    if (base !== RESTART_BASE) return base ** exponent;
    if (conflicts > 0 && conflicts >= limits.conflicts) throw new LimitReached('budget');
    if (limits.shouldStop?.()) throw new LimitReached('stopped');
    conflicts += RESTART_UNIT * base ** exponent;
    return base ** exponent;
  };
}

function solveOn(instance: Instance, { variableCount, clauseStart, literals }: Cnf): Answer {
  instance._createTheSolver();
  instance._ensureVar(variableCount);
  let longest = 0;
  for (let clause = 0; clause + 1 < clauseStart.length; clause++) {
    longest = Math.max(longest, clauseStart[clause + 1] - clauseStart[clause]);
  }
  const buffer = instance._malloc((longest + 1) * 4);
  for (let clause = 0; clause + 1 < clauseStart.length; clause++) {
    let word = buffer >> 2;
    for (let at = clauseStart[clause]; at < clauseStart[clause + 1]; at++) {
      instance.HEAP32[word++] = dimacsLiteral(literals[at]);
    }
    instance.HEAP32[word] = 0;
    if (!instance._addClause(buffer)) return { status: 'unsatisfiable' };
  }
  if (!instance._solve()) return { status: 'unsatisfiable' };
  const address = instance._getSolution();
  const solution = instance.HEAP8.subarray(address, address + variableCount);
  return { status: 'satisfiable', model: Uint8Array.from(solution, (value) => (value === TRUE_IN_SOLUTION ? 1 : 0)) };
}
