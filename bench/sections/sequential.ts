import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Random } from '../../src/base/util/random.js';
import { viewOf } from '../../src/design/circuit/structure.js';
import { BRIDGE_KINDS } from '../../src/faults/models/bridge/bridge.js';
import { type LoadedCircuit, loadCircuit, untestable } from '../../src/index.js';
import { circuitFile } from '../support/data.js';
import type { Row, Section } from '../support/section.js';

const BRIDGES = 16_000;
const FRAMES = [0, 2];

/** Table 2 of Syal, Hsiao, Doreswamy and Chakravarty (VTS 2003), at each of `FRAMES`. */
const PAPER: Readonly<Record<string, readonly number[]>> = {
  s5378: [176, 552],
  s9234: [5568, 5585],
  s13207: [13160, 13163],
  s15850: [1183, 1190],
  s35932: [927, 945],
  s38417: [418, 428],
  s38584: [861, 868],
};

interface Proven {
  /** Unexcitable or unpropagatable. */
  readonly strong: number;
  readonly all: number;
  readonly seconds: number;
}

/** By circuit, and then for each of `FRAMES`: what implication proved, and what SAT did. */
const results = new Map<string, Proven[][]>();

export const section: Section = {
  title: 'Untestable bridges without scan',
  method: [
    `\`untestable\` without scan, on one thread, on ${BRIDGES} bridges: two nets at random, and one of the five kinds at random.`,
    '"Implication" (`quick`) and "With SAT" count the faults proven `unexcitable` or `unpropagatable`. "In all" adds to the',
    'second those that are only `uninitializable`. The paper (Syal et al., VTS 2003, table 2) has one count for both claims, on',
    'another sample; docs/sequential.md discusses the gaps. Times are of one library call each.',
  ],
  columns: ['Circuit', 'K', 'Paper', 'Implication', 'With SAT', 'In all', 'Implication, s', 'With SAT, s'],
  circuits: () => Object.keys(PAPER),
  async measure(name) {
    const measured = await measureCircuit(name);
    results.set(name, measured);
    const rows = measured.map(([quick, full], at) => row(name, at, quick, full, 'SAT finds no fewer', 0));
    return Object.keys(PAPER).every((each) => results.has(each)) ? [...rows, ...totalRows()] : rows;
  },
};

/** Where implication has found every fault that the frames allow, SAT can only tie. So "more" is asked of the sum. */
function totalRows(): Row[] {
  return FRAMES.map((_, at) => {
    const [quick, full] = [0, 1].map((method) => {
      const parts = Object.keys(PAPER).flatMap((name) => results.get(name)?.[at][method] ?? []);
      const sum = (field: keyof Proven): number => parts.reduce((total, part) => total + part[field], 0);
      return { strong: sum('strong'), all: sum('all'), seconds: sum('seconds') };
    });
    return row('Sum', at, quick, full, 'SAT finds more', 1);
  });
}

function row(name: string, at: number, quick: Proven, full: Proven, target: string, leastGain: number): Row {
  const counts = [PAPER[name]?.[at] ?? '', quick.strong, full.strong, full.all];
  const cells = [name, FRAMES[at], ...counts, quick.seconds.toFixed(1), full.seconds.toFixed(1)];
  return { cells, target, isMet: full.strong >= quick.strong + leastGain };
}

async function measureCircuit(name: string): Promise<Proven[][]> {
  const circuit = await loadCircuit(circuitFile(name));
  const folder = mkdtempSync(join(tmpdir(), 'dchain-bench-'));
  try {
    const faults = join(folder, 'bridges.txt');
    writeFileSync(faults, randomBridges(circuit));
    const measured: Proven[][] = [];
    for (const frames of FRAMES) {
      measured.push([await prove(circuit, faults, frames, true), await prove(circuit, faults, frames, false)]);
    }
    return measured;
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

function randomBridges(circuit: LoadedCircuit): string {
  const { netNames } = viewOf(circuit).design;
  const random = new Random(1);
  const lines = new Set<string>();
  // A small circuit has fewer bridges than are wanted.
  while (lines.size < Math.min(BRIDGES, netNames.length ** 2)) {
    const [a, b] = [random.below(netNames.length), random.below(netNames.length)];
    if (a !== b) lines.add(`${netNames[a]} ${netNames[b]} ${BRIDGE_KINDS[random.below(BRIDGE_KINDS.length)]}\n`);
  }
  return [...lines].join('');
}

async function prove(circuit: LoadedCircuit, faults: string, frames: number, quick: boolean): Promise<Proven> {
  const start = performance.now();
  const { summary } = await untestable(circuit, { model: 'bridge', faults, scan: false, frames, quick, threads: 1 });
  const all = summary.faults.untestable;
  return { all, strong: all - (summary.reasons.uninitializable ?? 0), seconds: (performance.now() - start) / 1000 };
}
