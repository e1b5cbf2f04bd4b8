// A Slurm of one node, as plain processes with their own key, ports and state. It listens on the loopback address only.
import { type ChildProcess, execFileSync, spawn } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { chmodSync, existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { type AddressInfo, createServer } from 'node:net';
import { hostname, userInfo } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, type TestContext, vi } from 'vitest';
import { scratchFolder } from '../../support/files.js';

const PATH = `${process.env.PATH}:/usr/sbin`;
const PROGRAMS = ['munged', 'slurmctld', 'slurmd', 'sbatch', 'scontrol', 'squeue', 'scancel', 'sinfo'];
const PATIENT = { timeout: 200_000, interval: 250 };

export async function startSlurm(context: TestContext) {
  const absent = PROGRAMS.find((name) => !PATH.split(':').some((folder) => existsSync(join(folder, name))));
  if (absent) context.skip(`no ${absent}`);
  // Slurm binds to the address of the host's name. Where that is another one, the daemons get a name of their own.
  const isLoopback =
    readFileSync('/etc/hosts', 'utf8')
      .split('\n')
      .map((line) => line.trim().split(/\s+/))
      .find((words) => words.includes(hostname()))?.[0] === '127.0.0.1';
  const renamed = isLoopback ? [] : ['unshare', '--uts', 'sh', '-c', 'hostname localhost && exec "$@"', 'sh'];
  try {
    if (!isLoopback) execFileSync(renamed[0], [...renamed.slice(1), 'true'], { stdio: 'ignore' });
  } catch {
    context.skip(`Slurm cannot be bound to 127.0.0.1, since ${hostname()} has another address`);
  }

  const folder = scratchFolder();
  const at = (name: string) => join(folder, name);
  chmodSync(folder, 0o755);
  for (const name of ['state', 'spool']) mkdirSync(at(name));
  writeFileSync(at('munge.key'), randomBytes(128), { mode: 0o600 });
  const ports = await freePorts(2);
  writeFileSync(at('slurm.conf'), configuration(at, isLoopback ? hostname().split('.')[0] : 'localhost', ports));

  // Nothing of a surrounding Slurm may reach this one's clients.
  const env = { PATH, SLURM_CONF: at('slurm.conf') };
  const run = (program: string, ...parameters: string[]) =>
    execFileSync(program, parameters, { env, encoding: 'utf8', stdio: 'pipe' }).trim();
  const daemons: ChildProcess[] = [];
  function start(...command: string[]) {
    const [program, ...parameters] = [...renamed, ...command];
    daemons.push(spawn(program, parameters, { env, cwd: folder, stdio: 'ignore' }));
  }
  const waitFor = (isSo: () => boolean) => vi.waitUntil(isSo, PATIENT);
  onTestFinished(async () => {
    try {
      run('scancel', '--partition=test');
      await vi.waitUntil(() => run('squeue', '--noheader') === '', { timeout: 20_000, interval: 250 });
    } finally {
      for (const daemon of daemons.reverse()) if (daemon.exitCode === null && daemon.kill()) await once(daemon, 'exit');
    }
  });

  const files = ['key', 'pid', 'log', 'seed'].map((kind) => `--${kind}-file=${at(`munge.${kind}`)}`);
  start('munged', '--foreground', `--socket=${at('munge.socket')}`, ...files);
  await waitFor(() => existsSync(at('munge.socket')));
  start('slurmctld', '-D');
  start('slurmd', '-D', '-N', 'node');
  await vi.waitFor(
    () => {
      if (run('sinfo', '--noheader', '--format=%t') !== 'idle') throw new Error(readFileSync(at('slurmd.log'), 'utf8'));
    },
    { ...PATIENT, timeout: 60_000 },
  );
  const sockets = readFileSync('/proc/net/tcp', 'utf8');
  for (const port of ports)
    expect(sockets).toContain(`0100007F:${port.toString(16).toUpperCase().padStart(4, '0')} 00000000:0000`);
  return { env, run, waitFor };
}

async function freePorts(count: number): Promise<number[]> {
  const servers = Array.from({ length: count }, () => createServer().listen(0, '127.0.0.1'));
  await Promise.all(servers.map((server) => once(server, 'listening')));
  const ports = servers.map((server) => (server.address() as AddressInfo).port);
  await Promise.all(servers.map((server) => once(server.close(), 'close')));
  return ports;
}

function configuration(at: (name: string) => string, host: string, [controllerPort, nodePort]: number[]): string {
  const { username } = userInfo();
  return `ClusterName=test
SlurmctldHost=${host}(127.0.0.1)
SlurmctldPort=${controllerPort}
SlurmdPort=${nodePort}
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmUser=${username}
SlurmdUser=${username}
AuthType=auth/munge
AuthInfo=socket=${at('munge.socket')},cred_expire=5
StateSaveLocation=${at('state')}
SlurmdSpoolDir=${at('spool')}
SlurmctldPidFile=${at('slurmctld.pid')}
SlurmdPidFile=${at('slurmd.pid')}
SlurmctldLogFile=${at('slurmctld.log')}
SlurmdLogFile=${at('slurmd.log')}
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
JobAcctGatherType=jobacct_gather/none
MpiDefault=none
MailProg=/bin/true
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=sched_interval=1,batch_sched_delay=0
SlurmdParameters=config_overrides
KillWait=1
NodeName=node NodeHostname=${host} NodeAddr=127.0.0.1 CPUs=2
PartitionName=test Nodes=node Default=YES State=UP
`;
}
