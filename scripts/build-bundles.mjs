// One file for each entry point, since every further module that Node loads shows in a small circuit's run time.
import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, mkdtempSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { build } from 'esbuild';
import { buildReportAssets } from './build-report.mjs';

const CACHE_FILE = 'dist/program.cache';
/** Large, and needed by few runs: these stay outside the bundles and load on demand. */
const SOLVERS = ['cadical-wasm', 'logic-solver'];

/** Commander loads child_process, and with it several milliseconds of Node, for a feature that dchain does not use. */
const lazyChildProcess = {
  name: 'lazy-child-process',
  setup(bundler) {
    bundler.onResolve({ filter: /^node:child_process$/ }, ({ path, importer }) =>
      importer.includes('commander') ? { path, namespace: 'lazy' } : undefined,
    );
    bundler.onLoad({ filter: /./, namespace: 'lazy' }, () => ({
      contents: "exports.spawn = (...args) => require('node:child_process').spawn(...args);",
    }));
  },
};

const COMMON = {
  outdir: 'dist',
  bundle: true,
  platform: 'node',
  target: 'node20',
  external: SOLVERS,
  plugins: [lazyChildProcess],
  metafile: true,
  write: false,
  logLevel: 'warning',
};

const LIBRARY = {
  entryPoints: { index: 'src/index.ts' },
  format: 'esm',
  // Bundled CommonJS packages call `require` for Node's own modules.
  banner: {
    js: "import { createRequire as makeRequire } from 'node:module';\nconst require = makeRequire(import.meta.url);",
  },
};

/** CommonJS, because starting Node's ES module loader takes as long as a small circuit's whole search. */
const PROGRAMS = {
  entryPoints: {
    cli: 'src/cli/launch.ts',
    program: 'src/cli/main.ts',
    worker: 'src/atpg/parallel/worker.ts',
    solver: 'src/sat/solvers/thread.ts',
  },
  format: 'cjs',
  // Reading the program and its cache is a fifth of a small run.
  minify: !process.env.DCHAIN_PROFILE,
  outExtension: { '.js': '.cjs' },
  define: { 'import.meta.url': '__filename' },
};

export async function buildBundles() {
  const builds = await Promise.all([
    ...[LIBRARY, PROGRAMS].map((options) => build({ ...COMMON, ...options })),
    buildReportAssets(),
  ]);
  const metafile = { inputs: Object.assign({}, ...builds.map((it) => it.metafile.inputs)) };
  rejectEagerSolvers(metafile);
  mkdirSync('dist', { recursive: true });
  for (const { path, text } of builds.flatMap((it) => it.outputFiles)) {
    replaceFile(path, path.endsWith('program.cjs') ? forLauncher(text) : text);
  }
  replaceFile('dist/THIRD-PARTY-LICENSES.txt', bundledLicenses(metafile));
  writeCodeCache();
}

/** Runs the main job once, for src/cli/launch.ts to save what that compiled. It needs the kernels. */
function writeCodeCache() {
  const folder = mkdtempSync(join(tmpdir(), 'dchain-build-'));
  const env = { ...process.env, DCHAIN_WRITE_CACHE: join(folder, 'cache') };
  try {
    execFileSync(process.execPath, ['dist/cli.cjs', 'atpg', 'circuits/alu8.bench', '-o', folder], { env });
    replaceFile(CACHE_FILE, readFileSync(env.DCHAIN_WRITE_CACHE));
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** src/cli/launch.ts supplies `importModule`, and reads the text as single bytes, which is quicker than decoding it. */
function forLauncher(text) {
  const escaped = (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
  return text.replaceAll('import("', 'importModule("').replace(/[\u0080-\uffff]/g, escaped);
}

/** Bundling hoists a static import to the top, even out of a module that is itself loaded on demand. */
function rejectEagerSolvers(metafile) {
  for (const [source, { imports }] of Object.entries(metafile.inputs)) {
    const eager = imports.find(({ path, kind }) => SOLVERS.includes(path) && kind === 'import-statement');
    if (eager) throw new Error(`${source} would load ${eager.path} at start-up; use import() or require()`);
  }
}

function bundledLicenses(metafile) {
  const names = Object.keys(metafile.inputs).flatMap((source) => /node_modules\/([^/]+)\//.exec(source)?.[1] ?? []);
  return [...new Set(names)]
    .sort()
    .map((name) => {
      const license = ['LICENSE', 'LICENSE.md'].map((file) => `node_modules/${name}/${file}`).find(existsSync);
      return `${name}\n\n${readFileSync(license, 'utf8')}`;
    })
    .join('\n\n');
}

/** A run that starts during a build sees the old file or the new one, never half of either. */
function replaceFile(path, text) {
  const temporary = `${path}.${process.pid}.tmp`;
  writeFileSync(temporary, text, { mode: String(text).startsWith('#!') ? 0o755 : 0o644 });
  renameSync(temporary, path);
}
