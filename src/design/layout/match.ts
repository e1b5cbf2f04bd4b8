// Checks that a DEF is the layout of a netlist: the same cells and ports, connected alike.
import { InputError } from '../../base/io/errors.js';
import { instanceName } from '../netlist/cell-layer.js';
import { bitNames, type Netlist, UNCONNECTED } from '../netlist/netlist.js';
import { type Def, netOnPin } from './def/design.js';
import type { Layout } from './layout.js';

/** Gives the name by which the netlist knows each net of the layout. Fillers and diodes may be in one alone. */
export function matchNetlist(def: Def, layout: Layout, netlist: Netlist): string[] {
  const { nets, terminals } = layout;
  const mismatch = (problem: string, line?: number): InputError =>
    new InputError(`the DEF does not match ${netlist.file}: ${problem}`, { file: layout.file, line });
  /** Each way round: the other side's net, and the pin that showed it. */
  const inNetlist = new Map<number, { net: number; pin: string }>();
  const inLayout = new Map<number, { net: number; pin: string }>();
  const seen = new Set<string>();
  const pair = (pin: string, drawn: number | undefined, listed: number, line: number): void => {
    seen.add(pin);
    // An open pin matches a net that has no other pin, so it stands for a net of its own.
    const net = drawn ?? -seen.size;
    const other = listed === UNCONNECTED ? -seen.size : listed;
    const [joined, meant] = [inNetlist.get(net), inLayout.get(other)];
    if (joined && joined.net !== other && nets[net].supply === undefined)
      throw mismatch(
        `net "${nets[net].name}" joins "${joined.pin}" and "${pin}", and the netlist does not`,
        nets[net].line,
      );
    if (meant && meant.net !== net)
      throw mismatch(
        `the netlist joins "${meant.pin}" and "${pin}" by net "${netlist.netNames[other]}", and the DEF does not`,
        line,
      );
    if (!joined) inNetlist.set(net, { net: other, pin });
    if (!meant) inLayout.set(other, { net, pin });
  };

  const ports = new Map(def.ports.map((port) => [port.name, port]));
  for (const port of netlist.ports) {
    for (const [bit, name] of bitNames(port).entries()) {
      const drawn = ports.get(name);
      if (!drawn) throw mismatch(`it has no port "${name}"`);
      if (drawn.direction && drawn.direction !== port.direction && nets[drawn.net].supply === undefined)
        throw mismatch(`port "${name}" is an ${drawn.direction}, and in the netlist an ${port.direction}`, drawn.line);
      pair(name, drawn.net, port.nets[bit], drawn.line);
    }
  }
  const components = new Map(def.components.map((component) => [component.name, component]));
  for (const instance of netlist.instances) {
    const { type } = instance;
    if (instance.name === undefined || type.pins.length === 0) continue;
    const name = instanceName(netlist, instance);
    const component = components.get(name);
    if (!component) throw mismatch(`it has no cell "${name}"`);
    if (component.macro !== type.name)
      throw mismatch(`cell "${name}" is "${component.macro}", and in the netlist "${type.name}"`, component.line);
    for (const [at, pin] of type.pins.entries())
      pair(`${name}/${pin.name}`, netOnPin(def, component, pin.name), instance.nets[at], component.line);
  }
  // A netlist may leave out a whole special net, such as a signal of the pad ring.
  const isLeftOut = (net: number): boolean => nets[net].isSpecial === true && !inNetlist.has(net);
  const extra = terminals.find(({ name, net, role }) => role !== 'passive' && !seen.has(name) && !isLeftOut(net));
  if (extra) throw mismatch(`the netlist has no "${extra.name}"`, nets[extra.net].line);

  return nets.map(({ name }, net) => {
    const found = inNetlist.get(net);
    return !found || netlist.netByName.get(name) === found.net ? name : (netlist.netNames[found.net] ?? found.pin);
  });
}
