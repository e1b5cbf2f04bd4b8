// Loads all scan cells in one shift, by forcing their scan inputs, and reads each response at the next cell's.
import type { ScanInput } from '../../protocol/device.js';
import { flipped, longestChain, type Program, shiftInputs } from '../schedule.js';
import type { Method } from './method.js';
import { shifting, testStatements } from './shifting.js';
import { literal, range } from './text.js';

/** So many patterns are still shifted, after the chain test. */
const SHIFTED_PATTERNS = 1;

/** `pins` go by scan cell. */
export function parallel(program: Program, pins: readonly ScanInput[]): Method {
  const { protocol, tests } = program;
  const { outputs, cells, chains } = protocol;
  const serial = shifting({ ...program, tests: tests.slice(0, SHIFTED_PATTERNS) });
  const shifts = longestChain(protocol);
  /** By cell: where its state shows while the chains shift, whether inverted, and its place among the checks. */
  const readers: { signal: string; isInverted: boolean; check: number }[] = [];
  for (const [chain, { stages, output, isInverted }] of chains.entries()) {
    for (const [at, stage] of stages.entries()) {
      const next = stages[at + 1];
      readers[stage.cell] = {
        signal: next ? `dut.${pins[next.cell].target}` : `outputs[${output}]`,
        isInverted: stage.isInverted !== (next ? next.isInverted !== pins[next.cell].isInverted : isInverted),
        check: outputs.length + chain * shifts + stages.length - 1 - at,
      };
    }
  }

  function* declarations(): Generator<string> {
    const state = range(cells.length);
    yield* serial.declarations;
    yield `\n  reg ${state} forced;\n`;
    // Some simulators follow a forced value only if it is a whole net.
    for (const cell of cells.keys()) yield `  wire forced${cell} = forced[${cell}];\n`;
    yield `
  // Both arguments are the values at the pins. expected belongs to pattern "unloaded".
  task load_parallel(input integer unloaded, input ${state} loaded, input ${state} expected);
    begin
      pattern = unloaded;
      inputs = ${literal(shiftInputs(protocol))};
      forced = loaded;
      #SETTLE;
`;
    for (const [cell, { signal, check }] of readers.entries())
      yield `      check(${check}, ${signal}, expected[${cell}]);\n`;
    for (const [cell, { target }] of pins.entries()) yield `      force dut.${target} = forced${cell};\n`;
    yield '      #SETTLE pulse(SHIFT_CLOCKS);\n';
    for (const { target } of pins) yield `      release dut.${target};\n`;
    yield '    end\n  endtask\n';
  }

  function* statements(): Generator<string> {
    const atPins = (bits: string, ends: readonly { isInverted: boolean }[]): string =>
      literal(Array.from(bits, (bit, cell) => flipped(bit, ends[cell].isInverted)).join(''));
    yield* serial.statements;
    let captured = 'X'.repeat(cells.length);
    for (let at = SHIFTED_PATTERNS; at <= tests.length && tests.length > SHIFTED_PATTERNS; at++) {
      const test = tests[at];
      yield `    load_parallel(${at}, ${atPins(test?.loaded ?? '0'.repeat(cells.length), pins)}, ${atPins(captured, readers)});\n`;
      if (test) yield* testStatements(program, test, at + 1);
      captured = test?.captured;
    }
  }

  return {
    summary: "shifts the chain test and the first pattern, and loads the others by forcing the cells' scan inputs",
    observed: serial.observed,
    declarations: declarations(),
    statements: statements(),
  };
}
