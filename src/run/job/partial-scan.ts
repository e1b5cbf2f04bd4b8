import { InputError } from '../../base/io/errors.js';
import { suggestion } from '../../base/util/nearest-name.js';
import type { ScanView } from '../../design/circuit/scan-cut.js';
import { storageGates } from '../../design/clocking/registers.js';
import type { PartialScanOptions } from '../options/table.js';

const DEFAULT_FRAMES = 2;

export interface PartialScan {
  /** By flip-flop. */
  readonly isScanned: Uint8Array;
  readonly scanned: number;
  readonly frames: number;
}

/** Nothing under full scan. */
export function partialScanOf(view: ScanView, { scan = true, frames }: PartialScanOptions): PartialScan | undefined {
  if (scan === true) {
    if (frames !== undefined) throw new InputError('--frames has no effect under full scan: add --no-scan');
    return undefined;
  }
  const isScanned = scannedFlipFlops(view, scan || []);
  return { isScanned, scanned: isScanned.reduce((count, flag) => count + flag, 0), frames: frames ?? DEFAULT_FRAMES };
}

/** A flip-flop goes by its instance, or by its name in a pattern. */
function scannedFlipFlops(view: ScanView, names: readonly string[]): Uint8Array {
  const { design, flipFlops } = view;
  const indexOf = new Map(storageGates(view).map(({ name }, index) => [name, index]));
  for (const [index, { name }] of design.layer?.registers.entries() ?? []) indexOf.set(name, index);
  const isScanned = new Uint8Array(flipFlops.length);
  for (const name of names) {
    const index = indexOf.get(name);
    if (index !== undefined) isScanned[index] = 1;
    else throw new InputError(`unknown flip-flop "${name}"${suggestion(name, indexOf.keys())}`, { file: design.file });
  }
  return isScanned;
}
