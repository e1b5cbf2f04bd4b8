// `vectors.csv`: a row for each tester cycle, for a player that knows nothing of chains.
import type { Protocol } from '../protocol/protocol.js';
import {
  cyclesOf,
  flipped,
  flushLoads,
  longestChain,
  type Program,
  pulsesOf,
  schedule,
  shiftInputs,
  type Test,
  WARM_UP,
} from './schedule.js';

const EXPECTED: Readonly<Record<string, string>> = { 0: 'L', 1: 'H', X: 'X' };

/** The design must have chains, or no flip-flops. */
export function* formatVectors(program: Program): Generator<string> {
  const { protocol, speed } = program;
  const { inputs, outputs, chains, shiftClocks, setup = [] } = protocol;
  // An output that is declared twice, or that is an input too, has one column.
  const first = new Map([...inputs, ...outputs].map((name, at) => [name, at] as const).reverse());
  const columns = [...first.values()].sort((one, other) => one - other);
  const line = (cells: readonly string[], last: string): string =>
    `${[...columns.map((at) => cells[at]), ...(speed ? [last] : [])].join(',')}\n`;
  const unread = 'X'.repeat(outputs.length);
  function cycle(levels: readonly string[], pulses: readonly number[], read: string, isFast = false): string {
    const row = (values: readonly string[], expected: string): string =>
      line([...values, ...Array.from(expected, (bit) => EXPECTED[bit])], isFast ? 'fast' : '');
    const driven = levels.map((level) => (level === 'X' ? '0' : level));
    const during = (value: (level: string) => string): string[] =>
      driven.map((level, input) => (pulses.includes(input) ? value(level) : level));
    if (rowsFor(levels, pulses) === 1)
      return row(
        during(() => 'P'),
        read,
      );
    return (
      row(driven, read) +
      row(
        during((level) => flipped(level, true)),
        unread,
      ) +
      row(driven, unread)
    );
  }
  const applied = (test: Test): string =>
    cyclesOf(program, test)
      .map(({ inputs: levels, pulses, role, domain }) =>
        cycle(
          [...levels],
          pulsesOf(protocol, pulses),
          role === 'capture' ? test.outputs : unread,
          domain !== undefined,
        ),
      )
      .join('');

  const names = [...inputs, ...outputs].map((name) => (/[",]/.test(name) ? `"${name.replaceAll('"', '""')}"` : name));
  yield line(names, '@cycle');
  for (const it of setup) yield cycle([...it.inputs], it.pulses, it.outputs);
  if (chains.length === 0) for (const test of program.tests) yield applied(test);
  const clocks = shiftClocks.map(({ input }) => input);
  for (const { scanIn, scanOut, test } of chains.length > 0 ? schedule(program) : []) {
    for (let shift = 0; shift < scanIn[0].length; shift++) {
      const [levels, read] = [[...shiftInputs(protocol)], [...unread]];
      for (const [chain, { input, output }] of chains.entries())
        [levels[input], read[output]] = [scanIn[chain][shift], scanOut[chain][shift]];
      yield cycle(levels, clocks, read.join(''));
    }
    if (test) yield applied(test);
  }
}

/** The rows of `vectors.csv`, for a design with chains. */
export function countCycles(program: Omit<Program, 'tests'>, tests: readonly Pick<Test, 'cycles'>[]): number {
  const { protocol } = program;
  const loads = Number(protocol.needsWarmUp) * WARM_UP.length + flushLoads(program).length + tests.length + 1;
  const clocks = protocol.shiftClocks.map(({ input }) => input);
  const others = [...(protocol.setup ?? []), ...tests.flatMap((test) => withPulses(protocol, cyclesOf(program, test)))];
  return others.reduce(
    (sum, { inputs, pulses }) => sum + rowsFor(inputs, pulses),
    loads * longestChain(protocol) * rowsFor(shiftInputs(protocol), clocks),
  );
}

function withPulses(protocol: Protocol, cycles: Test['cycles']): { inputs: string; pulses: number[] }[] {
  return cycles.map(({ inputs, pulses }) => ({ inputs, pulses: pulsesOf(protocol, pulses) }));
}

/** `P` is a pulse from 0 to 1 and back. One from 1 takes rows of its own, with any that go with it. */
function rowsFor(levels: ArrayLike<string>, pulses: readonly number[]): number {
  return pulses.some((input) => levels[input] === '1') ? 3 : 1;
}
