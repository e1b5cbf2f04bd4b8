// Applies patterns without a clock: it stands in for every scanned flip-flop, so their models need do nothing.
import type { Logic } from '../../../design/netlist/logic.js';
import type { Device } from '../../protocol/device.js';
import type { Program } from '../schedule.js';
import type { Method } from './method.js';
import { expression, literal, range } from './text.js';

export function forcing(program: Program, device: Device): Method {
  const { cells } = program.protocol;
  return {
    summary:
      cells.length > 0
        ? "forces the flip-flops' outputs and checks what they would load, since it has no scan chain to use"
        : 'applies each pattern to the inputs and checks the outputs',
    observed: cells.map((name) => `the next state of ${name}`),
    declarations: declarations(program, device),
    statements: statements(program, device),
  };
}

function* declarations({ protocol, hasLaunch: launch }: Program, { flipFlops }: Device): Generator<string> {
  const { inputs, outputs, cells } = protocol;
  const [applied, state] = [range(inputs.length), range(cells.length)];
  yield `  reg ${state} state;\n  reg ${state} next;\n\n`;
  // Some simulators follow a forced value only if it is a whole net.
  for (const [cell, access] of flipFlops.entries()) {
    for (const [pin, { target, logic, floatsWhen }] of access.outputs.entries()) {
      const wire = wireName(cell, pin);
      yield `  wire ${wire} = ${spelled(logic, cell)};\n`;
      if (!floatsWhen) continue;
      // Drivers of one bus may be one net to the simulator, so all let go before any takes hold.
      yield `  wire ${wire}_floats = ${spelled(floatsWhen, cell)};\n`;
      yield `  always @(${wire}_floats) if (${wire}_floats !== 1'b0) release dut.${target};\n`;
      yield `  always @(${wire}_floats) #1 if (${wire}_floats === 1'b0) force dut.${target} = ${wire};\n`;
    }
  }
  yield '\n  task sample;\n    begin\n';
  for (const [cell, { next }] of flipFlops.entries()) yield `      next[${cell}] = ${spelled(next, cell)};\n`;
  yield '    end\n  endtask\n';
  if (launch) {
    yield `
  task launch(input ${applied} values, input ${state} loaded);
    begin
      inputs = values;
      state = loaded;
      #SETTLE sample;
    end
  endtask
`;
  }
  yield `
  task capture(input integer number, input ${applied} values, input ${state} loaded,
               input ${range(outputs.length)} expected, input ${state} captured);
    integer index;
    begin
      pattern = number;
      inputs = values;
      state = loaded;
      #${launch ? 'LAST_SETTLE' : 'SETTLE'} sample;
      check_outputs(expected);
      for (index = 0; index < ${cells.length}; index = index + 1) check(${outputs.length} + index, next[index], captured[index]);
    end
  endtask
`;
}

function* statements(program: Program, { flipFlops }: Device): Generator<string> {
  for (const [cell, { outputs }] of flipFlops.entries()) {
    for (const [pin, { target, floatsWhen }] of outputs.entries())
      if (!floatsWhen) yield `    force dut.${target} = ${wireName(cell, pin)};\n`;
  }
  for (const [index, { cycles, loaded, outputs, captured, shiftedIn }] of program.tests.entries()) {
    let state = literal(loaded);
    if (cycles.length > 1) {
      yield `    launch(${literal(cycles[0].inputs)}, ${state});\n`;
      const moved = loaded.length > 1 ? `, state${range(loaded.length - 1)}` : '';
      state = shiftedIn === '' ? 'next' : `{${literal(shiftedIn)}${moved}}`;
    }
    const values = [literal(cycles[cycles.length - 1].inputs), state, literal(outputs), literal(captured)];
    yield `    capture(${index + 1}, ${values.join(', ')});\n`;
  }
}

function wireName(cell: number, pin: number): string {
  return `cell${cell}_out${pin}`;
}

function spelled(logic: Logic, cell: number): string {
  return expression(logic, (name) => (name === '' ? `state[${cell}]` : `dut.${name}`));
}
