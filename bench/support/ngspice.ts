// Critical resistances as ngspice finds them, beside ours.
import { spawnSync } from 'node:child_process';
import { Random } from '../../src/base/util/random.js';
import { viewOf } from '../../src/design/circuit/structure.js';
import { readLiberty } from '../../src/design/netlist/liberty/read.js';
import { bridgeDeck } from '../../src/faults/models/resistive-bridge/deck.js';
import { Electrics } from '../../src/faults/models/resistive-bridge/electrics.js';
import { parseCircuit } from '../../src/index.js';
import { goodValues } from '../../test/support/naive-simulator.js';
import { Unavailable } from './section.js';
import { electricalView } from './transistors.js';

/** A gate primitive or a library cell, as Verilog. */
export interface Part {
  readonly name: string;
  readonly inputCount: number;
  instance(name: string, output: string, inputs: readonly string[]): string;
}

export interface Trial {
  readonly low: readonly Part[];
  readonly high: readonly Part[];
  readonly receivers: readonly Part[];
  readonly lib?: string;
  readonly spice?: string;
  /** Replaces the level 1 parameters that the formulas take to be zero. */
  readonly secondOrder?: string;
}

export interface Comparison {
  readonly what: string;
  readonly ours: number;
  readonly ngspice: number;
}

const LEAST_OHMS = 1;
const MOST_OHMS = 1e6;
const BISECTIONS = 18;

export class NoSolution extends Error {}

export function hasNgspice(): boolean {
  return !spawnSync('ngspice', ['-v']).error;
}

/** The numbers that the commands echo after the word `result`. */
export function runNgspice(cards: readonly string[], commands: readonly string[]): number[] {
  const input = ['* dchain', ...cards, '.control', 'set num_threads=1', ...commands, 'quit', '.endc', '.end', ''].join(
    '\n',
  );
  const { error, stdout, stderr } = spawnSync('ngspice', ['-b'], {
    input,
    encoding: 'utf8',
    maxBuffer: Number.POSITIVE_INFINITY,
    env: { ...process.env, OMP_NUM_THREADS: '1' },
  });
  if (error) throw new Unavailable('ngspice is not installed');
  const results = Array.from(stdout.matchAll(/^result(.*)$/gm), ([, text]) => Number.parseFloat(text));
  if (results.length === 0 || results.some(Number.isNaN) || /simulation\(s\) aborted/.test(stderr))
    throw new NoSolution(`ngspice failed: ${stderr}`);
  return results;
}

/** From names such as `not1` and `nand3`. */
export function primitives(names: string): Part[] {
  return names.split(' ').map((name) => ({
    name,
    inputCount: Number(name.slice(-1)),
    instance: (own, output, inputs) => `${name.slice(0, -1)} ${own} (${output}, ${inputs.join(', ')});`,
  }));
}

/** The library's combinational cells with one output. */
export function libraryParts(lib: string): Part[] {
  return [...readLiberty(lib).values()].flatMap(({ name, pins, storage, isBlackBox, isClockGate }): Part | [] => {
    const [output, second] = pins.filter(({ direction }) => direction === 'output');
    const own = pins.filter(({ direction }) => direction !== 'output');
    if (storage || isBlackBox || isClockGate || !output?.logic || output.floatsWhen || second || own.length === 0)
      return [];
    return {
      name,
      inputCount: own.length,
      instance: (instance, net, inputs) =>
        `${name} ${instance} (.${output.name}(${net}), ${own.map((pin, at) => `.${pin.name}(${inputs[at]})`).join(', ')});`,
    };
  });
}

/**
 * Bridges two random drivers under random inputs, with a random receiver pin on one net, and finds the resistance at
 * which the receiver's output crosses half the supply. Draws in which neither side sees a wrong reading are not counted.
 */
