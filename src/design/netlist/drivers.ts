// Who drives each net of a netlist, held to the rule that only three-state outputs may share one.
import { InputError } from '../../base/io/errors.js';
import { instanceName } from './cell-layer.js';
import { Constants } from './constants.js';
import { type Instance, type Netlist, UNCONNECTED } from './netlist.js';

export enum Drive {
  None,
  Port,
  Cell,
  ThreeState,
}

/** A `Drive` for each net. A port drives only a net on which no cell's driver is ever on. */
export function findDrivers(netlist: Netlist, constants = new Constants(netlist)): Uint8Array {
  const { netNames, instances, ports, file } = netlist;
  const drive = new Uint8Array(netNames.length);
  const driver: (Instance | undefined)[] = new Array(netNames.length);
  const describe = (it: Instance): string =>
    `${it.name === undefined ? 'the driver' : `"${instanceName(netlist, it)}"`} at ${it.file}:${it.line}`;
  for (const instance of instances) {
    instance.type.pins.forEach(({ direction, floatsWhen }, pin) => {
      const net = instance.nets[pin];
      if (direction !== 'output' || net === UNCONNECTED) return;
      const earlier = driver[net];
      if (earlier && !(floatsWhen && drive[net] === Drive.ThreeState)) {
        throw new InputError(`net "${netNames[net]}" is driven twice: here and by ${describe(earlier)}`, instance);
      }
      drive[net] = floatsWhen ? Drive.ThreeState : Drive.Cell;
      driver[net] = instance;
    });
  }
  const isNeverDriven = (net: number): boolean =>
    constants.driversOf(net).every(({ instance, pin }) => {
      const { floatsWhen } = instance.type.pins[pin];
      return floatsWhen && constants.valueOf(floatsWhen, instance) === 1;
    });
  for (const direction of ['input', 'inout']) {
    for (const { name, nets, line } of ports.filter((port) => port.direction === direction)) {
      for (const net of nets) {
        const earlier = driver[net];
        if (drive[net] === Drive.None || (drive[net] === Drive.ThreeState && isNeverDriven(net)))
          drive[net] = Drive.Port;
        else if (direction === 'input') {
          const other = earlier ? describe(earlier) : 'another input';
          throw new InputError(`net "${netNames[net]}" is driven twice: by input "${name}" and by ${other}`, {
            file,
            line,
          });
        }
      }
    }
  }
  return drive;
}
