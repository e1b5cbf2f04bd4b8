import type { ScanView } from '../../src/design/circuit/scan-cut.js';
import { buildFaults } from '../../src/faults/lists/build.js';
import { each } from '../../src/faults/model.js';
import { resistiveBridge } from '../../src/faults/models/resistive-bridge/model.js';
import { type Sections, selectSections } from '../../src/faults/models/resistive-bridge/select.js';
import type { FaultChoices } from '../../src/faults/options.js';
import { contextFor } from '../../src/faults/select.js';

/** The electrical view of a circuit, as the resistive-bridge model has it. */
export function electricalView(view: ScanView, options: FaultChoices = {}) {
  const context = contextFor(resistiveBridge, view, options);
  const { technology, networks } = context.state as Sections;
  /** The bridge between two named nets: a fault for each of its sections. */
  function sectionsOf(text: string) {
    const pair = resistiveBridge.parse(text, context, { text });
    const { list, parts } = buildFaults([
      { model: resistiveBridge, context, selection: selectSections([pair], context) },
    ]);
    return { list, sections: Array.from(each(parts[0].faults), ({ section }) => section) };
  }
  return { circuit: view.circuit, sites: context.sites, technology, networks, sectionsOf };
}

export type ElectricalView = ReturnType<typeof electricalView>;
