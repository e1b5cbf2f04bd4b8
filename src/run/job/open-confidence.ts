import { InputError } from '../../base/io/errors.js';
import type { ScanView } from '../../design/circuit/scan-cut.js';
import { detectionsFor } from '../../report/floating.js';
import { selectFaults } from './faults.js';
import type { RunOptions } from './options.js';

/** The `detect` of a run: as given, or what `openConfidence` calls for. The options must have been checked. */
export function requiredDetections(view: ScanView, options: RunOptions): number | undefined {
  const { detect, openConfidence } = options;
  if (openConfidence === undefined) return detect;
  const opens = selectFaults(view, options).floating?.length;
  if (!opens) throw new InputError('--open-confidence needs opens of which both values are among the faults');
  return detectionsFor(openConfidence, opens);
}
