// Builds dist/. Usage: node scripts/build.mjs [kernels] [bundles] [types] [checked]; the first three by default.
import { execFileSync } from 'node:child_process';
import { createRequire } from 'node:module';
import { fileURLToPath } from 'node:url';
import { buildBundles } from './build-bundles.mjs';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));

const STEPS = {
  async kernels() {
    const { buildKernels } = await import('./build-kernel.mjs');
    await buildKernels();
  },
  async checked() {
    const { buildKernels } = await import('./build-kernel.mjs');
    await buildKernels(true);
  },
  bundles: buildBundles,
  types() {
    const compiler = createRequire(import.meta.url).resolve('typescript/bin/tsc');
    execFileSync(process.execPath, [compiler, '--project', 'tsconfig.build.json'], { stdio: 'inherit' });
  },
};

const asked = process.argv.slice(2);
for (const step of asked.length > 0 ? asked : ['kernels', 'bundles', 'types']) await STEPS[step]();
