// Applies a STIL file to a design cycle by cycle, knowing nothing of chains or patterns.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Definitions } from '../../../src/tester/formats/stil/definitions.js';
import { execute } from '../../../src/tester/formats/stil/execute.js';
import { scratchFolder } from '../../support/files.js';
import { compile } from './icarus-run.js';

/** The design's module is `top`, and its ports are plain scalars. `ties` are statements that mend its open pins. */
export function replayStil(stil: string, verilog: string, ties: string[]): { checks: number; wrong: number } {
  const definitions = new Definitions(stil, 'patterns.stil');
  const signals = definitions.signals.list;
  const statements = [...ties];
  execute(definitions, ({ waveforms, levels }) => {
    const events = signals.flatMap(({ name, type }, signal): [number, string][] => {
      const { pulse = [], expected, levelTime = 0, strobeTime = 0 } = waveforms[signal] ?? {};
      if (type === 'Out') return expected ? [[strobeTime, `check(${name} !== ${expected});`]] : [];
      const edges = pulse.map((time): [number, string] => [time, `${name} = !${name};`]);
      return [[levelTime, `${name} = 1'b${levels[signal]};`], ...edges];
    });
    statements.push(`fork ${events.map(([time, text]) => `#${Math.round(time * 1e9)} ${text}`).join(' ')} #100; join`);
  });
  const folder = scratchFolder();
  const testbench = `\`timescale 1ns / 1ps
module testbench;
  ${signals.map(({ name, type }) => `${type === 'In' ? 'reg' : 'wire'} ${name};`).join(' ')}
  top dut (${signals.map(({ name }) => `.${name}(${name})`).join(', ')});
  integer checks = 0, wrong = 0;
  task check(input differs); begin checks = checks + 1; wrong = wrong + differs; end endtask
  initial begin
    ${statements.join('\n')}
    $display("%0d %0d", checks, wrong);
  end
endmodule
`;
  writeFileSync(join(folder, 'testbench.v'), testbench);
  const [checks, wrong] = compile(folder, verilog)()[0].split(' ').map(Number);
  return { checks, wrong };
}
