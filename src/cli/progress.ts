import type { Progress, RunOptions } from '../index.js';
import { catchSignals, interruption } from './interrupt.js';
import { terminal } from './print.js';

const STAGE_LABELS: Readonly<Record<Progress['stage'], string>> = {
  prepare: 'preparing',
  generate: 'generating',
  compact: 'compacting',
  simulate: 'simulating',
  prove: 'proving',
};
const BAR_WIDTH = 24;
const REDRAW_MS = 100;
const DEFAULT_COLUMNS = 80;
const ERASE_TO_END = '\x1b[K';

interface Terminal {
  readonly columns?: number;
  write(text: string): unknown;
}

/** One line that is redrawn in place. A run that ends before the first redraw shows nothing. */
class ProgressBar {
  private nextDraw = Date.now() + REDRAW_MS;
  private isShown = false;

  constructor(private readonly terminal: Terminal) {}

  update({ stage, done, total, patterns }: Progress): void {
    const now = Date.now();
    if (now < this.nextDraw) return;
    this.nextDraw = now + REDRAW_MS;
    const fraction = total > 0 ? Math.min(1, done / total) : 0;
    const bar = '#'.repeat(Math.floor(fraction * BAR_WIDTH)).padEnd(BAR_WIDTH, '-');
    const percent = String(Math.floor(fraction * 100)).padStart(3);
    const line = `${STAGE_LABELS[stage]} [${bar}] ${percent}%${patterns > 0 ? `  ${patterns} patterns` : ''}  ${process.uptime().toFixed(1)} s`;
    // A line that wraps could not be drawn over.
    this.terminal.write(`\r${line.slice(0, (this.terminal.columns || DEFAULT_COLUMNS) - 1)}${ERASE_TO_END}`);
    this.isShown = true;
  }

  clear(): void {
    if (this.isShown) this.terminal.write(`\r${ERASE_TO_END}`);
    this.isShown = false;
  }
}

/** Runs a job that Ctrl-C can stop, with a progress bar unless the run is quiet or has no terminal. */
export async function supervise<Result>(
  quiet: boolean | undefined,
  job: (control: Pick<RunOptions, 'signal' | 'onProgress'>) => Promise<Result>,
): Promise<Result> {
  const screen = quiet ? undefined : terminal();
  const bar = screen && new ProgressBar(screen);
  // Before its first turn the job has only prepared, which may take long and leaves nothing to save.
  setImmediate(catchSignals);
  function onProgress(progress: Progress): void {
    if (progress.stage !== 'prepare') catchSignals();
    bar?.update(progress);
  }
  try {
    return await job({ signal: interruption(), onProgress: bar && onProgress });
  } finally {
    catchSignals();
    bar?.clear();
  }
}
