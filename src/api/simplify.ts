import { confirmFunction } from '../analysis/simplify/check/cells.js';
import { confirmDesign } from '../analysis/simplify/check/confirm.js';
import type { CheckSettings } from '../analysis/simplify/check/equivalence.js';
import { EditableCells } from '../analysis/simplify/editable-cells.js';
import { editableLogic } from '../analysis/simplify/editable-logic.js';
import type { CircuitSize, SimplifySummary } from '../analysis/simplify/result.js';
import { type Editable, editableGates, removeRedundancy } from '../analysis/simplify/simplify.js';
import { faninCount, fanoutCount } from '../design/circuit/gate-graph.js';
import { refuseLoops, type ScanView } from '../design/circuit/scan-cut.js';
import { countParts, viewOf } from '../design/circuit/structure.js';
import type { CellLayer } from '../design/netlist/cell-layer.js';
import type { Library } from '../design/netlist/cell-type.js';
import { inputsOf } from '../design/netlist/edit/gates.js';
import type { Netlist } from '../design/netlist/netlist.js';
import { stuckAt } from '../faults/models/stuck-at.js';
import { contextFor } from '../faults/select.js';
import { fromCells, libraryOfCells } from '../run/job/cells.js';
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
  const library = options.keepCells === false ? undefined : libraryOfCells(circuit);
  const subject = library ? inCells(circuit, library) : inGates(circuit);
  const control = { onProgress, signal };
  const { view, removals, aborted, rounds } = await removeRedundancy(subject.editable, settings, control);
  const { result, ...facts } = await subject.finish({ solver, budget, ...control });
  const names = contextFor(stuckAt, view);
  const summary: SimplifySummary = {
    format: 1,
    design: circuit.name,
    ...facts,
    removals,
    aborted: Array.from(aborted, (force) => stuckAt.format({ force }, names)),
    ...idlePorts(viewOf(result)),
    rounds,
    interrupted: signal?.aborted === true,
  };
  return { circuit: result, summary };
}

type Finished = { result: Circuit } & Pick<SimplifySummary, 'before' | 'after' | 'fixedGates' | 'unproven'>;

interface Subject {
  readonly editable: Editable;
  /** Builds the whole circuit again, and checks it. */
  finish(check: CheckSettings): Promise<Finished>;
}

function inGates(circuit: LoadedCircuit): Subject {
  const whole = viewOf(circuit);
  const logic = editableLogic(whole);
  const { fixedGates, fixedPins } = logic;
  const editable = editableGates(logic.view);
  const sizeOf = (part: ScanView): CircuitSize => ({
    ...countParts(whole),
    gates: countParts(part).gates + fixedGates,
    pins: part.circuit.fanin.length - part.circuit.outputs.length + fixedPins,
  });
  return {
    editable,
    async finish({ onProgress, ...check }): Promise<Finished> {
      const simplified = logic.restore(editable.view);
      return {
        result: noteOrigin(derivedFrom(circuit, new Circuit(simplified)), { check }),
        before: sizeOf(logic.view),
        after: sizeOf(editable.view),
        ...(fixedGates > 0 && { fixedGates }),
        unproven: await confirmDesign(whole.design, simplified.design, { ...check, onProgress }),
      };
    },
  };
}

function inCells(circuit: LoadedCircuit, library: Library): Subject {
  const editable = new EditableCells(viewOf(circuit), library);
  const original = editable.netlist;
  const netlistOf = (it: LoadedCircuit): Netlist => (viewOf(it).design.layer as CellLayer).netlist;
  const sizeOf = (it: LoadedCircuit): CircuitSize => ({
    ...it.counts,
    pins: netlistOf(it).instances.flatMap(({ type }) => (type.storage ? [] : inputsOf(type))).length,
  });
  return {
    editable,
    async finish(check): Promise<Finished> {
      const result = fromCells(circuit, editable.netlist, library);
      return {
        result,
        before: sizeOf(circuit),
        after: sizeOf(result),
        ...(editable.fixedCells > 0 && { fixedGates: editable.fixedCells }),
        unproven: await confirmFunction(original, netlistOf(result), [], check),
      };
    },
  };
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
