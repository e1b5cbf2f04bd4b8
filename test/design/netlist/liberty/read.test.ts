import { writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import type { CellType } from '../../../../src/design/netlist/cell-type.js';
import { blackBoxReason, parseLiberty, readLiberty } from '../../../../src/design/netlist/liberty/read.js';
import { namesRead, stateNames } from '../../../../src/design/netlist/storage.js';
import { scratchFile } from '../../../support/files.js';
import { assignments, evaluate, fuzz, SAVED_FORMS, show } from '../reader-support.js';

function cellsOf(text: string | Buffer): CellType[] {
  return [...parseLiberty(Buffer.from(text), 'x.lib').values()];
}

function cellOf(inputs: string, body: string): CellType {
  const types = 'type(two) { bit_width : 2; bit_from : 1; bit_to : 0; }';
  return cellsOf(`library(l) { ${types} cell(c) { pin(${inputs}) { direction : input; } ${body} } }`)[0];
}

function output(name: string, logic: string, more = ''): string {
  return `pin(${name}) { direction : output; function : "${logic}"; ${more} }`;
}

function outputsOf({ pins }: CellType): Record<string, string | undefined> {
  return Object.fromEntries(pins.filter((pin) => pin.direction === 'output').map((pin) => [pin.name, show(pin.logic)]));
}

function flipFlop(next: string, more = ''): string {
  return `ff(IQ, IQN) { next_state : "${next}"; clocked_on : CK; ${more} } ${output('Q', 'IQ')}`;
}

function gateTable(table: string, logic = 'CK * M'): string {
  return `statetable("CK E", "N0") { table : "${table}"; } pin(M) { direction : internal; internal_node : N0; }
    pin(G) { direction : output; state_function : "${logic}"; }`;
}

const SAMPLE = `/* Größe { */
library ("sample") {
  define(note, cell, string);
  vil : 0.3 * VDD / 2 ;
  type (two) { bit_from : 1; bit_to : 0; }
  cell (größe) { // no semicolons }
    area : 1
    pin (A /* ) */, B) { direction : input }
    pin (Y) {
      direction : output /* a "comment */
      timing () { when : "}{ \\" /*"; /* } */ rise (t) { values ("1, 2", \\
        "3, 4"); } // "
      };
      function : \\
        "A \\
        + B";
      three_state : !B;
    }
  }
  cell ("scan") {
    pg_pin (VDD) { pg_type : primary_power; }
    pin (CK, D, R, P, S) { direction : input; }
    ${flipFlop("D S' + P S", 'clear : "!R";')}
    test_cell () { pin (P) { signal_type : test_scan_in; } pin (S) { signal_type : test_scan_enable; } }
  }
  cell (gate) {
    pin (CK, E) { direction : input; }
    ${gateTable('L L/H : - : L/H, \\\n H - : - : N')}
  }
  cell (wide) {
    bus (A) { bus_type : two; direction : input; pin (A[1:0]) { } }
    bundle (Z) { members (Z1, Z0); direction : output; function : "!A"; }
  }
}
`;

describe('syntax', () => {
  it('passes over comments, strings and groups that hold braces and quotes', () => {
    const cells = cellsOf(SAMPLE);
    expect(cells.map(({ name }) => name)).toEqual(['größe', 'scan', 'gate', 'wide']);
    expect(cells.map(outputsOf)).toEqual([{ Y: '(A|B)' }, { Q: 'IQ' }, { G: '(CK&E)' }, { Z1: '!A[1]', Z0: '!A[0]' }]);
    expect(show(cells[0].pins[2].floatsWhen)).toBe('!B');
  });

  it('finds the end of a skipped group at every alignment, among all other bytes', () => {
    const filler = Array.from({ length: 255 }, (_, at) => at + 1).filter(
      (byte) => !'"{}'.includes(String.fromCharCode(byte)),
    );
    for (let shift = 0; shift < 8; shift++) {
      const parts = [`library(l){cell(c){timing(){${' '.repeat(shift)}`, filler, '{"\\"}"}}pin(A){direction:input}}}'];
      expect(cellsOf(Buffer.concat(parts.map((part) => Buffer.from(part))))[0].pins).toHaveLength(1);
    }
  });

  it.each(SAVED_FORMS)('reads a file saved %s, plain or gzipped', (_, save) => {
    for (const bytes of [save(SAMPLE), gzipSync(save(SAMPLE))]) {
      expect([...readLiberty(scratchFile('x.lib', bytes)).values()]).toEqual(cellsOf(SAMPLE));
    }
    expect(() => cellsOf(save(SAMPLE.replace('area :', 'area')))).toThrow('x.lib:7: ');
  });

  it('takes comments of both kinds in a list, and a slash in a name', () => {
    expect(cellOf('A, // B) {\n C/* D */, E/F', '').pins.map(({ name }) => name)).toEqual(['A', 'C', 'E/F']);
  });

  it.each([
    'pin(Y) { direction : output function : "A & !B" }',
    'pin(Y) { direction:output function:"A & !B"capacitance:1 }',
    'area : 2 pin(Y) { direction : output values (1, 2) function : A & !B timing () { } }',
    'pin(Y) { direction : output; function : (A\n !B); }',
    'pin(Y) { direction : output; function : A &\n !B }',
    'pin(Y) { function : A /* ; */\n & !B // and\n direction : output }',
    'pin(Y) { function : A (!B)\n direction\n :\n output }',
    'high = 1.2 low = 0; date : Mon 12:30:00 2020\n pin(Y) { direction : output; function : A \\\n !B; }',
  ])('ends each value where the grammar does in %j', (body) => {
    expect(outputsOf(cellOf('A, B', body))).toEqual({ Y: '(A&!B)' });
  });

  it('takes the first cell of a name, over libraries and files', () => {
    const library = (logic: string, name: string) => `\ufefflibrary(l) { cell(${name}) { ${output('Y', logic)} } }\n`;
    const files = [library('0', 'a') + library('1', 'a') + library('0', 'b'), library('1', 'b') + library('1', 'c')];
    const cells = readLiberty(...files.map((text) => scratchFile('x.lib', text)));
    expect([...cells].map(([name, cell]) => name + outputsOf(cell).Y)).toEqual(['a0', 'b0', 'c1']);
    expect(cells.get('a')).toBe(cells.get('a'));
    expect([cells.size, cells.has('c'), cells.has('d'), cells.get('d')]).toEqual([3, true, false, undefined]);
  });

  it('follows include_file, one level deep', () => {
    const file = scratchFile('top.lib', 'library(l) {\n include_file(part/../tie.lib);\n}');
    expect(() => readLiberty(file)).toThrow(/top.lib:2: include_file: .*tie.lib: there is no such file/);
    writeFileSync(join(dirname(file), 'tie.lib'), `cell(tie) { ${output('Y', '1')} }`);
    expect([...readLiberty(file).values()].map(outputsOf)).toEqual([{ Y: '1' }]);
    writeFileSync(join(dirname(file), 'tie.lib'), '\ninclude_file("tie.lib");');
    expect(() => readLiberty(file)).toThrow(/tie.lib:2: an included file cannot include another/);
  });

  it.each([
    ['', /:1: there is no Liberty library/],
    ['\nmodule top (a);', /:2: .*expected "library \(name\) {", found "module top/],
    ['library(l) {\ncell(a) {\npin(A) {\ntiming() {\n', /:4: .*ends before the "}" of this "timing" group/],
    ['library(l) {\ncell(a) {\npin(A) { timing() { }\n}\ncell(b) { }\n}', /:2: .*this cell lacks a "}" before line 5/],
    ['library(l) {\ncell(a) { } }\ncell(b) { }\n}', /:3: .*expected nothing after the library's last "}"/],
    ['library(l) { }\n}', /:2: .*closes nothing/],
    ['library(l) {\ncell(a) { area : "1; }\n}', /:2: .*a quote is not closed/],
    ['library(l) {\ncell(a) {\n/* }\n}', /:3: .*a comment is not closed/],
    ['library(l) {\ncell(a {\n} }', /:2: .*"\(" is not closed/],
    ['library(l) {\ncell(a) {\narea 1; } }', /:3: .*expected ":" or "\(" after "area", found "1;/],
    ['library(l) {\ncell(a) {\npin(A) { direction = input; } } }', /:3: .*expected ":" after "direction"/],
    ['library(l) {\ncell() { } }', /:2: a cell takes one name/],
    ['library(l) {\ncell(a) { pin(A[0:999999999]) { } } }', /:2: .*more than the limit of 2000000 pins/],
    ['library\0', /binary file/],
  ])('refuses %j', (text, message) => {
    expect(() => cellsOf(text)).toThrow(message);
  });

  it('has no limit on the nesting of groups that it skips', () => {
    expect(cellOf('A', `${'pin(B) { direction : input; '.repeat(50_000)}${'}'.repeat(50_000)}`).pins).toHaveLength(2);
  });

  it('answers damage with a located error, or with cells whose expressions name only inputs and state', () => {
    fuzz(Buffer.from(SAMPLE), (bytes) => {
      for (const { pins, storage } of cellsOf(bytes)) {
        const inputs = pins.filter((pin) => pin.direction === 'input' || pin.isReadBack).map((pin) => pin.name);
        const known = [...inputs, ...(storage ?? []).flatMap(stateNames)];
        expect(namesRead(pins, storage).filter((it) => !known.includes(it))).toEqual([]);
      }
    });
  });
});

describe('pins', () => {
  it.each([
    ['A + B C ^ A', '(A|(B&(C^A)))'],
    ["A'B + !(A | C)' * 1", '((!A&B)|((A|C)&1))'],
    ['(A)(B)!C', '(A&B&!C)'],
    ['\\"1A\\" & 0', '(1A&0)'],
  ])('reads the function %s', (text, expected) => {
    expect(outputsOf(cellOf('"A B", C, "1A"', output('Y', text)))).toEqual({ Y: expected });
  });

  it('writes out the outputs and internal pins that a function names', () => {
    const cell = cellOf(
      'A, B',
      `${output('Z', '!Y')} ${output('Y', 'n + A')} pin(n) { direction : internal; function : "A ^ B"; }`,
    );
    expect(outputsOf(cell)).toEqual({ Z: '!((A^B)|A)', Y: '((A^B)|A)' });
    expect(cell.pins).toHaveLength(4);
  });

  it('takes buses apart from left to right, and combines them bit by bit', () => {
    const cell = cellOf(
      'S',
      `type(up) { bit_width : 2; } bus(A) { bus_type : two; direction : input; }
      bus(B) { pin(B<4:5>) { direction : input; } }
      bus(Y) { bus_type : up; direction : output; function : "A B[5:4] S"; }
      bus(Z) { bus_type : two; direction : output; function : "B"; pin(Z[0]) { function : "A[1]"; } }`,
    );
    expect(cell.pins.map(({ name }) => name).join()).toBe('S,A[1],A[0],B[4],B[5],Y[0],Y[1],Z[1],Z[0]');
    // B and Y are in no stated order, so their highest bits count as the leftmost.
    expect(Object.values(outputsOf(cell))).toEqual(['(A[0]&B[4]&S)', '(A[1]&B[5]&S)', 'B[5]', 'A[1]']);
  });

  it('knows supplies by group, by attribute, and by name where no function reads them', () => {
    const supplies =
      'pg_pin(P) { pg_type : primary_power; } pin(VSS) { direction : inout; } pin(W) { pg_type : nwell; }';
    const cell = cellOf('A, vdd!, VCC', `${supplies} ${output('Y', 'A P VCC')}`);
    expect(cell.powerPins).toEqual(['P', 'vdd!', 'VSS', 'W']);
    expect(cell.pins.map((pin) => show(pin.logic) ?? pin.name)).toEqual(['A', 'VCC', '(A&1&VCC)']);
  });

  it('gives a cell with no outputs no function and no doubt', () => {
    expect(cellOf('DIODE', '')).toEqual({ name: 'c', powerPins: [], pins: [{ name: 'DIODE', direction: 'input' }] });
  });

  it('floats an open drain at 1, and lets an inout pin drive', () => {
    const pad = 'pin(P) { direction : inout; function : A; three_state : E; driver_type : open_drain; }';
    const [, , pin] = cellOf('A, E', pad).pins;
    expect([pin.direction, show(pin.logic), show(pin.floatsWhen)]).toEqual(['output', 'A', '(E|A)']);
  });

  it.each([output('Y', 'A + B', 'x_function : "A B";'), `contention_condition : "A B"; ${output('Y', 'A + B')}`])(
    'is unknown where the library says so: %s',
    (body) => {
      const [, , { logic }] = cellOf('A, B', body).pins;
      expect(assignments(['A', 'B']).map((values) => logic && evaluate(logic, values))).toEqual([0, 1, 1, Number.NaN]);
    },
  );
});

describe('storage', () => {
  it('writes an output that the next state names as the state', () => {
    const storage = cellOf('CK, T, R', flipFlop('Q ^ T', `clocked_on_also : "CK'"; preset : R;`)).storage?.[0];
    expect([storage?.next, storage?.clock, storage?.clear, storage?.preset].map(show)).toEqual([
      '(IQ^T)',
      'CK',
      undefined,
      'R',
    ]);
  });

  it('keeps the state apart from a pin of its name', () => {
    const cell = cellOf('G, D', `latch(Q, QN) { data_in : D; enable : G; } ${output('Q', 'Q')}`);
    expect([cell.storage?.[0].kind, cell.storage?.[0].state, outputsOf(cell).Q]).toEqual([
      'latch',
      'Q$state',
      'Q$state',
    ]);
  });

  it('never opens a set-reset latch', () => {
    const storage = cellOf('S, R', `latch(IQ, IQN) { clear : R; preset : S; } ${output('Q', 'IQ')}`).storage?.[0];
    expect([storage?.next, storage?.clock, storage?.clear, storage?.preset].map(show)).toEqual(['IQ', '0', 'R', 'S']);
  });

  const byType = 'pin(A) { nextstate_type : scan_in; } pin(B) { nextstate_type : scan_enable; }';
  const byTestCell = `test_cell() { ${flipFlop('D')} pin(A) { signal_type : test_scan_in; } pin(B) { signal_type : test_scan_enable_inverted; } }`;
  it.each([
    ["D B' + A B", byType, ['A', 'B']],
    ["D B + A B'", byTestCell, ['A', '!B']],
    ["D SE' + SI SE", '', ['SI', 'SE']],
    ["R (D SE' + SI SE)", '', ['SI', '(SE&R)']],
    ["(D R + IQN' R') SE' + SI SE", '', ['SI', 'SE']],
    ["D B' + A B", '', undefined],
    ['D ^ SI ^ SE ^ IQ', '', undefined],
  ])('finds the scan multiplexer in %s', (next, declarations, expected) => {
    const scan = cellOf('CK, D, R, A, B, SI, SE', flipFlop(next) + declarations).storage?.[0].scan;
    expect(scan && [scan.input, show(scan.enable)]).toEqual(expected);
  });

  it('calls the state that takes the scan input uninverted the state', () => {
    const storage = cellOf('CK, D, R, SI, SE', flipFlop("D' SE' + SI' SE", 'clear : R;')).storage?.[0];
    expect(storage).toMatchObject({ state: 'IQN', invertedState: 'IQ', preset: { name: 'R' }, scan: { input: 'SI' } });
    expect([show(storage?.next), storage?.clear]).toEqual(['!((!D&!SE)|(!SI&SE))', undefined]);
  });
});

describe('clock gates', () => {
  const latch = (enable: string) => `latch(IQ, IQN) { data_in : "E + T"; enable : "${enable}"; }`;
  const declared = 'clock_gating_integrated_cell : latch_posedge_obs;';
  it.each([
    [latch('!CK') + output('G', 'CK IQ'), { G: '(CK&(E|T))' }],
    [latch('CK') + output('G', 'CK + IQN'), { G: '(CK|!(E|T))' }],
    [declared + latch('!CK') + output('G', 'CK IQ') + output('O', 'IQ'), { G: '(CK&(E|T))', O: '(E|T)' }],
    [gateTable('L H : - : H, L - : - : L, - - : L/H : L/H', 'CK (M + T)'), { G: '(CK&(E|T))' }],
    [gateTable('H H/L : - : L/H, L - : - : N', 'CK + M'), { G: '(CK|!E)' }],
    [`${gateTable('L L/H : - : L/H, H - : - : N')} pin(M) { input_map : "- T"; }`, { G: '(CK&T)' }],
  ])('passes the clock in %s', (body, outputs) => {
    const cell = cellOf('CK, E, T', body);
    expect([cell.isClockGate, cell.storage, outputsOf(cell)]).toEqual([true, undefined, outputs]);
  });

  it.each([latch('CK') + output('G', 'CK IQ'), latch('!CK') + output('G', 'CK IQ') + output('O', 'IQ')])(
    'keeps the latch in %s, which shows through',
    (body) => {
      const cell = cellOf('CK, E, T', body);
      expect([cell.isClockGate, cell.storage?.[0].kind]).toEqual([undefined, 'latch']);
    },
  );
});

describe('black boxes', () => {
  const doubling = Array.from({ length: 40 }, (_, at) => output(`Y${at}`, at ? `Y${at - 1} Y${at - 1}` : 'D'));
  const chain = Array.from({ length: 5000 }, (_, at) => output(`Y${at}`, at < 4999 ? `Y${at + 1}` : 'D'));
  it.each([
    [/"Y" has no function/, 'pin(Y) { direction : output; }'],
    [/"Y" has no direction/, 'pin(Y) { }'],
    [/"D \+" is not an expression/, output('Y', 'D +')],
    [/"\(D" is not an expression/, output('Y', '(D')],
    [/names "Z"/, output('Y', 'Z')],
    [/names "W"/, `pin(W) { direction : input; pg_type : nwell; } ${output('Y', 'W')}`],
    [/depends on itself/, output('Y', 'Z') + output('Z', 'Y D')],
    [/can also drive/, output('P', 'D', 'three_state : E;') + output('Y', 'P')],
    [/driver type "pull_up"/, output('Y', '1', 'driver_type : pull_up;')],
    [/width of "B"/, 'bus(B) { bus_type : missing; direction : input; }'],
    [/2 bits wide/, `bus(B) { bus_type : two; direction : input; } ${output('Y', 'B')}`],
    [/ff_bank group lacks next_state/, 'ff_bank(IQ, IQN, 2) { }'],
    [/a width of 1 to 256/, 'ff_bank(IQ, IQN, 999) { }'],
    [/"IQ" is defined twice/, `${flipFlop('D')} latch(IQ, B) { }`],
    [/"P" has no function/, 'pin(P) { direction : inout; driver_type : bus_hold; }'],
    [/"P" depends on itself/, 'pin(P) { direction : inout; function : "!P"; three_state : E; }'],
    [/second clock/, flipFlop('D', 'clocked_on_also : E;')],
    [/lacks clocked_on/, 'ff(IQ, IQN) { next_state : D; }'],
    [/depends on its state/, flipFlop('D', 'clear : Q;')],
    [/leaves out the scan pin "E"/, `${flipFlop('D')} test_cell() { pin(E) { signal_type : test_scan_in; } }`],
    [/no latch or flip-flop with one clock/, gateTable('R L/H : - : L/H, F L/H : - : L/H, - - : - : N')],
    [/does not fit/, gateTable('L Q : - : L')],
    [/does not fit/, gateTable('L : - : L')],
    [/nested more than 200/, output('Y', `${'('.repeat(50_000)}D${')'.repeat(50_000)}`)],
    [/nested more than 200/, chain.join('')],
    [/more than 50000 terms/, doubling.join('')],
  ])('keeps only the pins of a cell when %s', (reason, body) => {
    const cell = cellOf('CK, D, E', body);
    expect(blackBoxReason(cell)).toMatch(reason);
    expect([cell.isBlackBox, cell.storage, cell.pins.some((pin) => pin.logic)]).toEqual([true, undefined, false]);
    expect(cell.pins[0]).toEqual({ name: 'CK', direction: 'input' });
  });

  it('leaves the direction of an inout pin to its connections', () => {
    const cell = cellOf('A', `pin(P) { direction : inout; function : A; } ${output('Y', 'Z')}`);
    expect(cell.pins.map((pin) => pin.direction)).toEqual(['input', undefined, 'output']);
  });
});
