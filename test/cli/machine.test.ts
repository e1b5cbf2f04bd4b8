// The process under signals and under limits of the machine. These run dist/cli.cjs, which `npm test` builds first.
import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeEach, describe, expect, it } from 'vitest';
import { ALU, CLI, dchain, MISHAP_HOOK } from '../run/checkpoint/support.js';
import { exampleCircuit, scratchFile, scratchFolder } from '../support/files.js';

const RUN = ['atpg', ALU, '-o', 'out'];
const EAGER = [...RUN, '--checkpoint-interval', '0'];
const isLinux = process.platform === 'linux';

let cwd: string;
beforeEach(() => {
  cwd = scratchFolder();
});

const summary = () => JSON.parse(readFileSync(join(cwd, 'out/summary.json'), 'utf8'));

function limited(limit: string, args: string[], env = process.env) {
  const script = `ulimit -c 0; ulimit ${limit}; exec "$@"`;
  return spawnSync('sh', ['-c', script, 'sh', process.execPath, ...args], { cwd, encoding: 'utf8', env });
}

describe('signals', () => {
  it.each(['SIGUSR1', 'SIGUSR2', 'SIGXCPU'])('saves the work on %s', (signal) => {
    const { status, stderr } = dchain(cwd, EAGER, { mishap: `${signal}:renameSync:3` });
    expect(status).toBe(130);
    expect(stderr).toContain('add --resume');
    expect(stderr).not.toContain('Debugger');
    expect(summary().interrupted).toBe(true);
  });

  it('goes on after a hang-up if it has no terminal, as under nohup', () => {
    expect(dchain(cwd, EAGER, { mishap: 'SIGHUP:renameSync:3' }).status).toBe(0);
    expect(summary().interrupted).toBe(false);
  });

  it.skipIf(!isLinux || spawnSync('script', ['--version']).error)('saves the work on a hang-up at a terminal', () => {
    const line = [process.execPath, '--require', MISHAP_HOOK, CLI, ...EAGER].map((word) => `'${word}'`).join(' ');
    const env = { ...process.env, MISHAP: 'SIGHUP:renameSync:3' };
    expect(spawnSync('script', ['-qec', line, '/dev/null'], { cwd, env }).status).toBe(130);
    expect(summary().interrupted).toBe(true);
    expect(existsSync(join(cwd, 'out/checkpoint.dchain'))).toBe(true);
  });
});

describe.runIf(isLinux)('limits of the machine', () => {
  const hasFlag = process.allowedNodeEnvironmentFlags.has('--disable-wasm-trap-handler');

  it.for(['--solver=cadical', '--solver=minisat', '--effort=high'])(
    'gives the same patterns in 3 GB of addresses with %s',
    (option, context) => {
      if (!hasFlag) context.skip('needs a later Node');
      const run = ['atpg', exampleCircuit('consensus_mux'), option, '-o'];
      const { status, stderr } = limited('-v 3000000', [CLI, ...run, 'out']);
      expect(status, stderr).toBe(0);
      dchain(cwd, [...run, 'free']);
      const patterns = (folder: string) => readFileSync(join(cwd, folder, 'patterns.txt'), 'utf8');
      expect(patterns('out')).toBe(patterns('free'));
    },
  );

  it('names the limit on addresses and the remedy on a Node that cannot do with less', () => {
    const older = scratchFile('older.cjs', 'process.allowedNodeEnvironmentFlags = new Set();');
    const { status, stderr } = limited('-v 4194304', ['--require', older, CLI, ...RUN]);
    expect(status).toBe(2);
    expect(stderr).toMatch(/limited to 4096 MB.*ulimit -v.*--disable-wasm-trap-handler/);
  });

  it('names the heap when Node aborts for lack of it', () => {
    const gates = Array.from({ length: 300_000 }, (_, at) => `n${at + 1} = NOT(n${at})`);
    const chain = scratchFile('chain.bench', ['INPUT(n0)', 'OUTPUT(n300000)', ...gates].join('\n'));
    const { status, stderr } = limited('-c 0', ['--max-old-space-size=10', CLI, 'convert', chain, '-o', 'chain.v']);
    expect(status).toBe(2);
    expect(stderr).toContain('NODE_OPTIONS=--max-old-space-size');
  });

  it('does all the work itself if no thread can start', () => {
    const refusal = scratchFile(
      'refusal.cjs',
      `require('node:worker_threads').Worker = function () {
        console.error('refused');
        throw Object.assign(new Error('EAGAIN'), { code: 'ERR_WORKER_INIT_FAILED' });
      };`,
    );
    const design = readFileSync(exampleCircuit('mac16'), 'utf8').replace(/#.*/g, '');
    const copies = Array.from({ length: 40 }, (_, copy) => design.replace(/\b[a-z]\w*/g, `u${copy}.$&`));
    const run = ['atpg', scratchFile('wide.bench', copies.join('')), '--threads', '2', '-o', 'out'];
    const { status, stderr } = limited('-c 0', ['--require', refusal, CLI, ...run]);
    expect({ status, isRefused: stderr.includes('refused') }).toEqual({ status: 0, isRefused: true });
    expect(summary().faults).toMatchObject({ aborted: 0, undetected: 0 });
  });
});
