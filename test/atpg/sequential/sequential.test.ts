import { describe, expect, it } from 'vitest';
import { proveSequential } from '../../../src/atpg/sequential/prove.js';
import { Random } from '../../../src/base/util/random.js';
import { viewOf } from '../../../src/design/circuit/structure.js';
import { selectFaults } from '../../../src/faults/select.js';
import { Verdict } from '../../../src/faults/verdict.js';
import { loadCircuit, parseCircuit, type UntestableOptions, untestable } from '../../../src/index.js';
import { type Classification, Stage } from '../../../src/sat/implication/stage.js';
import { benchmarkCircuit, scratchFile } from '../../support/files.js';
import { Judge } from './judge.js';
import { type RandomMachine, randomMachine } from './machines.js';

const SEARCH = { solver: 'auto', budget: 100_000, seed: 1 } as const;

function prove({ view, faults, isScanned, frames }: RandomMachine, quick: boolean): Promise<Classification> {
  return proveSequential(view, faults, { ...SEARCH, isScanned, frames, quick });
}

/** The faults whose verdict the judge refutes. */
function wronglyProven({ view, faults, isScanned, frames }: RandomMachine, verdicts: Uint8Array): number[] {
  const judge = new Judge(view, isScanned, faults);
  const starts = judge.statesAfter(frames);
  return [...verdicts.keys()].filter((fault) => {
    if (verdicts[fault] === Verdict.Uninitializable) return judge.hasThreeValuedTest(fault);
    if (verdicts[fault] === Verdict.Unexcitable) return judge.isExcited(fault, starts);
    if (verdicts[fault] === Verdict.Unpropagatable) return judge.hasTest(fault, starts);
    return verdicts[fault] !== Verdict.Undetected;
  });
}

const isStrong = (verdict: Verdict): boolean => verdict === Verdict.Unexcitable || verdict === Verdict.Unpropagatable;

async function outcomes(netlist: string, lines: string[], options: UntestableOptions): Promise<string[]> {
  const faults = scratchFile('faults.txt', lines.join('\n'));
  const result = await untestable(parseCircuit(netlist.replaceAll(';', '\n')), { scan: false, faults, ...options });
  return [...result.faults].map(({ status, reason }) => reason || status);
}

describe('sequential verdicts, against a search of all joint states', () => {
  it.each([
    { method: 'implication', quick: true, firstSeed: 0, count: 1500 },
    { method: 'search', quick: false, firstSeed: 1500, count: 500 },
  ])('are sound by $method on $count machines', { timeout: 120_000 }, async ({ quick, firstSeed, count }) => {
    const stagesSeen = new Set<Stage>();
    for (let seed = firstSeed; seed < firstSeed + count; seed++) {
      const machine = randomMachine(seed);
      const { verdicts, stages } = await prove(machine, quick);
      expect(wronglyProven(machine, verdicts), `seed ${seed}`).toEqual([]);
      for (const stage of stages) stagesSeen.add(stage);
    }
    expect(stagesSeen.size).toBe(quick ? Stage.Search : Stage.Search + 1);
  });

  it('leave every fault that a test shows from each power-up state which has the initial values', async () => {
    const counts = { proven: 0, spared: 0 };
    for (let seed = 2000; seed < 2600; seed++) {
      const open = randomMachine(seed);
      const random = new Random(seed);
      const initialState = Array.from(open.isScanned, () => ([0, 0, 1, 1, undefined] as const)[random.below(5)]);
      const machine = { ...open, view: { ...open.view, design: { ...open.view.design, initialState } } };
      const quick = seed % 4 > 0;
      const { verdicts } = await prove(machine, quick);
      const judge = new Judge(machine.view, machine.isScanned, machine.faults);
      const wrong = [...verdicts.keys()].filter((fault) => {
        if (verdicts[fault] === Verdict.Uninitializable) return judge.hasThreeValuedTest(fault);
        return isStrong(verdicts[fault]) && judge.powerUpStates().every((state) => judge.hasTest(fault, [state]));
      });
      expect(wrong, `seed ${seed}`).toEqual([]);
      counts.proven += verdicts.filter(isStrong).length;
      const without = (await prove(open, quick)).verdicts;
      counts.spared += without.filter((verdict, fault) => isStrong(verdict) && !isStrong(verdicts[fault])).length;
    }
    expect(Math.min(counts.proven, counts.spared)).toBeGreaterThan(100);
  }, 120_000);

  it('are only added to by search, and by more frames', async () => {
    const gains = { search: 0, frames: 0 };
    for (let seed = 0; seed < 100; seed++) {
      const machine = randomMachine(seed);
      const base = (await prove(machine, false)).verdicts;
      const quick = (await prove(machine, true)).verdicts;
      const deeper = (await prove({ ...machine, frames: machine.frames + 1 }, false)).verdicts;
      base.forEach((verdict, fault) => {
        const ladder = [quick[fault], verdict, deeper[fault]].map((it) => Number(isStrong(it)));
        expect(ladder, `seed ${seed}, fault ${fault}`).toEqual(ladder.toSorted());
        gains.search += ladder[1] - ladder[0];
        gains.frames += ladder[2] - ladder[1];
      });
    }
    expect(Math.min(gains.search, gains.frames)).toBeGreaterThan(0);
  });

  it('are exact at two frames on an eighth of the faults of s386', async (context) => {
    const view = viewOf(await loadCircuit(benchmarkCircuit(context, 's386')));
    const faults = selectFaults(view, {}).list;
    const machine = { view, faults, isScanned: new Uint8Array(view.flipFlops.length), frames: 2 };
    const { verdicts } = await prove(machine, false);
    const judge = new Judge(view, machine.isScanned, faults);
    const starts = judge.statesAfter(machine.frames);
    const sample = [...verdicts.keys()].filter((fault) => fault % 8 === 0);
    const proven = sample.filter((fault) => isStrong(verdicts[fault]));
    expect(proven).toEqual(sample.filter((fault) => !judge.hasTest(fault, starts)));
    expect(proven).not.toEqual([]);
  });
});

