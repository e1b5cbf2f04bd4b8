// The outputs that need the design as well as its patterns.
import type { OutputFile } from '../../base/io/write.js';
import { viewOf } from '../../design/circuit/structure.js';
import { formatVerilog } from '../../design/netlist/export/write-verilog.js';
import type { Summary } from '../../report/result.js';
import { type LoadedCircuit, planOf } from '../../tester/circuit.js';
import { inCircuitOrder } from '../../tester/formats/given-patterns.js';
import type { Program } from '../../tester/formats/schedule.js';
import { formatStil } from '../../tester/formats/stil/write.js';
import { formatTestbench } from '../../tester/formats/testbench/write.js';
import { Columns, type Launch } from '../../tester/protocol/columns.js';
import { deviceOf } from '../../tester/protocol/device.js';
import type { PatternSet } from '../../tester/protocol/pattern-set.js';
import { protocolOf } from '../../tester/protocol/protocol.js';

export const TESTER_FORMATS: readonly string[] = ['stil', 'verilog'];
const [STIL, TESTBENCH, DEVICE] = ['patterns.stil', 'testbench.v', 'testbench-dut.v'];
export const TESTER_FILES: readonly string[] = [STIL, TESTBENCH, DEVICE];

/** The title goes into a comment on each file's first line. */
export function testerFiles(
  circuit: LoadedCircuit,
  patterns: PatternSet,
  settings: Summary['settings'],
  formats: readonly string[],
  title: string,
): OutputFile[] {
  const program = programOf(circuit, patterns, settings);
  const files: OutputFile[] = formats.includes('stil') ? [{ name: STIL, pieces: formatStil(program, title) }] : [];
  if (!formats.includes('verilog')) return files;
  const device = deviceOf(viewOf(circuit), planOf(circuit));
  files.push({ name: TESTBENCH, pieces: formatTestbench(program, device, title) });
  if (device.isRewritten) files.push({ name: DEVICE, pieces: netlist(circuit, title) });
  return files;
}

/** A given pattern may leave a held input open, or set a clock. What was graded has both at rest. */
function programOf(circuit: LoadedCircuit, given: PatternSet, settings: Summary['settings']): Program {
  const [view, plan] = [viewOf(circuit), planOf(circuit)];
  const launch = settings.launch as Launch | undefined;
  const columns = new Columns(view, plan, { launch, steadyInputs: settings.steadyInputs === true });
  const fitted = inCircuitOrder(given, columns);
  const patterns = columns
    .vectors(fitted)
    .map((vector, at) => ({ stimulus: columns.stimulus(vector), response: fitted.patterns[at].response }));
  return { protocol: protocolOf(view, plan), patterns, launch };
}

function* netlist(circuit: LoadedCircuit, title: string): Generator<string> {
  yield `// ${title}\n// Compile ${TESTBENCH} with this, in place of the netlist and its cell models.\n\`timescale 1ns / 1ps\n`;
  yield* formatVerilog(viewOf(circuit).design);
}
