import { viewOf } from '../../src/design/circuit/structure.js';
import type { NamedFaults } from '../../src/faults/lists/named-faults.js';
import { stuckAt, stuckAtList } from '../../src/faults/models/stuck-at.js';
import { contextFor } from '../../src/faults/select.js';
import type { Verdict } from '../../src/faults/verdict.js';
import type { RunResult } from '../../src/report/result.js';
import { buildResult, type RunOutcome } from '../../src/report/summarize.js';
import { parseCircuit } from '../../src/run/job/load.js';

/** A result with the given verdicts, for testing what reports and writes it. */
export function resultWith(
  verdicts: Verdict[],
  {
    names = [] as string[],
    classSize = [] as number[],
    faults = {} as Partial<NamedFaults>,
    outcome = {} as Partial<RunOutcome>,
  } = {},
): RunResult {
  const circuit = parseCircuit('INPUT(a)\nOUTPUT(z)\nq = DFF(z)\nz = AND(a, q)', { name: 'tiny' });
  return buildResult({
    view: viewOf(circuit),
    faults: {
      model: 'stuck-at',
      list: stuckAtList(verdicts.map(() => 0)),
      name: (fault) => names[fault] ?? `f${fault}`,
      parts: [
        {
          model: stuckAt,
          context: contextFor(stuckAt, viewOf(circuit)),
          faults: [],
          from: 0,
          to: verdicts.length,
        },
      ],
      memberSites: () => undefined,
      classSize: classSize.length > 0 ? Int32Array.from(classSize) : undefined,
      ...faults,
    },
    verdicts: Uint8Array.from(verdicts),
    patternCount: 1,
    patterns: { inputs: circuit.inputs, outputs: circuit.outputs, patterns: [{ stimulus: '11', response: '11' }] },
    settings: { seed: 1 },
    interrupted: false,
    ...outcome,
  });
}
