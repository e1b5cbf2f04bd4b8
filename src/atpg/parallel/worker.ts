// The entry point of a worker thread: one share of the generation, or jobs of the second stage's pool.
// A rejection here ends the thread, and the caller has its faults tried again.
import { type MessagePort, parentPort, workerData } from 'node:worker_threads';
import { Generator } from '../generate/generator.js';
import { simulatorFor } from '../generate/task.js';
import type { Job } from '../hard/job.js';
import { CubeBuilder } from '../search/cube-builder.js';
import { Mailbox, type Report, runWorker } from './lockstep.js';
import type { Assignment, Post } from './spawn.js';
import type { Handover } from './workers.js';

function serveGeneration(port: MessagePort, { task, worker, workerCount, stopFlag }: Assignment): void {
  const simulator = simulatorFor(task.problem, task.settings.fill === 'x');
  const shouldStop = (): boolean => Atomics.load(stopFlag, 0) === 1;
  const generator = new Generator(task, { cubeBuilder: new CubeBuilder(task.problem), simulator, shouldStop }, worker);
  const mailbox = new Mailbox(workerCount);
  port.on('message', (message: Handover | Report) => {
    if ('batch' in message) return mailbox.deliver(message);
    for (const batch of message.earlier) generator.hear(batch);
    void runWorker(generator, worker, mailbox, (report) => port.postMessage(report));
  });
}

async function serveJobs(port: MessagePort, { problem, settings, cancelFlag }: Post): Promise<void> {
  const { HardFaultSolver } = await import('../hard/solver.js');
  const hardSolver = new HardFaultSolver(problem, settings, () => Atomics.load(cancelFlag, 0) === 1);
  port.on('message', async (job: Job) => port.postMessage(await hardSolver.run(job)));
}

if (parentPort) {
  const data = workerData as Assignment | Post;
  if ('task' in data) serveGeneration(parentPort, data);
  else void serveJobs(parentPort, data);
}
