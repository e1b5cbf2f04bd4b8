// Gives a flip-flop a scan input: by the library's matching scan cell, or else by a multiplexer before its data.

import type { CellType, Storage } from '../../design/netlist/cell-type.js';
import type { EditedInstance, NetlistEditor } from '../../design/netlist/edit/editor.js';
import {
  type Binding,
  bindStorage,
  type Gates,
  inputsOf,
  overState,
  STATE,
  stateOutput,
} from '../../design/netlist/edit/gates.js';
import { constant, hasUnknown, named, namesIn, not } from '../../design/netlist/logic.js';
import { type Instance, UNCONNECTED } from '../../design/netlist/netlist.js';
import { Space } from '../../design/netlist/truth-table.js';
import { pinOfLiteral } from './controls.js';

interface Match {
  readonly type: CellType;
  readonly binding: Binding;
  readonly enable: { readonly name: string; readonly level: number };
  readonly input: string;
  /** By pin of the old cell: the output that takes its place. */
  readonly outputs: readonly number[];
}

export class ScanCells {
  scanCells = 0;
  multiplexers = 0;
  private readonly matches = new Map<string, Match | undefined>();

  constructor(
    private readonly editor: NetlistEditor,
    private readonly gates: Gates,
    private readonly scanEnable: number,
  ) {}

  /** Why the cell cannot be scanned, if so. */
  obstacle(instance: EditedInstance): string | undefined {
    const [own, another] = instance.type.storage as Storage[];
    if (another) return 'it is a cell of several bits, for which no scan cell is sought';
    if (![own.clock, ...[own.clear, own.preset].filter(Boolean)].every((it) => pinOfLiteral(instance, it)))
      return 'its clock, set or reset is not one pin';
    if (!stateOutput(instance.type)) return 'no output always shows its state';
    return this.match(instance) || dataPath(instance) ? undefined : 'no pin loads its state';
  }

  /** Returns a net that shows the cell's state. */
  connect(instance: EditedInstance, scanIn: number): number {
    const { editor, gates, scanEnable } = this;
    const place = editor.at(instance, 'scan');
    const match = this.match(instance);
    if (match) {
      const { type, binding, enable, input, outputs } = match;
      const old = Object.fromEntries(instance.type.pins.map(({ name }, pin) => [name, instance.nets[pin]]));
      const nets = gates.wire(type, binding, old, place);
      nets[type.pins.findIndex(({ name }) => name === input)] = scanIn;
      nets[type.pins.findIndex(({ name }) => name === enable.name)] = gates.having(scanEnable, enable.level, place);
      for (const [pin, output] of outputs.entries()) if (output >= 0) nets[output] = instance.nets[pin];
      editor.replace(instance, type, nets);
      this.scanCells++;
    } else {
      for (const [pin, level] of dataPath(instance) ?? []) {
        const net = instance.nets[pin] === UNCONNECTED ? gates.constant(0, place) : instance.nets[pin];
        editor.connect(
          { instance, pin },
          level === undefined ? gates.mux(scanEnable, scanIn, net, place) : gates.forced(net, level, scanEnable, place),
        );
      }
      this.multiplexers++;
    }
    const { pin } = (stateOutput(instance.type, (it) => instance.nets[it] !== UNCONNECTED) ??
      stateOutput(instance.type)) as { pin: number };
    if (instance.nets[pin] === UNCONNECTED) editor.connect({ instance, pin }, editor.addNet(place));
    return instance.nets[pin];
  }

  private match({ type, nets }: Instance): Match | undefined {
    const isUsed = type.pins.map(({ direction }, pin) => direction === 'output' && nets[pin] !== UNCONNECTED);
    const key = `${type.name} ${isUsed}`;
    if (!this.matches.has(key)) {
      const drive = ({ name }: CellType): number => Number(/(\d+)\D*$/.exec(name)?.[1] ?? 1);
      const distance = (it: CellType): number => inputsOf(it).length * 1000 + Math.abs(drive(it) - drive(type));
      const candidates = this.gates.cells
        .filter(({ storage }) => storage?.[0].scan)
        .sort((first, second) => distance(first) - distance(second));
      this.matches.set(key, undefined);
      for (const candidate of candidates)
        if (!this.matches.get(key)) this.matches.set(key, matchOf(type, isUsed, candidate));
    }
    return this.matches.get(key);
  }
}

function matchOf(old: CellType, isUsed: readonly boolean[], type: CellType): Match | undefined {
  const [[model], [own]] = [old, type].map(({ storage }) => storage as Storage[]);
  const { input, enable: logic } = own.scan as NonNullable<Storage['scan']>;
  const [name, another] = namesIn(logic);
  if (another !== undefined) return undefined;
  const level = Number(logic.op !== 'not');
  const fixed = new Map([
    [name, constant(level ? 0 : 1)],
    [input, constant(0)],
  ]);
  const binding = bindStorage(type, model, inputsOf(old), fixed);
  const outputs = old.pins.map((_, pin) => {
    const wanted = isUsed[pin] ? stateOutput(old, (it) => it === pin) : undefined;
    const found =
      wanted && type.pins.findIndex((_, at) => stateOutput(type, (it) => it === at)?.isInverted === wanted.isInverted);
    return found ?? -1;
  });
  const usesBoth = model.clear && model.preset && isUsed.filter(Boolean).length > 1;
  if (
    !binding ||
    outputs.some((it, pin) => isUsed[pin] && it < 0) ||
    (usesBoth && `${model.whenBoth}` !== `${own.whenBoth}`)
  )
    return undefined;
  return { type, binding, enable: { name, level }, input, outputs };
}

/** The data pin, with no level, and the levels of the other pins under which the cell loads it. */
function dataPath({ type }: Instance): Map<number, number | undefined> | undefined {
  const [own] = type.storage as Storage[];
  const next = overState(own.next, own);
  const space = hasUnknown(next) ? undefined : Space.of(next);
  const names = space?.names.filter((it) => it !== STATE) ?? [];
  const pinOf = (name: string): number => type.pins.findIndex((it) => it.name === name);
  // A pin named D is the data, though a synchronous reset may pass a value too.
  for (const data of names.toSorted((first, second) => Number(second === 'D') - Number(first === 'D'))) {
    const others = names.filter((it) => it !== data);
    for (let levels = 0; space && levels < 2 ** others.length; levels++) {
      const loaded = others.reduce(
        (table, name, at) => space.given(table, name, ((levels >> at) & 1) === 1),
        space.table(next),
      );
      if ([named(data), not(named(data))].some((it) => space.table(it) === loaded))
        return new Map([
          [pinOf(data), undefined],
          ...others.map((name, at) => [pinOf(name), (levels >> at) & 1] as const),
        ]);
    }
  }
  return undefined;
}
