import { describe, expect, it } from 'vitest';
import { formatBridges } from '../../src/analysis/rank/format.js';
import { gradeHardness } from '../../src/atpg/generate/hardness.js';
import { simulatorFor } from '../../src/atpg/generate/task.js';
import { Random } from '../../src/base/util/random.js';
import { viewOf } from '../../src/design/circuit/structure.js';
import { selectFaults } from '../../src/faults/select.js';
import { atpg, formatSummaryTable, loadCircuit, parseCircuit, rank, simulate, untestable } from '../../src/index.js';
import { formatFaultsCsv } from '../../src/report/faults-csv.js';
import { testerFor } from '../../src/tester/circuit.js';
import { scratchFile } from '../support/files.js';

// The nets p and q are always equal.
const CIRCUIT = parseCircuit(
  'INPUT(a)\nINPUT(b)\nINPUT(c)\nOUTPUT(y)\nOUTPUT(z)\np = NOT(a)\nq = NOT(a)\ny = NAND(p, b)\nz = NOR(q, c)',
);
const BRIDGES = `b c 8 # at met1 1.5 2
p q 4 # at met2 -3 4.25
y sa1 2 # at met1 0 0
spare b 1 # at li1 7 7
z sa0 1`;
const bridges = () => scratchFile('bridges.txt', BRIDGES);

