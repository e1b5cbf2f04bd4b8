// The design's gates or cells in one form, for the models that look inside them.

import { distinctNames } from '../../base/util/free-name.js';
import { faninCount, GateFlag, type GateGraph, isNet, pinSite } from '../../design/circuit/gate-graph.js';
import { instanceName } from '../../design/netlist/cell-layer.js';
import type { CellType } from '../../design/netlist/cell-type.js';
import { type Logic, named, not } from '../../design/netlist/logic.js';
import type { SiteNames } from './sites.js';

export interface PlacedCell {
  /** Its instance's name, or else the net that it drives. No two cells have the same. */
  readonly name: string;
  readonly type: CellType;
  /** Whether it is a gate of the netlist's language, and no library's. */
  readonly isPrimitive: boolean;
  /** The sites of its pins, each in the order of its type. */
  readonly inputs: readonly number[];
  readonly outputs: readonly number[];
}

/** In a netlist of plain gates, flip-flops are only inputs and outputs of the logic, and are not listed. */
export function* placedCells(circuit: GateGraph, sites: SiteNames): Generator<PlacedCell> {
  const { cells } = sites;
  if (cells) {
    const names = distinctNames(cells.netlist.instances.map((instance) => instanceName(cells.netlist, instance)));
    for (const [index, instance] of cells.netlist.instances.entries()) {
      const { type } = instance;
      const pins = (isOutput: boolean): number[] =>
        [...cells.pinsOf(index)].filter((_, pin) => (type.pins[pin].direction === 'output') === isOutput);
      const isPrimitive = instance.name === undefined || /^(\$|(n?and|x?n?or|buf|not)\d*$)/.test(type.name);
      yield {
        name: names[index],
        type,
        isPrimitive,
        inputs: pins(false),
        outputs: pins(true),
      };
    }
    return;
  }
  const types = new Map<number, CellType>();
  for (let gate = circuit.inputCount; gate < circuit.gateCount; gate++) {
    if (!isNet(circuit.kind[gate])) continue;
    const width = faninCount(circuit, gate);
    const key = width * 256 + circuit.kind[gate];
    const type = types.get(key) ?? gateType(circuit.kind[gate], width);
    types.set(key, type);
    const inputs = Array.from({ length: width }, (_, at) => pinSite(circuit, circuit.faninStart[gate] + at));
    yield { name: sites.name(gate), type, isPrimitive: true, inputs, outputs: [gate] };
  }
}

/** Named like `NAND2`, with the pins `A1` and so on, and `Y`. */
function gateType(kind: number, width: number): CellType {
  const names = Array.from({ length: width }, (_, at) => `A${at + 1}`);
  const op = kind & GateFlag.Parity ? 'xor' : kind & GateFlag.InvertInputs ? 'or' : 'and';
  const inverts = Boolean(kind & GateFlag.InvertOutput) !== (op === 'or');
  const plain: Logic = { op, operands: names.map(named) };
  const word = width === 1 ? ['BUF', 'NOT'] : { and: ['AND', 'NAND'], or: ['OR', 'NOR'], xor: ['XOR', 'XNOR'] }[op];
  return {
    name: `${word[Number(inverts)]}${width === 1 ? '' : width}`,
    pins: [
      ...names.map((name) => ({ name, direction: 'input' as const })),
      { name: 'Y', direction: 'output', logic: inverts ? not(plain) : plain },
    ],
  };
}
