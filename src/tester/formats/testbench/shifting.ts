// Applies patterns as a tester does: through the ports alone.
import type { Protocol } from '../../protocol/protocol.js';
import { cyclesOf, longestChain, type Program, pulsesOf, schedule, shiftInputs, type Test } from '../schedule.js';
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
    declarations: [tasks(program.protocol, shifts), ...(program.speed ? [taskAtSpeed(program.protocol)] : [])],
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

function taskAtSpeed({ inputs, outputs }: Protocol): string {
  const applied = range(inputs.length);
  return `
  // One cycle at speed. Its times are in nanoseconds from its start.
  task at_speed(input integer number, input ${applied} values, input ${applied} pulsed, input ${range(outputs.length)} expected,
                input real strobe, input real on, input real off, input real period);
    begin
      pattern = number;
      inputs = values;
      #(strobe) check_outputs(expected);
      #(on - strobe) inputs = values ^ pulsed;
      #(off - on) inputs = values;
      #(period - off);
    end
  endtask
`;
}

function* statements(program: Program): Generator<string> {
  const { protocol } = program;
  for (const { inputs, pulses, outputs } of protocol.setup ?? [])
    yield `    capture(-1, ${literal(inputs.replaceAll('X', '0'))}, ${bitsOf(protocol, pulses)}, ${literal(outputs)});\n`;
  for (const { loads = 0, unloads = 0, scanIn, scanOut, test } of schedule(program)) {
    yield `    load_unload(${unloads}, ${literal(scanIn.join(''))}, ${literal(scanOut.join(''))});\n`;
    if (test) yield* testStatements(program, test, loads);
  }
}

/** The cycles between a load and an unload. */
export function* testStatements(program: Program, test: Test, number: number): Generator<string> {
  const { protocol, speed } = program;
  for (const { role, inputs, pulses, domain } of cyclesOf(program, test)) {
    const values = `${literal(inputs)}, ${bitsOf(protocol, pulsesOf(protocol, pulses))}`;
    const expected = literal(role === 'capture' ? test.outputs : 'X'.repeat(test.outputs.length));
    if (speed && domain !== undefined) {
      const { strobe, on, off, period } = speed.times[domain];
      yield `    at_speed(${number}, ${values}, ${expected}, ${[strobe, on, off, period].join(', ')});\n`;
    } else yield role === 'capture' ? `    capture(${number}, ${values}, ${expected});\n` : `    launch(${values});\n`;
  }
}

/** A value with a 1 for each of these inputs. */
function bitsOf({ inputs }: Protocol, chosen: readonly number[]): string {
  return literal(inputs.map((_, input) => Number(chosen.includes(input))).join(''));
}
