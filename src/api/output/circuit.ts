import { existsSync } from 'node:fs';
import { dirname, extname } from 'node:path';
import { refuseSource } from '../../base/io/sources.js';
import { checkWritable, writeFile } from '../../base/io/write.js';
import { checkPath } from '../../base/options/check.js';
import { viewOf } from '../../design/circuit/structure.js';
import { exportNetlist, type NetlistText, outputFormatOf } from '../../design/netlist/export/export.js';
import { originOf } from '../../run/job/origin.js';
import { checked } from '../../run/options/call.js';
import type { WriteCircuitOptions } from '../../run/options/table.js';
import type { LoadedCircuit } from '../../tester/circuit.js';
import { confirmText } from './confirm-text.js';

export interface WrittenCircuit {
  /** With `unfinished`: the path that was written, if it is not the given one. */
  readonly divertedTo?: string;
  /** What the format cannot hold, and what was done instead; and what the check of a simplified circuit's text left open. */
  readonly warnings: readonly string[];
}

/**
 * Writes a netlist, whole or not at all, as .bench, Verilog or BLIF by the path's extension.
 * It never replaces a file that the circuit, or its original, was read from.
 */
export async function writeCircuit(
  circuit: LoadedCircuit,
  path: string,
  options: WriteCircuitOptions = {},
): Promise<WrittenCircuit> {
  const { verilog } = originOf(circuit);
  if (verilog !== undefined && typeof path === 'string' && outputFormatOf(path) === 'verilog') {
    checkNetlistPath(path, [originOf(circuit).sources, checked('writeCircuit', options).sources ?? []].flat());
    return written(path, [verilog], [], options);
  }
  const text = textFor(circuit, path, options);
  const check = originOf(circuit).check;
  const pieces = check ? [...text.pieces] : text.pieces;
  const doubts = check ? await confirmText({ ...text, pieces }, outputFormatOf(path), path, check) : [];
  return written(path, pieces, [...text.warnings, ...doubts], options);
}

function written(
  path: string,
  pieces: Iterable<string>,
  warnings: readonly string[],
  options: WriteCircuitOptions,
): WrittenCircuit {
  const divertedTo = options.unfinished && existsSync(path) ? freePathBeside(path) : undefined;
  writeFile(divertedTo ?? path, pieces);
  return { warnings, ...(divertedTo && { divertedTo }) };
}

function freePathBeside(path: string): string {
  const extension = extname(path);
  for (let count = 1; ; count++) {
    const free = `${path.slice(0, path.length - extension.length)}.unfinished${count > 1 ? count : ''}${extension}`;
    if (!existsSync(free)) return free;
  }
}

/** Throws what `writeCircuit` would, so that a long run need not find out at its end. */
export function checkCircuitOutput(circuit: LoadedCircuit, path: string, options: WriteCircuitOptions = {}): void {
  textFor(circuit, path, options);
}

/** The part of that which needs no circuit. */
export function checkNetlistPath(path: string, sources: readonly string[]): void {
  checkPath('the output file', path);
  refuseSource(path, sources, 'this is the netlist that was read, or another input: choose another file');
  outputFormatOf(path);
  checkWritable(dirname(path));
}

function textFor(circuit: LoadedCircuit, path: string, options: WriteCircuitOptions): NetlistText {
  const { design } = viewOf(circuit);
  const { sources = [] } = checked('writeCircuit', options);
  const original = viewOf(originOf(circuit).original ?? circuit).design;
  checkNetlistPath(path, [originOf(circuit).sources, sources].flat());
  return exportNetlist(design, outputFormatOf(path), original);
}
