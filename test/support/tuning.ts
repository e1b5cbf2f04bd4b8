import { TUNING } from '../../src/base/tuning.js';

/** Starts worker threads on circuits that are too small to be worth them. */
export const EAGER_THREADS = { ...TUNING, soloWork: 1, leastSharedWork: 1 };
