// The outputs that need the design as well as its patterns.

import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { InputError } from '../../base/io/errors.js';
import type { OutputFile } from '../../base/io/write.js';
import { viewOf } from '../../design/circuit/structure.js';
import { formatVerilog } from '../../design/netlist/export/write-verilog.js';
import type { Summary } from '../../report/result.js';
import type { WriteOptions } from '../../run/options/table.js';
import { type LoadedCircuit, planOf, testerFor } from '../../tester/circuit.js';
import { programOf } from '../../tester/formats/schedule.js';
import { formatStil } from '../../tester/formats/stil/write.js';
import { formatTestbench } from '../../tester/formats/testbench/write.js';
import { formatVectors } from '../../tester/formats/vectors.js';
import type { Launch } from '../../tester/protocol/columns.js';
import { deviceOf, type ScanInput, scanInputsOf } from '../../tester/protocol/device.js';
import type { PatternSet } from '../../tester/protocol/pattern-set.js';

const [STIL, TESTBENCH, DEVICE] = ['patterns.stil', 'testbench.v', 'testbench-dut.v'];
export const VECTORS_FILE = 'vectors.csv';
/** By name of `--write`. */
export const FILES_OF_FORMAT: Readonly<Record<string, readonly string[]>> = {
  stil: [STIL],
  verilog: [TESTBENCH, DEVICE],
  vectors: [VECTORS_FILE],
};
export const TESTER_FORMATS = Object.keys(FILES_OF_FORMAT);
export const TESTER_FILES = Object.values(FILES_OF_FORMAT).flat();

/** The title goes into a comment on each file's first line. */
export function testerFiles(
  circuit: LoadedCircuit,
  patterns: PatternSet,
  settings: Summary['settings'],
  { write: formats = [], testbench, sdf }: WriteOptions,
  title: string,
  warn: (message: string) => void,
): OutputFile[] {
  const timing = { launch: settings.launch as Launch | undefined, steadyInputs: settings.steadyInputs === true };
  const program = programOf(testerFor(circuit, timing), patterns, settings.shiftToggle !== undefined);
  const files: OutputFile[] = formats.includes('stil')
    ? [{ name: STIL, pieces: formatStil(program, title, warn) }]
    : [];
  if (formats.includes('vectors')) files.push({ name: VECTORS_FILE, pieces: formatVectors(program) });
  if (!formats.includes('verilog')) return files;
  const device = deviceOf(viewOf(circuit), planOf(circuit));
  const scanInputs = scanInputsFor(circuit, testbench);
  files.push({
    name: TESTBENCH,
    pieces: formatTestbench(program, device, title, { scanInputs, sdf: sdf && resolve(sdf) }),
  });
  if (device.isRewritten) files.push({ name: DEVICE, pieces: netlist(circuit, title) });
  return files;
}

/** Without chains, either kind of testbench forces the flip-flops. */
function scanInputsFor(circuit: LoadedCircuit, kind: WriteOptions['testbench']): ScanInput[] | undefined {
  return kind === 'parallel' && circuit.scan.chains.length > 0
    ? scanInputsOf(viewOf(circuit), planOf(circuit))
    : undefined;
}

export function checkTestbench({ write = [], testbench, sdf, circuit }: WriteOptions): void {
  if ((testbench !== undefined || sdf !== undefined) && !write.includes('verilog'))
    throw new InputError('--testbench and --sdf are for the testbench: add --write verilog');
  if (sdf !== undefined && !existsSync(sdf)) throw new InputError('there is no such SDF file', { file: sdf });
  if (circuit) scanInputsFor(circuit, testbench);
}

/** A design whose chains are all broken gets no file for a made-up one, unless it was loaded as full scan. */
export function checkTesterFiles(circuit: LoadedCircuit, format: string): void {
  const { chains, violations, scanned } = circuit.scan;
  if (format === 'vectors' && chains.length === 0 && scanned > 0)
    throw new InputError(
      '--write vectors needs scan chains, since a tester has only the ports: dchain scan inserts them',
    );
  if (chains.length === 0 && violations.some(({ rule }) => rule === 'broken-chain'))
    throw new InputError(
      `no scan chain of this design shifts, so no tester could apply --write ${format}: mend the chain, or give --full-scan`,
    );
}

function* netlist(circuit: LoadedCircuit, title: string): Generator<string> {
  yield `// ${title}\n// Compile ${TESTBENCH} with this, in place of the netlist and its cell models.\n\`timescale 1ns / 1ps\n`;
  yield* formatVerilog(viewOf(circuit).design);
}
