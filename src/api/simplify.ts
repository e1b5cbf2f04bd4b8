import { confirmDesign } from '../analysis/simplify/check/confirm.js';
import { editableLogic } from '../analysis/simplify/editable-logic.js';
import type { CircuitSize, SimplifySummary } from '../analysis/simplify/result.js';
import { removeRedundancy } from '../analysis/simplify/simplify.js';
import { faninCount, fanoutCount } from '../design/circuit/gate-graph.js';
import { refuseLoops, type ScanView } from '../design/circuit/scan-cut.js';
import { countParts, viewOf } from '../design/circuit/structure.js';
import { stuckAt } from '../faults/models/stuck-at.js';
import { contextFor } from '../faults/select.js';
import { derivedFrom, noteOrigin } from '../run/job/origin.js';
import { checked, searchSettings } from '../run/options/call.js';
import type { SimplifyOptions } from '../run/options/table.js';
import { Circuit, type LoadedCircuit } from '../tester/circuit.js';

export interface SimplifyResult {
  /** Has the ports and flip-flops of the original, and gives the same response to every pattern. */
  readonly circuit: Circuit;
  readonly summary: SimplifySummary;
}

/**
 * Removes logic whose stuck-at faults are untestable under full scan, until there is none.
 * Logic that feeds a clock, an asynchronous pin or a black box is left as it is.
 * The result is checked against the original, and a difference is thrown as an internal error.
 */
export async function simplify(circuit: LoadedCircuit, given: SimplifyOptions = {}): Promise<SimplifyResult> {
  const whole = viewOf(circuit);
  const options = checked('simplify', given, circuit);
  const { onProgress, signal } = options;
  const settings = searchSettings(options);
  const { solver, budget } = settings;
  refuseLoops(whole, 'simplify');
  const logic = editableLogic(whole);
  const { view, removals, aborted, rounds } = await removeRedundancy(logic.view, settings, { onProgress, signal });

  const names = contextFor(stuckAt, view);
  const { fixedGates, fixedPins } = logic;
  const sizeOf = (part: ScanView): CircuitSize => ({
    ...countParts(whole),
    gates: countParts(part).gates + fixedGates,
    pins: part.circuit.fanin.length - part.circuit.outputs.length + fixedPins,
  });
  const simplified = logic.restore(view);
  const unproven = await confirmDesign(whole.design, simplified.design, { solver, budget, onProgress, signal });
  const summary: SimplifySummary = {
    format: 1,
    design: circuit.name,
    before: sizeOf(logic.view),
    after: sizeOf(view),
    ...(fixedGates > 0 && { fixedGates }),
    removals,
    aborted: Array.from(aborted, (force) => stuckAt.format({ force }, names)),
    ...idlePorts(simplified),
    rounds,
    unproven,
    interrupted: signal?.aborted === true,
  };
  const result = derivedFrom(circuit, new Circuit(simplified));
  return { circuit: noteOrigin(result, { check: { solver, budget, signal } }), summary };
}

function idlePorts(view: ScanView): Pick<SimplifySummary, 'unusedInputs' | 'constantOutputs'> {
  const { circuit, design, flipFlops, gateNet } = view;
  const { inputCount, fanin, faninStart } = circuit;
  const inputs = Array.from({ length: design.inputs.length + flipFlops.length }, (_, input) => input);
  const outputs = circuit.outputs.subarray(0, design.outputs.length + flipFlops.length);
  const observed = [...new Set(outputs.map((output) => fanin[faninStart[output]]))];
  const named = (gates: number[]): string[] => gates.map((gate) => design.netNames[gateNet[gate]]);
  return {
    unusedInputs: named(inputs.filter((input) => fanoutCount(circuit, input) === 0)),
    constantOutputs: named(observed.filter((gate) => gate >= inputCount && faninCount(circuit, gate) === 0)),
  };
}
