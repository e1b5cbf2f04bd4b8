// Compiles the AssemblyScript kernels into dist/kernel, or with bounds checks into dist/checked.
// One whose sources have not changed is left alone.

import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const root = fileURLToPath(new URL('..', import.meta.url));
const stampFile = join(root, 'node_modules', '.cache', 'dchain-kernels');

/** `vectors` counts the 128-bit vectors in one signal. Must match the lanes in src/sim/block-simulator.ts. */
function simulator(vectors, ternary) {
  return ['src/sim/kernel/index.ts', '--use', `VECTORS=${vectors}`, '--use', `TERNARY=${Number(ternary)}`];
}

const KERNELS = {
  narrow: simulator(1, false),
  wide: simulator(4, false),
  ternary: simulator(2, true),
  cube: ['src/atpg/search/kernel/index.ts'],
  'multiple-target': ['src/atpg/compact/static/kernel/index.ts'],
  encoder: ['src/sat/cnf/kernel/encoder.ts'],
  implications: ['src/sat/implication/kernel/index.ts'],
  solver: ['src/sat/solvers/kernel/solver.ts'],
};

const OPTIONS = ['-O3', '--noAssert', '--enable', 'simd', '--runtime', 'stub', '--importMemory', '--noExportMemory'];

/** Returns the module and the source files that went into it. */
async function compile(name, isChecked) {
  const { default: asc } = await import('assemblyscript/asc');
  const sources = [];
  let binary;
  const names = process.env.DCHAIN_PROFILE ? ['--debug'] : [];
  const { error, stderr } = await asc.main(
    [...KERNELS[name], ...OPTIONS, '--use', `CHECKED=${Number(isChecked)}`, ...names, '--outFile', 'kernel.wasm'],
    {
      readFile(file) {
        if (!existsSync(join(root, file))) return null;
        sources.push(file);
        return readFileSync(join(root, file), 'utf8');
      },
      writeFile(_name, content) {
        binary = content;
      },
    },
  );
  if (error) throw new Error(`the ${name} kernel does not compile:\n${stderr}`, { cause: error });
  return { binary, sources };
}

function fingerprint(sources) {
  const hash = createHash('sha256').update(process.env.DCHAIN_PROFILE ?? '');
  for (const file of ['scripts/build-kernel.mjs', 'package.json', ...sources]) {
    hash.update(existsSync(join(root, file)) ? readFileSync(join(root, file)) : '');
  }
  return hash.digest('hex');
}

export async function buildKernels(isChecked = false) {
  const folder = join(root, 'dist', isChecked ? 'checked' : 'kernel');
  const stamps = existsSync(stampFile) ? JSON.parse(readFileSync(stampFile, 'utf8')) : {};
  mkdirSync(folder, { recursive: true });
  for (const name of Object.keys(KERNELS)) {
    const path = join(folder, `${name}.wasm`);
    const key = `${name} ${isChecked}`;
    if (existsSync(path) && stamps[key] && stamps[key].hash === fingerprint(stamps[key].sources)) continue;
    const { binary, sources } = await compile(name, isChecked);
    // A run that is starting meanwhile must never read half a module.
    writeFileSync(`${path}.${process.pid}`, binary);
    renameSync(`${path}.${process.pid}`, path);
    stamps[key] = { sources, hash: fingerprint(sources) };
  }
  mkdirSync(join(stampFile, '..'), { recursive: true });
  writeFileSync(stampFile, JSON.stringify(stamps));
}
