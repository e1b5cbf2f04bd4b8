// What the tests of the Liberty, BLIF and AIGER readers share.
import { spawnSync } from 'node:child_process';
import { expect, type TestContext } from 'vitest';
import { InputError } from '../../../src/base/io/errors.js';
import { Random } from '../../../src/base/util/random.js';
import type { Logic } from '../../../src/design/netlist/logic.js';

/** Runs Yosys or ABC on a script, and returns what it prints. Skips the test where the program is absent. */
export function judge(context: TestContext, program: 'yosys' | 'berkeley-abc', script: string, cwd: string): string {
  const flags = program === 'yosys' ? ['-q', '-p'] : ['-q'];
  const run = spawnSync(program, [...flags, script], { cwd, encoding: 'utf8' });
  if ((run.error as NodeJS.ErrnoException | undefined)?.code === 'ENOENT') context.skip(`${program} is not installed`);
  expect(run.status, run.stdout + run.stderr).toBe(0);
  return run.stdout;
}

/** NaN stands for an unknown value. */
export function evaluate(logic: Logic, values: Readonly<Record<string, number>>): number {
  if (logic.op === 'constant') return logic.value;
  if (logic.op === 'unknown') return Number.NaN;
  if (logic.op === 'not') return 1 - evaluate(logic.operand, values);
  if (logic.op === 'name') {
    if (!Object.hasOwn(values, logic.name)) throw new Error(`no value for ${logic.name}`);
    return values[logic.name];
  }
  const bits = logic.operands.map((operand) => evaluate(operand, values));
  if (logic.op === 'and') return bits.includes(0) ? 0 : Math.min(...bits);
  if (logic.op === 'or') return bits.includes(1) ? 1 : Math.max(...bits);
  return bits.reduce((sum, bit) => sum + bit) % 2;
}

export function assignments(names: readonly string[]): Record<string, number>[] {
  return Array.from({ length: 2 ** names.length }, (_, row) =>
    Object.fromEntries(names.map((name, at) => [name, (row >> at) & 1])),
  );
}

export function show(logic: Logic | undefined): string | undefined {
  if (logic === undefined) return undefined;
  if (logic.op === 'constant') return `${logic.value}`;
  if (logic.op === 'unknown') return 'X';
  if (logic.op === 'name') return logic.name;
  if (logic.op === 'not') return `!${show(logic.operand)}`;
  return `(${logic.operands.map(show).join({ and: '&', or: '|', xor: '^' }[logic.op])})`;
}

/** The ways in which editors save a text that ends with a newline. */
export const SAVED_FORMS: [string, (text: string) => Buffer][] = [
  ['with a byte-order mark', (text) => Buffer.from(`\ufeff${text}`)],
  ['as Latin-1', (text) => Buffer.from(text, 'latin1')],
  ['as UTF-16 LE with CRLF', (text) => Buffer.from(`\ufeff${text.replaceAll('\n', '\r\n')}`, 'utf16le')],
  ['as UTF-16 BE with no mark', (text) => Buffer.from(text, 'utf16le').swap16()],
  ['with CRLF', (text) => Buffer.from(text.replaceAll('\n', '\r\n'))],
  ['with CR', (text) => Buffer.from(text.replaceAll('\n', '\r'))],
  ['with no last newline', (text) => Buffer.from(text.slice(0, -1))],
  ['with a DOS end-of-file character', (text) => Buffer.from(`${text}\x1a`)],
];

const FUZZ_RUNS = Number(process.env.DCHAIN_FUZZ_RUNS ?? 1000);

/** Damages a file in seeded ways. `read` may return, or throw an InputError that says where; both must happen. */
export function fuzz(original: Buffer, read: (bytes: Buffer) => void): void {
  const text = original.toString('latin1');
  const words = [...new Set(text.match(/[\w.$]+|\W/g)), '0', '4294967296', '99999999', '-1', '__proto__', '/*', '//'];
  let refused = 0;
  for (let seed = 0; seed < FUZZ_RUNS; seed++) {
    const random = new Random(seed);
    const pieces = text.match(seed % 4 === 0 ? /[^\n]*\n?/g : /[\w.$]+|\W/g) as string[];
    for (let edits = 1 + random.below(3); edits > 0; edits--) {
      const at = random.below(pieces.length);
      const word = words[random.below(words.length)];
      const byte = String.fromCharCode(random.below(256));
      const choices = [[], [word], [word, pieces[at]], [byte], [pieces[random.below(pieces.length)]]];
      if (random.below(30) === 0) pieces.length = at;
      else pieces.splice(at, 1, ...choices[random.below(choices.length)]);
    }
    try {
      read(Buffer.from(pieces.join(''), 'latin1'));
    } catch (error) {
      const isOfWholeFile = /binary file|has no (input|output) or flip-flop/.test(String(error));
      const isLocated = error instanceof InputError && error.file && (isOfWholeFile || (error.line ?? 0) > 0);
      if (!isLocated) throw new Error(`seed ${seed}: ${error}`, { cause: error });
      refused++;
    }
  }
  expect(refused).toBeGreaterThan(FUZZ_RUNS / 20);
  expect(refused).toBeLessThan(FUZZ_RUNS * 0.98);
}
