// The entry point of a worker thread: steps of the generation, jobs of the second stage's pool, or the lower bound.
// A rejection here ends the thread, and the caller has its faults tried again.
import { type MessagePort, parentPort, workerData } from 'node:worker_threads';
import type { BoundRound, BoundTask } from '../compact/bound/rounds.js';
import { Coverage } from '../compact/coverage.js';
import { Generator } from '../generate/generator.js';
import { simulatorFor } from '../generate/task.js';
import type { Job } from '../hard/job.js';
import { CubeBuilder } from '../search/cube-builder.js';
import type { Assignment, Post } from './spawn.js';
import { Counter, Mailbox, type Report, simulateBlocks, takeSteps } from './steps.js';
import type { Order } from './workers.js';

function serveGeneration(port: MessagePort, { task, counters, peers }: Assignment): void {
  const { problem, settings } = task;
  const simulator = simulatorFor(problem, task.hasUnknowns);
  const shouldStop = (): boolean => Atomics.load(counters, Counter.Stop) === 1;
  const generator = new Generator(task, {
    cubeBuilder: new CubeBuilder(problem),
    simulator,
    shouldStop,
  });
  const mailbox = new Mailbox();
  const steps = takeSteps({
    ...{ generator, mailbox, shouldStop },
    claim: () => Atomics.add(counters, Counter.Step, 1),
    publish(report): void {
      for (const line of [port, ...peers]) line.postMessage(report);
    },
    onHeard: () => mailbox.batches.fill(undefined, 0, generator.ledger.heard),
  });
  for (const peer of peers) peer.on('message', (report: Report) => mailbox.deliver(report));
  port.on('message', async (order: Order) => {
    if ('batch' in order) return mailbox.deliver(order);
    await steps;
    const coverage = new Coverage(simulator, problem.faults.faultCount, settings.detect);
    await simulateBlocks(coverage, order.patterns, order.lanes, counters, (block, rows) =>
      port.postMessage(
        { block, rows },
        rows.map(({ buffer }) => buffer as ArrayBuffer),
      ),
    );
  });
}

async function serveJobs(port: MessagePort, { problem, settings, cancelFlag }: Post): Promise<void> {
  const { HardFaultSolver } = await import('../hard/solver.js');
  const hardSolver = new HardFaultSolver(problem, settings, () => Atomics.load(cancelFlag, 0) === 1);
  port.on('message', async (job: Job) => port.postMessage(await hardSolver.run(job)));
}

async function serveBound(port: MessagePort, task: BoundTask): Promise<void> {
  const search = new (await import('../compact/bound/rounds.js')).BoundSearch(task);
  port.on('message', async (round: BoundRound) => port.postMessage(await search.run(round)));
}

if (parentPort) {
  const data = workerData as Assignment | Post | { bound: BoundTask };
  if ('task' in data) serveGeneration(parentPort, data);
  else if ('bound' in data) void serveBound(parentPort, data.bound);
  else void serveJobs(parentPort, data);
}
