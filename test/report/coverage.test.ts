import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { atpg, formatSummaryTable, loadCircuit, parseCircuit, simulate, untestable } from '../../src/index.js';
import { dchain } from '../run/checkpoint/support.js';
import { exampleCircuit, ROOT, scratchFile, scratchFolder } from '../support/files.js';

const lib = join(ROOT, 'circuits', 'cells.lib');
const bench = (text: string, hold: string[] = []) =>
  parseCircuit(text.replaceAll('; ', '\n'), { format: 'bench', hold });
const classesOf = (faults: Iterable<{ class: string }>) => Array.from(faults, (it) => it.class);
const listOf = (...lines: string[]) => scratchFile('faults.txt', lines.join('\n'));
const MUX = 'INPUT(mode); INPUT(a); INPUT(b); OUTPUT(y); n = NOT(mode); p = AND(mode, a); q = AND(n, b); y = OR(p, q)';

describe('classes', () => {
  it('tell a redundant fault from one that a hold blocks, and from an unused one', async () => {
    const circuit = bench(`${MUX}; OUTPUT(z); r = AND(a, b); z = OR(a, r); open = NOT(b)`, ['mode=0']);
    const faults = listOf('q sa0', 'open sa1', 'r sa0', 'p sa0');
    const { summary, faults: records } = await atpg(circuit, { faults });
    expect(classesOf(records)).toEqual(['DT', 'UU', 'UR', 'AU']);
    expect(summary).toMatchObject({ faultCoverage: 25, testCoverage: 50, effectiveness: 100 });
    expect(formatSummaryTable(summary)).toContain('AU  mode held at 0: 1 fault, 50.00%');

    // Simulation proves nothing but that a site leads nowhere.
    const graded = await simulate(circuit, { faults, random: 64 });
    expect(classesOf(graded.faults)).toEqual(['DT', 'UU', 'ND', 'ND']);
    expect(graded.summary.testCoverage).toBe(33.33);
  });

  it('keep a transition in test coverage if only the launch cannot give it', async () => {
    // Whatever is loaded, q captures 0, so it cannot rise. No pair of vectors makes `never` rise.
    const circuit = bench('INPUT(a); OUTPUT(y); n = NOT(a); never = AND(a, n); q = DFF(never); y = BUF(q)');
    const { faults, summary } = await atpg(circuit, {
      model: 'transition',
      faults: listOf('y str', 'never str', 'y stf'),
    });
    expect(classesOf(faults)).toEqual(['AU', 'UR', 'DT']);
    expect(summary.causes).toMatchObject([{ kind: 'launch', faults: 1 }]);
  });

  it('prove such a redundancy on two free cycles', async () => {
    const [circuit, proofs] = [bench('INPUT(a); OUTPUT(y); n = NOT(a); y = AND(a, n)'), scratchFolder()];
    const result = await untestable(circuit, { model: 'transition', faults: listOf('y stf'), proofs });
    expect(classesOf(result.faults)).toEqual(['UR']);
    const [formula] = readdirSync(proofs).filter((name) => name.endsWith('.cnf'));
    expect(readFileSync(join(proofs, formula), 'utf8')).toMatch(/^c good -?\d+ y@1$/m);
  });

  it('keep a fault in test coverage if only the lack of scan hides it', async () => {
    const circuit = bench('INPUT(a); OUTPUT(y); n = NOT(a); zero = AND(a, n); q = DFF(zero); y = OR(q, a)');
    const { faults, summary } = await untestable(circuit, {
      scan: false,
      frames: 2,
      faults: listOf('q sa0', 'zero sa0'),
    });
    expect(classesOf(faults)).toEqual(['AU', 'UR']);
    expect(summary.causes).toMatchObject([{ kind: 'no-scan', faults: 1 }]);
  });

  it('keep a feedback bridge in test coverage unless its victim cannot be seen at all', async () => {
    const circuit = bench('INPUT(a); OUTPUT(y); v = BUF(a); y = NOT(v); w = BUF(a); open = NOT(w)');
    const { faults } = await atpg(circuit, { model: 'bridge', faults: listOf('y v dom', 'open w dom') });
    expect(Array.from(faults, (it) => [it.status, it.class])).toEqual([
      ['untestable', 'AU'],
      ['untestable', 'UU'],
    ]);
  });
});

