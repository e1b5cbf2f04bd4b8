// Lays patterns out in time: what goes into and comes out of the chains between their cycles.

import type { PatternParts } from '../protocol/columns.js';
import { GivenSet } from '../protocol/given.js';
import type { PatternSet } from '../protocol/pattern-set.js';
import { type Protocol, type ProtocolChain, protocolOf } from '../protocol/protocol.js';
import type { Tester } from '../protocol/tester.js';

/** Takes every cell through both values and both changes. */
const CHAIN_TEST = '0011';

/** Patterns with every held input at its value, and what applies them. */
export interface Program {
  readonly protocol: Protocol;
  readonly tests: readonly Test[];
  /** Whether a pattern may have a cycle before its last. */
  readonly hasLaunch: boolean;
}

/** A pattern taken apart. All is in `0`, `1` and `X`. */
export interface Test extends PatternParts {
  /** The primary outputs in the last cycle, and the cells after it. */
  readonly outputs: string;
  readonly captured: string;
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

/** A given pattern may leave a held input open, or set a clock. What was graded has both at rest. */
export function programOf(usual: Tester, patterns: PatternSet): Program {
  const protocol = protocolOf(usual.view, usual.plan);
  const { outputs, cells } = protocol;
  const tests = new GivenSet(usual, patterns).map(({ tester: { columns }, vectors, patterns: own }) =>
    vectors.map((vector, at): Test => {
      const { response = 'X'.repeat(outputs.length + cells.length) } = own[at];
      return {
        ...columns.split(columns.stimulus(vector)),
        outputs: response.slice(0, outputs.length),
        captured: response.slice(outputs.length),
      };
    }),
  );
  return {
    protocol,
    tests,
    hasLaunch: usual.timing.launch !== undefined || tests.some(({ cycles }) => cycles.length > 1),
  };
}

/** The inputs that a cycle pulses. One that it leaves open does not. */
export function pulsesOf({ pulsed }: Protocol, pulses: string): number[] {
  return pulsed.flatMap(({ input }, at) => (pulses[at] === '1' ? input : []));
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
  const { protocol, tests } = program;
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
  // An X can outlast one value in a cell that follows its predecessor only by function, but seldom both.
  for (const bit of protocol.needsWarmUp ? '1010' : '')
    yield step(
      0,
      chains.map(() => bit.repeat(shifts)),
      chains.map(() => ''),
    );
  const testBits = hasChainTest ? CHAIN_TEST.length : 0;
  for (let round = 0; chains.some(({ stages }) => round * stages.length < testBits); round++) {
    const into = chains.map(({ stages }) =>
      stages.map((_, at) => CHAIN_TEST[(round * stages.length + at) % CHAIN_TEST.length]).join(''),
    );
    const outOf = into.map((bits, chain) => [...bits].map((bit) => flipped(bit, chains[chain].isInverted)).join(''));
    yield step(0, into, outOf);
  }
  for (const [index, test] of tests.entries()) {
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
