import { spawnSync } from 'node:child_process';
import { dirname, join } from 'node:path';
import type { TestContext } from 'vitest';

/** What an outside tool prints. Skips the test where it is absent, and throws where it fails. */
export function runTool(context: TestContext, tool: string, ...words: string[]): string {
  const { error, status, stdout, stderr } = spawnSync(tool, words, { encoding: 'utf8' });
  if (error) context.skip(`${tool} is not installed`);
  if (status !== 0) throw new Error(`${tool} failed:\n${stdout}${stderr}`);
  return stdout;
}

/** The lines that a simulation prints. */
export function runIcarus(context: TestContext, ...files: string[]): string[] {
  const program = join(dirname(files[0]), 'simulation');
  runTool(context, 'iverilog', '-g2001', '-o', program, ...files);
  return runTool(context, 'vvp', '-n', program).trim().split('\n');
}
