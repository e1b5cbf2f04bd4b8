// Judges of an inserted netlist that owe nothing to dchain: Yosys, ABC and Icarus.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT, scratchFile, scratchFolder } from '../../support/files.js';
import { compile, runTool } from '../../tester/rules/icarus-run.js';

const OSU_LATCH = `module \\$_DLATCH_N_ (input E, D, output Q); LATCH l (.CLK(~E), .D(D), .Q(Q)); endmodule`;

export function synthesize(rtl: string, top: string, lib: string): string {
  const netlist = join(scratchFolder(), 'netlist.v');
  const latches = lib.includes('osu018') ? `techmap -map ${scratchFile('latch.v', OSU_LATCH)}; techmap;` : '';
  const script = `read_liberty -lib ${lib}; read_verilog ${rtl}; synth -top ${top}; ${latches} dfflibmap -liberty ${lib};
    abc -liberty ${lib}; opt_clean; write_verilog -noattr -noexpr ${netlist}`;
  runTool('yosys', '-q', '-p', script);
  return netlist;
}

/** By ABC's `dsec`, with every port that the first lacks at 0 or open. The design must have one clock. */
export function isSequentiallyEquivalent(before: string, after: string, top: string, lib: string): boolean {
  const files = [before, after].map((netlist, at) => {
    const blif = join(scratchFolder(), `${at}.blif`);
    const ties = at === 0 ? '' : `delete -port ${top}/scan_* ${top}/test_mode; setundef -undriven -zero;`;
    const script = `read_liberty -ignore_miss_func ${lib}; read_verilog ${netlist}; hierarchy -top ${top}; flatten;
      hierarchy -top ${top}; ${ties} async2sync; dffunmap; techmap; opt_clean; setundef -zero -init; write_blif ${blif}`;
    runTool('yosys', '-q', '-p', script);
    return blif;
  });
  const answer = runTool('berkeley-abc', '-q', `dsec ${files.join(' ')}`);
  if (!/Networks are (NOT )?equivalent/i.test(answer)) throw new Error(answer);
  return !answer.includes('NOT');
}

/** Plays vectors.csv in Icarus with the manual's player, and counts the checks and those that fail. */
export async function playVectors(csv: string, verilog: string, top: string) {
  const [, source] = /```js\n(export function play.*?)```/s.exec(
    readFileSync(join(ROOT, 'docs', 'tester-formats.md'), 'utf8'),
  );
  const { play } = await import(scratchFile('play.mjs', source));
  const names = csv
    .split('\n')[0]
    .split(',')
    .filter((name) => name !== '@cycle');
  const [driven, statements] = [new Set<string>(), []];
  const wire = (name: string) => `p${names.indexOf(name)}`;
  play(csv, {
    drive(name, level) {
      if (level !== 'z') driven.add(name);
      if (driven.has(name)) statements.push(`${wire(name)}_in = 1'b${level};`);
    },
    expect: (name, level) => statements.push(`check(${wire(name)} !== 1'b${level});`),
    wait: () => statements.push('#20;'),
  });
  const ports = [...new Set(names.map((name) => name.split('[')[0]))].map(
    (port) => `.${port}({${names.filter((name) => name.split('[')[0] === port).map(wire)}})`,
  );
  const folder = scratchFolder();
  writeFileSync(
    join(folder, 'testbench.v'),
    `\`timescale 1ns / 1ps
module testbench;
  ${names.map((it) => (driven.has(it) ? `reg ${wire(it)}_in; wire ${wire(it)} = ${wire(it)}_in;` : `wire ${wire(it)};`)).join(' ')}
  ${top} dut (${ports});
  integer checks = 0, wrong = 0;
  task check(input differs); begin checks = checks + 1; wrong = wrong + differs; end endtask
  initial begin
    ${statements.join('\n')}
    $display("%0d %0d", checks, wrong);
  end
endmodule
`,
  );
  const [checks, wrong] = compile(folder, verilog)()[0].split(' ').map(Number);
  return { checks, wrong };
}
