import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { MEASURES } from '../../src/analysis/rank/measure.js';
import { Random } from '../../src/base/util/random.js';
import { viewOf } from '../../src/design/circuit/structure.js';
import { Reachability } from '../../src/faults/models/bridge/feedback.js';
import { atpg, type LoadedCircuit, loadCircuit, type Measure, type PatternSet, rank } from '../../src/index.js';
import { circuitFile, ROOT } from '../support/data.js';
import { runAtpg } from '../support/dchain.js';
import { formatSpeedUp } from '../support/markdown.js';
import { inScratchFolder, medianInTurns, type ProcessRun, timeProcess } from '../support/measure.js';
import type { Row, Section } from '../support/section.js';

const TOP = 20_000;
const ROUNDS = 3;
const ESCAPE = { circuits: ['s5378', 's15850'], leastRatio: 5 };
const COST = { circuit: 's38584', mostRatio: 3, mostMegabytes: 1024 };

export const section: Section = {
  title: 'Hard-to-detect bridges',
  method: [
    `\`dchain rank --top ${TOP}\` with each measure, against as many random non-feedback four-way bridges.`,
    'Escapes are the share of the testable bridges that the default stuck-at test set misses; `rank` does not see that set.',
    `Times are of the whole process, classification included: medians of ${ROUNDS} runs, taken in turns with \`dchain atpg\`.`,
  ],
  columns: [
    'Circuit',
    'Measure',
    'Testable, %',
    'Escapes, %',
    'Random escapes, %',
    'Ratio',
    'rank, s',
    'Stuck-at, s',
    'Memory, MB',
  ],
  circuits: () => [...ESCAPE.circuits, COST.circuit],
  async measure(name) {
    const circuit = await loadCircuit(circuitFile(name));
    const { patterns } = await atpg(circuit);
    const randomEscapes = await escapeShare(circuit, randomBridges(circuit), patterns);
    const [stuckAt, ...runs] = await medianInTurns<ProcessRun>(ROUNDS, [
      () => runAtpg(name),
      ...MEASURES.map((measure) => () => runRank(name, measure)),
    ]);
    const rows: Row[] = [];
    for (const [at, measure] of MEASURES.entries()) {
      const { bridges, summary } = await rank(circuit, { top: TOP, measure });
      const escapes = await escapeShare(
        circuit,
        bridges.map(({ fault }) => fault),
        patterns,
      );
      const { seconds, megabytes } = runs[at];
      const shares = [summary.faults.detected / bridges.length, escapes, randomEscapes];
      const cells = [
        name,
        measure,
        ...shares.map((share) => (share * 100).toFixed(1)),
        formatSpeedUp(escapes / randomEscapes),
        seconds.toFixed(2),
        stuckAt.seconds.toFixed(2),
        megabytes?.toFixed(0) ?? '',
      ];
      rows.push({ cells, ...judge(name, escapes / randomEscapes, seconds / stuckAt.seconds, megabytes) });
    }
    return rows;
  },
};

function judge(name: string, escapeRatio: number, timeRatio: number, megabytes?: number): Omit<Row, 'cells'> {
  if (ESCAPE.circuits.includes(name)) {
    return { target: `ratio at least ${ESCAPE.leastRatio}x`, isMet: escapeRatio >= ESCAPE.leastRatio };
  }
  if (name !== COST.circuit) return { target: '' };
  const target = `time at most ${COST.mostRatio}x${megabytes === undefined ? '' : ', under 1 GB'}`;
  return { target, isMet: timeRatio <= COST.mostRatio && (megabytes ?? 0) < COST.mostMegabytes };
}

function runRank(name: string, measure: Measure): ProcessRun {
  const command = [process.execPath, join(ROOT, 'dist', 'cli.cjs'), 'rank', circuitFile(name), '--top', String(TOP)];
  return inScratchFolder((folder) =>
    timeProcess([...command, '--measure', measure, '--out', folder], { measureMemory: true }),
  );
}

/** Grading a list with the test set both classifies it and counts what the set misses. */
async function escapeShare(circuit: LoadedCircuit, bridges: readonly string[], patterns: PatternSet): Promise<number> {
  const folder = mkdtempSync(join(tmpdir(), 'dchain-bench-'));
  try {
    const faults = join(folder, 'bridges.txt');
    writeFileSync(faults, bridges.join('\n'));
    const { summary } = await rank(circuit, { faults, patterns });
    return summary.ranking.escaped / summary.faults.detected;
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

function randomBridges(loaded: LoadedCircuit): string[] {
  const { circuit, design, netGate } = viewOf(loaded);
  const reachability = new Reachability(circuit);
  const random = new Random(1);
  const bridges: string[] = [];
  while (bridges.length < TOP) {
    const [a, b] = [random.below(netGate.length), random.below(netGate.length)];
    if (a === b || reachability.isFeedback(netGate[a], netGate[b])) continue;
    bridges.push(`${design.netNames[a]} ${design.netNames[b]} dom${random.below(2)}`);
  }
  return bridges;
}
