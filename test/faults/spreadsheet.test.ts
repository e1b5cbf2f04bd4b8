import { join } from 'node:path';
import { expect, it } from 'vitest';
import { viewOf } from '../../src/design/circuit/structure.js';
import { SiteNames } from '../../src/faults/lists/sites.js';
import { readCapacitances } from '../../src/faults/models/stuck-open/capacitances.js';
import { selectFaults } from '../../src/faults/select.js';
import { atpg, type FaultOptions, parseCircuit, writeResults } from '../../src/index.js';
import { scratchFile, scratchFolder } from '../support/files.js';

const circuit = parseCircuit(
  String.raw`module m(a, b, \1 , \2 , \p,q , \=r;"s , \#t , z); input a, b, \1 , \2 , \p,q , \=r;"s , \#t ; output z;
  nand (n, a, b, \1 , \2 ); xor (z, n, a, \p,q , \=r;"s , \#t ); endmodule`,
  { format: 'verilog' },
);

function read(text: string, model: FaultOptions['model'] = 'bridge') {
  const { list, name, weights } = selectFaults(viewOf(circuit), { model, faults: scratchFile('list.csv', text) });
  return Array.from({ length: list.faultCount }, (_, at) => `${name(at)}${weights ? ` ${weights[at]}` : ''}`);
}

it.each([
  'a,b,and,0.25\n1,2,or,3\n',
  'a;b;and;0,25;;\n;;;;;\n1;2;or;3;;\n',
  '"a","b","and","0,25"\n"1", "2", "or", "3"',
  'a\tb\tand\t0,25\n1\t2\tor\t3\n',
  'a b and 0,25\n1 2 or 3\n',
  'sep=;\nNet A;Net B;Kind;Weight\na;b;and;0,250\n1;2;or;3\n',
  'Shorts of the adder,,,\n,,,\nnet_a,net_b,kind,weight\na,b,and,0.25\n1,2,or,3\n',
  'Shorts of the adder,,,\na,b,and,0.25\n"# one, more",,,\n1,2,or,3 # last, heavy\n',
  ',Weight,Kind,A,B,Notes\n,0.25,and,a,b,"likely, ""very"""\n,3,or,1,2,\n',
  'fault,weight,note\na b and,0.25,so; so\n1 2 or,3,\n',
  'Victim,Aggressor,Kind,Weight\nb,a,and,0.25\n2,1,or,3\n',
  'Net B;Net A;Kind;Weight\nb;a;and;0.25\n2;1;or;3.000\n',
  'net1 net2 kind weight\na b and 0.25\n1 2 or 3\n',
  'Fault\n"a b and 0,25"\n1 2 or 3\n',
])('reads %j', (text) => expect(read(text)).toEqual(['a b and 0.25', '1 2 or 3']));

it.each([
  ['aa,sa0\nb,sa1\n', ':1: unknown net "aa"'],
  ['net,sa0\nb,sa1\n', ':1: unknown net "net"'],
  ['aa sa0,\nnet,kind\nb,sa1\n', ':1: unknown net "aa"'],
  ['aa,bb\na,b\n', ':1: "aa bb" names nothing in the design: if it is a title'],
  ['aa bb,\na,b\n', ':1: "aa bb" names nothing'],
  ['fault,wieght\na b,2\n', ':1: unknown column "wieght"'],
  ['fault,weight\na b,0,25\n', ':2: the cell "25" is under no heading; a number with a decimal comma'],
  ['fault,weight\n,2\n', ':2: this row names no fault'],
  ['a b and 1,250\n', ':1: "1,250" could be 1.2500 or 1250'],
  ['a;b;1.250\n', ':1: "1.250" could be 1.2500 or 1250'],
  ['a b 0,5\n1 2 1.250\n', ':2: "1.250" could be'],
  ['a;b;0.5\n1;2;1,250\n', ':2: "1,250" could be'],
  ['net a,net b,weight\n1,,2\n', ':2: this row has only "1" beside its weight'],
  ['net a,net b,weight\na,b,or\n', ':2: a weight is a number'],
  ['"a,b\n', ':1: the quote'],
  ['a,b,#DIV/0!\n', ':1: "#DIV/0!" is a spreadsheet'],
  ['a,b\n#N/A,b\n', ':2: "#N/A" is a spreadsheet'],
  ['fault,note,weight\na b,#3,2\n', ':2: the comment "#3 2" hides'],
  ['fault,status\n', 'the fault list is empty'],
])('refuses %j', (text, message) => expect(() => read(text)).toThrow(message));

it('never splits a name', () => {
  const names = ['p,q sa0', '=r;"s sa1', '#t sa0'];
  expect(read(names.join('\n'), 'stuck-at')).toEqual(names);
});

it.each([
  ['stuck-at', undefined],
  ['stuck-at,gate-exhaustive,x-fault', undefined],
  ['bridge', 'a b 2 # at met1 1.5 2\nn sa0 0.5\n'],
  ['open', 'a open n/1 weight=3 # at met2 1 2\n'],
])('takes back its own faults.csv of %s', async (models, list) => {
  const model = models.split(',') as FaultOptions['model'];
  const first = await atpg(circuit, { model, threads: 1, faults: list && scratchFile('list', list) });
  const folder = scratchFolder();
  await writeResults(first, folder);
  const again = await atpg(circuit, { model, threads: 1, faults: join(folder, 'faults.csv') });
  expect([...again.faults]).toEqual([...first.faults]);
});

it('reads capacitances from a spreadsheet', () => {
  const sites = new SiteNames(viewOf(circuit));
  const file = scratchFile('c.csv', 'Net;Capacitance (F)\nn;2,5E-15\n');
  expect([...readCapacitances(file, sites)]).toEqual([[sites.net('n'), 2.5e-15]]);
});
