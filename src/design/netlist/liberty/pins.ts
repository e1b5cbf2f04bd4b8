import { excerpt } from '../../../base/io/lines.js';
import { bitNames, busBitOf } from '../netlist.js';
import type { Allowance } from './limits.js';
import type { Group } from './syntax.js';

/** One bit, as a cell declares it. */
export interface DeclaredPin {
  readonly name: string;
  /** Its own, over those of its bus or bundle. */
  readonly attributes: Map<string, string>;
  /** Where it stands in its bus or bundle, and how wide that is. */
  readonly place?: { readonly index: number; readonly width: number };
}

const RANGE = /^(.+)\[(\d{1,9}):(\d{1,9})\]$/;
/** What follows a bus's name in that of a bit or a slice, in any `bus_naming_style`. */
const INDICES = /^\D?(\d{1,9})(?::(\d{1,9}))?\D?$/;

/** The pins of a cell or of its `test_cell`, with buses and bundles taken apart. */
export class PinList {
  readonly byName = new Map<string, DeclaredPin>();
  /** Why the list may not be whole. */
  flaw: string | undefined;
  /** The buses whose type says which bit is the leftmost. */
  private readonly ordered = new Set<string>();
  private readonly members = new Map<string, readonly string[]>();

  constructor(
    private readonly cell: Group,
    private readonly busType: (name: string) => Group | undefined,
    private readonly allowance: Allowance,
  ) {
    for (const group of cell.groups) {
      if (group.kind === 'pin') {
        for (const name of wordsOf(group)) for (const bit of this.bitsOf(name) ?? [name]) this.declare(bit, group);
      } else if (group.kind === 'bus' || group.kind === 'bundle') {
        for (const name of wordsOf(group)) this.declareMembers(name, group);
      }
    }
  }

  /** The pins that the name of a bus, a bundle or a slice stands for. */
  bitsOf(name: string): readonly string[] | undefined {
    const range = name.includes(':') && RANGE.exec(name);
    return range ? this.bits(range[1], Number(range[2]), Number(range[3])) : this.members.get(name);
  }

  /** A bus or bundle of this width, and if possible one of outputs. */
  vectorOf(width: number): { name: string; pins: DeclaredPin[] } | undefined {
    const vectors = [...this.members]
      .map(([name, members]) => ({ name, pins: members.flatMap((member) => this.byName.get(member) ?? []) }))
      .filter(({ pins }) => pins.length === width);
    return vectors.find(({ pins }) => pins[0].attributes.get('direction') === 'output') ?? vectors[0];
  }

  /** Of a bit of a bus: whether the library leaves its place open. */
  isUnordered(bit: string): boolean {
    const bus = busBitOf(bit)?.bus;
    return bus !== undefined && !this.ordered.has(bus);
  }

  private declareMembers(name: string, group: Group): void {
    const isBus = group.kind === 'bus';
    const parts = group.groups.flatMap((pin) =>
      wordsOf(pin).map((word) => ({ pin, bits: isBus ? this.busBits(name, word) : [word] })),
    );
    this.allowance.spend(parts.length + group.groups.length, group);
    const declared = isBus ? this.typedBits(name, group) : group.attributes.get('members')?.split(/[\s,]+/);
    const members = declared ?? [...new Set(parts.flatMap(({ bits }) => bits))];
    if (members.length === 0) {
      this.flaw = `the width of ${excerpt(name)} is not given`;
      this.declare(name, group);
      return;
    }
    this.members.set(name, members);
    for (const [index, member] of members.entries()) this.declare(member, group, { index, width: members.length });
    for (const { pin, bits } of parts) for (const bit of bits) this.declare(bit, pin);
  }

  private typedBits(name: string, bus: Group): string[] | undefined {
    const type = this.busType(bus.attributes.get('bus_type') ?? '')?.attributes;
    const [from, to, width] = ['bit_from', 'bit_to', 'bit_width'].map((key) => {
      const value = type?.get(key) ?? '';
      return /^-?\d{1,9}$/.test(value) ? Number(value) : undefined;
    });
    if (from !== undefined && to !== undefined) {
      this.ordered.add(name);
      return this.bits(name, from, to);
    }
    if (width === undefined || width < 1) return undefined;
    const descends = type?.get('downto') === 'true' || from === width - 1 || to === 0;
    if (descends || type?.has('downto') || from === 0 || to === width - 1) this.ordered.add(name);
    const span = descends ? 1 - width : width - 1;
    const left = from ?? (to === undefined ? Math.max(0, -span) : to - span);
    return this.bits(name, left, left + span);
  }

  private busBits(bus: string, word: string): string[] {
    const indices = word.startsWith(bus) ? INDICES.exec(word.slice(bus.length)) : null;
    if (indices) return this.bits(bus, Number(indices[1]), Number(indices[2] ?? indices[1]));
    if (word !== bus) this.flaw = `${excerpt(word)} is no bit of the bus ${excerpt(bus)}`;
    return [];
  }

  private bits(name: string, left: number, right: number): string[] {
    this.allowance.spend((Math.abs(left - right) + 1) * Math.ceil(name.length / 64), this.cell);
    return bitNames({ name, range: [left, right] });
  }

  private declare(name: string, group: Group, place?: DeclaredPin['place']): void {
    this.allowance.spend(1, group);
    const known = this.byName.get(name);
    const attributes = known ? new Map([...known.attributes, ...group.attributes]) : group.attributes;
    this.byName.set(name, { name, attributes, place: place ?? known?.place });
  }
}

/** A group may declare several pins, even inside one pair of quotes. */
export function wordsOf(group: Pick<Group, 'names'>): string[] {
  return group.names.join().match(/[^\s,]+/g) ?? [];
}
