// Proves that a netlist of cells that was edited, as it was read back from its text, does what the original did.

import { instanceName } from '../../../design/netlist/cell-layer.js';
import { elaborate } from '../../../design/netlist/elaborate.js';
import { schematicOf } from '../../../design/netlist/export/schematic.js';
import { type Instance, type Netlist, type Port, UNCONNECTED } from '../../../design/netlist/netlist.js';
import { TIE_0 } from '../../../design/netlist/verilog/primitives.js';
import { type CheckSettings, checkEquivalence } from './equivalence.js';

/** `controls` are the inputs that are 0 in normal use. Throws if the two differ, and returns the signals left open. */
export async function confirmFunction(
  original: Netlist,
  edited: Netlist,
  controls: readonly string[],
  settings: CheckSettings,
): Promise<readonly string[]> {
  const [before, after] = [original, edited].map((it) =>
    schematicOf(elaborate(inNormalUse(it, original, controls)), true),
  );
  const { difference, unproven } = await checkEquivalence(before, after, settings);
  if (difference) throw new Error(`the edited netlist differs from the original in ${difference}`);
  return unproven;
}

/** With the original's ports and cells first, in their order. What an added storage cell holds becomes one more input. */
function inNormalUse(netlist: Netlist, original: Netlist, controls: readonly string[]): Netlist {
  const netNames = [...netlist.netNames];
  const tied = new Set(controls.flatMap((name) => netlist.netByName.get(name) ?? []));
  const [scope, file] = [{ module: netlist.name, path: [] }, netlist.file];
  const isOld = new Set(original.ports.map(({ name }) => name));
  // A port that is tied keeps its place, on a net that nothing reads.
  const ports = netlist.ports
    .filter(({ name, direction }) => isOld.has(name) || direction === 'input')
    .map(
      (port): Port => ({
        ...port,
        nets: port.nets.map((net) =>
          tied.has(net) && port.direction === 'input' ? netNames.push(`${netNames[net]} unused`) - 1 : net,
        ),
      }),
    );
  const places = new Map(original.instances.map((it, place) => [instanceName(original, it), place]));
  const placeOf = (it: Instance): number => places.get(instanceName(netlist, it)) ?? places.size;
  const isAdded = (it: Instance): boolean => it.type.storage !== undefined && placeOf(it) === places.size;
  for (const { type, nets } of netlist.instances.filter(isAdded))
    for (const net of nets.filter((it, pin) => it !== UNCONNECTED && type.pins[pin].direction === 'output'))
      ports.push({ name: netNames[net], direction: 'input', nets: [net], line: 1 });
  const kept = netlist.instances
    .filter((it) => !isAdded(it))
    .map((instance) => ({ instance, place: placeOf(instance) }));
  const instances = [
    ...kept.sort((first, second) => first.place - second.place).map(({ instance }) => instance),
    ...[...tied].map((net) => ({ scope, file, line: 1, type: TIE_0, nets: [net] })),
  ];
  return { ...netlist, netNames, ports, instances };
}
