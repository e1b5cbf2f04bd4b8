// CaDiCaL and MiniSat cannot pause by the clock without changing their search, and the main thread hears no signal
// while they run. So a solve that lasts is given up there and begun again on a thread, with the same answer.
import { createRequire } from 'node:module';
import type { Worker } from 'node:worker_threads';
import { builtFile } from '../../base/util/built-file.js';
import { mostThreads } from '../../base/util/machine.js';
import { now } from '../../base/util/turn.js';
import { CadicalSolver } from './cadical.js';
import { MinisatSolver } from './minisat.js';
import type { Answer, Cnf, Limits, Solver } from './solver.js';

const PATIENCE_MS = 500;
/** Loading and preprocessing a larger formula takes longer than that, and nothing polls meanwhile. */
const MOST_LITERALS = 500_000;
const POLL_MS = 50;
/** The thread, and with it the solver's heap, is kept this long for another solve. */
const IDLE_MS = 2000;
const STOPPED: Answer = { status: 'unknown', limit: 'stopped' };

export const OUTSIDE_SOLVERS = { cadical: CadicalSolver, minisat: MinisatSolver };

/** What thread.ts answers. */
export interface Request {
  readonly name: keyof typeof OUTSIDE_SOLVERS;
  readonly cnf: Cnf;
  readonly conflicts: number;
}

let idle: { readonly worker: Worker; readonly expiry: NodeJS.Timeout } | undefined;

export class OffloadedSolver implements Solver {
  private readonly local: Solver;

  constructor(
    private readonly name: Request['name'],
    private readonly patienceMs = PATIENCE_MS,
  ) {
    this.local = new OUTSIDE_SOLVERS[name]();
  }

  async solve(cnf: Cnf, limits: Limits): Promise<Answer> {
    const { conflicts, shouldStop } = limits;
    if (!threads().isMainThread || !shouldStop || mostThreads() === 1) return this.local.solve(cnf, limits);
    if (!idle && cnf.literals.length <= MOST_LITERALS) {
      const deadline = now() + this.patienceMs;
      const answer = await this.local.solve(cnf, { conflicts, shouldStop: () => shouldStop() || now() >= deadline });
      if (answer.status !== 'unknown' || answer.limit !== 'stopped') return answer;
    }
    if (shouldStop()) return STOPPED;
    // A view would take its kernel's whole memory along.
    const copy = { ...cnf, clauseStart: cnf.clauseStart.slice(), literals: cnf.literals.slice() };
    // If the thread cannot start or dies, the solve is done here, where a defect shows as an error.
    return solveOnThread({ name: this.name, cnf: copy, conflicts }, shouldStop).catch(() =>
      this.local.solve(cnf, limits),
    );
  }
}

async function solveOnThread(request: Request, shouldStop: () => boolean): Promise<Answer> {
  const worker = takeThread();
  let poll: NodeJS.Timeout | undefined;
  let answer = STOPPED;
  try {
    answer = await new Promise<Answer>((resolve, reject) => {
      poll = setInterval(() => shouldStop() && resolve(STOPPED), POLL_MS);
      worker.once('message', resolve).once('exit', reject).postMessage(request);
    });
    return answer;
  } finally {
    clearInterval(poll);
    worker.removeAllListeners('exit');
    if (answer === STOPPED || idle) void worker.terminate();
    else keepThread(worker);
  }
}

function takeThread(): Worker {
  // An error is followed by the exit, which is what counts.
  const worker =
    idle?.worker ?? new (threads().Worker)(builtFile('solver.cjs'), { execArgv: [] }).on('error', () => {});
  clearTimeout(idle?.expiry);
  idle = undefined;
  return worker;
}

function keepThread(worker: Worker): void {
  worker.unref();
  idle = { worker, expiry: setTimeout(() => void takeThread().terminate(), IDLE_MS).unref() };
}

/** Loading this takes milliseconds, and most runs need no outside solver. */
function threads(): typeof import('node:worker_threads') {
  return createRequire(import.meta.url)('node:worker_threads');
}
