import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { electricalView } from '../../../bench/support/transistors.js';
import { viewOf } from '../../../src/design/circuit/structure.js';
import { Electrics } from '../../../src/faults/models/resistive-bridge/electrics.js';
import { atpg, type LoadedCircuit, loadCircuit, parseCircuit } from '../../../src/index.js';
import { ROOT, scratchFile } from '../../support/files.js';
import { allVectors, goodValues } from '../../support/naive-simulator.js';

const GATES = `INPUT(a)\nINPUT(b)\nINPUT(c)\nOUTPUT(y)\nOUTPUT(z)\nOUTPUT(n)
n = NAND(a, b)\nr = NOR(a, b, c)\nt = NAND(c, c, a)\nx = XOR(n, t, b)\ny = NOT(n)\nz = AND(x, r)`;

function electricsOf(loaded: LoadedCircuit, table?: string) {
  const context = electricalView(viewOf(loaded), {});
  const { circuit, sites, networks, technology } = context;
  const options = table === undefined ? {} : { table: scratchFile('t.txt', table) };
  return { ...context, electrics: new Electrics(circuit, sites, networks, technology, options) };
}

it('exactly one drive of a net holds, and it is one of its value', () => {
  const { circuit, sites, electrics } = electricsOf(parseCircuit(GATES));
  for (const good of allVectors(3).map((vector) => goodValues(circuit, vector))) {
    for (const gate of [...'anrtxyz'].map((name) => sites.net(name))) {
      const holding = [0, 1].flatMap((value) =>
        electrics
          .drives(gate, value)
          .filter(({ conditions }) => conditions.every((code) => good[code >> 1] === (code & 1)))
          .map(() => value),
      );
      expect(holding).toEqual([good[gate]]);
    }
  }
});

it('wide gates are not enumerated, and what is assumed is named', () => {
  const names = Array.from({ length: 200 }, (_, at) => `i${at}`);
  const gates = `y = NAND(${names.slice(100)})\nz = NOR(${names})\nq = DFF(y)\nx = XOR(${names.slice(100)})`;
  const text = `${names.map((name) => `INPUT(${name})\n`).join('')}OUTPUT(z)\nOUTPUT(x)\n${gates}`;
  const { sites, networks, electrics } = electricsOf(parseCircuit(text));
  const strengths = (net: string): number[] =>
    [0, 1].flatMap((value) => electrics.drives(sites.net(net), value).map(({ strength }) => strength));
  const [down, up] = strengths('i0');
  expect(strengths('y')).toEqual([expect.closeTo(down / 100, 12), up]);
  expect(strengths('z')).toEqual([down, up]);
  for (const { low, threshold, high } of electrics.receivers(sites.net('i150')))
    expect([0, low, threshold, high, 1.8]).toEqual([0, low, threshold, high, 1.8].sort());
  expect(networks.assumptions.flatMap(({ names: cells }) => cells).sort()).toEqual(['DFF', 'NAND100', 'NOR200']);
});

it('every fanout pin of a design of cells is a receiver', async () => {
  const loaded = await loadCircuit(join(ROOT, 'circuits/uart_scan.v'), { lib: join(ROOT, 'circuits/cells.lib') });
  const { circuit, electrics } = electricsOf(loaded);
  const receivers = Array.from({ length: circuit.gateCount }, (_, gate) => electrics.receivers(gate)).flat();
  expect(new Set(receivers.map(({ site }) => site)).size).toBe(circuit.fanin.length);
});

it('subcircuits that fit no cell are named', () => {
  const said: string[] = [];
  for (const name of ['NOT', 'OTHER']) {
    const spice = scratchFile(`${name}.sp`, `.subckt ${name} A1 Y\n.ends`);
    electricalView(viewOf(parseCircuit(GATES)), { spice, onWarning: (it) => said.push(it) });
  }
  expect(said).toEqual([expect.stringContaining('OTHER.sp: no subcircuit is named like a cell')]);
});

describe('an imported table', () => {
  it('replaces the resistances that it names, even among equal strengths, and no others', () => {
    const table =
      'NOR3 nand2:01 NOT 1 111 100 120\nNOR3 NAND2/Y:10 NOT/A1 1 222 # the other pin\nOTHER input output 0 5';
    const [imported, computed] = [table, undefined].map((text) => {
      const { circuit, sites, electrics } = electricsOf(parseCircuit(GATES), text);
      const [r, n] = [sites.net('r'), sites.net('n')];
      return (vector: number[], pin: string): number[] => {
        const good = goodValues(circuit, vector);
        const [low, high] = [r, n].map((gate, value) =>
          electrics.drives(gate, value).find(({ conditions }) => conditions.every((it) => good[it >> 1] === (it & 1))),
        );
        const receiver = electrics.receivers(n).find(({ site }) => sites.name(site) === pin);
        if (!low || !high || !receiver) throw new Error('the pattern does not excite the bridge');
        return [receiver.low, receiver.threshold, receiver.high].map((volts) =>
          electrics.critical(low.strength, high.strength, 1, volts),
        );
      };
    });
    expect(imported([0, 1, 0], 'y/1')).toEqual([100, 111, 120]);
    expect(imported([1, 0, 1], 'y/1')).toEqual([222, 222, 222]);
    expect(imported([0, 0, 1], 'y/1')).toEqual(computed([0, 0, 1], 'y/1'));
    expect(imported([0, 1, 0], 'n/out')).toEqual(computed([0, 1, 0], 'n/out'));
    expect(computed([0, 1, 0], 'n/out')[1]).toBeGreaterThan(0);
  });

  it('names each cell that matches nothing, with its line', async () => {
    const resistances = scratchFile(
      't.txt',
      'NOT NOT NOT 1 5\nNOT NOT INV/A 1 5\nNOT NOT INV/A 0 5\nNOT NAMD2:01 NOT 1 5',
    );
    const said: string[] = [];
    await atpg(parseCircuit(GATES), {
      model: 'resistive-bridge',
      resistances,
      sample: 2,
      onWarning: (it) => said.push(it),
    });
    expect(said).toEqual([
      expect.stringMatching(/t.txt:4: this row is not used: the driver "NAMD2" matches no cell.*NAND2/),
      expect.stringMatching(/t.txt:2: this row and 1 more are not used: the receiver "INV" matches no cell/),
    ]);
  });

  it.each([
    ['\nNOT NOT NOT 1', 't.txt:2: "NOT NOT NOT 1" is not a row'],
    ['NOT NOT NOT high 5', 'must be 0 or 1, not "high"'],
    ['NOT NOT NOT 1 5k', 'a number of ohms, at least 0, not "5k"'],
    ['NOT NOT NOT 1 5 6 7', 'SURELY <= OHMS <= POSSIBLY'],
    ['NOT NOT NAND2/B 1 5', 'one of its inputs: A1, A2'],
    ['NOT NOT NOT:1 1 5', 'is not a receiver'],
    ['NAND2:1 NOT NOT 1 5', 'needs a bit for each of A1, A2'],
    ['NAND2:01 NOT NOT 1 5', 'does not drive 0 at "01"'],
    ['NOT NAND2:0x NOT 1 5\nNOT NAND2:x0 NOT 1 5', 't.txt:2: "NAND2:x0" shares input combinations'],
    ['NOT NOT NOT 1 5\nnot not not 1 6', 't.txt:2: line 1 already gives'],
    ['INV INV INV 1 5', 't.txt:1: no row of the table is on cells that this design has: the driver "INV"'],
  ])('refuses %j', (table, message) => {
    expect(() => electricsOf(parseCircuit(GATES), table)).toThrow(message);
  });
});
