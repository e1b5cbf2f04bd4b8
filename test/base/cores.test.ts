import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, it } from 'vitest';
import { usableCores } from '../../src/base/util/machine.js';
import { scratchFolder } from '../support/files.js';

it.each([
  [64, {}],
  [64, { 'sys/fs/cgroup/cpu.max': 'max 100000\n' }],
  [3, { 'sys/fs/cgroup/cpu.max': '250000 100000\n' }],
  [
    2,
    {
      'proc/self/cgroup': '0::/a/b\n',
      'sys/fs/cgroup/a/cpu.max': '200000 100000',
      'sys/fs/cgroup/a/b/cpu.max': '800000 100000',
    },
  ],
  [1, { 'sys/fs/cgroup/cpu/cpu.cfs_quota_us': '50000\n', 'sys/fs/cgroup/cpu/cpu.cfs_period_us': '100000\n' }],
  [64, { 'sys/fs/cgroup/cpu/cpu.cfs_quota_us': '-1\n', 'sys/fs/cgroup/cpu/cpu.cfs_period_us': '100000\n' }],
])('uses %i of 64 cores under %j', (cores, files) => {
  const root = scratchFolder();
  for (const [path, text] of Object.entries(files)) {
    mkdirSync(dirname(join(root, path)), { recursive: true });
    writeFileSync(join(root, path), text);
  }
  expect(usableCores(root, 64)).toBe(cores);
});