describe('weighted coverage', () => {
  it('accounts for all the weight of an extracted list', async () => {
    const { summary, faults } = await atpg(CIRCUIT, { model: 'bridge', faults: bridges(), yield: 0.5 });
    expect(summary.weighted).toEqual({
      weight: { total: 16, detected: 11, untestable: 5, aborted: 0, undetected: 0 },
      faultCoverage: 68.75,
      testCoverage: 91.67,
      effectiveness: 100,
      classes: { detected: 11, unused: 0, redundant: 4, atpgUntestable: 1, notDetected: 0 },
      reasons: { unexcitable: 4, 'not-modelled': 1 },
      escapes: [
        { defect: 'p q', weight: 4, share: 25, reasons: ['unexcitable'], layer: 'met2', x: -3, y: 4.25 },
        { defect: 'spare b', weight: 1, share: 6.25, reasons: ['not-modelled'], layer: 'li1', x: 7, y: 7 },
      ],
    });
    expect(summary.defectLevel).toEqual({ yield: 0.5, ppm: 194_800, ppmWithoutRedundant: 42_400 });
    expect(summary.notModelled).toMatch(/:4: unknown net "spare"/);
    expect(formatSummaryTable(summary)).toContain('25.00%  p q (unexcitable), at met2 -3 4.25');
    const rows = [...formatFaultsCsv(faults)];
    expect([rows[0], rows[1], rows.at(-1)]).toEqual([
      'fault,status,reason,weight,layer,x,y,class\n',
      'b c dom0,detected,,2,met1,1.5,2,DT\n',
      'z sa0,detected,,1,,,,DT\n',
    ]);
    const proven = await untestable(CIRCUIT, { model: 'bridge', faults: bridges() });
    expect(proven.summary.weighted?.reasons).toEqual(summary.weighted?.reasons);
  });

  it('joins the models that have weights, and leaves the others out', async () => {
    const opens = scratchFile('opens.txt', 'a open p/1 weight=4 # at via 1 1');
    const patterns = { inputs: ['a', 'b', 'c'], outputs: ['y', 'z'], patterns: [{ stimulus: '010' }] };
    const model = ['stuck-at', 'bridge', 'open'] as const;
    const { summary, faults } = await simulate(CIRCUIT, { model, faults: [opens, bridges()], patterns });
    // 010 shows c pulling b down, y at 1, and the open at 1. With q at 1, c cannot show.
    expect(summary.weighted?.weight).toMatchObject({ total: 20, detected: 2 + 2 + 2, undetected: 13, untestable: 1 });
    expect(summary.models?.map(({ weighted }) => weighted?.faultCoverage)).toEqual([undefined, 25, 50]);
    expect(faults.get(0).weight).toBeUndefined();
  });

  it.each([false, true])('weighs resistive bridges by their density (two thresholds: %s)', async (twoThresholds) => {
    const { summary, faults } = await atpg(CIRCUIT, { model: 'resistive-bridge', faults: bridges(), twoThresholds });
    const alone = scratchFile('pair.txt', 'b c');
    const { bridges: [pair] = [] } = await atpg(CIRCUIT, { model: 'resistive-bridge', faults: alone, twoThresholds });
    expect(summary.weighted?.weight.total).toBeCloseTo(16, 9);
    expect(summary.weighted?.weight.detected).toBeCloseTo(3 + (8 * Number(pair.figures?.pFC)) / 100, 3);
    expect([...faults].find(({ fault }) => fault === 'y sa1')).toMatchObject({ status: 'detected', weight: 2 });
    expect(summary.weighted?.reasons['not-modelled']).toBe(1);
  });

  it('reports the weight that options leave out', async () => {
    const faults = scratchFile('bridges.txt', 'a y 3\nb c 1');
    for (const model of ['bridge', 'resistive-bridge'] as const) {
      const { summary } = await atpg(CIRCUIT, { model, faults, feedback: false });
      expect(summary.weighted).toMatchObject({ leftOut: 3, weight: { total: 1 } });
    }
  });

  it("refuses another design's list, and a wrong name in a line without a place", async () => {
    for (const list of ['u v 1 # at m 0 0\nb c 1 # at m 0 0\nu w 1 # at m 0 0', 'u b 1\nb c 1\na c 1']) {
      const faults = scratchFile('bridges.txt', list);
      await expect(atpg(CIRCUIT, { model: 'bridge', faults })).rejects.toThrow(':1: unknown net "u"');
    }
  });

  it('lets no wire without a driver override another', async () => {
    const text = 'module t(input a, output y, input b); wire w, v; assign v = w; not g(y, a); endmodule';
    const circuit = await loadCircuit(scratchFile('t.v', text));
    const faults = scratchFile('bridges.txt', 'w a 1 # at m 0 0\na b 1 # at m 0 0');
    for (const model of ['bridge', 'resistive-bridge'] as const) {
      const found = [...(await atpg(circuit, { model, faults })).faults].filter(({ fault }) => /\b[vw]\b/.test(fault));
      expect(found.map(({ reason }) => reason)).not.toContain('not-modelled');
      expect(found.filter(({ status }) => status === 'detected')).toEqual([]);
    }
  });

  it('classes defects on buses and floating nets', async () => {
    const circuit = await loadCircuit(
      scratchFile(
        't.v',
        `module t(input a, b, e, output y, z); wire bus, loose;
         bufif1 d1(bus, a, e); bufif0 d2(bus, b, e); not r(y, bus); and g(z, loose, a); endmodule`,
      ),
    );
    const list = (lines: string[]) => scratchFile('list.txt', lines.map((line) => `${line} # at m 0 0`).join('\n'));
    const opens = list(['bus open y/1 weight=1', 'bus open d1/Y y/1 weight=2', 'loose open z/1 weight=4']);
    const { summary } = await atpg(circuit, { model: 'open', faults: opens });
    expect(summary.weighted).toMatchObject({
      weight: { detected: 1 },
      reasons: { 'not-modelled': 2, 'blocked-by-x': 4 },
    });
    for (const model of ['bridge', 'resistive-bridge'] as const) {
      const { summary, faults } = await atpg(circuit, { model, faults: list(['bus e 1', 'loose b 2']) });
      const detected = [...faults].filter(({ status }) => status === 'detected');
      expect(summary.weighted?.weight.total).toBeCloseTo(3, 9);
      expect(new Set(detected.map(({ fault }) => /bus|loose/.exec(fault)?.[0]))).toEqual(new Set(['bus']));
    }
  });

  it('passes through a ranking, into a list that reads back the same', async () => {
    const ranked = await rank(CIRCUIT, { faults: bridges() });
    expect(ranked.summary.weighted?.weight).toMatchObject({ total: 16, detected: 11 });
    const faults = scratchFile('ranked.txt', [...formatBridges(ranked)].join(''));
    const again = await atpg(CIRCUIT, { model: 'bridge', faults });
    expect(again.summary.weighted?.weight).toEqual(ranked.summary.weighted?.weight);
    expect([...again.faults].find(({ fault }) => fault === 'p q dom0')).toMatchObject({ layer: 'met2', y: 4.25 });
  });

  it('puts heavy faults first', async () => {
    const faults = scratchFile('bridges.txt', 'p q dom0 0\ny sa0 1e-9\nz sa1 1e-3\nb c dom 1e-6');
    const problem = testerFor(CIRCUIT).problem(selectFaults(viewOf(CIRCUIT), { model: 'bridge', faults }).list);
    const simulator = simulatorFor(problem, false);
    const { order } = await gradeHardness(new Int32Array(4), simulator, new Random(1), problem.faults.weights);
    expect([...order]).toEqual([2, 3, 1, 0]);
  });
});
