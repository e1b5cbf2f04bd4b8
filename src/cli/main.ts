import { createRequire } from 'node:module';
import { Command, CommanderError } from 'commander';
import { machineLimit } from '../base/util/machine.js';
import { InputError } from '../index.js';
import { addAtpgCommand } from './atpg.js';
import { addCnfCommand } from './cnf.js';
import { addCompactCommand } from './compact.js';
import { addConvertCommand } from './convert.js';
import { ExitCode } from './exit-code.js';
import { addExplainCommand } from './explain.js';
import { addExtractCommand } from './extract.js';
import { prepareSignals } from './interrupt.js';
import { addMergeCommand } from './merge.js';
import { print, printError } from './print.js';
import { addRankCommand } from './rank.js';
import { releaseTerminal } from './signals.js';
import { addSimplifyCommand } from './simplify.js';
import { addSimulateCommand } from './simulate.js';
import { addUntestableCommand } from './untestable.js';

const EXAMPLES = `
Examples:
  dchain atpg c432.bench
  dchain simulate c432.bench --patterns results/c432/patterns.txt
  dchain compact c432.bench --patterns c432.test
  dchain untestable c432.bench
  dchain rank c432.bench --top 100
  dchain explain c432.bench 259 sa1
  dchain cnf c432.bench 223 sa0
  dchain simplify c432.bench -o c432_simple.bench
  dchain convert c432.bench -o c432.v
  dchain extract gcd.def --lef tech.lef --lef cells.lef
  dchain merge results/c432

"dchain COMMAND --help" shows a command's options.
Exit codes: 0 done, 1 a check failed, 2 bad input or usage, 3 internal error, 130 interrupted.`;

function createProgram(): Command {
  const program: Command = new Command('dchain')
    .description('SAT-based test pattern generation and fault simulation for digital circuits.')
    .option('-V, --version', 'print the version')
    .on('option:version', printVersion)
    .addHelpText('after', EXAMPLES)
    .showHelpAfterError('(add --help for usage and examples)')
    .configureOutput({
      writeOut: print,
      writeErr: printError,
      outputError: (text, write) => write(withOwners(program, text)),
    })
    .exitOverride();
  addAtpgCommand(program);
  addSimulateCommand(program);
  addCompactCommand(program);
  addUntestableCommand(program);
  addRankCommand(program);
  addExplainCommand(program);
  addCnfCommand(program);
  addSimplifyCommand(program);
  addConvertCommand(program);
  addExtractCommand(program);
  addMergeCommand(program);
  return program;
}

/** An option that only other commands take is no typing error, so those are named in place of a guess. */
function withOwners(program: Command, message: string): string {
  const [, flag] = /^error: unknown option '(--?[\w-]+)/.exec(message) ?? [];
  if (!flag) return message;
  const owners = program.commands.filter(({ options }) =>
    options.some(({ long, short }) => [long, short].includes(flag)),
  );
  if (owners.length === 0) return message;
  return `error: this command does not take ${flag}, which is for ${owners.map((it) => it.name()).join(', ')}\n`;
}

/** Commander's own `version` wants the number up front, which would cost every run a file read. */
function printVersion(): never {
  const { version } = createRequire(import.meta.url)('dchain/package.json');
  print(`${version}\n`);
  throw new CommanderError(ExitCode.Done, 'commander.version', version);
}

function reportFailure(error: unknown): ExitCode {
  // Commander has printed its own message or help by now.
  if (error instanceof CommanderError) return error.exitCode === 0 ? ExitCode.Done : ExitCode.BadInput;
  const problem = error instanceof InputError ? error.message : machineLimit(error);
  if (problem !== undefined) {
    printError(`error: ${problem}\n`);
    return ExitCode.BadInput;
  }
  const { message = String(error), stack = message } = error instanceof Error ? error : {};
  const detail = process.env.DCHAIN_DEBUG ? stack : `${message}\nSet DCHAIN_DEBUG=1 to see where it happened.`;
  printError(`internal error: ${detail}\n`);
  return ExitCode.InternalError;
}

process.on('uncaughtException', (error) => process.exit(reportFailure(error)));
process.on('exit', releaseTerminal);
prepareSignals();

createProgram()
  .parseAsync()
  .catch((error) => {
    process.exitCode = reportFailure(error);
  });
