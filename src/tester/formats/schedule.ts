// Lays patterns out in time: what goes into and comes out of the chains between their cycles.

import type { PatternParts } from '../protocol/columns.js';
import { GivenSet } from '../protocol/given.js';
import type { PatternSet, StilTemplate } from '../protocol/pattern-set.js';
import { type Protocol, type ProtocolChain, protocolOf } from '../protocol/protocol.js';
import type { Tester } from '../protocol/tester.js';
import type { Speed } from '../timing/speed.js';

/** Takes every cell through both values and both changes. */
const CHAIN_TEST = '0011';
/** An X can outlast one value in a cell that follows its predecessor only by function, but seldom both. */
export const WARM_UP = '1010';

/** Patterns with every held input at its value, and what applies them. */
export interface Program {
  readonly protocol: Protocol;
  readonly tests: readonly Test[];
  /** Whether a pattern may have a cycle before its last. */
  readonly hasLaunch: boolean;
  /** For a delay test with timing constraints. */
  readonly speed?: Speed;
  /** Whether the chain test and the padding of short chains must not toggle within a load. */
  readonly isLowPower?: boolean;
  readonly template?: StilTemplate;
}

/** A cycle between a load and an unload. */
export interface TestCycle {
  /** A vector that only settles lets the inputs, such as a scan enable, take their time before a launch at speed. */
  readonly role: 'settle' | 'launch' | 'capture';
  readonly inputs: string;
  readonly pulses: string;
  /** For a cycle at speed: its place in the `times` of the speed. */
  readonly domain?: number;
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
export function programOf(usual: Tester, patterns: PatternSet, isLowPower = false): Program {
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
    speed: usual.timing.launch && usual.plan.speed,
    isLowPower,
    template: patterns.template ?? usual.plan.template,
  };
}

export function cyclesOf({ speed, protocol }: Omit<Program, 'tests'>, { cycles }: Pick<Test, 'cycles'>): TestCycle[] {
  // Given patterns may pulse several domains together, and then none is hurried.
  const pulsed = speed?.domains.filter((_, clock) => cycles.slice(-2).some(({ pulses }) => pulses[clock] === '1'));
  const domain = speed && (pulsed?.sort((a, b) => speed.times[b].period - speed.times[a].period)[0] ?? 0);
  return cycles.flatMap((cycle, at): TestCycle[] => {
    if (at === cycles.length - 1) return [{ ...cycle, role: 'capture', domain }];
    const launch = { ...cycle, role: 'launch', domain } as const;
    if (!speed || protocol.cells.length === 0) return [launch];
    return [{ role: 'settle', inputs: cycle.inputs, pulses: '0'.repeat(cycle.pulses.length) }, launch];
  });
}

/** What goes into each chain in the loads before the first pattern's. */
export function flushLoads({ protocol: { chains }, isLowPower }: Omit<Program, 'tests'>): string[][] {
  if (isLowPower) return Array.from('010', (bit) => chains.map(({ stages }) => bit.repeat(stages.length)));
  const loads: string[][] = [];
  for (let round = 0; chains.some(({ stages }) => round * stages.length < CHAIN_TEST.length); round++)
    loads.push(
      chains.map(({ stages }) =>
        stages.map((_, at) => CHAIN_TEST[(round * stages.length + at) % CHAIN_TEST.length]).join(''),
      ),
    );
  return loads;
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
    const scanIn = into.map((bits) => bits.padStart(shifts, (program.isLowPower && bits[0]) || '0'));
    const made = { loads, unloads, scanIn, scanOut: held.map((bits) => bits.padEnd(shifts, 'X')), test };
    [unloads, held] = [loads, outOf];
    return made;
  }
  for (const bit of protocol.needsWarmUp ? WARM_UP : '')
    yield step(
      0,
      chains.map(() => bit.repeat(shifts)),
      chains.map(() => ''),
    );
  for (const into of hasChainTest ? flushLoads(program) : []) {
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
