import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { readLiberty } from '../../../../src/design/netlist/liberty/read.js';
import { dataFile, scratchFolder } from '../../../support/files.js';
import { flaws, icarus, needTool, read, refusal, simulate, walk } from './support.js';

function yosys(folder: string, script: string): void {
  execFileSync('yosys', ['-q', '-p', script], { cwd: folder, stdio: 'pipe' });
}

const DESIGN = `module accumulator #(parameter W = 2) (input clock, reset, input [W-1:0] a, output reg [W-1:0] sum);
  always @(posedge clock) if (reset) sum <= 1; else sum <= sum + a;
endmodule
module top(input clock, reset, enable, input [0:2] a, output [4:2] sum, output [1:0] small_sum, output less,
    output reg [1:0] held, counted, open, output [3:0] fixed);
  accumulator #(3) wide (clock, reset, a, sum);
  accumulator narrow (clock, reset, {a[2], enable}, small_sum);
  assign less = sum < a, fixed = {2'b10, a[1], a[1]};
  always @(negedge clock, negedge reset) if (!reset) held <= 2; else if (enable) held <= a[0:1];
  always @(posedge clock) if (enable) counted <= reset ? 0 : counted - 1;
  always @* if (!enable) open = a[1:2];
endmodule\n`;

test('every style that Yosys writes behaves as the source does', (context) => {
  needTool(context, 'yosys');
  needTool(context, 'iverilog');
  const folder = scratchFolder();
  writeFileSync(join(folder, 'design.v'), DESIGN);
  const styles = [
    '',
    '-noattr',
    '-noexpr',
    '-noexpr -noattr -norename',
    '-attr2comment -nohex -nodec',
    '-sv',
    '-siminit',
  ];
  const stages = ['synth -top top', 'flatten; abc -g cmos4,MUX,NMUX,XOR; splitnets; clean', 'rename -wire; autoname'];
  const writes = (stage: number) => styles.map((style, at) => `write_verilog ${style} ${stage}_${at}.v`).join('; ');
  yosys(folder, `read_verilog design.v; ${stages.map((stage, at) => `${stage}; ${writes(at)}`).join('; ')}`);
  const netlists = stages.flatMap((_, stage) =>
    styles.map((_, at) => read(readFileSync(join(folder, `${stage}_${at}.v`), 'utf8'))),
  );
  const vectors = walk(netlists[0], 200);
  const expected = icarus(DESIGN, netlists[0], vectors).slice(80);
  expect(expected.join('')).toMatch(/^[01]+$/);
  for (const netlist of netlists) {
    expect([...netlist.warnings, ...flaws(netlist)]).toEqual([]);
    expect(simulate(netlist, vectors).slice(80)).toEqual(expected);
  }
});

test('the command that behavioural code is answered with gives a netlist', (context) => {
  needTool(context, 'yosys');
  const folder = scratchFolder();
  writeFileSync(join(folder, '1.v'), DESIGN);
  const [, command] = refusal(DESIGN).split('synthesize it first: ');
  execFileSync('sh', ['-c', command], { cwd: folder, stdio: 'pipe' });
  const { instances } = read(readFileSync(join(folder, 'netlist.v'), 'utf8'));
  expect(instances.filter(({ type }) => type.storage)).toHaveLength(11);
});

test("all of Yosys's gate cells behave as its own models", (context) => {
  needTool(context, 'yosys');
  needTool(context, 'iverilog');
  const folder = scratchFolder();
  yosys(folder, 'write_file models.v +/simcells.v');
  const models = readFileSync(join(folder, 'models.v'), 'utf8');
  const headers = [...models.matchAll(/^module (\S+) \((.*)\);/gm)].filter(([, name]) => name !== '\\$_FF_');
  expect(headers.length).toBeGreaterThan(140);
  const instances = headers.map(([, name, list], at) => {
    const inputs = list.split(', ').slice(0, -1);
    const nets = inputs.map((_, pin) =>
      inputs.length > 6 ? `i[${pin % 6}] ^ i[${(pin * pin + 1) % 7}]` : `i[${pin}]`,
    );
    return `${name} u${at} (${nets.join(', ')}, y[${headers.length - 1 - at}]);`;
  });
  const text = `module m(input [6:0] i, output [${headers.length - 1}:0] y);\n${instances.join('\n')}\nendmodule\n`;
  const netlist = read(text);
  const vectors = walk(netlist, 700);
  const [ours, theirs] = [simulate(netlist, vectors), icarus(models + text, netlist, vectors)];
  for (const [at, [, name, list]] of headers.entries()) {
    expect(
      netlist.instances
        .find((each) => each.name === `u${at}`)
        ?.type.pins.map((pin) => pin.name)
        .join(', '),
    ).toBe(list);
    // These models miss a change of what is forced until the next edge. They are right just after a clock edge.
    const clock = 6 - list.split(', ').indexOf('C');
    const active = /_P\w*_$/.test(name) ? '1' : '0';
    const lags = /ALDFF|DFFSR/.test(name);
    const isForced = (step: number) => vectors[step][clock] === active && vectors[step - 1][clock] !== active;
    const steps = vectors.map((_, step) => step).filter((step) => step > 200 && (!lags || isForced(step)));
    const isRight = (step: number) => ours[step][at] === theirs[step][at];
    const wrong = steps.filter((step) => !isRight(step) && (!lags || isRight(step - 1)));
    expect([name, wrong]).toEqual([name, []]);
    expect(new Set(steps.map((step) => ours[step][at])).size, name).toBeGreaterThan(1);
  }
});

test.for(['gcd', 'scan_chains', 'scan_two_clocks'])(
  '%s has the cells and connections that Yosys finds',
  (name, context) => {
    needTool(context, 'yosys');
    const file = dataFile(context, `sky130/${name}.v`);
    const library = readLiberty(dataFile(context, 'sky130/sky130hd_tt.lib.gz'));
    const folder = scratchFolder();
    yosys(folder, `read_verilog ${file}; write_json design.json`);
    const netlist = read(readFileSync(file, 'utf8'), { library });
    const module = JSON.parse(readFileSync(join(folder, 'design.json'), 'utf8')).modules[netlist.name];
    expect([...netlist.warnings, ...flaws(netlist)]).toEqual([]);
    const pairs: [number, number][] = [];
    for (const { name, type, nets } of netlist.instances.filter((instance) => instance.name !== undefined)) {
      const cell = module.cells[name as string];
      const connected = type.pins.flatMap((pin, at) => (nets[at] < 0 ? [] : [[pin.name, nets[at]] as const]));
      expect([cell.type, Object.keys(cell.connections).sort()]).toEqual([
        type.name,
        connected.map(([pin]) => pin).sort(),
      ]);
      for (const [pin, net] of connected) pairs.push([net, cell.connections[pin][0]]);
      delete module.cells[name as string];
    }
    for (const { name, nets } of netlist.ports) {
      for (const [at, net] of nets.toReversed().entries()) pairs.push([net, module.ports[name].bits[at]]);
    }
    const distinct = (key: (pair: [number, number]) => unknown) => new Set(pairs.map(key)).size;
    expect([distinct(([ours]) => ours), distinct(([, theirs]) => theirs)]).toEqual([
      distinct(String),
      distinct(String),
    ]);
    for (const cell of Object.values<{ type: string }>(module.cells)) expect(cell.type).toMatch(/tap/);
  },
);
