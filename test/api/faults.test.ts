import { describe, expect, it } from 'vitest';
import { viewOf } from '../../src/design/circuit/structure.js';
import type { NamedFaults } from '../../src/faults/lists/named-faults.js';
import { chooseIndices } from '../../src/faults/lists/sample.js';
import { selectFaults } from '../../src/faults/select.js';
import { type FaultOptions, faultToDimacs, InputError, type ModelName, parseCircuit } from '../../src/index.js';
import { buildResult } from '../../src/report/summarize.js';
import { checked } from '../../src/run/options/call.js';
import { scratchFile } from '../support/files.js';

const SMALL = `INPUT(a)
INPUT(b)
INPUT(carry)
OUTPUT(y)
OUTPUT(z)
g = NAND(a, b)
y = OR(g, carry, a)
z = XOR(g, a)`;

/** One gate on all inputs, so that the only feedback pairs are those with its output. */
function wideGate(width: number): string {
  const inputs = Array.from({ length: width }, (_, at) => `i${at}`);
  return `${inputs.map((net) => `INPUT(${net})\n`).join('')}OUTPUT(z)\nz = AND(${inputs.join(', ')})`;
}

/** The faults, with what the summary of a run says of them. */
function select(options: FaultOptions, text = SMALL) {
  const view = viewOf(parseCircuit(text));
  const faults = selectFaults(view, checked('atpg', options));
  const verdicts = new Uint8Array(faults.list.faultCount);
  const { summary } = buildResult({ view, faults, verdicts, patternCount: 0, settings: {}, interrupted: false });
  return {
    ...faults,
    population: summary.population,
    notEnumerated: summary.notEnumerated,
    feedbackCount: summary.feedbackFaults,
    summary,
  };
}

function listed(model: ModelName, list: string, options: FaultOptions = {}): NamedFaults {
  return select({ model, faults: scratchFile('list.txt', list), ...options });
}

function names({ list, name }: NamedFaults): string[] {
  return Array.from({ length: list.faultCount }, (_, fault) => name(fault));
}

const ENUMERATING = ['stuck-at', 'gate-exhaustive', 'pseudo-functional', 'bridge', 'x-fault'] as const;

describe('lists', () => {
  it.each(ENUMERATING)('reads back the names of %s faults', (model) => {
    const own = select({ model });
    const again = listed(model, names(own).join('\n'));
    expect(again.list).toEqual(own.list);
    expect(names(again)).toEqual(names(own));
  });

  it('keeps the order, repeats and weights of bridges, and expands bare pairs', () => {
    const faults = listed('bridge', 'y z OR 2e-1 # near\r\nb carry 2\ny z or\na g dom');
    const pair = ['b carry dom0', 'b carry dom1', 'carry b dom0', 'carry b dom1'];
    expect(names(faults)).toEqual(['y z or', ...pair, 'y z or', 'a g dom']);
    expect([...(faults.weights ?? [])]).toEqual([0.2, 0.5, 0.5, 0.5, 0.5, 1, 1]);
    expect(faults.feedbackCount).toBe(1);
    expect(names(listed('bridge', 'a b', { bridgeKind: 'dom' }))).toEqual(['a b dom', 'b a dom']);
    expect(names(listed('bridge', 'a z and\ny z and', { feedback: false }))).toEqual(['y z and']);
  });

  it('reads conditional faults however they are spaced', () => {
    const { list } = listed('conditional', 'f: a=0 b=1 -> g=1 y/1=0 | -> z=0');
    expect(listed('conditional', 'f:a = 0,\tg/2=1->g=1 g=1 y/1=0|->z=0').list).toEqual(list);
    expect(names(listed('conditional', 'm1:open:3: -> z=0'))).toEqual(['m1:open:3']);
  });

  it.each<[ModelName, string, string]>([
    ['bridge', 'a cary and', 'unknown net "cary"; did you mean "carry"?'],
    ['bridge', 'a a and', 'net "a" is bridged to itself'],
    ['bridge', 'a b dom2', 'kind is one of'],
    ['bridge', 'a b and -1', 'a weight is a number'],
    ['bridge', 'a b and heavy', 'a weight is a number'],
    ['bridge', 'a', 'is not a bridge'],
    ['conditional', 'f: cary=1 -> z=0', 'did you mean "carry"?'],
    ['conditional', 'f: -> y/2=0 y/2=1', '"y/2" is forced to both 0 and 1'],
    ['conditional', 'f: a=1 z=0', 'needs one "->"'],
    ['conditional', 'f: a=1 -> g=0 -> z=0', 'has 2'],
    ['conditional', 'f: -> z=0 |', 'one is empty'],
    ['conditional', 'f: a=1 ->', 'forces no site'],
    ['conditional', 'f: a=2 -> z=0', 'not "a=2"'],
    ['conditional', 'a=1 -> z=0', 'is not a conditional fault'],
    ['gate-exhaustive', 'y ge 01', 'is 3 bits'],
    ['pseudo-functional', 'z pf a=0 g=1', 'they are: a, b'],
    ['x-fault', 'g x y/2', '"y/2" is not a branch: "g" goes to y/1, z/1'],
    ['stuck-at', 'a b dom0', 'give --model bridge'],
  ])('refuses the %s line %s', (model, line, message) => {
    const read = (): unknown => listed(model, `# faults\n\n${line}\n`);
    expect(read).toThrow(InputError);
    expect(read).toThrow('list.txt:3: ');
    expect(read).toThrow(message);
  });

  it('refuses a name that is used twice', () => {
    expect(() => listed('conditional', 'f: -> a=0\nf: -> a=1')).toThrow('list.txt:2: "f" already names line 1');
  });
});

