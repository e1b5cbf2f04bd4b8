import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import {
  atpg,
  Circuit,
  FaultSet,
  injectFault,
  loadCircuit,
  Patterns,
  parseCircuit,
  Simulator,
  simulate,
} from '../../src/index.js';
import { exampleCircuit, ROOT, scratchFolder } from '../support/files.js';
import { allVectors } from '../support/naive-simulator.js';
import { randomBench } from '../support/random-circuits.js';
import { forSeedsAsync } from '../support/seeds.js';

const uart = () => loadCircuit(join(ROOT, 'circuits/uart_scan.v'), { lib: join(ROOT, 'circuits/cells.lib') });
const names = (faults) => Array.from(faults, ({ name }) => name);
const TOGGLE = Circuit.build('toggle', (builder) => {
  builder.gate('next', 'xor', builder.input('enable'), 'state');
  builder.output(builder.gate('state', 'flip-flop', 'next'));
});

describe('Circuit', () => {
  it('shows gates, cells and chains', async () => {
    expect(TOGGLE.gates.map(({ name, type }) => `${name} ${type}`)).toEqual([
      'enable input',
      'state flip-flop',
      'next xor',
    ]);
    expect(TOGGLE.gate('state')).toMatchObject({ fanin: ['next'], fanout: ['next'] });
    const { cells, chains, counts } = await uart();
    expect(chains[0].cells).toHaveLength(counts.flipFlops);
    const pins = (cell) => cells.find(({ name }) => name === cell.name).pins;
    expect(pins(chains[0].cells[0]).map(({ net }) => net)).toContain(chains[0].input);
  });

  it('works as a copy, and refuses a wrong gate', async () => {
    expect((await atpg({ ...TOGGLE })).summary.testCoverage).toBe(100);
    expect(() => Circuit.build('x', (builder) => builder.gate('y', 'not', 'a', 'b'))).toThrow('cannot have 2 inputs');
    expect(() => Circuit.build('x', (builder) => builder.output('y'))).toThrow('"y" is undriven');
  });
});

describe('FaultSet', () => {
  it('is filtered, sampled and joined, and keeps the verdicts of a run', async () => {
    const circuit = await loadCircuit(exampleCircuit('consensus_mux'));
    const { faults, summary } = await atpg(circuit);
    const [redundant, rest] = [true, false].map((it) => faults.filter((fault) => (fault.class === 'UR') === it));
    expect(Array.from(redundant, ({ status }) => status)).toEqual(['untestable']);
    expect((await atpg(circuit, { faults: rest.join(redundant, rest) })).summary.uncollapsed).toEqual(
      summary.uncollapsed,
    );
    expect(names(faults)).toEqual(expect.arrayContaining(names(faults.sample(3))));
    expect(faults.sample(3).length).toBe(3);
    const mixed = FaultSet.from(circuit, ['a b and', 'a sa0']).join(redundant);
    expect((await atpg(circuit, { faults: mixed })).summary).toMatchObject({
      model: 'bridge,stuck-at',
      faults: { total: 3, untestable: 1 },
    });
    await expect(atpg(TOGGLE, { faults })).rejects.toThrow('another circuit');
    await expect(atpg(circuit, { faults: faults.filter(() => false) })).rejects.toThrow('empty');
  });
});

describe('Patterns', () => {
  it('are cut, joined, filled, written and read', async () => {
    const cubes = Patterns.from(TOGGLE, ['1X', '01 1X']);
    const filled = cubes.slice(1).join(cubes.slice(0, 1)).fill('1');
    expect(filled.patterns).toEqual([
      { stimulus: '01', response: '1X' },
      { stimulus: '11', response: '10' },
    ]);
    const file = join(scratchFolder(), 'mine.txt');
    await filled.write(file);
    expect((await Patterns.read(TOGGLE, file)).patterns).toMatchObject(filled.patterns);
    expect(() => Patterns.from(TOGGLE, ['1'])).toThrow('wrong width');
  });

  it('each carry their procedure', async () => {
    const circuit = await uart();
    const [first] = (await atpg(circuit, { model: 'transition' })).patterns;
    expect(first.procedure.cycles).toEqual([
      { pulses: ['clk'], strobe: false, timing: 'slow' },
      { pulses: ['clk'], strobe: true, timing: 'at-speed' },
    ]);
  });
});

describe('Simulator', () => {
  it("gives the user's nets in three values", () => {
    expect(Object.fromEntries(new Simulator(TOGGLE).values({ enable: 1 }))).toEqual({
      enable: '1',
      state: 'X',
      next: 'X',
    });
    expect(new Simulator(TOGGLE).values('10').get('next')).toBe('1');
  });

  it.each(['stuck-at', 'x-fault', 'bridge'])('agrees with a netlist that has the %s fault built in', async (model) => {
    await forSeedsAsync(15, async (seed) => {
      const circuit = parseCircuit(randomBench(seed, { maxInputs: 6 }));
      const rows = allVectors(circuit.inputs.length).map((bits) => bits.join(''));
      const simulator = new Simulator(circuit);
      const faults = FaultSet.from(circuit, [`${circuit.inputs[0]} sa0`]);
      const all = await (async () =>
        FaultSet.of(circuit, model, { sample: 5, ...(model === 'bridge' && { feedback: false }) }))().catch(
        () => faults,
      );
      const [good, detections] = [simulator.responses(rows), simulator.detections(rows, all)];
      for (const [at, name] of names(all).entries()) {
        const faulty = new Simulator(injectFault(circuit, name)).responses(rows);
        expect(simulator.responses(rows, name)).toEqual(faulty);
        expect(detections.patternsOf(at)).toEqual([...rows.keys()].filter((row) => faulty[row] !== good[row]));
      }
    });
  });

  it('lets a stuck-at fault act in both cycles of a two-cycle pattern', () => {
    // With the enable stuck at 0 the state never toggles, and two toggles end where none does.
    const faults = FaultSet.from(TOGGLE, ['enable sa0']);
    expect(new Simulator(TOGGLE).responses(['101'], faults)).toEqual(['00']);
    expect(new Simulator(TOGGLE).responses(['101'])).toEqual(['10']);
  });

  it('finds what simulate does on a design with a chain', async () => {
    const circuit = await uart();
    const { patterns, faults } = await atpg(circuit, { model: 'transition' });
    const detections = new Simulator(circuit).detections(patterns, faults);
    const counted = await simulate(circuit, { patterns, faults, drop: false });
    expect(Array.from(faults, (_, at) => detections.patternsOf(at).length)).toEqual(
      Array.from(counted.faults, (it) => it.detections),
    );
  });
});
