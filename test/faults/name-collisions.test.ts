import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { atpg, extract, type LoadedCircuit, parseCircuit, simulate } from '../../src/index.js';
import { fitToPorts } from '../../src/tester/formats/columns.js';
import { LEF } from '../design/layout/support.js';
import { ROOT, scratchFile } from '../support/files.js';

const lib = join(ROOT, 'circuits/cells.lib');
const verilog = (text: string, options = {}) => parseCircuit(text, { format: 'verilog', ...options });

const BENCH = `INPUT(a)\nINPUT(b)\nINPUT(y/1)\nINPUT(y/1$1)\nINPUT(a/out)\nINPUT(q/1)\nOUTPUT(a)\nOUTPUT(y)\nOUTPUT(z)
y = OR(a, w)\nw = OR(a, b)\nq = DFF(w)\nz = XOR(y/1, y/1$1, a/out, q/1, q)`;
const FLAT = String.raw`module t(a, b, y, z, \g/Y ); input a, b; output y, z, \g/Y ;
  not n(\g/A1 , a); or g(y, \g/A1 , w); buf h(z, \g/A1 ); or k(w, \g/A1 , b); and m(\g/Y , a, b); endmodule`;
const TWINS = String.raw`module leaf(input a, b, output y); nand g(y, a, b); endmodule
  module t(input a, b, output y, z); leaf u(a, b, y); nor \u/g (z, a, b); endmodule`;
const UNNAMED = `module t(input a, b, e, output y, p, q, r);
  bufif1 (y, a, e); bufif0 (y, b, e); buf (p, q, a); and (r, a, b, e); endmodule`;
const ODD_PINS = `library(l) { cell(C) { pin(a) { direction: input; } pin("1") { direction: input; }
  pin(out) { direction: output; function: "!a"; } } }`;
const ODD = `DESIGN t ; COMPONENTS 2 ; - y C ; - v C ; END COMPONENTS
  PINS 3 ; - a + NET a + DIRECTION INPUT ; - y + NET y + DIRECTION OUTPUT ; - z + NET z + DIRECTION OUTPUT ; END PINS
  NETS 3 ; - a ( PIN a ) ( y a ) ( y 1 ) ; - y ( PIN y ) ( y out ) ( v a ) ( v 1 ) ; - z ( PIN z ) ( v out ) ; END NETS END DESIGN`;

const DESIGNS: Record<string, () => LoadedCircuit> = {
  'nets named like the pins of gates': () => parseCircuit(BENCH),
  'nets named like the pins of cells': () => verilog(FLAT),
  'two cells of one flattened name': () => verilog(TWINS),
  'unnamed cells that share a net, or drive two': () => verilog(UNNAMED),
  'a pin named like the branch to an output': () =>
    parseCircuit(ODD, { format: 'def', lib: scratchFile('l.lib', ODD_PINS) }),
};

describe.each(Object.keys(DESIGNS))('in a design with %s', (design) => {
  it.each(['stuck-at', 'transition', 'open', 'x-fault', 'stuck-open', 'gate-exhaustive', 'bridge'] as const)(
    'each %s fault has a name of its own, which leads back to it',
    async (model) => {
      const circuit = DESIGNS[design]();
      const first = await atpg(circuit, { model, threads: 1 });
      const names = [...first.faults].map(({ fault }) => fault);
      expect(new Set(names).size).toBe(names.length);
      const again = await atpg(circuit, { model, threads: 1, faults: scratchFile('list', names.join('\n')) });
      const verdicts = ({ faults }: typeof first) => [...faults].map(({ fault, status }) => [fault, status]);
      expect(verdicts(again)).toEqual(verdicts(first));
    },
  );
});

it('a net keeps its name, and the pin gets the first free suffix', async () => {
  const statuses = async (circuit: LoadedCircuit, sites: string[]) => {
    const faults = scratchFile('list', sites.map((site) => `${site} sa0`).join('\n'));
    return [...(await atpg(circuit, { faults, threads: 1 })).faults].map(({ fault, status }) => `${fault} ${status}`);
  };
  // In both, the first input of the OR is redundant, since its second carries the same signal.
  expect(await statuses(parseCircuit(BENCH), ['y/1', 'y/1$1', 'y/1$2', 'y/2'])).toEqual([
    'y/1 sa0 detected',
    'y/1$1 sa0 detected',
    'y/1$2 sa0 untestable',
    'y/2 sa0 detected',
  ]);
  expect(await statuses(verilog(FLAT), ['g/A1', 'g/A1$1'])).toEqual(['g/A1 sa0 detected', 'g/A1$1 sa0 untestable']);
});

