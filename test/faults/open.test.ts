import { describe, expect, it } from 'vitest';
import { Random } from '../../src/base/util/random.js';
import { detectionsFor, escapeRisk } from '../../src/faults/models/open/floating.js';
import {
  atpg,
  explain,
  faultToDimacs,
  injectFault,
  loadCircuit,
  parseCircuit,
  simulate,
  untestable,
} from '../../src/index.js';
import { ROOT, scratchFile } from '../support/files.js';
import { randomBench } from '../support/random-circuits.js';
import { forSeedsAsync } from '../support/seeds.js';
import { Netlist } from './defects.js';

const FORK =
  'INPUT(a)\nINPUT(b)\nINPUT(c)\nOUTPUT(y)\nOUTPUT(z)\nOUTPUT(g)\ng = OR(a, c)\ny = AND(g, b)\nz = XOR(g, y)';

function testsOf(netlist: Netlist, fault: string): string[] {
  const [net, , ...sinks] = fault.split(' ');
  const value = Number(sinks.pop()?.at(-1));
  const isCut = (sink: string) =>
    sinks.length === 0 || sinks.includes(sink) || sinks.includes(sink.replace('/out', ''));
  return netlist
    .everyStimulus()
    .filter((stimulus) =>
      netlist.detects(stimulus, netlist.settle(stimulus), (read, sink, driven) =>
        read === net && isCut(sink) ? value : driven[read],
      ),
    );
}

function everyPattern(text: string) {
  const netlist = new Netlist(text);
  const patterns = netlist.everyStimulus().map((stimulus) => ({ stimulus }));
  return { inputs: netlist.inputs, outputs: [...parseCircuit(text).outputs], patterns };
}

describe('opens', () => {
  it('agree with exhaustive simulation, listed or enumerated', () =>
    forSeedsAsync(20, async (seed) => {
      const text = randomBench(seed, { maxInputs: 5, maxGates: 12 });
      const [netlist, circuit, random] = [new Netlist(text), parseCircuit(text), new Random(seed)];
      const read = netlist.nets.filter((net) => netlist.sinks(net).length > 0);
      const lines = read.map((net) => {
        const sinks = netlist.sinks(net).filter(() => random.below(3) > 0);
        return `${net} open ${sinks.join(' ').replaceAll('/out', '')} weight=${1 + random.below(9)}`;
      });
      for (const faults of [undefined, scratchFile('opens.txt', lines.join('\n'))]) {
        const options = { model: 'open', faults, threads: 1 } as const;
        const generated = await atpg(circuit, options);
        const proven = await untestable(circuit, options);
        const graded = await simulate(circuit, { ...options, patterns: everyPattern(text), detect: 1 });
        const widths = read.map((net) => new Set(netlist.sinks(net)).size);
        const opens = widths.reduce((sum, width) => sum + (faults || width === 1 ? 1 : 1 + width), 0);
        expect(generated.faults.length).toBe(2 * opens);
        for (const [at, { fault, status }] of [...generated.faults].entries()) {
          const tests = testsOf(netlist, fault);
          expect(status, fault).toBe(tests.length > 0 ? 'detected' : 'untestable');
          expect(generated.patterns.patterns.some(({ stimulus }) => tests.includes(stimulus))).toBe(tests.length > 0);
          expect(proven.faults.get(at).status).toBe(status);
          expect(graded.faults.get(at).detections).toBe(tests.length);
        }
      }
    }));

  it('are explained, encoded and injected one value at a time', async () => {
    const circuit = parseCircuit(FORK);
    const fault = 'g open y/1 g sa0';
    const tests = testsOf(new Netlist(FORK), fault);
    expect(await explain(circuit, `${fault} weight=2 # at m1 0 0`)).toMatchObject({
      model: 'open',
      status: 'detected',
    });
    expect(faultToDimacs(circuit, fault)).toContain('p cnf');
    expect(() => faultToDimacs(circuit, 'g open y/1')).toThrow('such as "g open y/1 sa0"');
    const [good, bad] = await Promise.all(
      [circuit, injectFault(circuit, fault)].map(async (each) => {
        const { patterns } = await simulate(each, { patterns: { ...everyPattern(FORK), outputs: each.outputs } });
        return patterns?.patterns ?? [];
      }),
    );
    expect(good.filter(({ response }, at) => response !== bad[at].response).map((it) => it.stimulus)).toEqual(tests);
  });

  it.each([
    ['g open y/2', '"y/2" is no pin or output that reads "g"'],
    ['g open a', 'is no pin or output'],
    ['g open y/1 weight=half', 'a weight is a number'],
    ['g open weight=1 y/1', 'as its last word'],
    ['g y/1', 'is not an open'],
  ])('refuse %j', async (line, message) => {
    const faults = scratchFile('opens.txt', `a open\n${line}`);
    await expect(atpg(parseCircuit(FORK), { model: 'open', faults })).rejects.toThrow(new RegExp(`:2: .*${message}`));
  });

  it('on whole nets fare as stuck-at faults do, in a design with scan chains', async () => {
    const circuit = await loadCircuit(`${ROOT}/circuits/uart_scan.v`, { lib: `${ROOT}/circuits/cells.lib` });
    const opens = [...(await atpg(circuit, { model: 'open', threads: 1 })).faults].filter(({ fault }) =>
      / open sa/.test(fault),
    );
    const faults = scratchFile('stuck.txt', opens.map(({ fault }) => fault.replace(' open', '')).join('\n'));
    const stuck = [...(await atpg(circuit, { faults, threads: 1 })).faults];
    expect(opens.length).toBeGreaterThan(100);
    expect(opens.filter(({ status }, at) => status !== stuck[at].status)).toEqual([]);
  });
});

