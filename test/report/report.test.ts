import { describe, expect, it } from 'vitest';
import { Verdict } from '../../src/faults/verdict.js';
import { formatFaultsCsv } from '../../src/report/faults-csv.js';
import { formatSummaryTable } from '../../src/report/summary-text.js';
import { resultWith } from '../support/results.js';

const { Detected, Unexcitable, Unpropagatable, OverBudget, Undetected, NoSafeTest } = Verdict;
const MIXED = [Detected, Detected, Unexcitable, Unpropagatable, OverBudget, Undetected];
const CLASS_SIZES = { classSize: [1000, 200, 1, 2, 3, 4] };

describe('buildResult', () => {
  it('counts classes, collapsed and not, and leaves untestable faults out of test coverage', () => {
    expect(resultWith(MIXED, CLASS_SIZES).summary).toMatchObject({
      faults: { total: 6, detected: 2, untestable: 2, aborted: 1, undetected: 1 },
      faultCoverage: 33.33,
      testCoverage: 50,
      uncollapsed: { faults: { total: 1210, detected: 1200, untestable: 3, aborted: 3, undetected: 4 } },
      circuit: { inputs: 1, outputs: 1, flipFlops: 1, gates: 1 },
    });
    expect(resultWith(MIXED).summary).not.toHaveProperty('uncollapsed');
  });

  it('says 100 only if no fault is missed', () => {
    expect(resultWith([Undetected, ...Array(100_000).fill(Detected)]).summary.testCoverage).toBe(99.99);
    expect(resultWith([Unexcitable]).summary).toMatchObject({ faultCoverage: 0, testCoverage: 100 });
  });

  it('gives a record for each fault and no other', () => {
    const { faults } = resultWith([Detected, OverBudget]);
    expect([...faults]).toEqual([
      { fault: 'f0', status: 'detected', reason: '', blame: '', class: 'DT' },
      { fault: 'f1', status: 'aborted', reason: 'budget', blame: 'a', class: 'ND' },
    ]);
    expect(() => faults.get(2)).toThrow(RangeError);
  });
});

describe('detections', () => {
  function counted(required: number, counts: number[], exhausted: number[] = []) {
    const detections = { required, counts: Int32Array.from(counts), exhausted: Uint8Array.from(exhausted) };
    return resultWith(
      counts.map((count) => (count > 0 ? Detected : Unexcitable)),
      { outcome: { detections } },
    );
  }

  it('sorts the detected faults into complete, exhausted and short', () => {
    const { summary, faults } = counted(3, [0, 1, 2, 3, 12, 20], [1, 1, 0, 1, 0, 0]);
    expect(summary.detections).toEqual({
      required: 3,
      least: 1,
      mean: 7.6,
      histogram: [...[1, 2, 3].map((from) => ({ from, to: from, faults: 1 })), { from: 11, to: 20, faults: 2 }],
      complete: 3,
      exhausted: 1,
      short: 1,
    });
    expect([...formatFaultsCsv(faults)].slice(0, 4)).toEqual([
      'fault,status,reason,detections,exhausted,class\n',
      'f0,untestable,unexcitable,0,false,UR\n',
      'f1,detected,,1,true,DT\n',
      'f2,detected,,2,false,DT\n',
    ]);
    expect(formatSummaryTable(summary)).toMatch(/11 to 20 +2\nat least 3 +3\nfewer, all there are +1\nshort of 3 +1\n/);
  });

  it('keeps the histogram small, and starts a bin at the required count', () => {
    const counts = Array.from({ length: 3000 }, (_, at) => Math.floor(2 ** (at / 97)));
    const histogram = counted(37, counts).summary.detections?.histogram ?? [];
    expect(histogram.length).toBeLessThan(40);
    expect(histogram.map(({ from }) => from)).toContain(37);
    expect(histogram.reduce((sum, { faults }) => sum + faults, 0)).toBe(counts.length);
    for (const { from, to, faults } of histogram) {
      expect(faults).toBe(counts.filter((count) => count >= from && count <= to).length);
    }
  });
});

