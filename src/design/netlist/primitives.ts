import { IntList } from '../../base/util/arrays.js';
import { NO_NET } from './cell-layer.js';
import { CellKind } from './design.js';
import type { DesignBuilder } from './design-builder.js';

/** Adds primitives to a design, on nets that it names after their owner. */
export class Primitives {
  readonly internalNets = new IntList();
  private owner = '';
  private line = 1;
  private serial = 0;

  constructor(private readonly builder: DesignBuilder) {}

  /** What follows belongs to this cell or net. */
  begin(owner: string, line: number): void {
    this.owner = owner;
    this.line = line;
    this.serial = 0;
  }

  /** A new internal net, `OWNER/PART`. */
  net(part = `$${++this.serial}`): number {
    return this.netNamed(`${this.owner}/${part}`);
  }

  netNamed(name: string): number {
    const net = this.builder.freshNet(name, this.line);
    this.internalNets.push(net);
    return net;
  }

  /** The index into `cellInputs` that the next primitive's first input gets. */
  get nextPlace(): number {
    return this.builder.pinCount;
  }

  /** Returns the output, which is a new net unless one is given. */
  add(kind: CellKind, inputs: readonly number[] = [], output = NO_NET): number {
    const net = output === NO_NET ? this.net() : output;
    for (const input of inputs) this.builder.addPin(input);
    this.builder.addCell(kind, net, this.line);
    return net;
  }

  /** For a net's only driver, where that is tied on: in this form the net is seen to follow the data. */
  pass({ data, floats }: { data: number; floats: number }, net: number): void {
    const driven = this.add(CellKind.And, [data, this.add(CellKind.Not, [floats])]);
    this.add(CellKind.Or, [driven, this.add(CellKind.And, [floats, this.add(CellKind.Unknown)])], net);
  }

  /** Resolves three-state drivers onto a net, which is unknown unless driven just one way. Returns the net of a clash. */
  resolve(drivers: readonly { data: number; floats: number }[], net: number): number {
    const [high, low] = [1, 0].map((value) =>
      this.add(
        CellKind.Or,
        drivers.map(({ data, floats }) =>
          this.add(CellKind.Nor, [floats, value ? this.add(CellKind.Not, [data]) : data]),
        ),
      ),
    );
    const isHigh = this.add(CellKind.Nor, [this.add(CellKind.Not, [high]), low]);
    const mayBeHigh = this.add(CellKind.Or, [this.add(CellKind.Not, [low]), high]);
    this.add(CellKind.Or, [isHigh, this.add(CellKind.And, [mayBeHigh, this.add(CellKind.Unknown)])], net);
    return drivers.length > 1 ? this.add(CellKind.And, [high, low]) : NO_NET;
  }
}