describe('floating wires', () => {
  it('need the published numbers of detections', () => {
    expect([detectionsFor(99, 1), detectionsFor(99, 100), detectionsFor(93.75, 1)]).toEqual([4, 7, 2]);
  });

  it('escape with at most the worst chance over all biases', () => {
    for (const [first, second] of [
      [0, 0],
      [0, 5],
      [1, 9],
      [4, 4],
      [7, 2],
    ]) {
      const chances = Array.from({ length: 9001 }, (_, at) => (at / 9000) ** first * (1 - at / 9000) ** second);
      expect(escapeRisk(first, second)).toBeCloseTo(Math.max(...chances), 8);
    }
  });

  it('get their risk from the tests that the patterns hold', async () => {
    const faults = scratchFile('opens.txt', 'g open weight=3\ng open y/1 weight=1\nb open weight=4');
    const options = { model: 'open', faults, openConfidence: 99, patterns: everyPattern(FORK) } as const;
    const { summary, faults: table } = await simulate(parseCircuit(FORK), options);
    const counts = [...table].map(({ fault }) => testsOf(new Netlist(FORK), fault).length);
    const [whole, branch, other] = [0, 2, 4].map((at) => escapeRisk(counts[at], counts[at + 1]));
    expect(summary.detections?.required).toBe(5);
    expect(table.get(2).escapeRisk).toBeCloseTo(branch, 3);
    expect(table.get(2).netRisk).toBeCloseTo((3 * whole + branch) / 4, 3);
    expect(summary.floatingWires?.meanRisk).toBeCloseTo((3 * whole + branch + 4 * other) / 8, 3);
    expect(summary.floatingWires?.confidence).toBeCloseTo(100 * (1 - whole) * (1 - branch) * (1 - other), 1);
    const generated = await atpg(parseCircuit(FORK), { ...options, patterns: undefined });
    expect(generated.summary.detections).toMatchObject({ required: 5, short: 0 });
    await expect(simulate(parseCircuit(FORK), { ...options, detect: 2 })).rejects.toThrow('leave out --detect');
  });
});
