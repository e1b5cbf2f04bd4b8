import { untestable } from '../api/untestable.js';
import { InputError } from '../base/io/errors.js';
import { TABLE, type UntestableOptions } from '../run/options/table.js';
import { loadForTester, loadFromFlags, warnOfUnusedTesterOptions } from './circuit.js';
import { defineCommand, optionsFor } from './command.js';
import { CIRCUIT, CIRCUITS, RESULTS, SCANNED } from './options.js';
import { note, warn } from './print.js';
import { outputFolder, runAndReport, warnOfAborts, warnOfReplacedSummary } from './run.js';
import { judge } from './thresholds.js';

export const untestableCommand = defineCommand({
  name: 'untestable',
  summary: 'prove faults untestable, without building a test set',
  operands: CIRCUITS,
  rows: {
    ...TABLE.untestable,
    ...SCANNED,
    ...RESULTS,
    write: { ...RESULTS.write, help: 'more outputs: html' },
    ...CIRCUIT,
  },
  withModels: 'untestable',
  notes: 'If results/<design> holds a test set, the default output folder is results/<design>/untestable.',
  examples: [
    'untestable circuits/consensus_mux.bench --proofs',
    'untestable circuits/alu8.bench --model bridge --sample 1000 --quick',
    'untestable circuits/counter4.bench --no-scan --frames 2',
    'untestable circuits/counter4.bench --scanned q0,q1',
  ],
  async run(files, flags): Promise<void> {
    const { quick, scanned, scan: all = true } = flags;
    if (flags.write?.some((name) => name !== 'html'))
      throw new InputError('untestable makes no patterns, so --write takes only html');
    const scan = scanned ?? all;
    const circuit = await (scan === true ? loadForTester : loadFromFlags)(files, flags);
    if (scan !== true) warnOfUnusedTesterOptions(flags, 'on a run without full scan');
    else if (quick) warnOfUnusedTesterOptions(flags, 'on --quick');
    const folder = outputFolder(flags, circuit.name, 'untestable');
    const options = {
      ...optionsFor<UntestableOptions>('untestable', flags),
      scan,
      proofs: flags.proofs ? { results: folder } : undefined,
    };
    const { summary, proofs } = await runAndReport(
      folder,
      flags,
      (control) => untestable(circuit, { ...options, ...control }),
      { command: 'untestable', circuit, options },
    );
    if (!summary.interrupted) warnOfReplacedSummary(folder);
    warnOfAborts(summary);
    const { takenAsScanned } = summary.settings;
    if (takenAsScanned)
      note(
        flags,
        `storage cells taken as scanned, as they do not simply load on the main clock edge: ${takenAsScanned}`,
      );
    if (summary.settings.frames && summary.faults.untestable > 0)
      note(flags, 'only verdicts from --frames 0 prove redundancy: these faults may change how the circuit powers up');
    if (proofs && !summary.interrupted) note(flags, `wrote ${proofs.written} proofs to ${proofs.folder}`);
    if (proofs?.missing.length)
      warn(`${proofs.missing.length} proofs outran --budget, the first for ${proofs.missing[0]}`);
    process.exitCode = judge(summary, flags);
  },
});
