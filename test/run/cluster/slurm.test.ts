// These run dist/cli.cjs, which `npm test` builds first.
import { spawnSync } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { exampleCircuit, folderContent, scratchFolder } from '../../support/files.js';
import { ALU, dchain, MISHAP_HOOK } from '../checkpoint/support.js';
import { startSlurm } from './private-slurm.js';

const AWKWARD = `a b'c"d$HOME%j%%e\n#SBATCH f\`g\`*`;

/** A folder with an awkward name, and in it a circuit with one. */
function workplace(circuit: string) {
  const cwd = join(scratchFolder(), AWKWARD);
  mkdirSync(cwd);
  cpSync(circuit, join(cwd, `${AWKWARD}.bench`));
  return { cwd, netlist: `${AWKWARD}.bench` };
}

/** The only program on its PATH is an sbatch that notes its arguments, and then runs `answer`. */
function mockSbatch(answer = 'echo "41;cluster"') {
  const folder = scratchFolder();
  const log = join(folder, 'calls');
  writeFileSync(join(folder, 'sbatch'), `#!/bin/sh\nprintf '%s\\0' "$@" '' >>'${log}'\n${answer}\n`, { mode: 0o755 });
  const calls = () =>
    existsSync(log)
      ? readFileSync(log, 'utf8')
          .split('\0\0')
          .slice(0, -1)
          .map((call) => call.split('\0'))
      : [];
  return { env: { PATH: folder }, calls };
}

