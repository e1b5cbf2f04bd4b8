import { join } from 'node:path';
import { expect, it } from 'vitest';
import {
  compareCriticals,
  hasNgspice,
  libraryParts,
  primitives,
  relativeError,
} from '../../../bench/support/ngspice.js';
import { runLoop } from '../../../bench/support/ngspice-loops.js';
import { electricalView } from '../../../bench/support/transistors.js';
import { isNet } from '../../../src/design/circuit/gate-graph.js';
import { viewOf } from '../../../src/design/circuit/structure.js';
import { Reachability } from '../../../src/faults/models/bridge/feedback.js';
import { loadCircuit } from '../../../src/index.js';
import { ROOT } from '../../support/files.js';
import { allVectors, goodValues } from '../../support/naive-simulator.js';

it.for([
  ['single transistors', 'not1', 'not1'],
  ['parallel transistors', 'nor2 nor4', 'nand2 nand3'],
  ['series stacks', 'nand2 nand4', 'nor2 nor3'],
])('critical resistances of %s are within 1 percent of ngspice', ([, low, high], context) => {
  if (!hasNgspice()) context.skip('ngspice is not installed');
  const found = compareCriticals({ low: primitives(low), high: primitives(high), receivers: primitives('not1') }, 5);
  expect(found).toHaveLength(5);
  for (const comparison of found) expect(relativeError(comparison), comparison.what).toBeLessThan(0.01);
});

it('so are those of library cells, read by each pin of a stack', (context) => {
  if (!hasNgspice()) context.skip('ngspice is not installed');
  const [lib, spice] = ['cells.lib', 'cells.sp'].map((name) => join(ROOT, 'circuits', name));
  const parts = libraryParts(lib);
  const receivers = parts.filter(({ name }) => /^(NAND|NOR)/.test(name));
  const found = compareCriticals({ low: parts, high: parts, receivers, lib, spice }, 12);
  expect(found).toHaveLength(12);
  for (const comparison of found) expect(relativeError(comparison), comparison.what).toBeLessThan(0.01);
});

it('no loop in the full adder spoils a detection that is credited', async (context) => {
  if (!hasNgspice()) context.skip('ngspice is not installed');
  const model = electricalView(viewOf(await loadCircuit(join(ROOT, 'circuits/full_adder.bench'))), {});
  const { circuit } = model;
  const reachability = new Reachability(circuit);
  const nets = [...circuit.kind.keys()].filter((gate) => isNet(circuit.kind[gate]));
  const patterns = allVectors(3).map((vector) => goodValues(circuit, vector));
  const runs = nets.flatMap((a) =>
    nets.flatMap((b) => (reachability.reaches(a, b) ? runLoop(model, a, b, patterns) : [])),
  );
  // The one miss has its loop blocked: 0.825 V is on an XOR pin whose threshold of 0.822 V is the middle of a range.
  expect(runs.filter(({ isCredited, shows }) => isCredited && !shows)).toEqual([
    { what: 'propagate cout at 345 Ω under 110', isCredited: true, shows: false, isLoopActive: false },
  ]);
  expect(runs.filter(({ isCredited }) => isCredited).length).toBeGreaterThan(200);
  expect(runs).toContainEqual({
    what: 'propagate sum at 1434 Ω under 101',
    isCredited: false,
    shows: false,
    isLoopActive: true,
  });
});
