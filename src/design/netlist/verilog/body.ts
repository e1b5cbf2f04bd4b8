import { grown, IntList } from '../../../base/util/arrays.js';
import type { CellType } from '../cell-type.js';
import { UNCONNECTED } from '../netlist.js';
import { type Bit, isNet, isThreeState, ONE, type Operation, Z, ZERO } from './bits.js';
import type { Cursor } from './cursor.js';
import type { Declarations } from './declarations.js';
import { LIMITS, overLimit } from './limits.js';
import { INNER, type Nets, netsOf } from './nets.js';
import { BUF, gateType, TIE_0, TIE_1, TIE_X } from './primitives.js';
import { Weakness, weakened } from './weak.js';

/** What acts on a whole net, and so can be settled only after flattening. */
export enum Mark {
  Supply0 = 1,
  Supply1 = 2,
  Pull0 = 4,
  Pull1 = 8,
  /** It feeds a power pin whose name tells a low level, a high one, or none. */
  Ground = 16,
  Power = 32,
  OtherPower = 64,
}

/** Power pins, each with the bit of this module that it is on. */
export type LocalPower = readonly (readonly [pin: string, bit: Bit])[];

export const SUPPLY = Mark.Supply0 | Mark.Supply1;
export const POWER = Mark.Ground | Mark.Power | Mark.OtherPower;
export const PULL = Mark.Pull0 | Mark.Pull1;

const TYPE_MARKS: ReadonlyMap<string | undefined, Mark> = new Map([
  ['supply0', Mark.Supply0],
  ['supply1', Mark.Supply1],
  ['tri0', Mark.Pull0],
  ['tri1', Mark.Pull1],
]);

const WIRED_KINDS: ReadonlyMap<string | undefined, 'and' | 'or'> = new Map([
  ['wand', 'and'],
  ['triand', 'and'],
  ['wor', 'or'],
  ['trior', 'or'],
]);

/** What inner nets are named after: a net, or the name of a pin. */
type Stem = number | string;

/** The contents of a module as one-bit nets and cells. It is made once, and copied for each instance. */
export class Body {
  /** By cell: its type, or the module that it is an instance of. */
  readonly types: (CellType | Declarations)[] = [];
  readonly names: (string | undefined)[] = [];
  /** The cells whose name is that of an array with an index. */
  readonly arrayMembers = new Set<number>();
  /** By cell, and for those that are left out since they have no function. */
  readonly power = new Map<number, LocalPower>();
  readonly physical: { readonly cell: string; readonly name: string; readonly power: LocalPower }[] = [];
  readonly positions = new IntList(8);
  /** A cell's nets start at `pinNets[pinStart[cell]]`. Those of a module's instance are its ports' bits in a row. */
  readonly pinStart = new IntList(8);
  readonly pinNets = new IntList(8);
  /** Three numbers for each assignment of one net to another: its target, its source and its position. */
  readonly merges = new IntList(8);
  readonly marks = new Map<number, number>();
  readonly nets: Nets;
  /** For each `wand` or `wor` net, the nets that its drivers were given. */
  private readonly wiredInputs = new Map<number, number[]>();
  private readonly constantNets = new Map<Bit, number>();
  /** How many inner nets are named after each net, and after the last pin. */
  private innerCounts: Int32Array = new Int32Array(0);
  private lastPin = { name: '', count: 0 };
  /** Where the statement in hand starts. */
  position = 0;

  constructor(
    readonly declarations: Declarations,
    private readonly cursor: Cursor,
  ) {
    this.nets = declarations.nets;
    this.pinStart.push(0);
    for (const signal of this.nets.signals) {
      if (signal.type !== 'wire') this.applyType(netsOf(signal), signal.type ?? this.defaultType(signal.position));
    }
  }

  defaultType(position: number): string {
    return this.cursor.reading.tokens.defaultNetType.at(position);
  }

  applyType(nets: readonly number[], type: string): void {
    const mark = TYPE_MARKS.get(type);
    if (mark) for (const net of nets) this.mark(net, mark);
    if (WIRED_KINDS.has(type)) for (const net of nets) this.wiredInputs.set(net, []);
  }

  mark(net: number, mark: Mark): void {
    this.marks.set(net, (this.marks.get(net) ?? 0) | mark);
  }

  add(type: CellType | Declarations, name: string | undefined, nets: readonly number[]): void {
    const { spent } = this.cursor.reading;
    spent.pins += nets.length;
    if (++spent.instances > LIMITS.instances) throw this.tooLarge(LIMITS.instances, 'instances');
    if (spent.pins > LIMITS.pins) throw this.tooLarge(LIMITS.pins, 'pins');
    this.types.push(type);
    this.names.push(name);
    this.positions.push(this.position);
    for (const net of nets) this.pinNets.push(net);
    this.pinStart.push(this.pinNets.length);
  }

