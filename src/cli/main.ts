import { createRequire } from 'node:module';
import { Command, CommanderError } from 'commander';
import { machineLimit } from '../base/util/machine.js';
import type { FaultModel } from '../faults/model.js';
import { InputError } from '../index.js';
import { addCommand } from './command.js';
import { COMMANDS } from './commands.js';
import { ExitCode } from './exit-code.js';
import { prepareSignals } from './interrupt.js';
import { loadPlugins } from './plugins.js';
import { print, printError } from './print.js';
import { releaseTerminal } from './signals.js';

const EXAMPLES = `
Examples:
  dchain atpg circuits/alu8.bench
  dchain simulate circuits/alu8.bench --patterns results/alu8/patterns.txt
  dchain explain circuits/full_adder.bench sum sa1

The examples use the package's circuits/ folder. "dchain COMMAND --help" shows a command's options.
Exit codes: 0 done, 1 a check failed, 2 bad input or usage, 3 internal error, 130 interrupted.`;

function createProgram(plugins: readonly FaultModel[]): Command {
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
  for (const spec of COMMANDS) addCommand(program, spec, plugins);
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
  if (owners.some((it) => it.name() === program.args[0])) return `error: ${flag} takes no value\n`;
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

loadPlugins(process.argv.slice(2))
  .then((plugins) => createProgram(plugins).parseAsync())
  .catch((error) => {
    process.exitCode = reportFailure(error);
  });
