import { dirname, isAbsolute, join } from 'node:path';
import { InputError, type SourceLocation } from '../../base/io/errors.js';
import { readText } from '../../base/io/read.js';
import { withSources } from '../../base/io/sources.js';
import { parsePatterns } from '../../tester/formats/formats.js';
import type { Includer } from '../../tester/formats/stil/definitions.js';
import { parseStil } from '../../tester/formats/stil/read.js';
import { startsAsStil } from '../../tester/formats/stil/syntax.js';
import { Columns, type Timing } from '../../tester/protocol/columns.js';
import type { PatternSet } from '../../tester/protocol/pattern-set.js';
import { protocolOf } from '../../tester/protocol/protocol.js';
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
