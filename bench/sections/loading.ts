import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { buildSync } from 'esbuild';
import { Random } from '../../src/base/util/random.js';
import { ROOT } from '../support/data.js';
import { medianInTurns, timeProcess } from '../support/measure.js';
import { type Row, type Section, Unavailable } from '../support/section.js';

const ROUNDS = 5;
const SIZES = [20_000, 200_000];
const MOST_GROWTH = 12;
const SHAPES = ['flat', 'scan'];

const CELLS_PER_FLIP_FLOP = 10;
const FLIP_FLOPS_PER_CLOCK_BUFFER = 20;
const CHAINS = 8;
const PORT_BITS = 64;
/** How far back a cell looks for most of its inputs. */
const NEIGHBOURHOOD = 200;
const INPUT_PINS = { INV: 'A', NAND2: 'AB', NOR2: 'AB', NAND3: 'ABC', AOI21: 'ABC', XOR2: 'AB', MUX2: 'ABS' };

const PROGRAM = `
  import { loadCircuit } from './src/api/load.ts';
  const start = performance.now();
  loadCircuit(process.argv[2], { lib: process.argv[3] }).then(({ counts, scan }) => {
    const seconds = (performance.now() - start) / 1000;
    console.log(JSON.stringify({ seconds, cells: counts.gates + counts.flipFlops, chains: scan.chains.length }));
  });`;

export const section: Section = {
  title: 'Growth of loading with the netlist',
  method: [
    'Time inside `loadCircuit`, in a new process, for seeded Verilog netlists of the cells in circuits/cells.lib:',
    `medians of ${ROUNDS} runs, taken in turns. One cell in ${CELLS_PER_FLIP_FLOP} is a flip-flop with an asynchronous reset,`,
    'behind a buffered clock. The time covers reading, lowering to primitives, ordering them, and tracing the scan chains.',
  ],
  columns: ['Netlist', 'Cells', 'Chains', 'Seconds', 'Memory, MB', 'Growth'],
  circuits: () => SHAPES,
  async measure(shape) {
    if (!SHAPES.includes(shape)) throw new Unavailable(`its netlists are generated: ${SHAPES.join(', ')}`);
    const cwd = mkdtempSync(join(tmpdir(), 'dchain-bench-'));
    try {
      for (const size of SIZES) writeFileSync(join(cwd, `${size}.v`), generatedNetlist(size, shape === 'scan'));
      buildSync({
        stdin: { contents: PROGRAM, resolveDir: ROOT },
        bundle: true,
        platform: 'node',
        define: { 'import.meta.url': '__filename' },
        outfile: join(cwd, 'load.cjs'),
      });
      const runs = await medianInTurns(
        ROUNDS,
        SIZES.map((size) => () => timeLoading(cwd, `${size}.v`)),
      );
      return runs.map(({ seconds, cells: count, chains, megabytes }, at): Row => {
        const cells = [shape, count, chains, seconds.toFixed(2), megabytes?.toFixed(0) ?? ''];
        if (at === 0) return { cells: [...cells, ''], target: '' };
        const growth = seconds / runs[at - 1].seconds;
        return { cells: [...cells, `${growth.toFixed(1)}x`], target: `${MOST_GROWTH}x`, isMet: growth <= MOST_GROWTH };
      });
    } finally {
      rmSync(cwd, { recursive: true, force: true });
    }
  },
};

function timeLoading(
  cwd: string,
  file: string,
): { seconds: number; cells: number; chains: number; megabytes?: number } {
  const command = [process.execPath, 'load.cjs', file, join(ROOT, 'circuits', 'cells.lib')];
  const { output, megabytes } = timeProcess(command, { cwd, measureMemory: true });
  return { ...JSON.parse(output), megabytes };
}

function generatedNetlist(cellCount: number, hasChains: boolean): string {
  const random = new Random(1);
  const numbered = (count: number, name: (at: number) => string): string[] =>
    Array.from({ length: count }, (_, at) => name(at));
  const states = numbered(cellCount / CELLS_PER_FLIP_FLOP, (at) => `q${at}`);
  const clocks = numbered(states.length / FLIP_FLOPS_PER_CLOCK_BUFFER, (at) => `clk${at}`);
  const logic = numbered(cellCount - states.length - clocks.length, (at) => `n${at}`);
  const sources = [...numbered(PORT_BITS, (at) => `in[${at}]`), ...states];
  const readBefore = (end: number): string =>
    end > 0 && random.below(4) > 0
      ? logic[end - 1 - random.below(Math.min(end, NEIGHBOURHOOD))]
      : sources[random.below(sources.length)];

  const types = Object.entries(INPUT_PINS);
  const gates = logic.map((net, at) => {
    const [type, pins] = types[random.below(types.length)];
    return `${type} u${at} (${[...pins].map((pin) => `.${pin}(${readBefore(at)}), `).join('')}.Y(${net}));`;
  });
  const flipFlops = states.map((net, at) => {
    const clock = clocks[Math.floor(at / FLIP_FLOPS_PER_CLOCK_BUFFER)];
    const pins = `.CLK(${clock}), .RN(rst_n), .D(${logic[random.below(logic.length)]}), .Q(${net})`;
    return hasChains
      ? `SDFFR r${at} (${pins}, .SE(se), .SI(${states[at - CHAINS] ?? `si[${at}]`}));`
      : `DFFR r${at} (${pins});`;
  });
  const scanPorts = hasChains ? `, input se, input [${CHAINS - 1}:0] si, output [${CHAINS - 1}:0] so` : '';
  return [
    `module top (input clk, rst_n, input [${PORT_BITS - 1}:0] in, output [${PORT_BITS - 1}:0] out${scanPorts});`,
    ...[...clocks, ...states, ...logic].map((net) => `wire ${net};`),
    ...clocks.map((net, at) => `BUF c${at} (.A(clk), .Y(${net}));`),
    ...gates,
    ...flipFlops,
    `assign out = {${logic.slice(-PORT_BITS).join(', ')}};`,
    hasChains ? `assign so = {${states.slice(-CHAINS).join(', ')}};` : '',
    'endmodule\n',
  ].join('\n');
}
