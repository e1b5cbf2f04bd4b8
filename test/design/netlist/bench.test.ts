import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { InputError } from '../../../src/base/io/errors.js';
import { readBench } from '../../../src/design/netlist/bench.js';
import { CellKind } from '../../../src/design/netlist/design.js';
import { identifyNetlist } from '../../../src/design/netlist/formats.js';

const PORTS = 'INPUT(a)\nINPUT(b)\nOUTPUT(z)\n';

function read(text: string) {
  return readBench(text, 'top', 'top.bench');
}

/** Each cell as `line: output = Kind(inputs)`. */
function cells(text: string): string[] {
  const { netNames, cellKind, cellOutput, cellInputs, cellInputStart, cellLine } = read(text);
  return Array.from(cellKind, (kind, cell) => {
    const inputs = Array.from(
      cellInputs.subarray(cellInputStart[cell], cellInputStart[cell + 1]),
      (net) => netNames[net],
    );
    return `${cellLine[cell]}: ${netNames[cellOutput[cell]]} = ${CellKind[kind]}(${inputs.join(' ')})`;
  });
}

describe('readBench', () => {
  it.each([
    ['AND(a, b)', 'And(a b)'],
    ['nand(a,b,a)', 'Nand(a b a)'],
    ['Or( a )', 'Or(a)'],
    ['NOR (a, b)', 'Nor(a b)'],
    ['XOR(a, b, b)', 'Xor(a b b)'],
    ['xnor(a, b)', 'Xnor(a b)'],
    ['NOT(a)', 'Not(a)'],
    ['INV(a)', 'Not(a)'],
    ['BUF(a)', 'Buf(a)'],
    ['BUFF(a)# why', 'Buf(a)'],
    ['dff(z)', 'FlipFlop(z)'],
    ['vdd', 'Const1()'],
    ['GND()', 'Const0()'],
    ['AND(a, # more below\n  b)', 'And(a b)'],
    ['\tAND(a,\u00a0b)\t', 'And(a b)'],
  ])('reads %j', (gate, expected) => {
    expect(cells(`${PORTS}z = ${gate}`)).toEqual([`4: z = ${expected}`]);
  });

  it('takes forward references, odd names and nets named like keywords', () => {
    const text = 'top/u1.q[3] = NOT(\\é$1)\n\\é$1 = AND(INPUT, 17)\nINPUT=BUF(17)\noutput(top/u1.q[3])\nInput ( 17 )\n';
    expect(cells(text)).toEqual(['1: top/u1.q[3] = Not(\\é$1)', '2: \\é$1 = And(INPUT 17)', '3: INPUT = Buf(17)']);
  });

  it('takes vdd and gnd as constants unless the netlist drives them', () => {
    expect(cells('INPUT(gnd)\nOUTPUT(z)\nz = AND(vdd, gnd)')).toEqual(['3: z = And(vdd gnd)', '3: vdd = Const1()']);
  });

  it('keeps a net that is listed twice as two outputs', () => {
    const { outputs, netNames } = read('INPUT(a)\nINPUT(b)\nOUTPUT(a)\nOUTPUT(b)\nOUTPUT(a)');
    expect(Array.from(outputs, (net) => netNames[net])).toEqual(['a', 'b', 'a']);
  });

  it.each([
    ['', /^top.bench:1: the netlist is empty/],
    ['# nothing\n\n', /^top.bench:1: the netlist is empty/],
    [`${PORTS}z = NANDD(a, b)`, /^top.bench:4: unknown gate "NANDD" for net "z"; did you mean "NAND"/],
    [`${PORTS}z = LUT 8 (a, b)`, /:4: .*needs a truth table such as 0x8/],
    [`${PORTS}z = LUT 0x18 (a, b)`, /:4: .*too long for 2 inputs/],
    [`${PORTS}z = LUT 0x1 (${'a, '.repeat(15)}b)`, /:4: .*has 16 inputs, and the limit is 15/],
    [`${PORTS}z = DFFRSE(a, b, gnd, gnd, gnd)`, /:4: .*only with gnd on its controls, not "b"/],
    [`${PORTS}z = AND(a, b\ny = NOT(a)`, /:4: syntax error: .*inputs of "z"/],
    [`${PORTS}z = AND(a b)`, /:4: syntax error: .*"z", found "b\)"/],
    [`${PORTS}z = AND(a,)`, /:4: syntax error: expected a net name/],
    [`${PORTS}z = AND(a,`, /:4: syntax error: .*"z = AND\(a,"/],
    [`${PORTS}z AND(a, b)`, /:4: syntax error: expected "=" after "z"/],
    [`${PORTS}z = AND`, /:4: syntax error: expected "\(" after AND for net "z"/],
    [`${PORTS}z = NOT(a) b`, /:4: syntax error: expected the end of the line, found "b"/],
    ['INPUTS(a)', /:1: syntax error: .*found "INPUTS"/],
    ['INPUT(a, b)', /:1: syntax error: expected "\)" after "a"/],
    [`${PORTS}z = NOT(a, b)`, /:4: NOT for net "z" takes one input, not 2/],
    [`${PORTS}z = OR()`, /:4: OR for net "z" takes at least one input/],
    [`${PORTS}z = vdd(a)`, /:4: vdd for net "z" takes no inputs/],
    [`${PORTS}z = AND(a, B)`, /:4: net "B" is undriven.*did you mean "b"/],
    [PORTS, /:3: net "z" is undriven/],
    [`${PORTS}z = NOT(a)\n\nz = NOT(b)`, /:6: net "z" is driven twice: here and on line 4/],
    [`${PORTS}a = NOT(b)`, /:4: net "a" is driven twice: here and on line 1/],
    [`${PORTS}INPUT(b)`, /:4: net "b" is driven twice/],
    ['INPUT(a)\nz = NOT(a)', /no output or flip-flop/],
    ['OUTPUT(z)\nz = vdd', /no input or flip-flop/],
  ])('rejects %j', (text, message) => {
    expect(() => read(text)).toThrow(message);
    expect(() => read(text)).toThrow(InputError);
  });

  it('gives a design or a located error for any mutation', () => {
    const text = `${PORTS}q = DFF(z) # state\nn = NAND(a, q)\nz = XOR(n, b)\n`;
    const edit = fc.tuple(fc.nat(text.length), fc.nat(3), fc.constantFrom('', ...'(),=#\n \t\x01\x7fé'));
    const property = fc.property(fc.array(edit, { maxLength: 4 }), (edits) => {
      const mutant = edits.reduce((sofar, [at, cut, put]) => sofar.slice(0, at) + put + sofar.slice(at + cut), text);
      try {
        const { inputs, cellKind, netNames } = read(mutant);
        return inputs.length + cellKind.length === netNames.length;
      } catch (error) {
        return error instanceof InputError && (error.line ?? 1) <= mutant.split('\n').length;
      }
    });
    fc.assert(property, { seed: 1, numRuns: 3000 });
  });
});

describe('identifyNetlist', () => {
  it.each([
    ['dir/c432.bench', 'c432'],
    ['cpu.v2.BENCH.GZ', 'cpu.v2'],
    ['plain', 'plain'],
    ['...bench', '...bench'],
  ])('names the design in %s', (file, name) => {
    expect(identifyNetlist(file).name).toBe(name);
  });

  it('names a format that it cannot read', () => {
    expect(() => identifyNetlist('gcd.vhd.gz')).toThrow('gcd.vhd.gz: dchain reads no VHDL');
  });
});