describe('dchain atpg --slurm', () => {
  it('runs four shards and the merge on a real Slurm, with one task killed and requeued', async (context) => {
    const slurm = await startSlurm(context);
    const { cwd, netlist } = workplace(exampleCircuit('mac16'));
    const out = join(cwd, 'out %a');
    const text = (name: string) => (existsSync(join(out, name)) ? readFileSync(join(out, name), 'utf8') : '');
    const mishap = { NODE_OPTIONS: `--require "${MISHAP_HOOK}"`, MISHAP: 'hang:renameSync:4', MISHAP_TASK: '2' };
    const flags = ['--slurm', '4', '--checkpoint-interval', '0', '--sbatch', '--time=10 --comment two words'];
    const submitted = dchain(cwd, ['atpg', netlist, ...flags, '--write', 'stil', '-o', 'out %a', '--json'], {
      env: { ...slurm.env, ...mishap },
    });
    expect(submitted.status, submitted.stderr).toBe(0);
    const jobs = JSON.parse(submitted.stdout);
    expect(slurm.run('scontrol', 'show', 'job', jobs.merge)).toMatch(
      /Dependency=afterok.*TimeLimit=00:10:00.*Comment=two words/s,
    );

    await slurm.waitFor(() => text('shard-2.log').includes('hanging'));
    slurm.run('scontrol', 'requeue', `${jobs.array}_2`);
    await slurm.waitFor(() => slurm.run('squeue', '--noheader') === '');
    expect(text('shard-2.log')).toMatch(/hanging.*REQUEUE.*resumed with [1-9]\d* patterns/s);
    expect(slurm.run('scontrol', 'show', 'job', jobs.merge), text('merge.log')).toContain('JobState=COMPLETED');

    const single = JSON.parse(dchain(cwd, ['atpg', netlist, '--threads', '1', '-o', 'single', '--json']).stdout);
    expect(text('faults.csv')).toBe(folderContent(join(cwd, 'single'))['faults.csv']);
    expect(JSON.parse(text('summary.json')).patterns).toBeLessThanOrEqual(1.3 * single.patterns);
    expect(text('patterns.stil')).toContain('STIL 1.0');
  });

  it('passes options on, in scripts that work whatever the paths hold', () => {
    const { cwd, netlist } = workplace(ALU);
    const { env, calls } = mockSbatch();
    const out = `back\\slash\r\n${AWKWARD}`;
    const run = ['--model', 'bridge', '--no-feedback', '--sample=1e2', '--seed', '7', '--threads', '1', netlist];
    const flags = ['--slurm', '2', '--sbatch', '-p short --mem=1G', '--sbatch=--comment=a b', '--write', 'atalanta'];
    expect(dchain(cwd, ['atpg', ...flags, '-qo', out, ...run], { env })).toMatchObject({ status: 0, stdout: '' });
    const [array, merge] = calls();
    for (const call of calls()) expect(call.join('|')).toContain('--cpus-per-task=1|-p|short|--mem=1G|--comment=a b');
    expect(array).toContain('--array=1-2');
    expect(merge).toContain('--dependency=afterok:41');
    for (const [call, task] of [
      [array, '1'],
      [array, '2'],
      [merge, ''],
    ] as const) {
      const script = call.at(-1) as string;
      expect(readFileSync(script, 'utf8')).not.toContain('\r');
      expect(spawnSync('/bin/sh', [script], { env: { SLURM_ARRAY_TASK_ID: task } }).status).toBe(0);
    }
    dchain(cwd, ['atpg', ...run, '--write', 'atalanta', '-o', 'single']);
    const [merged, single] = [out, 'single'].map((folder) => folderContent(join(cwd, folder)));
    expect(merged['faults.csv']).toBe(single['faults.csv']);
    expect(Object.keys(merged)).toEqual(expect.arrayContaining([...Object.keys(single), 'shard-2.log', 'merge.log']));

    const shard = join(cwd, out, 'shard-1-of-2', 'shard.dchain');
    dchain(cwd, ['atpg', ...flags, '-o', out, '--resume', ...run], { env });
    expect(existsSync(shard)).toBe(true);
    dchain(cwd, ['atpg', ...flags, '-o', out, ...run], { env });
    expect(existsSync(shard)).toBe(false);
  });

  it.each([
    [['--slurm', '0'], 'the number of shards'],
    [['--slurm', '2', '--faults', 'absent.txt'], 'absent.txt: cannot read'],
    [['--slurm', '2', '--sbatch=--array=1-9'], 'dchain makes the job array itself'],
    [['--slurm', '2', '--shard', '1/2'], 'cannot be used with'],
    [['--sbatch=--mem=1G'], '--sbatch needs --slurm'],
  ])('submits nothing for %j', (flags, message) => {
    const { env, calls } = mockSbatch();
    const { status, stderr } = dchain(scratchFolder(), ['atpg', ALU, ...flags], { env });
    expect({ status, calls: calls() }).toEqual({ status: 2, calls: [] });
    expect(stderr).toContain(message);
  });

  it('leaves earlier shards as they were if nothing is submitted', () => {
    const cwd = scratchFolder();
    dchain(cwd, ['atpg', ALU, '--shard', '1/2']);
    const shard = join(cwd, 'results', 'alu8', 'shard-1-of-2');
    const before = folderContent(shard);
    expect(before).toHaveProperty(['shard.dchain']);
    for (const env of [{ PATH: scratchFolder() }, mockSbatch('exit 1').env]) {
      expect(dchain(cwd, ['atpg', ALU, '--slurm', '2'], { env }).status).toBe(2);
      expect(folderContent(shard)).toEqual(before);
    }
    // A task may start before sbatch returns, and must find nothing to resume by then.
    const { env } = mockSbatch(`test -e '${shard}/shard.dchain' || echo 41`);
    expect(dchain(cwd, ['atpg', ALU, '--slurm', '2'], { env }).status).toBe(0);
    expect(Object.keys(folderContent(shard)).filter((name) => name.includes('dchain'))).toEqual([]);
  });

  it.each([
    ['77', undefined],
    ['77;north\\r', 'north'],
    ['Jobs in the queue:\\n12\\n77', undefined],
    ['77;north\\nHours left:\\n900', 'north'],
    ['300\\n\\033[1mSubmitted batch job 77\\033[0m\\n8', undefined],
    ['[site] Submitted batch job 77 on cluster north-2.', 'north-2'],
  ])('makes the merge wait for the job, and on the cluster, in the reply %j', (reply, cluster) => {
    const { env, calls } = mockSbatch(`printf '${reply}\\n'`);
    const args = ['atpg', ALU, '--slurm', '2', '--sbatch', '-M all'];
    expect(dchain(scratchFolder(), args, { env }).status).toBe(0);
    const merge = calls()[1];
    expect(merge).toContain('--dependency=afterok:77');
    expect(merge.filter((word) => /^(-M|--clusters)/.test(word)).at(-1)).toBe(cluster ? `--clusters=${cluster}` : '-M');
  });

  it('reports an sbatch that is absent or refuses', () => {
    const submit = (env: NodeJS.ProcessEnv) => dchain(scratchFolder(), ['atpg', ALU, '--slurm', '2'], { env }).stderr;
    expect(submit({ PATH: scratchFolder() })).toContain('cannot run sbatch');
    expect(submit(mockSbatch('echo "bad partition" >&2; exit 1').env)).toBe('error: sbatch failed: bad partition\n');
    const halfWay = mockSbatch('case "$*" in *afterok*) exit 1;; esac; echo 41');
    expect(submit(halfWay.env)).toContain('The shards are submitted as job 41');
  });
});
