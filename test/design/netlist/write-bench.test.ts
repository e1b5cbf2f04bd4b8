import { expect, test } from 'vitest';
import { readBench } from '../../../src/design/netlist/bench.js';
import { CellKind, type Design } from '../../../src/design/netlist/design.js';
import { DesignBuilder } from '../../../src/design/netlist/design-builder.js';
import { formatBench } from '../../../src/design/netlist/export/write-bench.js';
import { randomBench } from '../../support/random-circuits.js';
import { forSeeds } from '../../support/seeds.js';

function statements(text: string): string[] {
  return text.split('\n').filter((line) => line !== '' && !line.startsWith('#'));
}

function written(design: Design): string[] {
  return statements([...formatBench(design)].join(''));
}

test('a netlist is written as it was read', () => {
  forSeeds(200, (seed) => {
    const text = randomBench(seed);
    expect(written(readBench(text, 'random', 'random'))).toEqual(statements(text));
  });
});

test('flip-flops keep their order, and an implied constant gets a definition', () => {
  const lines = ['INPUT(a)', 'OUTPUT(q)', 'r = DFF(d)', 'd = AND(a, vdd)', 'q = DFF(r)'];
  expect(written(readBench(lines.join('\n'), 'two\nlines', 'file'))).toEqual([...lines, 'vdd = vdd']);
});

test('names that the syntax cannot hold are changed, and stay distinct', () => {
  const builder = new DesignBuilder('odd', 'odd');
  for (const name of ['a(0)', 'a_0_', 'a,0#', 'u/b[1]']) {
    builder.addInput(builder.net(name, 1), 1);
    builder.addPin(builder.net(name, 1));
  }
  builder.addCell(CellKind.Or, builder.net('z=', 1), 1);
  builder.addOutput(builder.net('z=', 1));
  const again = readBench(written(builder.finish()).join('\n'), 'odd', 'odd');
  expect(again.netNames).toEqual(['a_0__2', 'a_0_', 'a_0__3', 'u/b[1]', 'z_']);
});
