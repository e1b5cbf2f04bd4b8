import type { Progress } from '../../base/util/progress.js';

/** How the steps of a ranking report, and are stopped. */
export interface Control {
  readonly onProgress?: (progress: Progress) => void;
  readonly signal?: AbortSignal;
}