describe('causes', () => {
  it('name the clock gate behind which a hold path cannot be seen, and the module', async () => {
    const gate = `library (gate) { cell (CLKGATE) {
      latch (IQ, IQN) { enable : "!CLK"; data_in : "EN | SE"; }
      clock_gating_integrated_cell : latch_posedge_precontrol;
      pin (CLK) { direction : input; clock_gate_clock_pin : true; }
      pin (EN) { direction : input; clock_gate_enable_pin : true; }
      pin (SE) { direction : input; clock_gate_test_pin : true; }
      pin (GCLK) { direction : output; clock_gate_out_pin : true; function : "CLK & IQ"; }
    } }`;
    const source = `module store (input clk, en, d, se, si, output q);
        MUX2 keep (.A(q), .B(d), .S(en), .Y(next));
        CLKGATE gate (.CLK(clk), .EN(en), .SE(se), .GCLK(gated));
        SDFF r (.CLK(gated), .D(next), .SE(se), .SI(si), .Q(q));
      endmodule
      module top (input clk, en, d, se, si, output so);
        store core (clk, en, d, se, si, q);
        BUF out (.A(q), .Y(so));
      endmodule`;
    const { faults, summary } = await atpg(
      parseCircuit(source, { format: 'verilog', lib: [lib, scratchFile('gate.lib', gate)] }),
      {
        faults: listOf('core/keep/A sa1', 'core/gate/EN sa1', 'core/keep/B sa1'),
      },
    );
    expect(Array.from(faults, (it) => [it.class, it.blame])).toEqual([
      ['AU', 'core/gate'],
      ['AU', 'core/gate'],
      ['DT', ''],
    ]);
    expect(summary.causes).toMatchObject([{ kind: 'gated-clock', faults: 2, share: 66.67 }]);
    expect(summary.modules?.find((it) => it.instance === 'core')?.causes).toMatchObject([{ faults: 2 }]);
  });

  it('stand in a faults.csv that can be read again', async () => {
    const folder = scratchFolder();
    const run = [
      'atpg',
      join(ROOT, 'circuits', 'uart_scan.v'),
      '--lib',
      lib,
      '--single-procedure',
      '-o',
      'out',
      '--json',
    ];
    const first = dchain(folder, run);
    expect(readFileSync(join(folder, 'out', 'faults.csv'), 'utf8')).toMatch(/^fault,status,reason,blame,class\n/);
    const again = dchain(folder, [...run, '--faults', 'out/faults.csv']);
    expect(JSON.parse(again.stdout).classes).toEqual(JSON.parse(first.stdout).classes);
  });
});

describe('thresholds', () => {
  function run(list: string, ...flags: string[]) {
    const folder = scratchFolder();
    writeFileSync(join(folder, 'mux.bench'), MUX.replaceAll('; ', '\n'));
    writeFileSync(join(folder, 'list.txt'), list);
    return dchain(folder, ['atpg', 'mux.bench', '--hold', 'mode=0', '--faults', 'list.txt', ...flags]);
  }

  it('count blocked faults against coverage, and not against effectiveness', () => {
    expect(run('q sa0\np sa0', '--min-effectiveness', '100', '--min-coverage', '50').status).toBe(0);
    const { status, stderr } = run('q sa0\np sa0', '--min-coverage', '51');
    expect([status, stderr]).toEqual([1, expect.stringContaining('test coverage 50% is below the required 51%')]);
  });

  it('take weights where the faults have them', () => {
    const [light, heavy] = [1, 9].map((weight) => `a b dom ${weight}\nb a dom ${10 - weight}`);
    expect(run(heavy, '--model', 'bridge', '--min-coverage', '90').status).toBe(0);
    const { status, stderr } = run(light, '--model', 'bridge', '--min-coverage', '11');
    expect([status, stderr]).toEqual([1, expect.stringContaining('weighted test coverage 10%')]);
  });
});

describe('a part of the faults', () => {
  it.each([
    [['--shard', '1/2'], /Shard 1 of 2 only/],
    [['--sample', '20'], /Sample of 20 of [\d,]+ stuck-at faults only/],
  ])('with %j is named above the figures', (flags, line) => {
    const folder = scratchFolder();
    const { stdout } = dchain(folder, ['atpg', exampleCircuit('alu8'), ...flags, '-o', 'out', '--write', 'html']);
    expect(stdout.slice(0, stdout.indexOf('detected'))).toMatch(line);
    const [page] = readdirSync(folder, { recursive: true, encoding: 'utf8' }).filter((it) =>
      it.endsWith('report.html'),
    );
    const body = readFileSync(join(folder, page), 'utf8').split('<body')[1];
    expect(body.slice(0, body.search(/coverage/i))).toMatch(line);
  });

  it('is not spoken of where the sample holds them all', async () => {
    const { summary } = await atpg(await loadCircuit(exampleCircuit('full_adder')), { sample: 1000 });
    expect(formatSummaryTable(summary)).not.toContain('Sample');
  });
});