describe.each([true, false])('without scan, quick: %s', (quick) => {
  const twins = 'INPUT(a);OUTPUT(y);p = DFF(a);q = DFF(a);n = NOT(q);y = AND(p, n)';

  it('needs a past frame to see that two flip-flops agree', async () => {
    expect(await outcomes(twins, ['y sa0'], { quick, frames: 0 })).toEqual(['undetected']);
    expect(await outcomes(twins, ['y sa0', 'y sa1'], { quick, frames: 1 })).toEqual(['unexcitable', 'undetected']);
  });

  it('lets the tester set and see a scanned flip-flop', async () => {
    expect(await outcomes(twins, ['y sa0'], { quick, scan: ['p'] })).toEqual(['undetected']);
    const dead = 'INPUT(a);OUTPUT(a);n = NOT(a);p = DFF(n);q = DFF(p)';
    expect(await outcomes(dead, ['n sa0'], { quick, frames: 0 })).toEqual(['unpropagatable']);
    expect(await outcomes(dead, ['n sa0'], { quick, scan: ['q'] })).toEqual(['undetected']);
  });

  it('follows an effect until it dies in a later frame', async () => {
    const gated = 'INPUT(a);INPUT(b);OUTPUT(y);d = AND(a, b);p = DFF(d);v = DFF(a);y = AND(p, v)';
    expect(await outcomes(gated, ['d/1 sa1'], { quick, frames: 0 })).toEqual(['undetected']);
    expect(await outcomes(gated, ['d/1 sa1', 'd/2 sa1'], { quick, frames: 1 })).toEqual([
      'unpropagatable',
      'undetected',
    ]);
  });

  it('keeps a fault that shows only after acting in two cycles', async () => {
    const pair = 'INPUT(a);OUTPUT(y);n = NOT(a);d = AND(a, n);p = DFF(d);y = AND(d, p)';
    for (const frames of [1, 2, 3]) expect(await outcomes(pair, ['d sa1'], { quick, frames })).toEqual(['undetected']);
  });

  it('speaks only of states that the good machine is in after K cycles', async () => {
    const clearing = 'OUTPUT(q);zero = gnd;p = DFF(zero);d = AND(q, p);q = DFF(d)';
    expect(await outcomes(clearing, ['d/2 sa1'], { quick, frames: 0 })).toEqual(['uninitializable']);
    expect(await outcomes(clearing, ['d/2 sa1'], { quick, frames: 2 })).toEqual(['unpropagatable']);
  });

  it('keeps a fault whose conditions are met through a flip-flop that no output reads', async () => {
    const hidden = 'INPUT(a);OUTPUT(y);y = BUFF(a);d = gnd;p = DFF(d)';
    const faults = ['both: a=1 -> d=1 | p=1 -> y=0', 'alone: p=1 -> y=0'];
    expect(await outcomes(hidden, faults, { quick, model: 'conditional' })).toEqual(['undetected', 'unexcitable']);
  });

  it('calls a fault uninitializable only if the faulty machine cannot initialize what it needs', async () => {
    const sticky = 'INPUT(a);INPUT(b);OUTPUT(y);d = OR(q, a);q = DFF(d);y = BUFF(b)';
    const faults = ['needs: q=0 -> y=0', 'makes: -> d=0 | q=0 -> y=0'];
    expect(await outcomes(sticky, faults, { quick, model: 'conditional' })).toEqual(['uninitializable', 'undetected']);
    const seen = 'INPUT(a);OUTPUT(d);d = OR(q, a);q = DFF(d)';
    expect(await outcomes(seen, ['d sa1', 'd sa0'], { quick })).toEqual(['uninitializable', 'undetected']);
  });

  it('gives no verdict on a bridge that closes a loop', async () => {
    const chain = 'INPUT(a);OUTPUT(a);m = BUFF(a);n = BUFF(m);p = DFF(n)';
    const bridges = ['n m dom', 'm n dom'];
    expect(await outcomes(chain, bridges, { quick, model: 'bridge' })).toEqual(['undetected', 'unexcitable']);
  });
});

