import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { electricalView } from '../../bench/support/transistors.js';
import { isNet } from '../../src/design/circuit/gate-graph.js';
import { viewOf } from '../../src/design/circuit/structure.js';
import { FaultListBuilder } from '../../src/faults/lists/fault-list.js';
import { Electrics } from '../../src/faults/models/resistive-bridge/electrics.js';
import { atpg, loadCircuit, parseCircuit, simulate, writeResults } from '../../src/index.js';
import { ROOT, scratchFile, scratchFolder } from '../support/files.js';
import { allVectors, faultyValues, goodValues, X } from '../support/naive-simulator.js';
import { randomBench } from '../support/random-circuits.js';
import { forSeedsAsync } from '../support/seeds.js';

const model = 'resistive-bridge';
const ALU = join(ROOT, 'circuits', 'alu8.bench');

/** Applies one resistance, of a range that starts at `from`, under one vector, pin by pin, with no notion of sections or cases. With `doubt`,
 * pins between their thresholds are counted in it, and misread as the bits of its subset say. */
function judgeOf(loaded) {
  const { circuit, sites, networks, technology } = electricalView(viewOf(loaded), {});
  const electrics = new Electrics(circuit, sites, networks, technology);
  function valuesWith(forces: number[][], vector) {
    const builder = new FaultListBuilder();
    for (const [site, value] of forces) builder.force(site, value);
    builder.endCase();
    builder.endFault();
    return faultyValues(circuit, builder.finish(), 0, vector);
  }
  const holding = (net, values, good) =>
    electrics
      .drives(net, good[net])
      .find(({ conditions }) => conditions.every((code) => values[code >> 1] === (code & 1)));
  const owner = (gate) =>
    isNet(circuit.kind[gate]) || circuit.outputs.includes(gate)
      ? gate
      : owner(circuit.pinGate[circuit.fanoutPin[circuit.fanoutStart[gate]]]);
  return (
    names: string[],
    [ohms, from]: number[],
    vector,
    doubt?: { subset: number; pins: number },
  ): 'shows' | 'unsafe' | 'hidden' => {
    const nets = names.map((name) => sites.net(name));
    const good = goodValues(circuit, vector);
    if (good[nets[0]] === good[nets[1]]) return 'hidden';
    const [low, high] = good[nets[0]] ? nets.toReversed() : nets;
    const [down, up] = [low, high].map((net) => holding(net, good, good).strength);
    const isBelow = (net, threshold) => ohms < electrics.critical(down, up, good[net], threshold);
    const isWrong = (net, pin) => {
      if (!doubt) return isBelow(net, pin.threshold);
      return isBelow(net, pin.low) === isBelow(net, pin.high)
        ? isBelow(net, pin.low)
        : (doubt.subset >> doubt.pins++) & 1;
    };
    const wrongPins = (net) =>
      electrics
        .receivers(net)
        .filter((pin) => isWrong(net, pin))
        .map(({ site }) => [site, 1 - good[net]]);
    const [onLow, onHigh] = [low, high].map(wrongPins);
    const misread = (net) => (net === low ? onLow : onHigh);
    const faulty = valuesWith([...misread(low), ...misread(high)], vector);
    if (circuit.outputs.every((gate) => faulty[gate] === good[gate])) return 'hidden';
    // Unless the earlier net can do no harm, the later driver must keep its strength whatever that net's pins read.
    const [early, late] = [Math.min(low, high), Math.max(low, high)];
    const loose = new Set(electrics.receivers(early).map(({ site }) => site - circuit.gateCount));
    const isDirect = [...loose].some((pin) => owner(circuit.pinGate[pin]) === late);
    const isNearRail = electrics.leavesRail(down, up, good[early]) <= from && misread(early).length === 0;
    if (isNearRail && (!isDirect || misread(late).length === electrics.receivers(late).length)) return 'shows';
    const values = good.slice();
    for (let gate = early + 1; gate <= late; gate++) {
      const operands = [];
      for (let pin = circuit.faninStart[gate]; pin < circuit.faninStart[gate + 1]; pin++)
        operands.push(loose.has(pin) ? X : values[circuit.fanin[pin]]);
      const isDecided = !(circuit.kind[gate] & 4) && operands.includes((circuit.kind[gate] >> 1) & 1);
      if (operands.includes(X) && !isDecided) values[gate] = X;
    }
    if (isDirect) values[early] = X;
    return holding(late, values, good) ? 'shows' : 'unsafe';
  };
}

