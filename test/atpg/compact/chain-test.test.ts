import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { atpg, compact, loadCircuit, merge, readShards, simulate, writeResults } from '../../../src/index.js';
import { ROOT, scratchFile, scratchFolder } from '../../support/files.js';

const UART = join(ROOT, 'circuits', 'uart_scan.v');
const LIBRARY = { lib: join(ROOT, 'circuits', 'cells.lib') };

describe('faults that the chain test detects', () => {
  it('add nothing to a bound, and take no place in a cut', async () => {
    const circuit = await loadCircuit(UART, LIBRARY);
    const whole = await atpg(circuit, { singleProcedure: true });
    const graded = await simulate(circuit, {
      patterns: { ...whole.patterns, patterns: whole.patterns.patterns.slice(0, 1) },
    });
    const byPatterns = new Set([...whole.faults].filter(({ reason }) => !reason).map(({ fault }) => fault));
    const byChain = [...graded.faults].filter(({ fault, reason }) => reason === 'chain-test' && byPatterns.has(fault));
    const other = [...graded.faults].find(({ fault, status }) => status === 'undetected' && byPatterns.has(fault));
    // One pattern for the other fault detects the whole list.
    const faults = scratchFile('list', [...byChain, other].map((it) => it?.fault).join('\n'));
    const options = { faults, effort: 'fast', lowerBound: true, maxPatterns: 1 } as const;
    expect((await atpg(circuit, { faults })).summary.patterns).toBeGreaterThan(1);

    const folder = scratchFolder();
    await writeResults(await atpg(circuit, { ...options, shard: { index: 1, count: 1 } }), folder);
    for (const { summary } of [
      await atpg(circuit, options),
      await compact(circuit, { ...options, patterns: whole.patterns }),
      await merge(await readShards(folder)),
    ])
      expect(summary).toMatchObject({ patterns: 1, lowerBound: 1, faultCoverage: 100 });
  });

  it('leave room in a cut for a reset pulse that detects more than the last patterns', async () => {
    const circuit = await loadCircuit(UART, LIBRARY);
    const [usual, mixed] = [
      await atpg(circuit, { maxPatterns: 12, singleProcedure: true }),
      await atpg(circuit, { maxPatterns: 12 }),
    ];
    expect(mixed.summary.patterns).toBe(12);
    expect(mixed.summary.faults.detected).toBeGreaterThan(usual.summary.faults.detected);
    const graded = await simulate(circuit, { patterns: mixed.patterns });
    expect(graded.summary.faults.detected).toBe(mixed.summary.faults.detected);
  });
});
