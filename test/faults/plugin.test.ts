// A model that the source knows nothing of, through every command.

import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { viewOf } from '../../src/design/circuit/structure.js';
import { SiteNames } from '../../src/faults/lists/sites.js';
import { stuckAtList } from '../../src/faults/models/stuck-at.js';
import {
  atpg,
  defineModel,
  explain,
  FaultSet,
  faultToDimacs,
  loadCircuit,
  merge,
  parseCircuit,
  readShards,
  simulate,
  writeResults,
} from '../../src/index.js';
import { dchain } from '../run/checkpoint/support.js';
import { exampleCircuit, folderContent, scratchFolder } from '../support/files.js';
import { testsOf } from '../support/naive-simulator.js';
import { randomBench } from '../support/random-circuits.js';
import { forSeedsAsync } from '../support/seeds.js';

const FLIP = {
  name: 'flip',
  version: 1,
  options: {
    trigger: { type: 'text', help: 'a net that must be 1' },
    depth: { type: 'integer', least: 1, default: 1, help: 'the least inputs' },
  },
  enumerate: ({ circuit, options }) =>
    circuit.gates.filter(({ fanin }) => fanin.length >= options.depth).map(({ name }) => name),
  matches: (line) => line.endsWith(' flips'),
  parse: (line, { circuit }) => circuit.gate(line.split(' ')[0]).name,
  format: (net) => `${net} flips`,
  cases(net, builder, { options }) {
    for (const value of [0, 1]) {
      if (options.trigger) builder.require(options.trigger, 1);
      builder.require(net, value);
      builder.force(net, 1 - value);
      builder.endCase();
    }
  },
  explain: ([{ fault }]) => ({ notes: [`${fault} is an upset.`] }),
  report: ({ faults, status }) => ({
    sections: [{ title: 'upsets', rows: [['first', status(0)]] }],
    columns: { letters: (at) => faults.at(at).length },
  }),
};
const flip = defineModel(FLIP);
const statuses = ({ faults }) => Array.from(faults, ({ status }) => status);

