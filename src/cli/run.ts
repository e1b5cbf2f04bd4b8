// What every command that fills an output folder does around its library call.
import { dirname, join, resolve } from 'node:path';
import { reportLayout } from '../api/report-layout.js';
import { InputError } from '../base/io/errors.js';
import { firstFew } from '../base/util/figures.js';
import type { LayoutDrawing } from '../design/layout/result.js';
import {
  checkOutput,
  defaultFolder,
  type FolderCommand,
  formatSummaryTable,
  holdsGeneratedTests,
  type LoadedCircuit,
  type PatternSet,
  type PlannedRun,
  type RunOptions,
  type RunResult,
  type Summary,
  writeResults,
} from '../index.js';
import { formatStats } from '../report/summary-text.js';
import type { PrintFlags, RunFlags } from './options.js';
import { note, printError, printResult, warn } from './print.js';
import { supervise } from './progress.js';

/** The folder that `-o` names, or else the command's own. Says so if that is not the usual one. */
export function outputFolder(
  flags: Pick<RunFlags, 'out' | 'quiet'>,
  design: string,
  command: FolderCommand,
  source?: string,
): string {
  if (flags.out !== undefined) {
    if (command !== 'compact' || resolve(source ?? '') !== resolve(flags.out, 'patterns.txt')) return flags.out;
    warn(`${source} is the given set and stays as it is, so the results go to ${join(flags.out, command)}`);
    return join(flags.out, command);
  }
  const [usual, folder] = [defaultFolder(design), defaultFolder(design, command, source)];
  if (folder !== usual) note(flags, `${usual} holds other results, so these go to ${folder}`);
  return folder;
}

/** Prints a summary, and after its table the files that hold the rest. */
export function printSummary<Figures extends object>(
  flags: PrintFlags,
  summary: Figures,
  format: (summary: Figures, seconds: number) => string,
  { written, folder }: { written: readonly string[]; folder: string },
): void {
  printResult(flags, summary, () => `${format(summary, process.uptime())}\nWrote ${written.join(', ')} to ${folder}\n`);
  const aside = written.map((name) => dirname(name)).find((inner) => inner !== '.');
  if (aside)
    warn(`the run was stopped, so what ${folder} held stays, and the unfinished result is in ${join(folder, aside)}`);
}

export function warnOfReplacedSummary(folder: string): void {
  if (holdsGeneratedTests(folder))
    warn(`summary.json and faults.csv in ${folder} now describe this run, not the test set there`);
}

export function warnOfAborts({ faults, reasons }: Pick<Summary, 'faults'> & Partial<Summary>): void {
  const aborted = faults.aborted - (reasons?.power ?? 0);
  if (aborted > 0) warn(`${aborted} aborted: faults.csv says why, and a larger --budget may settle them`);
}

/** Read before the run, so that a bad file does not cost its results. */
export async function layoutFromFlags(
  { layout, lef, write }: RunFlags,
  circuit: LoadedCircuit,
): Promise<LayoutDrawing | undefined> {
  if (layout === undefined && lef === undefined) return undefined;
  if (!write?.includes('html')) throw new InputError('--layout and --lef are for the report: add --write html');
  return reportLayout(circuit, { layout, lef });
}

/** Runs the job with progress and interruption, writes its files and prints its summary. */
export async function runAndReport<Result extends RunResult>(
  folder: string,
  flags: RunFlags,
  job: (control: Pick<RunOptions, 'signal' | 'onProgress'>) => Promise<Result>,
  { circuit, ...run }: PlannedRun & { readonly circuit: LoadedCircuit },
): Promise<Result> {
  const { write, testbench, sdf } = flags;
  const layout = await layoutFromFlags(flags, circuit);
  const output = { write, testbench, sdf, circuit, layout };
  checkOutput(folder, output, run);
  if (run.options.patterns) warnOfSkipped(run.options.patterns);
  if (run.options.patterns) warnOfCarryOver(run.options.patterns);
  const result = await supervise(flags.quiet, job);
  const { written, kept, removedProofs, warnings = [] } = await writeResults(result, folder, output);
  printSummary(flags, result.summary, formatSummaryTable, { written, folder });
  if (result.stats) printError(`\n${formatStats(result.stats)}`);
  if (kept.length > 0) note(flags, `left ${kept.join(kept.length > 2 ? ', ' : ' and ')} in ${folder} untouched`);
  if (removedProofs) warn(`removed ${removedProofs} proofs of an earlier run from ${join(folder, 'proofs')}`);
  for (const warning of warnings) warn(warning);
  warnOfNotEnumerated(result.summary);
  return result;
}

/** One warning for each reason. */
function warnOfSkipped({ file, skipped = [] }: PatternSet): void {
  const byReason = new Map<string, { place: string; count: number }>();
  for (const { line, file: included, reason } of skipped) {
    const earlier = byReason.get(reason) ?? { place: `${included ?? file}:${line}`, count: 0 };
    byReason.set(reason, { ...earlier, count: earlier.count + 1 });
  }
  for (const [reason, { place, count }] of byReason)
    warn(`${place}: left out this pattern${count > 1 ? ` and ${count - 1} more` : ''}: ${reason}`);
}

function warnOfCarryOver({ file, carriedOver, patterns }: PatternSet): void {
  if (!carriedOver) return;
  const { matched, filled, dropped, changed } = carriedOver;
  const listed = (names: readonly string[]): string =>
    `${names.length}${names.length > 0 ? ` (${firstFew(names)})` : ''}`;
  warn(
    `${file} is for another version of the design, so it is matched by name and must be written again. ` +
      `Inputs and scan cells matched: ${matched}; filled: ${listed(filled)}; gone: ${listed(dropped)}. ` +
      `The response changed in ${changed} of ${patterns.length} patterns`,
  );
}

function warnOfNotEnumerated({ notEnumerated = [] }: Summary): void {
  for (const { model, limit, option = 'the limit of', nets } of notEnumerated) {
    const shown = firstFew(nets, ', all named in summary.json');
    warn(`no ${model} faults were enumerated for nets that are too wide for ${option} ${limit}: ${shown}`);
  }
}
