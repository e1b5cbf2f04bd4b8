import type { Command } from 'commander';
import { checkExtractionOutput, extract, formatExtractionTable, InputError, writeExtraction } from '../index.js';
import { type CircuitFlags, loadFromFlags } from './circuit.js';
import { addFolderOptions, type RunFlags } from './options.js';
import { warn } from './print.js';
import { outputFolder, printSummary } from './run.js';
import { collectList, collectPath, onePath } from './values.js';

interface ExtractFlags
  extends Pick<RunFlags, 'out' | 'json' | 'quiet'>,
    Pick<CircuitFlags, 'netlist' | 'lib' | 'top' | 'blackBox'> {
  readonly lef?: string[];
  readonly tech?: string;
}

const EXAMPLES = `
Writes bridges.txt and opens.txt, heaviest first, with summary.json. They cover the interconnect only.
A SPEF file gives bridges.txt alone, weighted by coupling capacitance.
If results/<design> holds lists that no extraction wrote, the default output folder is results/<design>/extract.

Examples:
  dchain extract gcd.def --lef tech.lef --lef cells.lef
  dchain atpg gcd.def --lib cells.lib --model bridge --faults results/gcd/bridges.txt
  dchain extract gcd.def --lef tech.lef --lef cells.lef --netlist gcd.v --lib cells.lib
  dchain extract gcd.spef`;

export function addExtractCommand(program: Command): void {
  const command = program
    .command('extract')
    .description('extract weighted shorts and opens from a layout')
    .argument('<layout>', 'a routed DEF or a SPEF file, gzipped or not')
    .option('--lef <file>', 'a LEF file of the technology or the cells; repeatable', collectPath)
    .option('--tech <file>', 'a technology file, for the sizes and densities of defects', onePath);
  addFolderOptions(command);
  command
    .optionsGroup('To check the layout against a netlist, and use its names:')
    .option('--netlist <file>', 'the netlist; repeatable for Verilog in several files', collectPath)
    .option('--lib <file>', 'a Liberty library; repeatable', collectPath)
    .option('--top <module>', 'the top module (default: the one that no other uses)')
    .option('--black-box <cells>', 'cells with no model; may hold *', collectList)
    .addHelpText('after', EXAMPLES)
    .action(runExtract);
}

async function runExtract(file: string, flags: ExtractFlags): Promise<void> {
  const { lef, tech, netlist, lib, top, blackBox } = flags;
  if (!netlist && (top ?? blackBox)) throw new InputError('--top and --black-box are for the netlist: give --netlist');
  if (!netlist && lib && /\.spef(\.gz)?$/i.test(file))
    throw new InputError('--lib is for a netlist, and a SPEF file holds none: give --netlist');
  // With a library alone, the DEF is checked as the netlist that later commands will take it for.
  const checked = netlist ?? (lib && [file]);
  const format = netlist ? undefined : 'def';
  const circuit = checked && (await loadFromFlags(checked, { lib, top, blackBox, format, fullScan: true }));
  if (flags.out !== undefined) checkExtractionOutput(flags.out, [file, lef, tech].flat(), circuit);
  const result = await extract(file, { lef, tech, circuit });
  const folder = outputFolder(flags, result.summary.design, 'extract');
  const written = await writeExtraction(result, folder);
  for (const warning of result.warnings) warn(warning);
  printSummary(flags, result.summary, formatExtractionTable, { written, folder });
}
