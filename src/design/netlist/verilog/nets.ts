import { IntList } from '../../../base/util/arrays.js';
import type { Cursor } from './cursor.js';
import { LIMITS, overLimit } from './limits.js';
import { lastAtMost } from './tokens.js';

/** The left and the right index. */
export type Range = readonly [number, number];

export type Direction = 'input' | 'output' | 'inout';

/** The type of a net that the reader made, such as one between two operators. */
export const INNER = 'inner';

/** A scalar or a bus. Its nets are consecutive, from the right index to the left. */
export interface Signal {
  readonly name: string;
  readonly range: Range | undefined;
  readonly firstNet: number;
  readonly position: number;
  /** A keyword such as `wire`, or `INNER`. A port has none until it is also declared as a net. */
  type: string | undefined;
  direction: Direction | undefined;
  isSigned: boolean;
}

export function widthOf(range: Range | undefined): number {
  return range ? Math.abs(range[0] - range[1]) + 1 : 1;
}

/** The index of the bit that lies `offset` from the right end. */
export function indexAt([left, right]: Range, offset: number): number {
  return left < right ? right - offset : right + offset;
}

export function bitName({ name, range }: Pick<Signal, 'name' | 'range'>, offset: number): string {
  return range ? `${name}[${indexAt(range, offset)}]` : name;
}

export function netsOf({ firstNet, range }: Signal): number[] {
  return consecutive(firstNet, widthOf(range));
}

export function consecutive(first: number, count: number): number[] {
  const numbers = new Array<number>(count);
  for (let at = 0; at < count; at++) numbers[at] = first + at;
  return numbers;
}

/** The nets of one module, numbered from 0. */
export class Nets {
  readonly signals: Signal[] = [];
  count = 0;
  /** About how long the names of all nets are together. */
  nameCharacters = 0;
  private readonly firstNets = new IntList(8);

  add(cursor: Cursor, name: string, range: Range | undefined, type?: string, position = cursor.position): Signal {
    const width = widthOf(range);
    const { spent } = cursor.reading;
    spent.netNames += width;
    if (spent.netNames > LIMITS.netNames) throw cursor.error(overLimit('the design', LIMITS.netNames, 'nets'));
    const signal: Signal = { name, range, firstNet: this.count, position, type, direction: undefined, isSigned: false };
    this.signals.push(signal);
    this.firstNets.push(this.count);
    this.count += width;
    this.nameCharacters += width * name.length;
    return signal;
  }

  signalOf(net: number): Signal {
    return this.signals[lastAtMost(this.firstNets, net)];
  }

  nameOf(net: number): string {
    const signal = this.signalOf(net);
    return bitName(signal, net - signal.firstNet);
  }
}
