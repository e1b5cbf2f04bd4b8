import { realpathSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { checkChoice } from '../../base/options/check.js';
import { holdsOtherLists } from './extraction.js';
import { holdsOtherBridges } from './ranking.js';
import { holdsGeneratedTests } from './save.js';

const COMMANDS = ['atpg', 'merge', 'simulate', 'compact', 'untestable', 'rank', 'extract'] as const;
export type FolderCommand = (typeof COMMANDS)[number];

/**
 * Where a command writes unless it is told: `results/<design>`, or a folder of the command's name within that if it
 * holds results that the command should not replace. `source` is the pattern file of `compact`, or the list of `rank`.
 */
export function defaultFolder(design: string, command: FolderCommand = 'atpg', source?: string): string {
  checkChoice('the command', command, COMMANDS);
  // A module's name may hold anything.
  const usual = join('results', design.replace(/[/\\\0]|^\.*$/g, '_'));
  const folder = holdsOthers(usual, command, source) ? join(usual, command) : usual;
  return command === 'compact' && source !== undefined && holdsFile(folder, source) ? join(folder, command) : folder;
}

function holdsOthers(folder: string, command: FolderCommand, source?: string): boolean {
  if (command === 'atpg' || command === 'merge') return false;
  if (command === 'extract') return holdsOtherLists(folder);
  return holdsGeneratedTests(folder) || (command === 'rank' && holdsOtherBridges(folder, source));
}

function holdsFile(folder: string, file: string): boolean {
  try {
    return [resolve(file), realpathSync(file)].some((path) => realpathSync(dirname(path)) === realpathSync(folder));
  } catch {
    return false;
  }
}