describe('several models', () => {
  const wide = { notEnumerated: [{ limit: 6, nets: ['a', 'b', 'c', 'd'] }] };
  const report = () => ({ summary: { feedbackFaults: 2 } });
  const parts = [
    { model: { name: 'x-fault' }, context: wide, from: 0, to: 1, population: 1 },
    { model: { name: 'bridge', report }, context: { notEnumerated: [] }, from: 1, to: 4 },
  ];
  const { summary, faults } = resultWith([Detected, Detected, NoSafeTest, OverBudget], {
    faults: { model: 'x-fault,bridge', parts },
    outcome: { patternCount: 5, givenPatterns: 3, confidence: 95 },
  });

  it('gives each its figures and its own interval', () => {
    expect(summary.models).toMatchObject([
      { model: 'x-fault', faults: { total: 1, detected: 1 }, interval: { low: 100, method: 'hypergeometric' } },
      {
        model: 'bridge',
        faults: { total: 3, untestable: 1 },
        testCoverage: 33.33,
        interval: { method: 'clopper-pearson' },
      },
    ]);
    expect(summary).not.toHaveProperty('interval');
    expect(summary.reasons).toEqual({ 'no-safe-test': 1, budget: 1 });
    expect([...faults].map(({ model }) => model)).toEqual(['x-fault', 'bridge', 'bridge', 'bridge']);
  });

  it.each([
    /\n {2}bridge +3 +1 +1 +33.33% +33.33%\n/,
    /untestable +1\n {4}no-safe-test +1\n/,
    /with feedback +2\n/,
    /patterns +5\n {2}given +3\n {2}added +2\n/,
    /x-fault faults of 4 nets wider than the limit of 6 \(a, b, c, \.\.\.\)/,
    /no-safe-test is no proof/,
  ])('shows %s in the table', (text) => {
    expect(formatSummaryTable(summary)).toMatch(text);
  });
});

describe('formatFaultsCsv', () => {
  it.each([
    ['n1/2 sa0', 'n1/2 sa0'],
    ['a"b sa0', '"a""b sa0"'],
    ['a,b sa0', '"a,b sa0"'],
    ['a;b sa0', '"a;b sa0"'],
    ['=1 sa0', "'=1 sa0"],
    ['+v sa0', "'+v sa0"],
    ['-v sa0', "'-v sa0"],
    ['@"x sa0', `"'@""x sa0"`],
  ])('writes %s as %s', (name, cell) => {
    const csv = [...formatFaultsCsv(resultWith([Unexcitable], { names: [name] }).faults)].join('');
    expect(csv).toBe(`fault,status,reason,class\n${cell},untestable,unexcitable,UR\n`);
  });
});

describe('formatSummaryTable', () => {
  it('lines up the figures', () => {
    expect(formatSummaryTable({ ...resultWith(MIXED, CLASS_SIZES).summary, causes: [] }, 1.234).split('\n')).toEqual([
      'tiny: 1 input, 1 output, 1 flip-flop (no scan chains: treated as full scan), 1 gate',
      '',
      'stuck-at faults         collapsed  uncollapsed',
      '  detected                      2        1,200',
      '  untestable                    2            3',
      '    unexcitable                 1',
      '    unpropagatable              1',
      '  aborted                       1            3',
      '    budget                      1',
      '  undetected                    1            4',
      '  total                         6        1,210',
      '',
      'by class',
      '  DT detected                   2        1,200',
      '  UU unused                     0            0',
      '  UR redundant                  2            3',
      '  AU ATPG untestable            0            0',
      '  ND not detected               2            7',
      'fault coverage             33.33%       99.17%',
      'test coverage              50.00%       99.42%',
      'effectiveness              50.00%       99.42%',
      '',
      'patterns                        1',
      'time                       1.23 s',
      '',
    ]);
  });

  it('says when a run was interrupted', () => {
    expect(formatSummaryTable({ ...resultWith(MIXED).summary, interrupted: true })).toContain('interrupted');
  });
});
