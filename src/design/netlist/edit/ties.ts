// Ties pins of cells to constants. A cell whose function shrinks gives way to a smaller one, and one that has lost its
// last reader goes. All others stay as they are, spare cells among them.

import type { Library } from '../cell-type.js';
import { constant, folded, type Logic, named, substitute } from '../logic.js';
import { type Netlist, UNCONNECTED } from '../netlist.js';
import { type EditedInstance, NetlistEditor, type Pin } from './editor.js';
import { Gates } from './gates.js';

/** By places in the netlist and in the cell's type. An output pin ties its whole net. */
export interface Tie {
  readonly instance: number;
  readonly pin: number;
  readonly value: 0 | 1;
}

/** `isEditable` goes by instance. Any other keeps its type, though it may come to read a constant. */
export function withTies(
  netlist: Netlist,
  library: Library,
  ties: readonly Tie[],
  isEditable: readonly boolean[],
): Netlist {
  const editor = new NetlistEditor(netlist);
  const gates = new Gates(editor, library);
  const editable = new Set(editor.instances.filter((_, at) => isEditable[at]));
  const portNets = new Set(netlist.ports.flatMap(({ nets }) => nets));
  const isRead = (net: number): boolean => portNets.has(net) || editor.sinks(net).length > 0;
  /** The input pins that are tied. They are on no net until their cell is settled. */
  const levels = new Map<EditedInstance, Map<string, 0 | 1>>();
  const changed: EditedInstance[] = [];
  const loosened: number[] = [];

  function tieInput({ instance, pin }: Pin, value: 0 | 1): void {
    levels.set(instance, (levels.get(instance) ?? new Map()).set(instance.type.pins[pin].name, value));
    loosened.push(instance.nets[pin]);
    editor.connect({ instance, pin }, UNCONNECTED);
    changed.push(instance);
  }
  function tieOutput({ instance, pin }: Pin, value: 0 | 1): void {
    const net = instance.nets[pin];
    if (net === UNCONNECTED) return;
    editor.connect({ instance, pin }, UNCONNECTED);
    for (const sink of editor.sinks(net)) if (editable.has(sink.instance)) tieInput(sink, value);
    if (isRead(net)) gates.constant(value, editor.at(instance, 'tie'), net);
    changed.push(instance);
  }
  const outputsOf = (instance: EditedInstance): { pin: number; logic: Logic }[] =>
    instance.type.pins.flatMap(({ logic }, pin) => {
      const levelOf = (name: string): Logic => {
        const level = levels.get(instance)?.get(name);
        return level === undefined ? named(name) : constant(level);
      };
      return logic && instance.nets[pin] !== UNCONNECTED ? { pin, logic: folded(substitute(logic, levelOf)) } : [];
    });
  function drop(instance: EditedInstance): void {
    editable.delete(instance);
    levels.delete(instance);
    editor.remove(instance);
    loosened.push(...instance.nets.filter((_, pin) => instance.type.pins[pin].direction === 'input'));
  }
  function sweep(): void {
    for (let net = loosened.pop(); net !== undefined; net = loosened.pop())
      for (const { instance } of editor.drivers(net))
        if (editable.has(instance) && outputsOf(instance).every(({ pin }) => !isRead(instance.nets[pin])))
          drop(instance);
  }

  for (const { instance: at, pin, value } of ties) {
    const instance = editor.instances[at];
    (instance.type.pins[pin].direction === 'output' ? tieOutput : tieInput)({ instance, pin }, value);
  }
  for (let instance = changed.pop(); instance; instance = changed.pop()) {
    if (!editable.has(instance)) continue;
    for (const { pin, logic } of outputsOf(instance))
      if (logic.op === 'constant') tieOutput({ instance, pin }, logic.value);
    if (outputsOf(instance).length === 0) drop(instance);
  }
  sweep();
  for (const [instance, tied] of levels) {
    const [{ pin, logic }, another] = outputsOf(instance);
    const nets = Object.fromEntries(instance.type.pins.map(({ name }, at) => [name, instance.nets[at]]));
    const [net, smaller] = [instance.nets[pin], another ? undefined : gates.match(logic)];
    const place = editor.at(instance, 'tie');
    if (
      logic.op === 'name' &&
      !another &&
      !portNets.has(net) &&
      editor.sinks(net).every((it) => editable.has(it.instance))
    ) {
      for (const sink of editor.sinks(net)) editor.connect(sink, nets[logic.name]);
      drop(instance);
    } else if (smaller) {
      loosened.push(...instance.nets.filter((it) => it !== net));
      const { type, binding } = smaller;
      editor.replace(
        instance,
        type,
        gates.wire(type, binding, nets, place).with(
          type.pins.findIndex((it) => it.logic),
          net,
        ),
      );
      levels.delete(instance);
    } else {
      for (const [name, level] of tied)
        editor.connect(
          { instance, pin: instance.type.pins.findIndex((it) => it.name === name) },
          gates.constant(level, place),
        );
    }
  }
  sweep();
  return editor.netlist;
}
