// Checks of a pattern set that a user hands to a run.
import type { Pattern, PatternSet } from '../protocol/pattern-set.js';
import { fitToPorts, type Ports } from './columns.js';

/** The first bit in which a pattern's expected response is not what the circuit gives. */
export interface WrongResponse {
  /** Counted from 1. */
  readonly pattern: number;
  readonly line?: number;
  /** Where that line is in an included file. */
  readonly file?: string;
  readonly output: string;
  readonly expected: string;
  readonly actual: string;
}

/** A set built in code gets the checks that a file does. Errors give a pattern's number where it has no line. */
export function inCircuitOrder(set: PatternSet, ports: Ports): PatternSet {
  const rows = set.patterns.map(({ stimulus, response, line }, index) => ({
    text: response === undefined ? stimulus : `${stimulus} ${response}`,
    line: line ?? index + 1,
  }));
  const table = { inputs: { names: [...set.inputs], line: 1 }, outputs: { names: [...set.outputs], line: 1 }, rows };
  const { inputs, outputs, patterns } = fitToPorts(table, ports, set.file ?? 'patterns');
  const fitted = patterns.map(({ line: _, ...bits }, index): Pattern => ({ ...set.patterns[index], ...bits }));
  return { ...set, ...(set.template && { template: set.template }), inputs, outputs, patterns: fitted };
}

/** An expected X matches anything. An expected 0 or 1 is not met by an X. */
export function findWrongResponses({ outputs, patterns }: PatternSet, responses: readonly string[]): WrongResponse[] {
  return responses.flatMap((actual, index) => {
    const { response: expected = actual, line, file } = patterns[index];
    const bit = expected === actual ? -1 : outputs.findIndex((_, at) => ![actual[at], 'X'].includes(expected[at]));
    if (bit < 0) return [];
    const where = { pattern: index + 1, ...(line !== undefined && { line }), ...(file !== undefined && { file }) };
    return { ...where, output: outputs[bit], expected: expected[bit], actual: actual[bit] };
  });
}