function expectOrdered({ pFC, eFC, gFC = eFC, oFC }: { pFC: number; eFC: number; gFC?: number; oFC: number }) {
  const figures = [0, pFC, eFC, gFC, oFC, 100];
  expect(figures).toEqual(figures.toSorted((first, second) => first - second));
}

describe('resistive bridges', () => {
  it('agree with every vector at both ends of every section, and above the last', async () => {
    const reasons = new Set<string>();
    await forSeedsAsync(25, async (seed) => {
      const circuit = parseCircuit(randomBench(seed, { maxInputs: 4, maxGates: 12 }), { format: 'bench' });
      if (viewOf(circuit).circuit.inputCount < 2) return;
      const result = await atpg(circuit, { model, sample: 25, threads: 1 });
      const judge = judgeOf(circuit);
      const vectors = allVectors(viewOf(circuit).circuit.inputCount);
      const written = result.patterns.patterns.map(({ stimulus }) => Uint8Array.from(stimulus, Number));
      const tops = new Map(result.bridges.map(({ bridge }) => [bridge, 0]));
      for (const { fault, status, reason } of result.faults) {
        const [a, b, , range] = fault.split(' ');
        const [from, to] = range.split('..').map(Number);
        expect(from).toBe(tops.get(`${a} ${b}`));
        tops.set(`${a} ${b}`, to);
        reasons.add(reason);
        const [first, last] = [from + to * 1e-5, to * (1 - 1e-5)];
        if (first > last) continue;
        const outcomes = vectors.map((vector) => judge([a, b], [first, from], vector));
        expect(
          vectors.map((vector) => judge([a, b], [last, from], vector)),
          fault,
        ).toEqual(outcomes);
        expect(status, fault).toBe(outcomes.includes('shows') ? 'detected' : 'untestable');
        if (status === 'detected')
          expect(
            written.map((vector) => judge([a, b], [last, from], vector)),
            fault,
          ).toContain('shows');
        else if (outcomes.includes('unsafe')) expect(reason, fault).toBe('no-safe-test');
      }
      for (const [bridge, top] of tops)
        expect(vectors.filter((vector) => judge(bridge.split(' '), [top * 1.0001, top], vector) !== 'hidden')).toEqual(
          [],
        );
      const isSettled = result.summary.reasons['no-safe-test'] === undefined;
      if (isSettled) expect(result.summary.resistiveBridges.gFC).toBe(100);
      const graded = await simulate(circuit, { model, sample: 25, random: 2, detectable: true });
      expect(graded.bridges.map((it) => it.detectable)).toEqual(result.bridges.map((it) => it.detectable));
      if (isSettled) for (const it of result.bridges) expect(it.detectable).toEqual(it.detected);
      for (const { summary, bridges } of [result, graded])
        for (const figures of [summary.resistiveBridges, ...bridges.flatMap((it) => it.figures ?? [])])
          expectOrdered(figures);
    });
    expect([...reasons]).toEqual(expect.arrayContaining(['', 'unpropagatable', 'no-safe-test']));
  });

  it('claim no more with two thresholds than every reading bears out', async () => {
    const reasons = new Set<string>();
    let detectedInDoubt = 0;
    await forSeedsAsync(15, async (seed) => {
      const circuit = parseCircuit(randomBench(seed, { maxInputs: 4, maxGates: 10 }), { format: 'bench' });
      if (viewOf(circuit).circuit.inputCount < 2) return;
      const result = await atpg(circuit, { model, sample: 10, twoThresholds: true, threads: 1 });
      const judge = judgeOf(circuit);
      const vectors = allVectors(viewOf(circuit).circuit.inputCount);
      const written = result.patterns.patterns.map(({ stimulus }) => Uint8Array.from(stimulus, Number));
      for (const { fault, status, reason } of result.faults) {
        const [a, b, , range] = fault.split(' ');
        const [from, to] = range.split('..').map(Number);
        if (to - from < to * 1e-4) continue;
        const outcomes = (vector) => {
          const doubt = { subset: 0, pins: 0 };
          const all = [judge([a, b], [(from + to) / 2, from], vector, doubt)];
          for (let subset = 1; subset < 2 ** doubt.pins; subset++)
            all.push(judge([a, b], [(from + to) / 2, from], vector, { subset, pins: 0 }));
          return all;
        };
        reasons.add(reason);
        const isSure = (vector) => outcomes(vector).join() === 'shows';
        if (status === 'detected' && !vectors.some(isSure)) detectedInDoubt++;
        if (status === 'detected')
          expect(
            written.some((vector) => outcomes(vector).every((it) => it === 'shows')),
            fault,
          ).toBe(true);
        else if (reason !== 'reading-dependent')
          expect(
            vectors.flatMap(outcomes).filter((it) => it === 'shows' || (it === 'unsafe' && reason !== 'no-safe-test')),
            fault,
          ).toEqual([]);
      }
      expectOrdered(result.summary.resistiveBridges);
    });
    expect([...reasons]).toEqual(expect.arrayContaining(['', 'unpropagatable', 'reading-dependent']));
    expect(detectedInDoubt).toBeGreaterThan(0);
  });

  it('get no credit where the later driver is weakened by reading the earlier net rightly', async () => {
    // At 1434 ohms the AND gate would misread `propagate`, if the XOR pulled with its full strength. It has 1.18 V on
    // its own input and does not: in ngspice both outputs are right.
    const circuit = await loadCircuit(join(ROOT, 'circuits', 'full_adder.bench'));
    const { faults } = await atpg(circuit, { model, faults: scratchFile('list', 'propagate sum'), threads: 1 });
    const section = [...faults].find(({ fault }) => /rb 1362\.\d+\.\.1505/.test(fault));
    const patterns = {
      inputs: circuit.inputs,
      outputs: circuit.outputs,
      patterns: [{ stimulus: '101' }, { stimulus: '011' }],
    };
    const graded = await simulate(circuit, { model, faults: scratchFile('list', section.fault), patterns });
    expect(graded.summary.faults).toMatchObject({ total: 1, detected: 0 });
  });

  it('are not called redundant where a test is withheld', async () => {
    // Between 1983 and 2123 ohms only the AND gate misreads `propagate`, which shows only through the loop.
    const circuit = await loadCircuit(join(ROOT, 'circuits', 'full_adder.bench'));
    const { faults } = await atpg(circuit, { model, faults: scratchFile('list', 'propagate cout'), threads: 1 });
    expect([...faults].at(-1)).toMatchObject({ status: 'untestable', reason: 'no-safe-test' });
  });

  it('take their own names as a list, and count a pair once', async () => {
    const circuit = await loadCircuit(ALU);
    const first = await atpg(circuit, { model, sample: 10 });
    const some = [...first.faults].filter((_, at) => at % 2);
    const again = await atpg(circuit, { model, faults: scratchFile('list', some.map((it) => it.fault).join('\n')) });
    expect([...again.faults]).toEqual(some);
    const [a, b] = first.bridges[0].bridge.split(' ');
    const twice = await atpg(circuit, { model, faults: scratchFile('list', `${a} ${b} and 2\n${b} ${a} 0.5\n`) });
    expect(twice.bridges).toEqual([{ ...first.bridges[0], weight: 2.5 }]);
    await expect(atpg(circuit, { model, faults: scratchFile('list', `${a} ${b} rb 1..2`) })).rejects.toThrow(
      'no section',
    );
  });

  it('give G-FC in simulate only on request, and write bridges.csv', async () => {
    const result = await simulate(await loadCircuit(ALU), { model: ['stuck-at', model], sample: 10, random: 8 });
    expect(result.summary.resistiveBridges.gFC).toBeUndefined();
    const folder = scratchFolder();
    await writeResults(result, folder);
    expect(readFileSync(join(folder, 'bridges.csv'), 'utf8').trim().split('\n')).toHaveLength(11);
  });
});
