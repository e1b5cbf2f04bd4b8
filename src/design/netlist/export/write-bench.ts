import { CellKind, type Design } from '../design.js';
import { synchronousSchematic, withNarrowParity, withoutBlackBoxes, withoutClocks } from './lower.js';
import { FileNames, renamingWarning, warningAbout } from './names.js';
import { cellsOfKind, type Schematic, schematicOf } from './schematic.js';

/** Spelled as in the ISCAS files, and the constants as ABC reads them. */
const GATE_WORDS: Readonly<Record<Exclude<CellKind, CellKind.Unknown>, string>> = {
  [CellKind.Buf]: 'BUFF',
  [CellKind.Not]: 'NOT',
  [CellKind.And]: 'AND',
  [CellKind.Nand]: 'NAND',
  [CellKind.Or]: 'OR',
  [CellKind.Nor]: 'NOR',
  [CellKind.Xor]: 'XOR',
  [CellKind.Xnor]: 'XNOR',
  [CellKind.Const0]: 'gnd',
  [CellKind.Const1]: 'vdd',
  [CellKind.FlipFlop]: 'DFF',
};

const NOT_IN_A_NAME = /[\s\p{Cc}#(),=]/gu;

/** ABC reads no wider XOR. A netlist that is already of primitives keeps its gates, and so its faults. */
const MOST_PARITY_INPUTS = 2;

export function formatBench(design: Design): Iterable<string> {
  return new BenchWriter(design).pieces();
}

/** The ISCAS format, with ports and cells in declared order. Unknown sources become further inputs. */
export class BenchWriter {
  private readonly notes: string[] = [];
  readonly schematic: Schematic;
  private readonly unknowns: readonly number[];
  readonly file: FileNames;
  private readonly nets: readonly string[];

  constructor(source: Design) {
    const stateless = { ...source, initialState: undefined };
    this.schematic = source.layer ? lowered(stateless, this.notes) : schematicOf(stateless, false);
    const { design } = this.schematic;
    this.unknowns = cellsOfKind(design, CellKind.Unknown).map((cell) => design.cellOutput[cell]);
    // The format has no escapes.
    this.file = new FileNames(design, (name) => name.replace(NOT_IN_A_NAME, '_'));
    this.nets = design.netNames.map((name) => this.file.own(name));
  }

  warnings(): string[] {
    const unknowns = this.unknowns.map((net) => this.nets[net]);
    return [
      ...this.notes,
      ...warningAbout(unknowns, '.bench has no unknown values, so these nets become further inputs'),
      ...renamingWarning(this.file, '.bench'),
    ];
  }

  *pieces(): Iterable<string> {
    const { nets } = this;
    const { design } = this.schematic;
    const { cellKind, cellOutput, cellInputStart, cellInputs } = design;
    yield `# ${design.name.replace(/\s+/g, ' ')}\n\n`;
    for (const net of [...design.inputs, ...this.unknowns]) yield `INPUT(${nets[net]})\n`;
    yield '\n';
    for (const net of design.outputs) yield `OUTPUT(${nets[net]})\n`;
    yield '\n';
    for (let cell = 0; cell < cellKind.length; cell++) {
      const kind: CellKind = cellKind[cell];
      if (kind === CellKind.Unknown) continue;
      const pins = Array.from(cellInputs.subarray(cellInputStart[cell], cellInputStart[cell + 1]), (net) => nets[net]);
      const list = pins.length === 0 ? '' : `(${pins.join(', ')})`;
      yield `${nets[cellOutput[cell]]} = ${GATE_WORDS[kind]}${list}\n`;
    }
  }
}

function lowered(design: Design, warnings: string[]): Schematic {
  const clockless = withoutClocks(synchronousSchematic(design, warnings), warnings);
  return withNarrowParity(withoutBlackBoxes(clockless, warnings), MOST_PARITY_INPUTS);
}