describe('a plug-in model', () => {
  it('gets the verdicts of enumeration', async () => {
    await forSeedsAsync(20, async (seed) => {
      const circuit = parseCircuit(randomBench(seed, { maxInputs: 6 }));
      const { circuit: graph } = viewOf(circuit);
      const sites = new SiteNames(viewOf(circuit));
      const trigger = circuit.inputs[0];
      const result = await atpg(circuit, { model: flip, trigger });
      const stuck = (net, value) =>
        testsOf(graph, stuckAtList([sites.net(net) * 2 + value]), 0).some((vector) => vector[0] === 1);
      const truth = Array.from(result.faults, ({ name }) =>
        [0, 1].some((value) => stuck(name.split(' ')[0], value)) ? 'detected' : 'untestable',
      );
      expect(statuses(result)).toEqual(truth);
      const graded = await simulate(circuit, { model: 'flip', plugins: [flip], trigger, patterns: result.patterns });
      expect(graded.summary.faults.detected).toBe(result.summary.faults.detected);
    });
  });

  it('is explained, encoded and reported', async () => {
    const circuit = await loadCircuit(exampleCircuit('full_adder'));
    expect(await explain(circuit, 'sum flips', { plugins: [flip] })).toMatchObject({
      model: 'flip',
      status: 'detected',
      notes: ['sum is an upset.'],
    });
    expect(faultToDimacs(circuit, 'sum flips', { model: flip, case: 2 })).toContain('p cnf');
    const result = await atpg(circuit, { model: ['stuck-at', flip], depth: 2 });
    expect(result.summary).toMatchObject({
      settings: { depth: 2 },
      sections: [{ title: 'upsets', rows: [['first', 'detected']] }],
    });
    const folder = scratchFolder();
    await writeResults(result, folder, { write: ['html'] });
    expect(folderContent(folder)['faults.csv']).toMatch(
      /^fault,status,reason,model,letters,class\n.*stuck-at,,DT.*\nsum flips,detected,,flip,3,DT/s,
    );
    const again = await atpg(circuit, { model: ['stuck-at', flip], faults: join(folder, 'faults.csv') });
    expect(statuses(again)).toEqual(statuses(result));
    expect(folderContent(folder)['report.html']).toContain('<h2>upsets</h2>');
    expect(statuses(await atpg(circuit, { faults: FaultSet.of(circuit, flip, { trigger: 'generate' }) }))).toContain(
      'detected',
    );
  });

  it('is sharded and merged, in its own version only', async () => {
    const circuit = await loadCircuit(exampleCircuit('alu8'));
    const options = { model: flip, trigger: circuit.inputs[0] };
    const folders = [scratchFolder(), scratchFolder()];
    for (const [at, folder] of folders.entries())
      await writeResults(await atpg(circuit, { ...options, shard: { index: at + 1, count: 2 } }), folder);
    expect(statuses(await merge(await readShards(folders, { plugins: [flip] })))).toEqual(
      statuses(await atpg(circuit, options)),
    );
    await expect(readShards(folders)).rejects.toThrow('made with the flip model: give its file with --plugin');
    await expect(merge(await readShards(folders, { plugins: [{ ...flip, version: 2 }] }))).rejects.toThrow(
      'had version 1 and now has 2',
    );
  });

  it.each([
    [{ name: 'bridge' }, 'two models named "bridge"'],
    [{ fomat: () => '' }, 'did you mean "format"'],
    [{ options: { seed: { type: 'flag', help: '' } } }, 'cannot have an option "seed"'],
    [{ cases: (net, builder) => builder.force(net, 0) }, 'must close each case'],
    [{ cases: (net, builder) => builder.force(net, 2) }, 'must be the number 0 or 1'],
    [{ cases: () => {} }, 'gives no fault a case'],
    [{ weigh: () => 2 }, 'must return { weight }'],
    [{ options: { k: { type: 'integer', min: 2, help: '' } } }, 'unknown field "min"'],
    [{ cases: (_, builder) => builder.force('nowhere', 0) }, 'unknown net "nowhere"'],
    [{ cases: (_, builder) => builder.force(1e6, 0) }, 'unknown net "1000000"'],
    [{ cases: (net, builder) => builder.require(net, 0, -1) }, 'frames: 2'],
    [{ cases: (_, builder) => builder.endCase() }, 'must force a site'],
    [{ cases: async () => {} }, 'must not be async'],
    [{ enumerate: () => null.length }, '"enumerate" of the flip model failed'],
    [{ weigh: () => ({ weight: -1 }) }, 'a weight of -1'],
  ])('is refused with %o', async (parts, message) => {
    const failure = await atpg(await loadCircuit(exampleCircuit('full_adder')), { model: { ...FLIP, ...parts } }).catch(
      (error) => error,
    );
    expect(failure).toMatchObject({ name: 'InputError', message: expect.stringContaining(message) });
  });

  it('is loaded by the command line, for a merge too', () => {
    const cwd = scratchFolder();
    const parts = Object.entries(FLIP).map(([name, it]) =>
      name === 'cases' ? `${it}` : `${name}: ${typeof it === 'function' ? it : JSON.stringify(it)}`,
    );
    writeFileSync(join(cwd, 'flip.mjs'), `export default { ${parts.join(',\n')} };`);
    writeFileSync(join(cwd, 'broken.mjs'), '\nthrow new Error("no luck");');
    const run = ['atpg', exampleCircuit('alu8'), '--model', 'flip', '--depth', '2'];
    for (const part of [1, 2])
      expect(dchain(cwd, [...run, '--plugin=flip.mjs', '--shard', `${part}/2`]).status).toBe(0);
    expect(dchain(cwd, ['merge', 'results/alu8', '--plugin', 'flip.mjs']).stdout).toMatch(/upsets\n +first +detected/);
    expect(dchain(cwd, [...run, '--plugin', 'broken.mjs'])).toMatchObject({
      status: 2,
      stderr: 'error: broken.mjs:2: cannot load this plug-in: no luck\n',
    });
  });
});