describe('limits', () => {
  it.each<[FaultOptions, number, string]>([
    [{ model: 'gate-exhaustive', maxFanin: 2 }, 2, 'y'],
    [{ model: 'pseudo-functional', coneInputs: 2 }, 2, 'y'],
    [{ model: 'x-fault', maxFanout: 2 }, 2, 'a'],
  ])('names what %o leaves out', (options, limit, net) => {
    expect(select(options).notEnumerated).toMatchObject([{ model: options.model, limit, nets: [net] }]);
    expect(select({ model: options.model }).notEnumerated).toBeUndefined();
  });

  it('refuses a list that is too large, but samples it', () => {
    const options: FaultOptions = { model: 'gate-exhaustive', maxFanin: 30 };
    expect(() => select(options, wideGate(30))).toThrow(/too many to hold in memory.*--sample/);
    expect(select({ ...options, sample: 5 }, wideGate(30)).population).toBe(2 ** 30 + 60);
    expect(() => select({ model: 'bridge' }, wideGate(999))).toThrow(/1998000 bridges.*--sample/);
  });

  it('bounds the cones of a long chain', () => {
    const chain = Array.from({ length: 5000 }, (_, at) => `n${at + 1} = NOT(n${at})\n`).join('');
    expect(select({ model: 'pseudo-functional' }, `INPUT(n0)\nOUTPUT(n5000)\n${chain}`).list.faultCount).toBe(10_002);
  });
});

