// DCHAIN_SCAN_DESIGNS sets how many designs of each library are tried.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { readPatterns } from '../../../src/index.js';
import { OSU018_KIT, randomScanDesign, SKY130_KIT } from './icarus-designs.js';
import { tryFaults } from './icarus-faults.js';
import { replayStil } from './icarus-replay.js';
import { osu018, sky130 } from './icarus-run.js';

const asked = Number(process.env.DCHAIN_SCAN_DESIGNS);
const LIBRARIES = [
  { name: 'osu018', kit: OSU018_KIT, cellsFor: osu018, designs: asked || 14 },
  { name: 'sky130', kit: SKY130_KIT, cellsFor: sky130, designs: asked || 6 },
];

for (const { name, kit, cellsFor, designs } of LIBRARIES) {
  it(`Icarus agrees on random scan designs of ${name}`, { timeout: designs * 20_000 }, async (context) => {
    const cells = cellsFor(context);
    const kinds = new Set<string>();
    for (let seed = 0; seed < designs; seed++) {
      const design = randomScanDesign(seed, kit);
      const trial = await tryFaults({ ...design, cells, sample: 4, isUncollapsed: seed % 2 === 0, hasUnknowns: true });
      const { circuit, folder, result } = trial;
      expect([seed, trial.good[0].slice(0, 4), trial.misjudged]).toEqual([seed, 'PASS', []]);
      for (const [kind, count] of Object.entries(trial.injected)) if (count > 0) kinds.add(kind);

      const stil = join(folder, 'patterns.stil');
      const { file: _, chainTest = [], ...read } = await readPatterns(stil, circuit);
      expect(chainTest.filter((values) => values !== '01')).toEqual([]);
      expect({ ...read, patterns: read.patterns.map(({ line: _, ...bits }) => bits) }).toEqual({ ...result.patterns });
      if (circuit.scan.style !== 'chains') continue;
      const checks = Number(/(\d+) values/.exec(trial.good[0])?.[1]);
      const ties = readFileSync(join(folder, 'testbench.v'), 'utf8').match(/force dut.*;/g) ?? [];
      const replayed = replayStil(readFileSync(stil, 'utf8'), `${design.netlist}\n${cells.models}`, ties);
      expect({ seed, ...replayed }).toEqual({ seed, checks, wrong: 0 });
    }
    expect([...kinds].sort()).toEqual(['chain-test', 'detected', 'redundant']);
  });
}
