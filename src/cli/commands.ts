import { atpgCommand } from './atpg.js';
import { cnfCommand } from './cnf.js';
import type { CommandSpec } from './command.js';
import { compactCommand } from './compact.js';
import { convertCommand } from './convert.js';
import { explainCommand } from './explain.js';
import { extractCommand } from './extract.js';
import { mergeCommand } from './merge.js';
import { rankCommand } from './rank.js';
import { scanCommand } from './scan.js';
import { simplifyCommand } from './simplify.js';
import { simulateCommand } from './simulate.js';
import { untestableCommand } from './untestable.js';

export const COMMANDS: readonly CommandSpec[] = [
  scanCommand,
  atpgCommand,
  simulateCommand,
  compactCommand,
  untestableCommand,
  rankCommand,
  explainCommand,
  cnfCommand,
  simplifyCommand,
  convertCommand,
  extractCommand,
  mergeCommand,
];
