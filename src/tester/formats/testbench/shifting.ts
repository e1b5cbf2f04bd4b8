// Applies patterns as a tester does: through the ports alone.
import type { Protocol } from '../../protocol/protocol.js';
import { longestChain, type Program, pulsesOf, schedule, shiftInputs } from '../schedule.js';
import type { Method } from './method.js';
import { literal, range } from './text.js';

export function shifting(program: Program): Method {
  const { chains, cells, outputs } = program.protocol;
  const shifts = longestChain(program.protocol);
  const observed = chains.flatMap(({ stages, output }) =>
    Array.from({ length: shifts }, (_, shift) => {
      const stage = stages[stages.length - 1 - shift];
      return stage ? `${cells[stage.cell] ?? 'a lock-up latch'} (bit ${shift + 1} out of ${outputs[output]})` : '';
    }),
  );
  return {
    summary: 'tests the scan chains, and then shifts each pattern in and its response out',
    observed,
    declarations: [tasks(program.protocol, shifts)],
    statements: statements(program),
  };
}

function tasks(protocol: Protocol, shifts: number): string {
  const { inputs, outputs, chains, shiftClocks } = protocol;
  const [serial, applied] = [range(chains.length * shifts), range(inputs.length)];
  const drives = chains.map(({ input }, chain) => `        values[${input}] = scan_in[${chain * shifts} + shift];`);
  const checks = chains.map(({ output }, chain) => {
    const start = chain * shifts;
    return `        check(${outputs.length + start} + shift, outputs[${output}], scan_out[${start} + shift]);`;
  });
  return `  localparam ${applied} SHIFT_CLOCKS = ${bitsOf(
    protocol,
    shiftClocks.map(({ input }) => input),
  )};

  task pulse(input ${applied} pulsed);
    begin
      inputs = inputs ^ pulsed;
      #PULSE inputs = inputs ^ pulsed;
      #PULSE;
    end
  endtask

  // Each chain has ${shifts} bits of both arguments, in the order of time. scan_out belongs to pattern "unloaded".
  task load_unload(input integer unloaded, input ${serial} scan_in, input ${serial} scan_out);
    integer shift;
    reg ${applied} values;
    begin
      pattern = unloaded;
      values = ${literal(shiftInputs(protocol))};
      for (shift = 0; shift < ${shifts}; shift = shift + 1) begin
${drives.join('\n')}
        inputs = values;
        #SETTLE;
${checks.join('\n')}
        pulse(SHIFT_CLOCKS);
      end
    end
  endtask

  task launch(input ${applied} values, input ${applied} pulsed);
    begin
      inputs = values;
      #SETTLE pulse(pulsed);
    end
  endtask

  task capture(input integer number, input ${applied} values, input ${applied} pulsed, input ${range(outputs.length)} expected);
    begin
      pattern = number;
      inputs = values;
      #LAST_SETTLE check_outputs(expected);
      pulse(pulsed);
    end
  endtask
`;
}

function* statements(program: Program): Generator<string> {
  for (const { loads, unloads = 0, scanIn, scanOut, test } of schedule(program)) {
    yield `    load_unload(${unloads}, ${literal(scanIn.join(''))}, ${literal(scanOut.join(''))});\n`;
    if (!test) continue;
    const cycles = test.cycles.map(
      ({ inputs, pulses }) => `${literal(inputs)}, ${bitsOf(program.protocol, pulsesOf(program.protocol, pulses))}`,
    );
    for (const values of cycles.slice(0, -1)) yield `    launch(${values});\n`;
    yield `    capture(${loads}, ${cycles[cycles.length - 1]}, ${literal(test.outputs)});\n`;
  }
}

/** A value with a 1 for each of these inputs. */
function bitsOf({ inputs }: Protocol, chosen: readonly number[]): string {
  return literal(inputs.map((_, input) => Number(chosen.includes(input))).join(''));
}
