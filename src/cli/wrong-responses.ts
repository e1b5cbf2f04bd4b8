import type { PatternSet, WrongResponse } from '../index.js';
import { printError, warn } from './print.js';

const WRONG_RESPONSES_SHOWN = 10;

/** Prints the first few, each with its line in the pattern file. */
export function reportWrongResponses(wrongResponses: readonly WrongResponse[], file: string | undefined): void {
  for (const { pattern, line, file: included, output, expected, actual } of wrongResponses.slice(
    0,
    WRONG_RESPONSES_SHOWN,
  )) {
    const problem = `pattern ${pattern} expects ${expected} on output "${output}", but the circuit gives ${actual}`;
    printError(`${included ?? file}:${line}: wrong response: ${problem}\n`);
  }
  const more = wrongResponses.length - WRONG_RESPONSES_SHOWN;
  if (more > 0) printError(`... and ${more} more\n`);
}

export function warnOfMasks(count: number, file: string | undefined, consequence = ''): void {
  if (count === 0) return;
  const what = count === 1 ? '1 comparison is' : `${count} comparisons are`;
  warn(`${file}: ${what} masked by an X where the circuit gives 0 or 1, and no fault is detected there${consequence}`);
}

export function warnOfShortChainTest({ chainTest = [], file }: PatternSet): void {
  const count = chainTest.filter((values) => values !== '01').length;
  if (count === 0) return;
  const problem = `no chain test shifts both values through ${count} of ${chainTest.length} chains`;
  warn(`${file}: ${problem}, so a fault on a shift path counts only where a comparison shows it`);
}

/** Reports wrong responses for a command that writes the patterns again. */
export function reportCorrectedResponses(wrongResponses: readonly WrongResponse[], file: string | undefined): void {
  reportWrongResponses(wrongResponses, file);
  if (wrongResponses.length > 0) warn('the written patterns have the responses that the circuit gives');
}
