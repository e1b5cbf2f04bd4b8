// A design's gates and cells under the user's names, for programs. Nothing is built until it is asked for.

import { InputError } from '../../base/io/errors.js';
import { suggestion } from '../../base/util/nearest-name.js';
import { instanceName } from '../netlist/cell-layer.js';
import type { ScanView } from './scan-cut.js';

/** By `CellKind`. An `unknown` has a value that nobody controls, such as a black box's output. */
export const GATE_TYPES = [
  'buf',
  'not',
  'and',
  'nand',
  'or',
  'nor',
  'xor',
  'xnor',
  'const0',
  'const1',
  'flip-flop',
  'unknown',
] as const;

/** A primitive gate, named after the net that it drives. A library cell is made of several. */
export interface Gate {
  readonly name: string;
  readonly type: 'input' | (typeof GATE_TYPES)[number];
  /** The nets that it reads. For a flip-flop, its next state. */
  readonly fanin: readonly string[];
  /** The gates that read it, once for each pin. */
  readonly fanout: readonly string[];
  /** Whether it lies inside a cell, or is a constant that the netlist gives no name. */
  readonly isInternal: boolean;
}

export interface Cell {
  readonly name: string;
  readonly type: string;
  /** `net` is absent on an open pin. */
  readonly pins: readonly { readonly name: string; readonly direction?: 'input' | 'output'; readonly net?: string }[];
}

/** Primary inputs and outputs, flip-flops, and logic gates or cells, as the netlist declares them. */
export interface PartCounts {
  readonly inputs: number;
  readonly outputs: number;
  readonly flipFlops: number;
  readonly gates: number;
}

/** The engine's arrays are kept under a symbol, so that they can change without breaking callers, and a copy has them. */
const VIEW = Symbol('view');

export function viewOf(circuit: { readonly name: string }): ScanView {
  const view = (circuit as Structure | undefined)?.[VIEW];
  if (!view) throw new InputError('expected a circuit from loadCircuit (which must be awaited) or parseCircuit');
  return view;
}

export class Structure {
  readonly name: string;
  /** @internal */
  readonly [VIEW]: ScanView;
  #gates: Map<number, Gate> | undefined;
  #cells: Cell[] | undefined;
  #gateList: Gate[] | undefined;

  /** @internal */
  constructor(view: ScanView) {
    this.name = view.design.name;
    this[VIEW] = view;
  }

  /** Inputs and flip-flops first, and then each gate after all that it reads. */
  get gates(): readonly Gate[] {
    this.#gateList ??= [...this.#byNet.values()];
    return this.#gateList;
  }

  /** The gate that drives a net, by any of the net's names. */
  gate(name: string): Gate {
    const { layer, netByName, netNames } = this[VIEW].design;
    const gate = this.#byNet.get(layer?.netlist.netByName.get(name) ?? netByName.get(name) ?? -1);
    if (!gate) throw new InputError(`unknown net "${name}"${suggestion(String(name), netNames)}`);
    return gate;
  }

  /** The instances of a Verilog, BLIF or DEF netlist. Other formats have only gates. */
  get cells(): readonly Cell[] {
    const netlist = this[VIEW].design.layer?.netlist;
    this.#cells ??= netlist?.instances.map((instance) => ({
      name: instanceName(netlist, instance),
      type: instance.type.name,
      pins: instance.type.pins.map(({ name, direction }, pin) => ({
        name,
        direction,
        net: netlist.netNames[instance.nets[pin]],
      })),
    }));
    return this.#cells ?? [];
  }

  get #byNet(): Map<number, Gate> {
    this.#gates ??= gatesOf(this[VIEW]);
    return this.#gates;
  }
}

function gatesOf({ design, gateNet }: ScanView): Map<number, Gate> {
  const { netNames, cellKind, cellOutput, cellInputStart, cellInputs, layer } = design;
  const gates = netNames.map((name, net) => ({
    name,
    type: 'input' as Gate['type'],
    fanin: [] as string[],
    fanout: [] as string[],
    isInternal: layer?.isInternal[net] === 1,
  }));
  cellOutput.forEach((net, cell) => {
    gates[net].type = GATE_TYPES[cellKind[cell]];
    for (const input of cellInputs.subarray(cellInputStart[cell], cellInputStart[cell + 1])) {
      gates[net].fanin.push(netNames[input]);
      gates[input].fanout.push(netNames[net]);
    }
  });
  return new Map(Array.from(gateNet, (net) => [net, gates[net]]));
}

export function countParts({ design, flipFlops }: ScanView): PartCounts {
  const cells = design.layer?.netlist.instances.filter(
    ({ name, type }) => type.pins.length > (name === undefined ? 1 : 0),
  );
  return {
    inputs: design.inputs.length,
    outputs: design.outputs.length,
    flipFlops: flipFlops.length,
    gates: (cells ?? design.cellKind).length - flipFlops.length,
  };
}
