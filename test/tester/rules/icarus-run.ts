// Runs written testbenches in Icarus Verilog, on cell models that come from elsewhere.
import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import type { TestContext } from 'vitest';
import { dataFile, scratchFolder } from '../../support/files.js';

/** A Liberty file, and Verilog for its cells. */
export interface Cells {
  readonly lib: string;
  readonly models: string;
}

const OSU018 = '/usr/share/qflow/tech/osu018/osu018_stdcells';
/** Yosys derives nothing for a tap or a clock gate. */
const SKY130_REST = `module sky130_fd_sc_hd__tapvpwrvgnd_1; endmodule
module sky130_fd_sc_hd__sdlclkp_1 (input CLK, GATE, SCE, output GCLK);
  reg open;
  always @* if (!CLK) open <= GATE | SCE;
  assign GCLK = CLK & open;
endmodule
`;
let sky130Models: string | undefined;

export function needTools(context: TestContext, ...tools: string[]): void {
  for (const tool of tools) if (spawnSync(tool, ['-V']).error) context.skip(`needs ${tool}`);
}

export function runTool(tool: string, ...args: string[]): string {
  const { status, stdout, stderr } = spawnSync(tool, args, { encoding: 'utf8', maxBuffer: 1 << 28, timeout: 60_000 });
  const complaints = stderr.replace(/.*choosing typ expression.*\n/g, '');
  // Icarus says "sorry" where it runs something other than what was written.
  if (status !== 0 || /sorry|testbench\.v:\d+: warning(?!.*coerced)/.test(complaints))
    throw new Error(`${tool}: ${complaints}${stdout}`);
  return stdout;
}

/** The library's own models, which are built from user-defined primitives and have path delays. */
export function osu018(context: TestContext): Cells {
  needTools(context, 'iverilog');
  if (!existsSync(`${OSU018}.v`)) context.skip('needs qflow-tech-osu018');
  // A path delay turns "0 or z" into x, which would spoil a bus that another driver holds at 0.
  const models = readFileSync(`${OSU018}.v`, 'utf8').replace(/(module TBUFX1.*?)specify.*?endspecify/s, '$1');
  return { lib: `${OSU018}.lib`, models };
}

export function sky130(context: TestContext): Cells {
  needTools(context, 'iverilog', 'yosys');
  const lib = join(scratchFolder(), 'sky130.lib');
  writeFileSync(lib, gunzipSync(readFileSync(dataFile(context, 'sky130/sky130hd_tt.lib.gz'))));
  sky130Models ??= modelsByYosys(lib).replace(/^module \w+__tapvpwrvgnd_1\b.*?^endmodule/ms, '') + SKY130_REST;
  return { lib, models: sky130Models };
}

export function modelsByYosys(lib: string): string {
  const script = `read_liberty -ignore_miss_func -ignore_miss_dir -ignore_miss_data_latch ${lib}; write_verilog -noattr`;
  const models = join(scratchFolder(), 'models.v');
  runTool('yosys', '-q', '-p', `${script} ${models}`);
  // Yosys writes latches that race the flip-flops behind them.
  return readFileSync(models, 'utf8').replace(/\) IQ = /g, ') IQ <= ');
}

/** Compiles the testbench in a folder as plain Verilog-2001. Each call of the result runs it and gives its lines. */
export function compile(folder: string, verilog: string, parameters: Record<string, number> = {}) {
  const [design, program] = [join(folder, 'design.v'), join(folder, 'program.vvp')];
  const rewritten = join(folder, 'testbench-dut.v');
  writeFileSync(design, verilog);
  const sources = [join(folder, 'testbench.v'), design, ...(existsSync(rewritten) ? [rewritten] : [])];
  const top = /^module (\w+);/m.exec(readFileSync(sources[0], 'utf8'))?.[1] ?? '';
  const settings = Object.entries(parameters).map(([name, value]) => `-P${top}.${name}=${value}`);
  runTool('iverilog', '-g2001', '-gspecify', '-s', top, ...settings, '-o', program, ...sources);
  return (...plusArguments: string[]) =>
    runTool('vvp', '-n', program, ...plusArguments)
      .trimEnd()
      .split('\n');
}
