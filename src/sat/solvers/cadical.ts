// CaDiCaL through its C interface. The package's own wrapper wants an array for each clause, and its finalizer
// would later call into a module that has run out of memory.
import { nextTurn } from '../../base/util/turn.js';
import { dimacsLiteral } from './dimacs-literal.js';
import type { Answer, Cnf, Limits, Solver } from './solver.js';

const SATISFIABLE = 10;
const UNSATISFIABLE = 20;
/** A search pauses after this many conflicts, keeping what it has learned, so that the thread can hear a stop. */
const SLICE = 20_000;

type CadicalModule = Awaited<ReturnType<typeof import('cadical-wasm').createModule>>;

export class CadicalSolver implements Solver {
  private library: Promise<Library> | undefined;

  async solve(cnf: Cnf, limits: Limits): Promise<Answer> {
    this.library ??= Library.load();
    const library = await this.library;
    // A solve that was started at the same time may have used it up.
    if (library.isBroken) return this.solve(cnf, limits);
    try {
      return await library.solve(cnf, limits);
    } catch (error) {
      library.isBroken = true;
      this.library = undefined;
      if (library.ranOutOfMemory()) return { status: 'unknown', limit: 'memory' };
      throw error;
    }
  }
}

/** One instance of the WebAssembly module, with its own heap. It cannot be used after an exception. */
class Library {
  isBroken = false;
  private shouldStop: Limits['shouldStop'];
  private wasStopped = false;
  private readonly stopCallback: number;

  static async load(): Promise<Library> {
    const { createModule } = await import('cadical-wasm');
    const messages: string[] = [];
    const record = (message: string): void => void messages.push(message);
    return new Library(await createModule({ print: record, printErr: record }), messages);
  }

  private constructor(
    private readonly module: CadicalModule,
    private readonly messages: string[],
  ) {
    this.stopCallback = module.addFunction(() => {
      this.wasStopped ||= this.shouldStop?.() === true;
      return Number(this.wasStopped);
    }, 'ii');
  }

  /** A failed allocation aborts with no reason. CaDiCaL's own fatal errors print one first. */
  ranOutOfMemory(): boolean {
    return this.messages.length === 1 && this.messages[0] === 'Aborted(undefined)';
  }

  async solve(cnf: Cnf, limits: Limits): Promise<Answer> {
    const solver = this.bind('init')();
    this.bind('set_option', 'number', 'string', 'number')(solver, 'quiet', 1);
    this.addFormula(solver, cnf);
    if (limits.shouldStop) this.bind('set_terminate', 'number', 'number', 'number')(solver, 0, this.stopCallback);
    let answer: Answer;
    for (let left = limits.conflicts; ; left -= SLICE) {
      this.bind('limit', 'number', 'string', 'number')(solver, 'conflicts', Math.min(left, SLICE));
      this.shouldStop = limits.shouldStop;
      this.wasStopped = false;
      answer = this.answer(solver, this.bind('solve', 'number')(solver), cnf.variableCount);
      if (answer.status !== 'unknown' || this.wasStopped || left <= SLICE) break;
      await nextTurn();
    }
    this.bind('release', 'number')(solver);
    return answer;
  }

  private addFormula(solver: number, { variableCount, clauseStart, literals }: Cnf): void {
    const add = this.bind('add', 'number', 'number');
    if (variableCount > 0) this.bind('declare_more_variables', 'number', 'number')(solver, variableCount);
    for (let clause = 0; clause + 1 < clauseStart.length; clause++) {
      for (let at = clauseStart[clause]; at < clauseStart[clause + 1]; at++) add(solver, dimacsLiteral(literals[at]));
      add(solver, 0);
    }
  }

  private answer(solver: number, status: number, variableCount: number): Answer {
    if (status === UNSATISFIABLE) return { status: 'unsatisfiable' };
    if (status !== SATISFIABLE) return { status: 'unknown', limit: this.wasStopped ? 'stopped' : 'budget' };
    const value = this.bind('val', 'number', 'number');
    const model = new Uint8Array(variableCount);
    for (let variable = 0; variable < variableCount; variable++)
      model[variable] = value(solver, variable + 1) > 0 ? 1 : 0;
    return { status: 'satisfiable', model };
  }

  private bind(name: string, ...parameters: ('number' | 'string')[]): (...values: (number | string)[]) => number {
    return this.module.cwrap(`ccadical_${name}`, 'number', parameters);
  }
}
