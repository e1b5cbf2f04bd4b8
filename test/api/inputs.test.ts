import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { viewOf } from '../../src/design/circuit/structure.js';
import { selectFaults } from '../../src/faults/select.js';
import { loadCircuit, parseCircuit, readPatterns } from '../../src/run/job/load.js';
import { checked } from '../../src/run/options/call.js';
import { dataFile, exampleCircuit, scratchFile } from '../support/files.js';

describe('loading', () => {
  it('describes a gzipped design', async () => {
    expect(
      await loadCircuit(scratchFile('count.bench.gz', gzipSync(readFileSync(exampleCircuit('counter4'))))),
    ).toMatchObject({
      name: 'count',
      inputs: ['enable', 'clear', 'q0', 'q1', 'q2', 'q3'],
      outputs: ['wrap', 'd0', 'd1', 'd2', 'd3'],
      counts: { inputs: 2, outputs: 1, flipFlops: 4, gates: 12 },
    });
  });

  it('reads a large benchmark', async (context) => {
    const { counts } = await loadCircuit(dataFile(context, 'iscas89/s38417.bench'));
    expect(counts).toEqual({ inputs: 28, outputs: 106, flipFlops: 1636, gates: 22179 });
  });

  it('locates errors in text by the given name', () => {
    expect(() => parseCircuit('\ufeffINPUT(a)\rOUTPUT(z)', { name: 'mine' })).toThrow(
      expect.objectContaining({ name: 'InputError', file: 'mine', line: 2 }),
    );
  });

  it('explains a circuit that was not awaited', async () => {
    const pending = loadCircuit(exampleCircuit('full_adder'));
    await expect(readPatterns('patterns.txt', pending as never)).rejects.toThrow('must be awaited');
  });
});

describe('selectFaults', () => {
  const view = viewOf(parseCircuit(readFileSync(exampleCircuit('full_adder'), 'utf8')));

  it('keeps a listed fault for each line, in order, repeats included', () => {
    const faults = selectFaults(view, { faults: scratchFile('list', '# mine\nsum/2 SA1\n\na\tsa0 # why\na sa0') });
    const names = Array.from({ length: faults.list.faultCount }, (_, fault) => faults.name(fault));
    expect(names).toEqual(['sum/2 sa1', 'a sa0', 'a sa0']);
  });

  it.each([
    ['a sa0\ncoutt sa1', /list:2: unknown net "coutt"; did you mean "cout"/],
    ['a stuck', /list:1: "a stuck" is not a stuck-at fault/],
    ['sum/3 sa0', /list:1: no site "sum\/3"/],
    ['# none', /list: the fault list is empty/],
  ])('rejects %j', (text, message) => {
    expect(() => selectFaults(view, { faults: scratchFile('list', text) })).toThrow(message);
  });
});

describe('option checks', () => {
  it.each([
    [{ solver: 'cadicl' }, /solver must be one of .*did you mean "cadical"/],
    [{ fill: 0 }, /fill must be one of .*"0".*, not 0/],
    [{ model: 'short' }, /model must be one of "stuck-at", .*not "short"/],
    [{ threads: 0 }, /threads must be a whole number from 1/],
    [{ seed: 1.5 }, /seed must be a whole number of at least 0, not 1.5/],
    [{ budget: '9' }, /budget must be a whole number .*not "9"/],
    [{ faults: 3 }, /faults must be a path/],
  ])('reject %j', (options, message) => {
    expect(() => checked('atpg', options)).toThrow(message);
  });
});
