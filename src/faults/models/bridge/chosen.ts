import type { ScanView } from '../../../design/circuit/scan-cut.js';
import { buildFaults } from '../../lists/build.js';
import type { NamedFaults } from '../../lists/named-faults.js';
import { contextFor } from '../../select.js';
import type { Bridge } from './bridge.js';
import { bridge } from './model.js';

/** Makes lists of bridges that were chosen in another way than by a run's options. */
export function bridgeLister(view: ScanView): (bridges: readonly Bridge[]) => NamedFaults {
  const context = contextFor(bridge, view);
  return (faults) => buildFaults([{ model: bridge, context, selection: { faults } }]);
}
