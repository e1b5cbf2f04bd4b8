// Lays patterns out in time: what goes into and comes out of the chains between their cycles.

import type { Launch } from '../protocol/columns.js';
import type { Pattern } from '../protocol/pattern-set.js';
import type { Protocol, ProtocolChain } from '../protocol/protocol.js';

/** Takes every cell through both values and both changes. */
const CHAIN_TEST = '0011';

/** Patterns with every held input at its value, and what applies them. */
export interface Program {
  readonly protocol: Protocol;
  readonly patterns: readonly Pattern[];
  /** Absent for patterns of one cycle. */
  readonly launch?: Launch;
}

/** A pattern taken apart. All is in `0`, `1` and `X`. */
export interface Test {
  /** The cells before the first cycle, and after the last. */
  readonly loaded: string;
  readonly captured: string;
  /** The primary inputs in each cycle, and the primary outputs in the last. */
  readonly cycles: readonly string[];
  readonly outputs: string;
  /** For launch on shift without chains: what the first cell takes. */
  readonly shiftedIn?: string;
}

/** As many shifts as the longest chain has stages, and the test that follows them, if any. */
export interface Step {
  /** The pattern that is loaded and the one that is unloaded, counted from 1. The chain test is 0. */
  readonly loads?: number;
  readonly unloads?: number;
  /** By chain: its input and its expected output in each shift. */
  readonly scanIn: readonly string[];
  readonly scanOut: readonly string[];
  readonly test?: Test;
}

export function testOf({ protocol, launch }: Program, { stimulus, response }: Pattern): Test {
  const { inputs, outputs, cells } = protocol;
  const second = inputs.length + cells.length;
  const expected = response ?? 'X'.repeat(outputs.length + cells.length);
  return {
    loaded: stimulus.slice(inputs.length, second),
    captured: expected.slice(outputs.length),
    cycles: (launch ? [0, second] : [0]).map((start) => stimulus.slice(start, start + inputs.length)),
    outputs: expected.slice(0, outputs.length),
    shiftedIn: stimulus[second + inputs.length],
  };
}

export function longestChain({ chains }: Protocol): number {
  return chains.reduce((longest, { stages }) => Math.max(longest, stages.length), 0);
}

/** The inputs while the chains shift. Those that do not matter are 0. */
export function shiftInputs({ shift }: Protocol): string {
  return shift.replaceAll('-', '0');
}

/** The chain test, then the patterns, then the last unload. The protocol must have chains. */
export function* schedule(program: Program, hasChainTest = true): Generator<Step> {
  const { protocol, patterns } = program;
  const { chains } = protocol;
  const shifts = longestChain(protocol);
  let unloads: number | undefined;
  let held = chains.map(() => '');
  // A short chain's bits go in last and come out first.
  function step(loads: number | undefined, into: readonly string[], outOf: string[], test?: Test): Step {
    const scanIn = into.map((bits) => bits.padStart(shifts, '0'));
    const made = { loads, unloads, scanIn, scanOut: held.map((bits) => bits.padEnd(shifts, 'X')), test };
    [unloads, held] = [loads, outOf];
    return made;
  }
  const testBits = hasChainTest ? CHAIN_TEST.length : 0;
  for (let round = 0; chains.some(({ stages }) => round * stages.length < testBits); round++) {
    const into = chains.map(({ stages }) =>
      stages.map((_, at) => CHAIN_TEST[(round * stages.length + at) % CHAIN_TEST.length]).join(''),
    );
    const outOf = into.map((bits, chain) => [...bits].map((bit) => flipped(bit, chains[chain].isInverted)).join(''));
    yield step(0, into, outOf);
  }
  for (const [index, pattern] of patterns.entries()) {
    const test = testOf(program, pattern);
    const into = chains.map((chain) => serial(chain, test.loaded, false, '0'));
    const outOf = chains.map((chain) => serial(chain, test.captured, chain.isInverted, 'X'));
    yield step(index + 1, into, outOf, test);
  }
  const nothing = chains.map(() => '');
  yield step(undefined, nothing, nothing);
}

export function flipped(bit: string, isInverted: boolean): string {
  if (!isInverted || bit === 'X') return bit;
  return bit === '0' ? '1' : '0';
}

/** The cells' values as one end of the chain sees them, the last stage first. */
function serial({ stages }: ProtocolChain, cells: string, isEndInverted: boolean, filler: string): string {
  let bits = '';
  for (let stage = stages.length - 1; stage >= 0; stage--) {
    const { cell, isInverted } = stages[stage];
    bits += cell < 0 ? filler : flipped(cells[cell], isInverted !== isEndInverted);
  }
  return bits;
}
