// Installs other versions of Node from conda-forge, to try the package under them.
import { spawnSync } from 'node:child_process';
import { join } from 'node:path';

/** Returns the path of the executable. `version` is the start of a version number, or `latest`. */
export function installNode(version, folder) {
  const spec = version === 'latest' ? 'nodejs' : `nodejs=${version}`;
  const args = ['create', '--yes', '--quiet', '--prefix', folder, '--channel', 'conda-forge', spec];
  const { error, status } = spawnSync('micromamba', args, { stdio: ['ignore', 'ignore', 'inherit'] });
  if (status !== 0) throw new Error(`micromamba could not install ${spec}: ${error?.message ?? `exit code ${status}`}`);
  return join(folder, 'bin/node');
}
