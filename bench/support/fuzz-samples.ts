// A valid file of each input format, with the call that reads it.

import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { readText } from '../../src/base/io/read.js';
import { parseTechnology } from '../../src/design/cells/technology.js';
import { viewOf } from '../../src/design/circuit/structure.js';
import { parseDef } from '../../src/design/layout/def/read.js';
import { layoutOf } from '../../src/design/layout/read.js';
import { readLiberty } from '../../src/design/netlist/liberty/read.js';
import { SiteNames } from '../../src/faults/lists/sites.js';
import { readCapacitances } from '../../src/faults/models/stuck-open/capacitances.js';
import { selectFaults } from '../../src/faults/select.js';
import {
  atpg,
  extract,
  type FaultOptions,
  InputError,
  type LoadedCircuit,
  loadCircuit,
  type ModelName,
  readPatterns,
  readShards,
  writeResults,
} from '../../src/index.js';
import { readState } from '../../src/run/checkpoint/format.js';
import { stateToResume } from '../../src/run/checkpoint/resume.js';
import { ROOT } from './data.js';
import * as texts from './fuzz-texts.js';

export interface Sample {
  readonly file: string;
  /** Gives what the file means, as data that can be compared. */
  read(): unknown;
  readonly hasChecksum?: boolean;
}

class Samples extends Map<string, Sample> {
  constructor(readonly folder: string) {
    super();
  }

  /** Gives the file's path. */
  add(name: string, text: string, read: (file: string) => unknown): string {
    const file = join(this.folder, name);
    writeFileSync(file, text, 'latin1');
    this.set(name, { file, read: () => read(file) });
    return file;
  }
}

/** Writes the samples into a folder, and gives them by file name. */
export async function writeSamples(folder: string): Promise<ReadonlyMap<string, Sample>> {
  const samples = new Samples(folder);
  const { plain, scanned } = await addNetlists(samples);
  addLayouts(samples);
  addLists(samples, plain, scanned);
  await addPatterns(samples, plain, scanned);
  addStates(samples);
  return samples;
}

async function addNetlists(samples: Samples): Promise<{ plain: LoadedCircuit; scanned: LoadedCircuit }> {
  const lib = samples.add('cells.lib', texts.LIBERTY, (file) => [...readLiberty(file).values()]);
  const reader =
    (options = {}) =>
    async (file: string): Promise<unknown> => {
      const { circuit, design } = viewOf(await loadCircuit(file, options));
      return [design.netNames, circuit.kind, circuit.fanin];
    };
  const plain = samples.add('small.bench', texts.BENCH, reader());
  samples.add('small.bench.gz', gzipSync(texts.BENCH).toString('latin1'), reader());
  samples.add('small.v', texts.VERILOG, reader());
  samples.add('small.blif', texts.BLIF, reader());
  samples.add('small.aag', texts.ASCII_AIGER, reader());
  samples.add('small.aig', texts.BINARY_AIGER, reader());
  const scanned = samples.add('cells.v', texts.CELL_VERILOG, reader({ lib }));
  samples.add('cells.blif', texts.CELL_BLIF, reader({ lib }));
  samples.add('cells.def', texts.CELL_DEF, reader({ lib }));
  return { plain: await loadCircuit(plain), scanned: await loadCircuit(scanned, { lib }) };
}

function addLayouts(samples: Samples): void {
  const [lef, def] = ['lef', 'def'].map((extension) => join(samples.folder, `features.${extension}`));
  const shapes = (): unknown => layoutOf(parseDef(readText(def), def), [lef]).shapes;
  for (const name of ['features.lef', 'features.def'])
    samples.add(name, readFileSync(join(ROOT, 'test/design/layout/fixtures', name), 'latin1'), shapes);
  samples.add('small.spef', texts.SPEF, async (file) => (await extract(file)).bridges);
}

function addLists(samples: Samples, plain: LoadedCircuit, scanned: LoadedCircuit): void {
  const faults = (options: FaultOptions, circuit = plain): unknown => {
    const { list, name, weights } = selectFaults(viewOf(circuit), options);
    return [Array.from({ length: list.faultCount }, (_, fault) => name(fault)), weights, list.conditions, list.forces];
  };
  for (const [model, text] of Object.entries(texts.FAULT_LISTS))
    samples.add(`${model}.faults`, text, (file) => faults({ model: model as ModelName, faults: file }));
  const bridges = (file: string): unknown => faults({ model: 'bridge', faults: file });
  samples.add('bridges.csv', texts.SHEET, bridges);
  samples.add('results.csv', texts.RESULTS, bridges);
  const sites = new SiteNames(viewOf(plain));
  samples.add('capacitances.txt', texts.CAPACITANCES, (file) => readCapacitances(file, sites));
  const resistive = { model: 'resistive-bridge', sample: 4 } as const;
  samples.add('resistances.txt', texts.RESISTANCES, (resistances) => faults({ ...resistive, resistances }));
  samples.add('technology.json', texts.TECHNOLOGY, (tech) => [
    parseTechnology(readText(tech), tech),
    faults({ ...resistive, tech }),
  ]);
  samples.add('cells.sp', texts.SPICE, (spice) => faults({ ...resistive, spice }, scanned));
}

async function addPatterns(samples: Samples, plain: LoadedCircuit, scanned: LoadedCircuit): Promise<void> {
  const { folder } = samples;
  await writeResults(await atpg(plain, { threads: 1 }), folder, { write: ['stil', 'atalanta'], circuit: plain });
  for (const name of ['patterns.txt', 'patterns.test', 'patterns.stil'])
    samples.add(name, readText(join(folder, name)), (file) => readPatterns(file, plain));
  samples.add('chain.stil', texts.STIL, (file) => readPatterns(file, scanned));
}

function addStates(samples: Samples): void {
  const run = join(samples.folder, 'run');
  cpSync(join(ROOT, 'test/run/checkpoint/format-1'), run, { recursive: true });
  const checkpoint = join(run, 'stopped/checkpoint.dchain');
  const { inputs } = readState(checkpoint, '');
  const resume = (): unknown => stateToResume(join(run, 'stopped'), () => inputs);
  samples.set('checkpoint.dchain', { file: checkpoint, read: resume, hasChecksum: true });
  const shards = (): unknown =>
    readShards(run).catch((error) => {
      // A shard or an input that is missing has no file to point at.
      throw error instanceof InputError && error.file === undefined
        ? new InputError(error.message, { file: run })
        : error;
    });
  samples.set('shard.dchain', { file: join(run, 'shard-1-of-2/shard.dchain'), read: shards, hasChecksum: true });
}
