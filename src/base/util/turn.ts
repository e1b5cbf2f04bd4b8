/** Well below what a person notices, and far above what a turn costs. */
const TURN_MS = 50;

let nextDue = 0;

/** Lets timers, signals and messages be handled in the middle of a long computation. */
export function nextTurn(): Promise<void> {
  return new Promise((resolve) =>
    setImmediate(() => {
      nextDue = now() + TURN_MS;
      resolve();
    }),
  );
}

/**
 * Whether a loop should wait for `nextTurn`. A count of steps cannot tell, since one step may take a million times as
 * long as another. The answer differs from run to run, so no result may depend on it.
 */
export function isTurnDue(): boolean {
  return now() >= nextDue;
}

/** Milliseconds on a clock that is never set back. The global `performance` would load a part of Node. */
export function now(): number {
  return process.uptime() * 1000;
}
