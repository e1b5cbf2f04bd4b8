import { describe, expect, it } from 'vitest';
import { readText } from '../../../src/base/io/read.js';
import { viewOf } from '../../../src/design/circuit/structure.js';
import { parseSpef } from '../../../src/design/layout/spef.js';
import { SiteNames } from '../../../src/faults/lists/sites.js';
import { readCapacitances } from '../../../src/faults/models/stuck-open/capacitances.js';
import { loadCircuit, parseCircuit } from '../../../src/index.js';
import { dataFile, scratchFile } from '../../support/files.js';

const SPEF = String.raw`// made up
*SPEF "IEEE 1481-1999"
*DESIGN "top // level"
*DIVIDER .
*DELIMITER |
*BUS_DELIMITER < >
*C_UNIT 2 FF
*NAME_MAP
*1 core.data<3>
*2 u\.1
*POWER_NETS VDD
*PORTS
in I *C 0 0
/* two
   lines */
*D_NET *1 1:5:9
*CONN
*I *2|Y O *L 0.1 *D inv
*CAP
1 *1|1 1
2 *1|1 in 0:1:2 // both nets list this one
3 *2|Y a\<0\>|4 0.5 *SC 1:0.1 2:0.2
4 *1|1 VDD|7 2
5 *1|1 *1|2 7
*RES
1 *1|1 *2|Y 3
*END
*D_NET in 4
*CONN
*P in I
*CAP
1 in *1|1 1
2 in *2|Y
  2
*END
*R_NET a\<0\> 3 *DRIVER u2|Y *CELL inv *C2_R1_C1 1 2 3 *LOADS *RC u3|A 1 *END
*D_NET a<0> 0 *END
*D_NET VDD 100 *END
`;

describe('SPEF', () => {
  it('gives totals and couplings under the names of a netlist', () => {
    const { design, nets, couplings } = parseSpef(SPEF, 'x.spef');
    const femto = (farads: number) => Number((farads * 1e15).toFixed(6));
    expect(design).toBe('top // level');
    expect(nets.map(({ name, farads, line }) => [name, femto(farads), line])).toEqual([
      ['core/data[3]', 10, 16],
      ['in', 8, 28],
      ['a<0>', 6, 36],
      ['a[0]', 0, 37],
    ]);
    expect(couplings.map(({ a, b, farads }) => [a, b, femto(farads)])).toEqual([
      ['core/data[3]', 'in', 6],
      ['core/data[3]', 'a<0>', 1],
    ]);
  });

  it.each([
    ['*SPEF', 'SPF', ':2: expected a SPEF file'],
    ['2 FF', '2 OHM', ':7: expected a unit of capacitance'],
    ['*C_UNIT 2 FF', '', ':16: there is no *C_UNIT'],
    ['*D_NET *1', '*D_NET *9', ':16: "*9" is not in the *NAME_MAP'],
    ['in 4', 'in 4,5', ":28: expected the net's total capacitance"],
    ['*D_NET a<0>', '*D_NET in', ':37: net "in" is described at line 28'],
    ['100 *END', '100', ':38: net "VDD" has no *END'],
    ['3\n*END', '3', ':16: net "core.data<3>" has no *END'],
  ])('locates the error when %j becomes %j', (from, to, message) => {
    expect(() => parseSpef(SPEF.replace(from, to), 'x.spef')).toThrow(`x.spef${message}`);
  });

  describe('that is cut short after a net', () => {
    const HEAD = '*SPEF "x"\n*C_UNIT 1 FF\n';
    const warningsOf = (text: string) => parseSpef(HEAD + text, 'x.spef').warnings;

    it.each([
      [
        'a coupling',
        '*D_NET a 1\n*CAP\n1 a:1 b:2 0.5\n*END\n',
        ':6: the file may be cut short here: no net describes "b:2", which line 5',
      ],
      [
        'a port',
        '*PORTS\na I *C 1 2 *D buf\nb O *L 1\n*D_NET a 1 *END\n',
        ':6: the file may be cut short here: no net describes "b", which line 5',
      ],
      [
        'the name map',
        '*NAME_MAP\n*1 a\n*2 b\n*D_NET *1 1 *END\n',
        ':6: the file may be cut short here: no net describes "b", which line 5',
      ],
    ])('shows by %s', (_, text, message) => {
      expect(warningsOf(text)).toEqual([expect.stringContaining(`x.spef${message}`)]);
      expect(warningsOf(`${text}*D_NET b 1 *END`)).toEqual([]);
    });

    it('does not show by supplies or fillers', () => {
      const nets = '*D_NET *1 1 *CAP 1 a:1 VSS:3 1 2 a:1 core:1 1 *END';
      expect(warningsOf(`*NAME_MAP *1 a *2 FILLER_1 *POWER_NETS core *PORTS VDD B ${nets}`)).toEqual([]);
    });

    it('shows by the nets of the design', () => {
      const sites = new SiteNames(viewOf(parseCircuit('INPUT(a)\nINPUT(idle)\nOUTPUT(y)\nn = NOT(a)\ny = NOT(n)')));
      const said: string[] = [];
      for (const nets of ['a', 'a n y']) {
        const text = HEAD + nets.replace(/\w+/g, '*D_NET $& 1 *END');
        readCapacitances(scratchFile('x.spef', text), sites, (message) => said.push(message));
      }
      expect(said).toEqual([
        expect.stringMatching(/x.spef:3: .* cut short here: it lacks the design's net "n" and 1 more$/),
      ]);
    });
  });

  it('is not taken for an empty list after a failed export', () => {
    const sites = new SiteNames(viewOf(parseCircuit('INPUT(a)\nOUTPUT(a)')));
    expect(() => readCapacitances(scratchFile('x.spef', ''), sites)).toThrow('is empty');
  });

  it('reads a routed design, whose nets list every coupling twice', async (context) => {
    const file = dataFile(context, 'sky130/gcd.spef.gz');
    const lib = [dataFile(context, 'sky130/sky130hd_tt.lib.gz')];
    const sites = new SiteNames(viewOf(await loadCircuit(dataFile(context, 'sky130/gcd.v'), { lib })));
    const text = readText(file);
    expect(parseSpef(text, file).warnings).toEqual([]);
    expect(readCapacitances(file, sites, expect.unreachable).size).toBe(text.match(/^\*D_NET/gm)?.length);
    const rows = [...text.matchAll(/^\*CAP\n([\s\S]*?)^\*[RE]/gm)].flatMap(([, body]) => body.split('\n'));
    const listed = rows.map((row) => row.trim().split(' ')).reduce((sum, words) => sum + Number(words[3] ?? 0), 0);
    expect(parseSpef(readText(file), file).couplings.reduce((sum, { farads }) => sum + farads * 1e12, 0)).toBeCloseTo(
      listed / 2,
      6,
    );
  });
});
