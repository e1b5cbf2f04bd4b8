import { existsSync } from 'node:fs';
import { dirname, extname } from 'node:path';
import type { CheckSettings } from '../../analysis/simplify/check/equivalence.js';
import { refuseSource } from '../../base/io/sources.js';
import { checkWritable, writeFile } from '../../base/io/write.js';
import { exportNetlist, type NetlistText, outputFormatOf } from '../../design/netlist/export/export.js';
import { type LoadedCircuit, viewOf } from '../../run/job/loaded-circuit.js';
import { noteOrigin, originOf } from '../../run/job/origin.js';
import { checkPath } from '../../run/job/validate.js';
import { confirmText } from './confirm-text.js';

export interface WriteCircuitOptions {
  /** Files that must not be replaced, besides those that the circuit was read from. */
  readonly sources?: readonly string[];
  /** For the circuit of a run that was stopped: a file at the path stays, and this one is written beside it. */
  readonly unfinished?: boolean;
}

export interface WrittenCircuit {
  /** With `unfinished`: the path that was written, if it is not the given one. */
  readonly divertedTo?: string;
  /** What the format cannot hold, and what was done instead; and what the check of a simplified circuit's text left open. */
  readonly warnings: readonly string[];
}

const originals = new WeakMap<LoadedCircuit, LoadedCircuit>();
const checks = new WeakMap<LoadedCircuit, CheckSettings>();

/** Marks a circuit whose text is to be read back and compared with it before any file is written. */
export function checkedOnWriting(circuit: LoadedCircuit, settings: CheckSettings): LoadedCircuit {
  checks.set(circuit, settings);
  return circuit;
}

/** Marks a circuit as made from another, whose files are then as safe from it, and so are `more`. */
export function derivedFrom(
  original: LoadedCircuit,
  circuit: LoadedCircuit,
  more: readonly string[] = [],
): LoadedCircuit {
  originals.set(circuit, originals.get(original) ?? original);
  return noteOrigin(circuit, { ...originOf(circuit), sources: [...originOf(original).sources, ...more] });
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
  const text = textFor(circuit, path, options);
  const check = checks.get(circuit);
  const pieces = check ? [...text.pieces] : text.pieces;
  const doubts = check ? await confirmText({ ...text, pieces }, outputFormatOf(path), path, check) : [];
  const warnings = [...text.warnings, ...doubts];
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

function textFor(circuit: LoadedCircuit, path: string, { sources = [] }: WriteCircuitOptions): NetlistText {
  const original = viewOf(originals.get(circuit) ?? circuit).design;
  checkNetlistPath(path, [originOf(circuit).sources, sources].flat());
  return exportNetlist(viewOf(circuit).design, outputFormatOf(path), original);
}
