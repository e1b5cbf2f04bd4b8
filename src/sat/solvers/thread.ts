// The entry point of the thread that offload.ts starts.
import { parentPort } from 'node:worker_threads';
import { OUTSIDE_SOLVERS, type Request } from './offload.js';

const solvers = { cadical: new OUTSIDE_SOLVERS.cadical(), minisat: new OUTSIDE_SOLVERS.minisat() };

parentPort?.on('message', async ({ name, cnf, conflicts }: Request) =>
  parentPort?.postMessage(await solvers[name].solve(cnf, { conflicts })),
);
