// Installs the package into empty projects, from `npm pack` and from a git URL, and uses it there as a user would.
// The git install takes the last commit, not the work tree. The packed one is also used under other versions of Node.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, dirname, join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { installNode } from './other-nodes.mjs';

const root = fileURLToPath(new URL('..', import.meta.url));
const { PATH } = process.env;
const CIRCUITS = 'node_modules/dchain/circuits';
const { engines } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
/** The oldest that `engines` allows, one between, and the newest to be had. */
const OTHER_NODES = [engines.node.replace('>=', ''), '22', 'latest'];
const BIN = 'node_modules/.bin/dchain';

const LIBRARY_USER = `
import { atpg, defineModel, loadCircuit, simulate, type Summary } from 'dchain';
declare module 'dchain' {
  interface PluginOptions { level?: number }
}
const model = defineModel({
  name: 'own',
  version: 1,
  options: { level: { type: 'integer', default: 0, help: 'the stuck value' } },
  enumerate: ({ circuit }) => circuit.gates,
  matches: () => false,
  parse: (line, { circuit }) => circuit.gate(line),
  format: (gate) => gate.name,
  cases(gate, builder, { options }) {
    builder.force(gate.name, options.level);
    builder.endCase();
  },
});
const circuit = await loadCircuit('${CIRCUITS}/alu8.bench');
await atpg(circuit, { model, level: 1 });
const { patterns } = await atpg(circuit);
const summary: Summary = (await simulate(circuit, { patterns })).summary;
console.log(summary.faults.detected);
`;

function run(cwd, command, ...args) {
  return execFileSync(command, args, { cwd, encoding: 'utf8', stdio: ['ignore', 'pipe', 'inherit'] });
}

/** With a typed program that uses the library. */
function install(project, source) {
  mkdirSync(project);
  writeFileSync(join(project, 'package.json'), '{ "private": true, "type": "module" }');
  run(project, 'npm', 'install', '--no-audit', '--no-fund', '--loglevel=error', source);
  writeFileSync(join(project, 'user.ts'), LIBRARY_USER);
  const strictly = ['--strict', '--module', 'nodenext', '--target', 'es2022'];
  run(project, join(root, 'node_modules/.bin/tsc'), 'user.ts', ...strictly);
  return project;
}

/** Uses the package under one Node, and returns the patterns that it makes for one circuit. */
function checkUnder(node, project) {
  // The executable takes its Node from the PATH.
  process.env.PATH = `${dirname(node)}${delimiter}${PATH}`;
  for (const earlier of ['results', 'part1', 'part2', 'whole', 'faults', 'page'])
    rmSync(join(project, earlier), { recursive: true, force: true });
  const dchain = (...args) => JSON.parse(run(project, join(project, BIN), ...args, '--json'));

  for (const solver of ['builtin', 'cadical', 'minisat']) {
    assert.equal(dchain('atpg', `${CIRCUITS}/consensus_mux.bench`, '--solver', solver).faults.untestable, 1);
  }
  checkCommands(project, dchain);
  // Small jobs start no worker, so this one is made large, and Node is asked to say that one did start.
  writeFileSync(join(project, 'wide.bench'), copiesOf(join(project, CIRCUITS, 'mac16.bench'), 40));
  writeFileSync(join(project, 'watch.cjs'), "process.on('worker', () => console.log('worker started'));");
  const threaded = [
    '--require',
    './watch.cjs',
    'node_modules/dchain/dist/cli.cjs',
    'atpg',
    'wide.bench',
    '--threads',
    '2',
  ];
  assert.match(run(project, node, ...threaded, '--min-coverage', '100'), /worker started/);

  const { detected } = dchain('atpg', `${CIRCUITS}/alu8.bench`).faults;
  assert.equal(Number(run(project, node, 'user.js')), detected);
  console.log(`ran under Node ${run(project, node, '--version').trim()}: ${project}`);
  return readFileSync(join(project, 'results/alu8/patterns.txt'), 'utf8');
}

/** Each command once, since some load code and assets that no other needs. */
function checkCommands(project, dchain) {
  const [mux, def] = [`${CIRCUITS}/consensus_mux.bench`, `${CIRCUITS}/uart_scan.def`];
  for (const part of [1, 2]) dchain('atpg', mux, '--shard', `${part}/2`, '-o', `part${part}`);
  const { detected } = dchain('merge', 'part1', 'part2', '-o', 'whole').faults;
  for (const command of ['simulate', 'compact'])
    assert.equal(dchain(command, mux, '--patterns', 'whole/patterns.txt').faults.detected, detected);
  assert.equal(dchain('untestable', mux).faults.untestable, 1);
  assert.equal(dchain('rank', mux, '--top', '3').ranking.selected, 3);
  assert.equal(dchain('explain', mux, 'both sa0', '--svg', 'both.svg').status, 'untestable');
  assert.match(run(project, join(project, BIN), 'cnf', mux, 'both sa0', '-o', '-'), /^p cnf/m);
  assert.equal(dchain('simplify', mux, '-o', 'simple.bench').removals.length, 1);
  assert.equal(dchain('convert', 'simple.bench', '-o', 'simple.v').circuit.inputs, 3);

  const lef = ['--lef', `${CIRCUITS}/cells.lef`];
  dchain('extract', def, ...lef, '-o', 'faults');
  const opens = ['--lib', `${CIRCUITS}/cells.lib`, '--model', 'open', '--faults', 'faults/opens.txt'];
  assert.equal(dchain('atpg', def, ...opens, ...lef, '--write', 'html', '-o', 'page').weighted.testCoverage, 100);
  assert.match(readFileSync(join(project, 'page/report.html'), 'utf8'), /uPlot/);
}

/** One netlist that holds a design many times over, side by side. */
function copiesOf(file, count) {
  const text = readFileSync(file, 'utf8').replace(/#.*/g, '');
  return Array.from({ length: count }, (_, copy) => text.replace(/\b[a-z]\w*/g, `u${copy}.$&`)).join('');
}

const scratch = mkdtempSync(join(tmpdir(), 'dchain-install-'));
try {
  run(root, 'npm', 'pack', '--loglevel=error', '--pack-destination', scratch);
  const [tarball] = readdirSync(scratch);
  const packed = install(join(scratch, 'packed'), join(scratch, tarball));
  const cloned = install(join(scratch, 'git'), `git+${pathToFileURL(root)}`);
  const others = OTHER_NODES.map((version) => installNode(version, join(scratch, `node-${version}`)));
  const patterns = checkUnder(process.execPath, cloned);
  for (const node of [process.execPath, ...others]) assert.equal(checkUnder(node, packed), patterns);
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