describe('storage cells without scan', () => {
  const CELLS = `library (storage) {
    cell (PLAIN) { ff (S, SN) { clocked_on : "C"; next_state : "D"; } PINS }
    cell (FALLING) { ff (S, SN) { clocked_on : "!C"; next_state : "D"; } PINS }
    cell (CLEAR) { ff (S, SN) { clocked_on : "C"; next_state : "D"; clear : "R"; } PINS }
    cell (PRESET) { ff (S, SN) { clocked_on : "C"; next_state : "D"; preset : "R"; } PINS }
    cell (LATCH) { latch (S, SN) { enable : "C"; data_in : "D"; } PINS }
  }`.replaceAll('PINS', 'pin (C, D, R) { direction : input; } pin (Q) { direction : output; function : "S"; }');

  function run(body: string, fault: string, scan: UntestableOptions['scan'] = false) {
    const netlist = `module m (clk, clk2, r, r2, a, y); input clk, clk2, r, r2, a; output y;
      wire p, q, n, d, gated, late; and (gated, clk, r); buf (late, clk); ${body} endmodule`;
    const circuit = parseCircuit(netlist, { format: 'verilog', lib: scratchFile('storage.lib', CELLS) });
    return untestable(circuit, { scan, faults: scratchFile('faults.txt', fault) });
  }
  const cell = (type: string, clock: string, reset: string, data: string, state: string): string =>
    `${type} u${state} (.C(${clock}), .R(${reset}), .D(${data}), .Q(${state}));`;
  /** `y` is 1 where `p` is 1 and `q` is 0. Both load `a`. */
  const twins = (p: string, q: string): string => {
    const [first, second] = [p, q].map((it) => it.split(' '));
    return `${cell(first[0], first[1], first[2], 'a', 'p')} ${cell(second[0], second[1], second[2], 'a', 'q')}
      not (n, q); and (y, p, n);`;
  };

  it.each([
    ['PLAIN clk r', 'PLAIN late r', 'untestable', undefined],
    ['CLEAR clk r', 'CLEAR clk r', 'untestable', undefined],
    ['PRESET clk r', 'PRESET clk r', 'untestable', undefined],
    ['CLEAR clk r', 'PRESET clk r2', 'untestable', undefined],
    ['PLAIN clk r', "CLEAR clk 1'b0", 'untestable', undefined],
    ['PLAIN clk r', "CLEAR clk 1'b1", 'undetected', undefined],
    ['CLEAR clk r', 'CLEAR clk r2', 'undetected', undefined],
    ['PRESET clk r', 'PLAIN clk r', 'undetected', undefined],
    ['PLAIN clk r', 'PLAIN clk2 r', 'undetected', 1],
    ['PLAIN clk r', 'PLAIN gated r', 'undetected', 1],
    ['PLAIN clk r', 'FALLING clk r', 'undetected', 1],
    ['PLAIN clk r', 'LATCH clk r', 'undetected', 1],
  ])('%s at 1 beside %s at 0 is %s', async (p, q, status, takenAsScanned) => {
    const { faults, summary } = await run(twins(p, q), 'y sa0');
    expect([faults.get(0).status, summary.settings.takenAsScanned]).toEqual([status, takenAsScanned]);
  });

  it.each(['q', 'uq'])('are scanned by the name %s', async (name) => {
    expect((await run(twins('PLAIN clk r', 'PLAIN clk r'), 'y sa0', [name])).faults.get(0).status).toBe('undetected');
  });

  it.each([
    ['PLAIN', 'uninitializable'],
    ['PRESET', 'uninitializable'],
    ['CLEAR', ''],
  ])('lets only a clear initialize a flip-flop that holds its 1: %s', async (type, reason) => {
    const { faults } = await run(`or (y, q, a); ${cell(type, 'clk', 'r', 'y', 'q')}`, 'y sa1');
    expect(faults.get(0).reason).toBe(reason);
  });
});

describe('a run without scan', () => {
  it('keeps what it has proven when it is stopped', async () => {
    const circuit = parseCircuit('INPUT(a)\nOUTPUT(d)\nd = OR(q, a)\nq = DFF(d)');
    const stop = new AbortController();
    const { summary } = await untestable(circuit, { scan: false, signal: stop.signal, onProgress: () => stop.abort() });
    expect(summary).toMatchObject({ interrupted: true, faults: { detected: 0, aborted: 0 } });
    expect(summary.reasons.uninitializable).toBeGreaterThan(0);
  });

  it('says how many frames fit, when it is asked for too many', async () => {
    const chain = Array.from({ length: 70_000 }, (_, net) => `n${net + 1} = NOT(n${net})`);
    const circuit = parseCircuit(['OUTPUT(n0)', 'n0 = DFF(n70000)', ...chain].join('\n'));
    await expect(untestable(circuit, { scan: false, frames: 64 })).rejects.toThrow(/--frames 42 or fewer/);
  });
});