  /** Removes the cells, and keeps the nets. */
  clear(): void {
    this.types.length = 0;
    this.names.length = 0;
    for (const list of [this.positions, this.pinStart, this.pinNets]) list.clear();
    this.pinStart.push(0);
  }

  netsOf(cell: number): Int32Array {
    return this.pinNets.items.subarray(this.pinStart.items[cell], this.pinStart.items[cell + 1]);
  }

  /** The value at power-up of a cell that a process made. Such a cell has no name, and its output comes first. */
  initialOf(cell: number): 0 | 1 | undefined {
    const { initialValues } = this.declarations;
    if (initialValues.size === 0 || this.names[cell] !== undefined) return undefined;
    const type = this.types[cell];
    return 'storage' in type ? initialValues.get(this.netsOf(cell)[0]) : undefined;
  }

  /** The net for one more driver of `net`. That is the net itself, unless its drivers meet in a gate. */
  driven(net: number): number {
    const inputs = this.wiredInputs.size > 0 ? this.wiredInputs.get(net) : undefined;
    if (!inputs) return net;
    inputs.push(this.innerNet(net));
    return inputs[inputs.length - 1];
  }

  assign(target: number, bit: Bit, weakness = Weakness.None): void {
    if (bit === Z) return;
    const net = this.driven(target);
    if (weakness !== Weakness.None) {
      const { type, inputs } = typeof bit !== 'number' && isThreeState(bit) ? bit : { type: BUF, inputs: [bit] };
      this.add(weakened(type, weakness), undefined, [net, ...inputs.map((input) => this.netFor(input, target))]);
    } else if (isNet(bit)) this.merge(net, bit);
    else if (typeof bit === 'number') this.add(tieFor(bit), undefined, [net]);
    else if (bit.net !== undefined && !isThreeState(bit)) this.merge(net, bit.net);
    else {
      this.add(bit.type, undefined, [net].concat(bit.inputs.map((input) => this.netFor(input, target))));
      // The target of a three-state driver may have other drivers, so it cannot stand for this one's value.
      if (!isThreeState(bit)) bit.net = net;
    }
  }

  /** The net for an input pin, where z is no connection. */
  pinNet(bit: Bit, stem: Stem): number {
    return bit === Z ? UNCONNECTED : this.netFor(bit, stem);
  }

  /** A net that carries this bit to a gate, which reads z as x. */
  netFor(bit: Bit, stem: Stem): number {
    if (typeof bit === 'number') return bit >= 0 ? bit : this.constantNet(bit);
    const pending: { operation: Operation; next: number }[] = [{ operation: bit, next: 0 }];
    while (bit.net === undefined) {
      const top = pending[pending.length - 1];
      const { operation } = top;
      if (top.next < operation.inputs.length) {
        const input = operation.inputs[top.next++];
        if (typeof input !== 'number' && input.net === undefined) pending.push({ operation: input, next: 0 });
        continue;
      }
      const inputs = operation.inputs.map((input) => this.netFor(input, stem));
      operation.net = this.innerNet(stem);
      this.add(operation.type, undefined, [operation.net].concat(inputs));
      pending.pop();
    }
    return bit.net;
  }

  /** Adds the gates of `wand` and `wor` nets. */
  finish(): void {
    for (const [net, inputs] of this.wiredInputs) {
      const { type, position } = this.nets.signalOf(net);
      const kind = WIRED_KINDS.get(type ?? this.defaultType(position));
      this.position = position;
      if (inputs.length === 1) this.merge(net, inputs[0]);
      else if (kind && inputs.length > 1) this.add(gateType(kind, inputs.length), undefined, [net, ...inputs]);
    }
  }

  private merge(target: number, source: number): void {
    this.merges.push(target);
    this.merges.push(source);
    this.merges.push(this.position);
  }

  private constantNet(bit: number): number {
    const type = tieFor(bit);
    let net = this.constantNets.get(bit);
    if (net === undefined) {
      net = this.nets.add(this.cursor, `const$${type.name.at(-1)}`, undefined, INNER).firstNet;
      this.constantNets.set(bit, net);
      this.add(type, undefined, [net]);
    }
    return net;
  }

  private innerNet(stem: Stem): number {
    let name: string;
    if (typeof stem === 'number') {
      if (stem >= this.innerCounts.length) this.innerCounts = grown(this.innerCounts, stem + 1);
      name = `${this.nets.nameOf(stem)}$${++this.innerCounts[stem]}`;
    } else {
      if (this.lastPin.name !== stem) this.lastPin = { name: stem, count: 0 };
      name = `${stem}$${++this.lastPin.count}`;
    }
    return this.nets.add(this.cursor, name, undefined, INNER).firstNet;
  }

  private tooLarge(limit: number, unit: string): Error {
    return this.cursor.error(overLimit('the design', limit, unit), this.position);
  }
}

function tieFor(bit: number): CellType {
  if (bit === ZERO) return TIE_0;
  return bit === ONE ? TIE_1 : TIE_X;
}
