#!/usr/bin/env node
// The `dchain` executable. It runs the program from V8's code cache, which the build makes, since compiling the
// source anew takes as long as a small circuit's search.
import { readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { Script } from 'node:vm';
import { builtFile } from '../base/util/built-file.js';
import { packCodeCache, readCodeCache } from '../base/util/code-cache.js';
import { machineLimit } from '../base/util/machine.js';
import { ExitCode } from './exit-code.js';
import { followParent, needsRelaunch, relaunch } from './relaunch.js';

function runProgram(): void {
  const filename = builtFile('program.cjs');
  const program = readFileSync(filename);
  const { DCHAIN_WRITE_CACHE: newCacheFile } = process.env;
  const cachedData = newCacheFile === undefined ? readCodeCache(builtFile('program.cache'), program) : undefined;
  const source = `(function (require, __filename, importModule) {${program.toString('latin1')}\n})`;
  const script = new Script(source, { filename, cachedData });
  // At the end, so that the cache also holds the functions that the run compiled.
  if (newCacheFile !== undefined)
    process.on('exit', () => writeFileSync(newCacheFile, packCodeCache(program, script.createCachedData())));
  // A script of this kind cannot use `import()` itself.
  script.runInThisContext()(createRequire(filename), filename, (name: string) => import(name));
}

try {
  if (!followParent() && needsRelaunch()) relaunch(runProgram);
  else runProgram();
} catch (error) {
  const limit = machineLimit(error);
  if (limit === undefined) throw error;
  console.error(`error: ${limit}`);
  process.exitCode = ExitCode.BadInput;
}
