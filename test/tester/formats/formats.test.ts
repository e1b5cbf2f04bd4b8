import { describe, expect, it } from 'vitest';
import { fitTable, PATTERN_WRITERS, parseTable } from '../../../src/tester/formats/formats.js';

const PORTS = { inputs: ['a', 'b', 'cin'], outputs: ['y', 'z', 'y'] };

const parsePatterns = (text, portsFor, file) => fitTable(parseTable(text, file, []), portsFor, file);

function rows(text: string, ports = PORTS): string[] {
  return parsePatterns(text, () => ports, 'p').patterns.map(
    ({ stimulus, response }) => `${stimulus} ${response ?? '-'}`,
  );
}

describe('reading patterns', () => {
  it('reads comments, X in either case and rows with no response, and keeps lines', () => {
    expect(parsePatterns('# set\ninputs a b cin\nOUTPUTS y z y\n\n01x\t1X1 # first\n111', () => PORTS, 'p')).toEqual({
      ...PORTS,
      file: 'p',
      patterns: [
        { stimulus: '01X', response: '1X1', line: 5 },
        { stimulus: '111', line: 6 },
      ],
    });
  });

  it.each([
    ['bare rows by position', '001 010\n110', ['001 010', '110 -']],
    ['a .vec file', '001\nEND\n', ['001 -']],
    ['columns by name', 'inputs cin a b\noutputs z y y\n10X 01X', ['0X1 10X']],
    ['a repeated output that is listed once', 'outputs z y\n000 01', ['000 101']],
    ['files joined end to end', 'inputs b a cin\n100\ninputs b a cin\n010', ['010 -', '100 -']],
    ['names and no rows', 'inputs a b cin\noutputs y z y', []],
    ['Atalanta rows alone', '   1: 010\n   2:11x 101', ['010 -', '11X 101']],
    ['Atalanta names', '* Primary inputs :\n  b a\n  cin\n* Primary outputs:\n  y z\n* Rows:\n 1: 100 10', ['010 101']],
    ['Atalanta diagnostic rows', '* c\na->y /1\n      1: x00 000\ntest    2: 111 111', ['X00 000', '111 111']],
  ])('reads %s', (_, text, expected) => {
    expect(rows(text)).toEqual(expected);
  });

  it.each([
    ['# none\n', 'p:1: the file holds no patterns'],
    ['000\n00', 'p:2: wrong width: expected 3 input bits, found 2 (none for "cin")'],
    ['0000', 'p:1: wrong width: expected 3 input bits, found 4'],
    ['000 0', 'p:1: wrong width: expected 3 output bits, found 1 (none for "z")'],
    ['* c\n\n 1: 0000 000', 'p:3: wrong width'],
    ['020', 'p:1: input "b" (bit 2) is "2", not 0, 1 or X'],
    ['INPUT(a)', 'p:1: expected input bits (0, 1 or X), found "INPUT(a)"'],
    ['0 0 0', 'p:1: expected input bits and output bits'],
    ['\ninputs a b cim\n000', 'p:2: the circuit has no input "cim"; did you mean "cin"?'],
    ['inputs a b\n00', `p:1: the circuit's input "cin" is not listed`],
    ['inputs a b b cin\n0000', 'p:1: input "b" is listed more often'],
    ['outputs y y\n000 00', `p:1: the circuit's output "z" is not listed`],
    ['000\ninputs b a cin', 'p:2: the "inputs" line must come before the first pattern'],
    ['inputs a b cin\ninputs b a cin', 'p:2: the "inputs" line differs from the one on line 1'],
    ['* c\n1: 000\n000', 'p:3: expected a pattern like'],
    ['1: 000\n* Primary inputs :\n b a cin', 'p:2: the inputs must be listed once'],
  ])('rejects %j', (text, message) => {
    expect(() => rows(text)).toThrow(message);
  });
});

describe('writing patterns', () => {
  const patterns = [{ stimulus: '01X', response: 'X0X' }];

  it('writes patterns.txt', () => {
    const text = [...PATTERN_WRITERS.plain.format({ ...PORTS, patterns }, 'title')].join('');
    expect(text).toBe('# title\ninputs a b cin\noutputs y z y\n01X X0X\n');
  });

  it('numbers the rows of a .test file', () => {
    expect([...PATTERN_WRITERS.atalanta.format({ ...PORTS, patterns }, 'title')].at(-1)).toBe('   1: 01x x0x\n');
  });

  it.each(Object.entries(PATTERN_WRITERS))('reads back the %s format with many and odd names', (_, writer) => {
    const inputs = Array.from({ length: 100 }, (_, index) => (index % 2 ? `${index}` : `bus[${index}:0]`));
    const stimulus = '0011X'.repeat(20);
    const set = { inputs, outputs: ['inputs'], patterns: [{ stimulus, response: '1' }, { stimulus }] };
    const reversed = [...stimulus].reverse().join('');
    const text = [...writer.format(set, 'title')].join('');
    expect(rows(text, { inputs: inputs.toReversed(), outputs: ['inputs'] })).toEqual([
      `${reversed} 1`,
      `${reversed} -`,
    ]);
  });
});

it('reads back names that start like a comment', () => {
  const set = { inputs: ['#a', '\\#a'], outputs: ['#y'], patterns: [{ stimulus: '01', response: '1' }] };
  expect(parsePatterns([...PATTERN_WRITERS.plain.format(set, 'title')].join(''), () => set, 'p')).toMatchObject(set);
});
