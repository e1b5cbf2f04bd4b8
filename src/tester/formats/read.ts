import { dirname, isAbsolute, join } from 'node:path';
import { InputError, type SourceLocation } from '../../base/io/errors.js';
import { readText } from '../../base/io/read.js';
import { withSources } from '../../base/io/sources.js';
import { checkPath } from '../../base/options/check.js';
import { viewOf } from '../../design/circuit/structure.js';
import { type LoadedCircuit, planOf } from '../circuit.js';
import type { PatternSet } from '../protocol/pattern-set.js';
import { columnsFor, joinParts } from '../protocol/procedures.js';
import { protocolOf } from '../protocol/protocol.js';
import { parsePatterns } from './formats.js';
import type { Includer } from './stil/definitions.js';
import { parseStil } from './stil/read.js';
import { startsAsStil } from './stil/syntax.js';

/** Reads a patterns.txt, STIL or Atalanta .test file, and puts its bits in the circuit's order. */
export function readPatternFile(path: string, circuit: LoadedCircuit): PatternSet {
  checkPath('the pattern file', path);
  const [view, plan] = [viewOf(circuit), planOf(circuit)];
  const text = readText(path);
  if (!startsAsStil(text) && !/\.stil(\.gz)?$/i.test(path))
    return parsePatterns(
      text,
      (names) => columnsFor(view, plan, names).columns,
      path,
      view.design.layer?.netlist.supplies,
    );
  const [read, included] = withSources(() => parseStil(text, protocolOf(view, plan), path, readIncluded));
  const { rows, skipped, launch, chainTest } = read;
  return {
    ...joinParts(view, plan, { launch }, rows),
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
