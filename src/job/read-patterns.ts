import { dirname, isAbsolute, join } from 'node:path';
import { InputError, type SourceLocation } from '../io/errors.js';
import { readText } from '../io/read.js';
import { withSources } from '../io/sources.js';
import { parsePatterns } from '../patterns/formats.js';
import type { Includer } from '../patterns/stil/definitions.js';
import { parseStil } from '../patterns/stil/read.js';
import { startsAsStil } from '../patterns/stil/syntax.js';
import { protocolOf } from '../scan/protocol.js';
import { Columns, type Timing } from '../tester/columns.js';
import type { PatternSet } from '../tester/pattern-set.js';
import { type LoadedCircuit, planOf, viewOf } from './loaded-circuit.js';
import { checkPath } from './validate.js';

const TIMINGS: readonly Timing[] = [{}, { launch: 'capture' }, { launch: 'shift' }];

/** Reads a patterns.txt, STIL or Atalanta .test file, and puts its bits in the circuit's order. */
export async function readPatterns(path: string, circuit: LoadedCircuit): Promise<PatternSet> {
  checkPath('the pattern file', path);
  const [view, plan] = [viewOf(circuit), planOf(circuit)];
  const text = readText(path);
  if (!startsAsStil(text) && !/\.stil(\.gz)?$/i.test(path)) {
    const layouts = TIMINGS.map((timing) => new Columns(view, plan, timing));
    return parsePatterns(text, layouts, path);
  }
  const [read, included] = withSources(() => parseStil(text, protocolOf(view, plan), path, readIncluded));
  const { patterns, skipped, launch, chainTest } = read;
  const { inputs, outputs } = new Columns(view, plan, { launch });
  return {
    inputs,
    outputs,
    patterns,
    file: path,
    ...(included.length > 0 && { included }),
    ...(skipped.length > 0 && { skipped }),
    ...(chainTest && { chainTest }),
  };
}

function readIncluded(name: string, from: SourceLocation): ReturnType<Includer> {
  const file = isAbsolute(name) ? name : join(dirname(from.file), name);
  try {
    return { text: readText(file), file };
  } catch (error) {
    throw error instanceof InputError ? new InputError(`cannot include ${error.message}`, from) : error;
  }
}
