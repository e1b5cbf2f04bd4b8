import { IntList } from '../../../base/util/arrays.js';
import type { CellKind, Design } from '../design.js';
import { FileNames } from './names.js';
import { inputsOf, NetFlag, type Schematic } from './schematic.js';

interface Gate {
  readonly kind: CellKind;
  readonly inputs: readonly number[];
}

/** Adds gates to a schematic and changes others. Its nets keep their numbers. */
export class Revision {
  private readonly names: FileNames;
  private readonly addedNames: string[] = [];
  private readonly added: Gate[] = [];
  private readonly changed = new Map<number, Gate>();

  constructor(private readonly schematic: Schematic) {
    this.names = new FileNames(schematic.design, (name) => name);
  }

  /** Returns its output, which is named after `owner`. */
  add(kind: CellKind, inputs: readonly number[], owner: number, role: string): number {
    const { netNames } = this.schematic.design;
    this.addedNames.push(this.names.fresh(`${netNames[owner]}_${role}`));
    return netNames.length + this.added.push({ kind, inputs }) - 1;
  }

  change(cell: number, kind: CellKind, inputs: readonly number[]): void {
    this.changed.set(cell, { kind, inputs });
  }

  finish(): Schematic {
    const { schematic, changed, added, addedNames } = this;
    const { design } = schematic;
    if (changed.size + added.length === 0) return schematic;
    const [kinds, outputs, starts, pins, lines] = Array.from({ length: 5 }, () => new IntList());
    starts.push(0);
    function write({ kind, inputs }: Gate, output: number, line: number): void {
      kinds.push(kind);
      outputs.push(output);
      for (const net of inputs) pins.push(net);
      starts.push(pins.length);
      lines.push(line);
    }
    design.cellOutput.forEach((net, cell) => {
      const gate = changed.get(cell) ?? { kind: design.cellKind[cell], inputs: inputsOf(design, cell) };
      write(gate, net, design.cellLine[cell]);
    });
    const netCount = design.netNames.length;
    const netByName = new Map(design.netByName);
    added.forEach((gate, at) => {
      write(gate, netCount + at, 1);
      netByName.set(addedNames[at], netCount + at);
    });
    const flags = new Uint8Array(netCount + added.length).fill(NetFlag.Made);
    flags.set(schematic.flags);
    const revised: Design = {
      ...design,
      netNames: design.netNames.concat(addedNames),
      netByName,
      cellKind: new Uint8Array(kinds.view()),
      cellOutput: outputs.toArray(),
      cellInputStart: starts.toArray(),
      cellInputs: pins.toArray(),
      cellLine: lines.toArray(),
    };
    return { ...schematic, design: revised, flags };
  }
}