export function compareCriticals(trial: Trial, count: number): Comparison[] {
  const random = new Random(1);
  const pick = (parts: readonly Part[]): Part => parts[random.below(parts.length)];
  const draws = Array.from({ length: count * 4 }, () => {
    const parts = [pick(trial.low), pick(trial.high), pick(trial.receivers)];
    return { parts, value: random.below(2), pin: random.below(parts[2].inputCount) };
  });
  const inputs: string[] = [];
  const body = draws.flatMap(({ parts, value, pin }, draw) =>
    parts.map((part, role) => {
      const nets = Array.from({ length: part.inputCount }, (_, at) =>
        role === 2 && at === pin ? `y${draw}_${value}` : `i${draw}_${role}_${at}`,
      );
      inputs.push(...nets.filter((net) => net[0] === 'i'));
      return `wire y${draw}_${role}; ${part.instance(`u${draw}_${role}`, `y${draw}_${role}`, nets)}`;
    }),
  );
  const outputs = draws.map((_, draw) => `y${draw}_2`);
  const text = `module trial(${[...inputs, ...outputs]}); input ${inputs}; output ${outputs};\n${body.join('\n')}\nendmodule\n`;
  const view = viewOf(parseCircuit(text, { format: 'verilog', lib: trial.lib }));
  const context = electricalView(view, { spice: trial.spice });
  const { circuit, sites, networks, technology } = context;
  const electrics = new Electrics(circuit, sites, networks, technology);
  const patterns = Array.from({ length: 256 }, () =>
    goodValues(
      circuit,
      inputs.map(() => random.below(2)),
    ),
  );
  const comparisons: Comparison[] = [];
  for (const [draw, { parts, value, pin }] of draws.entries()) {
    if (comparisons.length === count) break;
    const [low, high, read] = [0, 1, 2].map((role) => sites.net(`y${draw}_${role}`));
    const own = value ? high : low;
    const sides = inputs.flatMap((name, input) => (name.startsWith(`i${draw}_2_`) ? input : []));
    const passes = (good: Uint8Array): boolean =>
      patterns.some((other) => other[read] !== good[read] && sides.every((input) => other[input] === good[input]));
    const good = patterns.find((it) => it[low] === 0 && it[high] === 1 && passes(it));
    if (!good) continue;
    const [lowStrength, highStrength] = [low, high].map(
      (gate, driven) =>
        electrics
          .drives(gate, driven)
          .find(({ conditions }) => conditions.every((code) => good[code >> 1] === (code & 1)))?.strength ?? Number.NaN,
    );
    const ours = electrics.critical(lowStrength, highStrength, value, electrics.receivers(own)[0].threshold);
    const { cards, node } = bridgeDeck(context, { nets: [low, high], ohms: MOST_OHMS, good });
    const adjusted = cards.map((card) => card.replace('gamma=0 lambda=0', trial.secondOrder ?? '$&'));
    const isWrong = `v(${node(read)}) ${good[read] ? 'lt' : 'gt'} ${technology.vdd / 2}`;
    const ngspice = searchResistance(adjusted, isWrong);
    const what = `${parts[0].name} against ${parts[1].name}, read as ${value} by input ${pin + 1} of ${parts[2].name}`;
    if (ours > 0 || ngspice > 0) comparisons.push({ what, ours, ngspice });
  }
  return comparisons;
}

/** As a share of the larger value, so that a reading which only one side finds wrong counts as 100%. */
export function relativeError({ ours, ngspice }: Comparison): number {
  return Math.abs(ours - ngspice) / Math.max(ours, ngspice);
}

function searchResistance(cards: readonly string[], isWrong: string): number {
  const step = ['let middle = sqrt(below * above)', 'alter rbridge = $&middle', 'op'];
  const [ohms] = runNgspice(cards, [
    `let below = ${LEAST_OHMS}`,
    `let above = ${MOST_OHMS}`,
    `repeat ${BISECTIONS}`,
    ...step,
    `if ${isWrong}`,
    'let const.below = sqrt(below * above)',
    'else',
    'let const.above = sqrt(below * above)',
    'end',
    'end',
    'echo result $&below',
  ]);
  return ohms === LEAST_OHMS ? 0 : ohms;
}
