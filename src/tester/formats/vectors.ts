// `vectors.csv`: a row for each tester cycle, for a player that knows nothing of chains.
import { flipped, type Program, pulsesOf, schedule, shiftInputs, type Test } from './schedule.js';

const EXPECTED: Readonly<Record<string, string>> = { 0: 'L', 1: 'H', X: 'X' };

/** The design must have chains, or no flip-flops. */
export function* formatVectors(program: Program): Generator<string> {
  const { protocol } = program;
  const { inputs, outputs, chains, pulsed, shiftClocks } = protocol;
  // An output that is declared twice, or that is an input too, has one column.
  const first = new Map([...inputs, ...outputs].map((name, at) => [name, at] as const).reverse());
  const columns = [...first.values()].sort((one, other) => one - other);
  const row = (driven: readonly string[], read: string): string => {
    const cells = [...driven, ...Array.from(read, (bit) => EXPECTED[bit])];
    return `${columns.map((at) => cells[at]).join(',')}\n`;
  };
  const unread = 'X'.repeat(outputs.length);
  const restsHigh = new Set(pulsed.filter(({ value }) => value === 1).map(({ input }) => input));
  /** `P` is a pulse from 0 to 1 and back. One from 1 takes rows of its own, with any that go with it. */
  function cycle(levels: string[], pulses: readonly number[], read: string): string {
    const driven = levels.map((level) => (level === 'X' ? '0' : level));
    const during = (value: (level: string) => string): string[] =>
      driven.map((level, input) => (pulses.includes(input) ? value(level) : level));
    if (!pulses.some((input) => restsHigh.has(input)))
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
  const applied = ({ cycles, outputs: expected }: Test): string =>
    cycles
      .map((it, at) =>
        cycle([...it.inputs], pulsesOf(protocol, it.pulses), at === cycles.length - 1 ? expected : unread),
      )
      .join('');

  const names = [...inputs, ...outputs].map((name) => (/[",]/.test(name) ? `"${name.replaceAll('"', '""')}"` : name));
  yield `${columns.map((at) => names[at]).join(',')}\n`;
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