it('a net that is named after its own driver changes no name', async () => {
  const circuit = verilog(
    String.raw`module t(input a, output y, z); not g(\g/Y , a); buf h(y, \g/Y ); buf k(z, \g/Y ); endmodule`,
  );
  const names = [...(await atpg(circuit, { threads: 1 })).faults].map(({ fault }) => fault);
  expect(names.filter((name) => name.startsWith('g/'))).toEqual(['g/Y sa0', 'g/Y sa1']);
});

it('extracted opens reach pins that are spelled like a net or a port', async () => {
  const lef = `${LEF}MACRO INV SIZE 2 BY 2 ; PIN A DIRECTION INPUT ; PORT LAYER m1 ; RECT 0 0 0.4 0.4 ; END END A
    PIN Y DIRECTION OUTPUT ; PORT LAYER m1 ; RECT 1 0 1.4 0.4 ; END END Y END INV`;
  const port = (name: string, direction: string, x: number) =>
    `- ${name} + NET ${name} + DIRECTION ${direction} + LAYER m1 ( 0 0 ) ( 400 400 ) + PLACED ( ${x} 0 ) N ;`;
  const def = `DESIGN t ; UNITS DISTANCE MICRONS 1000 ;
    COMPONENTS 2 ; - g INV + PLACED ( 4000 0 ) N ; - h INV + PLACED ( 9000 0 ) N ; END COMPONENTS
    PINS 2 ; ${port('a', 'INPUT', 0)} ${port('g/A', 'OUTPUT', 14000)} END PINS
    NETS 3 ; - a ( PIN a ) ( g A ) + ROUTED m1 ( 200 200 ) ( 4200 * ) ;
    - h/A ( g Y ) ( h A ) + ROUTED m1 ( 5200 200 ) ( 9200 * ) ;
    - g/A ( h Y ) ( PIN g/A ) + ROUTED m1 ( 10200 200 ) ( 14200 * ) ; END NETS END DESIGN`;
  const { opens } = await extract(scratchFile('t.def', def), { lef: scratchFile('t.lef', lef) });
  const lines = opens.map(({ net, sinks }) => `${net} open ${sinks.join(' ')}`).sort();
  expect(lines).toEqual(['a open g/A$1', 'g/A open g/A', 'h/A open h/A']);
  const faults = scratchFile('list', lines.join('\n'));
  const { summary } = await atpg(parseCircuit(def, { format: 'def', lib }), { model: 'open', faults, threads: 1 });
  expect(summary.faults).toMatchObject({ total: 6, detected: 6 });
});

describe('the columns of patterns', () => {
  it('differ from inputs that are named like a second cycle', async () => {
    const circuit = parseCircuit(
      'INPUT(a)\nINPUT(a@2)\nINPUT(scan-in)\nOUTPUT(y)\nq = DFF(y)\ny = XOR(a, a@2, scan-in, q)',
    );
    const options = { model: 'transition', launch: 'shift', threads: 1 } as const;
    const { patterns, summary } = await atpg(circuit, options);
    expect(patterns.inputs).toEqual(['a', 'a@2', 'scan-in', 'q', 'a$1@2', 'a@2@2', 'scan-in@2', 'scan-in$1@2']);
    const reversed = {
      ...patterns,
      inputs: patterns.inputs.toReversed(),
      patterns: patterns.patterns.map(({ stimulus }) => ({ stimulus: [...stimulus].reverse().join('') })),
    };
    expect((await simulate(circuit, { ...options, patterns: reversed })).summary.faults.detected).toBe(
      summary.faults.detected,
    );
  });

  it('may lack their suffixes in a file that has them in order', () => {
    const read = (names: string[], inputs: string[]) =>
      fitToPorts({ inputs: { names, line: 1 }, rows: [{ text: '011', line: 2 }] }, { inputs, outputs: [] }, 'p');
    expect(read(['a', 'a@2', 'a@2'], ['a', 'a@2', 'a$1@2']).patterns[0].stimulus).toBe('011');
    expect(() => read(['a', 'b', 'c'], ['a', 'b', 'c$1'])).toThrow('no input "c"');
  });
});
