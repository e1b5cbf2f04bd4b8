import { describe, expect, it } from 'vitest';
import { GateFlag, type GateGraph } from '../../src/design/circuit/gate-graph.js';
import { viewOf } from '../../src/design/circuit/structure.js';
import { stuckAtClasses } from '../../src/faults/lists/collapse.js';
import { parseFault } from '../../src/faults/one-fault.js';
import { selectFaults } from '../../src/faults/select.js';
import { parseCircuit } from '../../src/run/job/load.js';
import { testsOf } from '../support/naive-simulator.js';
import { everyStuckAt, randomBench, randomCircuit } from '../support/random-circuits.js';
import { forSeeds } from '../support/seeds.js';

/** Every net, and every pin of a net that has several sinks. */
function lines(circuit: GateGraph): number[] {
  const { gateCount, kind, fanin } = circuit;
  const nets = [...kind.keys()].filter((gate) => !(kind[gate] & GateFlag.Output));
  const branches = [...fanin.keys()].filter((pin) => fanin.indexOf(fanin[pin]) !== fanin.lastIndexOf(fanin[pin]));
  return [...nets, ...branches.map((pin) => gateCount + pin)];
}

function collapsedNames(text: string): string[] {
  const view = viewOf(parseCircuit(text));
  const faults = selectFaults(view, {});
  return Array.from(faults.classSize ?? [], (size, fault) => `${faults.name(fault)} (${size})`).sort();
}

describe('stuck-at collapsing', () => {
  it('merges only faults that have the same tests', () => {
    forSeeds(100, (seed) => {
      const circuit = randomCircuit(seed, { maxInputs: 4 });
      const every = everyStuckAt(circuit);
      const { classOf, representatives } = stuckAtClasses(circuit);
      const classTests = Array.from(representatives, (force) => testsOf(circuit, every, force).join(' '));
      classOf.forEach((fault, force) => {
        if (fault >= 0) expect(testsOf(circuit, every, force).join(' ')).toBe(classTests[fault]);
      });
    });
  });

  it('puts both faults of every line in a class, and nothing else', () => {
    forSeeds(200, (seed) => {
      const circuit = randomCircuit(seed);
      const { classOf, representatives } = stuckAtClasses(circuit);
      const classified = [...classOf.keys()].filter((force) => classOf[force] >= 0);
      expect(classified).toEqual(lines(circuit).flatMap((site) => [site * 2, site * 2 + 1]));
      expect(Array.from(representatives, (force) => classOf[force])).toEqual([...representatives.keys()]);
    });
  });

  it('gives names that read back, and sizes that add up', () => {
    forSeeds(100, (seed) => {
      const view = viewOf(parseCircuit(randomBench(seed)));
      const { list, name, classSize } = selectFaults(view, {});
      expect(list.forces.map((_, fault) => parseFault(view, name(fault), {}).list.forces[0])).toEqual(
        list.forces.slice(),
      );
      expect(classSize?.reduce((sum, size) => sum + size, 0)).toBe(lines(view.circuit).length * 2);
    });
  });

  it('merges through NAND and NOT', () => {
    const names = collapsedNames('INPUT(a)\nINPUT(b)\nOUTPUT(z)\nn = NAND(a, b)\nz = NOT(n)');
    expect(names).toEqual(['a sa1 (1)', 'b sa1 (1)', 'z sa0 (4)', 'z sa1 (2)']);
  });

  it('merges nothing through XOR', () => {
    expect(collapsedNames('INPUT(a)\nINPUT(b)\nOUTPUT(z)\nz = XOR(a, b)')).toHaveLength(6);
  });
});
