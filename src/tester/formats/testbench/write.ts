// A self-checking testbench in Verilog-2001, with its patterns inside it.
import type { Device, ScanInput } from '../../protocol/device.js';
import type { Program } from '../schedule.js';
import { forcing } from './forcing.js';
import { parallel } from './parallel.js';
import { shifting } from './shifting.js';
import { formatString, range } from './text.js';

export interface TestbenchChoices {
  /** For a parallel load: by scan cell, its pin. */
  readonly scanInputs?: readonly ScanInput[];
  /** The delays to annotate, unless the macro `SDF_FILE` names others. */
  readonly sdf?: string;
}

export function* formatTestbench(
  program: Program,
  device: Device,
  title: string,
  { scanInputs, sdf }: TestbenchChoices = {},
): Generator<string> {
  const { inputs, outputs, chains } = program.protocol;
  const method =
    chains.length === 0 ? forcing(program, device) : scanInputs ? parallel(program, scanInputs) : shifting(program);
  const period = chains.length === 0 ? program.speed?.times[0].period : undefined;
  let top = 'testbench';
  while (device.modules.has(top)) top += '_top';
  yield `// ${title}
// This testbench ${method.summary}.
// Its last line of output starts with PASS or FAIL.
\`timescale 1ns / 1ps
${sdf === undefined ? '' : `\`ifndef SDF_FILE\n\`define SDF_FILE ${JSON.stringify(sdf)}\n\`endif\n`}
module ${top};
  parameter SETTLE = 40; // from new inputs to the strobe and the clock
  parameter LAST_SETTLE = ${period ?? 'SETTLE'}; // the same in a pattern's last cycle, which a transition must meet
  parameter PULSE = 20; // how long clocks are on, and then off before the next inputs
  parameter MISMATCHES_SHOWN = 20;
\`ifdef SDF_FILE
  initial $sdf_annotate(\`SDF_FILE, dut);
\`endif

  reg ${range(inputs.length)} inputs;
  wire ${range(inputs.length)} driven = inputs;
  wire ${range(outputs.length)} outputs;
  integer pattern; // the one that is being checked; 0 is the chain test, and -1 the set-up
  integer checks;
  integer mismatches;
${supplyWires(device)}
  ${device.module} dut (
${connections(device).join(',\n')}
  );

  task write_name(input integer index);
    case (index)
`;
  const names = [...outputs.map((name) => `output ${name}`), ...method.observed];
  for (const [index, name] of names.entries()) if (name) yield `      ${index}: $write(${formatString(name)});\n`;
  yield `      default: ;
    endcase
  endtask

  // An expected x is not checked. An x or z fails where 0 or 1 is expected.
  task check(input integer index, input actual, input expected);
    if (expected !== 1'bx) begin
      checks = checks + 1;
      if (actual !== expected) begin
        mismatches = mismatches + 1;
        if (mismatches <= MISMATCHES_SHOWN) begin
          if (pattern < 0) $write("set-up: ");
          else if (pattern == 0) $write("chain test: ");
          else $write("pattern %0d: ", pattern);
          write_name(index);
          $display(" is %b, expected %b", actual, expected);
        end
      end
    end
  endtask

  task check_outputs(input ${range(outputs.length)} expected);
    integer index;
    for (index = 0; index < ${outputs.length}; index = index + 1) check(index, outputs[index], expected[index]);
  endtask

`;
  yield* method.declarations;
  yield '\n  initial begin\n    checks = 0;\n    mismatches = 0;\n';
  for (const { target, value } of device.ties)
    yield `    force dut.${target} = 1'b${value}; // left open in the netlist\n`;
  yield* method.statements;
  const count = program.tests.length;
  yield `    if (mismatches == 0) $display("PASS: ${count} pattern${count === 1 ? '' : 's'}, %0d values checked", checks);
    else $display("FAIL: %0d of %0d values are wrong", mismatches, checks);
    $finish(0);
  end
endmodule
`;
}

/** A supply may be an inout port, which takes no constant. */
function supplyWires({ supplies }: Device): string {
  const values = Array.from(supplies?.values() ?? [], (levels) => levels.map((it) => it ?? 'z').join(''));
  return values.map((bits, at) => `  wire ${range(bits.length)} rail${at} = ${bits.length}'b${bits};\n`).join('');
}

function connections({ ports, inputs, outputs, clock, supplies }: Device): string[] {
  const wires = new Map<string, [string, number]>();
  for (const [at, { port, bit }] of inputs.entries()) wires.set(`${port} ${bit}`, ['driven', at]);
  for (const [at, { port, bit }] of outputs.entries()) wires.set(`${port} ${bit}`, ['outputs', at]);
  const lines = ports.map(({ name, range: bus }) => {
    const [left, right] = bus ?? [0, 0];
    // An inout bus may have bits of both kinds.
    const runs: { vector: string; from: number; to: number }[] = [];
    for (let at = 0; at <= Math.abs(left - right); at++) {
      const [vector, index] = wires.get(`${name} ${bus && left + Math.sign(right - left) * at}`) as [string, number];
      const last = runs.at(-1);
      if (last?.vector === vector && last.to === index - 1) last.to = index;
      else runs.push({ vector, from: index, to: index });
    }
    const parts = runs.map(({ vector, from, to }) => `${vector}[${from === to ? from : `${from}:${to}`}]`);
    return `    .${name}(${parts.length > 1 ? `{${parts.join(', ')}}` : parts[0]})`;
  });
  lines.push(...Array.from(supplies?.keys() ?? [], (port, at) => `    .${port}(rail${at})`));
  return clock ? [...lines, `    .${clock}(1'b0)`] : lines;
}