describe('samples', () => {
  it.each(ENUMERATING)('draws distinct %s faults in list order, by the seed', (model) => {
    const all = names(select({ model }));
    const sample = select({ model, sample: 6 });
    expect(sample.population).toBe(all.length);
    expect(names(sample)).toHaveLength(6);
    expect(names(sample)).toEqual(all.filter((name) => names(sample).includes(name)));
    expect(sample.list).toEqual(listed(model, names(sample).join('\n')).list);
    expect(names(listed(model, all.join('\n'), { sample: 6 }))).toEqual(names(sample));
    expect(names(select({ model, sample: 6, seed: 2 }))).not.toEqual(names(sample));
    expect(names(select({ model, sample: 1000 }))).toEqual(all);
  });

  it('gives every subset the same chance', () => {
    const counts = new Map<string, number>();
    for (let seed = 0; seed < 5000; seed++) {
      const subset = chooseIndices(5, { size: 2, seed }).join();
      counts.set(subset, (counts.get(subset) ?? 0) + 1);
    }
    expect(counts.size).toBe(10);
    for (const count of counts.values()) expect(Math.abs(count - 500)).toBeLessThan(85);
  });

  it('leaves out feedback pairs, and knows the population where it can count it', () => {
    const options: FaultOptions = { model: 'bridge', feedback: false, sample: 3000 };
    expect(select(options, wideGate(50))).toMatchObject({ feedbackCount: 0, population: 50 * 49 * 2 });
    const large = select(options, wideGate(999));
    expect(large.population).toBeUndefined();
    expect(new Set(names(large).filter((name) => !name.includes('z'))).size).toBe(3000);
  });
});

describe('several models', () => {
  it('joins their lists, and finds the model of each file', () => {
    const files = [scratchFile('f.cms', 'f: -> a=0'), scratchFile('pairs', 'g z 8')];
    const faults = select({ model: ['bridge', 'stuck-at', 'conditional'], faults: files, bridgeKind: 'or' });
    const stuckAt = select({});
    const end = 1 + stuckAt.list.faultCount;
    expect(names(faults)).toEqual(['g z or', ...names(stuckAt), 'f']);
    expect(faults).toMatchObject({ model: 'bridge,stuck-at,conditional', feedbackCount: 1 });
    expect(faults.parts.map((it) => ({ ...it, model: it.model.name }))).toMatchObject([
      { model: 'bridge', from: 0, to: 1, isWeighted: true },
      { model: 'stuck-at', from: 1, to: end },
      { model: 'conditional', from: end, to: end + 1 },
    ]);
    expect(faults.classSize).toEqual(Int32Array.of(1, ...(stuckAt.classSize ?? []), 1));
    expect(faults.weights?.slice(0, 2)).toEqual(Float64Array.of(8, 0));
  });

  it('refuses choices that do not fit together', () => {
    const file = scratchFile('pairs', 'a b');
    const refused: [unknown, string][] = [
      [{ model: ['stuck-at', 'x-fault'], faults: file }, 'give it as MODEL=FILE'],
      [{ faults: { model: 'bridge', file } }, 'needs --model bridge'],
      [{ model: 'bridge', faults: [file, file] }, 'has a fault list already'],
      [{ model: ['bridge', 'bridge'] }, 'given twice'],
      [{ model: [] }, 'at least one'],
      [{ model: 'brige' }, 'did you mean "bridge"?'],
      [{ model: 'conditional' }, 'give a list'],
      [{ coneInputs: 3 }, 'needs --model pseudo-functional'],
      [{ sample: 0 }, 'sample must be'],
      [{ model: 'bridge', bridgeKind: 'xor' }, '--bridge-kind must be'],
      [{ model: 'bridge', faults: scratchFile('loop', 'a z'), feedback: false }, 'no bridge faults without feedback'],
    ];
    for (const [options, message] of refused) expect(() => select(options as FaultOptions)).toThrow(message);
  });
});

describe('faultToDimacs', () => {
  it('writes the chosen case of any model', () => {
    const circuit = parseCircuit(SMALL);
    const formula = (fault: string, chosen?: number): string =>
      faultToDimacs(circuit, fault, { case: chosen }).replace(/^.*\n/, '');
    expect(formula('b carry and', 2)).toBe(formula('carry b dom0'));
    expect(formula('g ge 11')).toBe(formula('f: a=1 b=1 -> g=1'));
    expect(formula('g x z/1', 1)).toBe(formula('f: -> a=0 | g=0 -> z/1=1', 2));
    expect(() => formula('b carry and')).toThrow('has 2 cases');
    expect(() => formula('b carry and', 3)).toThrow('from 1 to 2');
    expect(() => faultToDimacs(circuit, 'a b', { model: 'bridge' })).toThrow('stands for 4 faults');
  });
});
