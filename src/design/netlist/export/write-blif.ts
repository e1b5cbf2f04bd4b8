// One flat BLIF model of covers and latches, and an empty model for each kind of black box.
import { NO_NET } from '../cell-layer.js';
import { CellKind, type Design } from '../design.js';
import { UniqueNames } from '../unique-names.js';
import { synchronousSchematic, withNarrowParity } from './lower.js';
import { FileNames, renamingWarning, warningAbout } from './names.js';
import { type Controls, cellsOfKind, inputsOf, NetFlag, type Schematic } from './schematic.js';

/** A parity gate's cover doubles with each input. */
const MOST_PARITY_INPUTS = 4;
const NAMES_PER_LINE = 8;
/** `#` starts a comment, `=` connects a pin, and a backslash at the end joins two lines. */
const NOT_IN_A_NAME = /[\s\p{Cc}#=]|\\$/gu;
/** Yosys's name for the unknown constant. */
const UNDEFINED = '$undef';
const KIND_OF_RESERVED: ReadonlyMap<string, CellKind> = new Map([
  ['$false', CellKind.Const0],
  ['$true', CellKind.Const1],
  [UNDEFINED, CellKind.Unknown],
]);

export class BlifWriter {
  private readonly notes: string[] = [];
  readonly schematic: Schematic;
  readonly file: FileNames;
  private readonly nets: readonly string[];
  /** By primary output. A net can be listed only once, so a repeat is a buffer's output. */
  private readonly outputs: readonly string[];
  private readonly instances: string[] = [];
  private readonly boxModels: string[] = [];
  /** The unknown nets that no black box drives. */
  private readonly undefinedNets: Set<number>;

  constructor(source: Design) {
    this.schematic = withNarrowParity(synchronousSchematic(source, this.notes), MOST_PARITY_INPUTS);
    const { design } = this.schematic;
    const file = new FileNames(design, legalInBlif);
    this.file = file;
    for (const [name, kind] of KIND_OF_RESERVED) {
      const cell = design.cellOutput.indexOf(design.netByName.get(name) ?? NO_NET);
      if (design.cellKind[cell] !== kind) file.claim(name);
    }
    this.nets = design.netNames.map((name) => file.own(name));
    const isListed = new Uint8Array(this.nets.length);
    this.outputs = Array.from(design.outputs, (net) => {
      const name = isListed[net] ? file.fresh(`${this.nets[net]}_out`) : this.nets[net];
      if (isListed[net]) file.changed.push([`output ${design.netNames[net]}`, name]);
      isListed[net] = 1;
      return name;
    });
    this.undefinedNets = new Set(cellsOfKind(design, CellKind.Unknown).map((cell) => design.cellOutput[cell]));
    this.addBlackBoxes();
    const gates = source.layer?.netlist.instances.filter(({ type }) => type.isClockGate) ?? [];
    this.notes.push(
      ...warningAbout(
        [...new Set(gates.map(({ type }) => type.name))],
        'clock gates become plain gates, without the latch that holds the enable during a pulse',
      ),
    );
  }

  warnings(): string[] {
    const { parts, design } = this.schematic;
    return [
      ...this.notes,
      ...warningAbout(
        [...new Set(parts.map(({ type }) => type.name))],
        'black boxes are written as empty models, without parameters or power pins',
      ),
      ...warningAbout(
        Array.from(this.undefinedNets, (net) => design.netNames[net]),
        `BLIF has no unknown values, so these nets read ${UNDEFINED}, which is unknown to dchain and Yosys but 0 to others`,
      ),
      ...renamingWarning(this.file, 'BLIF'),
    ];
  }

  *pieces(): Iterable<string> {
    const { nets, outputs, undefinedNets } = this;
    const { design, registers } = this.schematic;
    yield `.model ${legalInBlif(design.name)}\n`;
    yield* nameList(
      '.inputs',
      Array.from(design.inputs, (net) => nets[net]),
    );
    yield* nameList('.outputs', outputs);
    if (undefinedNets.size > 0) yield `.names ${UNDEFINED}\n`;
    for (let cell = 0, flipFlop = 0; cell < design.cellKind.length; cell++) {
      const kind: CellKind = design.cellKind[cell];
      const net = design.cellOutput[cell];
      const inputs = inputsOf(design, cell).map((input) => nets[input]);
      if (kind === CellKind.FlipFlop) yield `.latch ${inputs[0]} ${nets[net]} ${this.timing(registers[flipFlop++])}\n`;
      else if (kind !== CellKind.Unknown) yield cover(kind, inputs, nets[net]);
      else if (undefinedNets.has(net) && nets[net] !== UNDEFINED) yield cover(CellKind.Buf, [UNDEFINED], nets[net]);
    }
    for (const [at, net] of design.outputs.entries())
      if (outputs[at] !== nets[net]) yield cover(CellKind.Buf, [nets[net]], outputs[at]);
    yield* this.instances;
    yield '.end\n';
    yield* this.boxModels;
  }

  /** The 3 says that the initial value is unknown. */
  private timing({ isLatch, clock, initial }: Controls): string {
    if (clock === NO_NET) return `${initial ?? 3}`;
    return `${(isLatch ? ['ah', 'al'] : ['re', 'fe'])[clock & 1]} ${this.nets[clock >> 1]} ${initial ?? 3}`;
  }

  /** A pin of unknown direction is an output if it is the first on a net that nothing else drives. */
  private addBlackBoxes(): void {
    const { design, parts, flags } = this.schematic;
    const { nets, undefinedNets } = this;
    const modelNames = new UniqueNames();
    modelNames.claim(legalInBlif(design.name));
    const nameOfModel = new Map<string, string>();
    for (const { type, nets: pinNets } of parts)
      for (const [pin, net] of pinNets.entries()) if (type.pins[pin].direction === 'output') undefinedNets.delete(net);
    for (const { name, type, nets: pinNets } of parts) {
      const pinNames = new UniqueNames();
      const pins = type.pins.map((pin) => pinNames.claim(legalInBlif(pin.name)));
      const drives = type.pins.map(({ direction }, pin) =>
        direction ? direction === 'output' : flags[pinNets[pin]] & NetFlag.Open && undefinedNets.delete(pinNets[pin]),
      );
      const [inputs, outputs] = [pins.filter((_, pin) => !drives[pin]), pins.filter((_, pin) => drives[pin])];
      const body = [...nameList('.inputs', inputs), ...nameList('.outputs', outputs), '.blackbox\n.end\n'].join('');
      const key = `${type.name} ${body}`;
      if (!nameOfModel.has(key)) {
        nameOfModel.set(key, modelNames.claim(legalInBlif(type.name)));
        this.boxModels.push(`\n.model ${nameOfModel.get(key)}\n${body}`);
      }
      const connections = pins.map((pin, at) => ` ${pin}=${nets[pinNets[at]]}`).join('');
      this.instances.push(`.subckt ${nameOfModel.get(key)}${connections}\n.cname ${legalInBlif(name)}\n`);
    }
  }
}

function legalInBlif(name: string): string {
  return name.replace(NOT_IN_A_NAME, '_');
}

function* nameList(command: string, names: readonly string[]): Iterable<string> {
  for (let at = 0; at < names.length; at += NAMES_PER_LINE)
    yield `${command} ${names.slice(at, at + NAMES_PER_LINE).join(' ')}\n`;
}

function cover(kind: CellKind, inputs: readonly string[], output: string): string {
  return `.names ${[...inputs, output].join(' ')}\n${rows(kind, inputs.length)}`;
}

function rows(kind: CellKind, width: number): string {
  if (kind === CellKind.Const0) return '';
  if (kind === CellKind.Const1) return '1\n';
  if (kind === CellKind.Xor || kind === CellKind.Xnor) {
    const all = Array.from({ length: 1 << width }, (_, row) => row.toString(2).padStart(width, '0'));
    const ones = all.filter((row) => row.replaceAll('0', '').length % 2 === Number(kind === CellKind.Xor));
    return ones.map((row) => `${row} 1\n`).join('');
  }
  const entry = kind === CellKind.Buf || kind === CellKind.And || kind === CellKind.Nand ? '1' : '0';
  return `${entry.repeat(width)} ${kind === CellKind.Nand || kind === CellKind.Or ? 0 : 1}\n`;
}
