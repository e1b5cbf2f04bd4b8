import type { Port } from '../netlist.js';
import type { Driver } from './enables.js';
import type { Flat } from './flat.js';

/** What is on a net. */
export interface Usage {
  readonly drivers: Driver[];
  readonly ports: Port[];
  isRead: boolean;
  /** It is on a pin of a black box that may be an output. */
  mayBeDriven: boolean;
}

export function usagesOf({ instances, ports, rootOf }: Flat, nets: readonly number[]): Map<number, Usage> {
  const usages = new Map<number, Usage>();
  if (nets.length === 0) return usages;
  const isWanted = new Uint8Array(rootOf.length);
  for (const net of nets) {
    isWanted[net] = 1;
    usages.set(net, { drivers: [], ports: [], isRead: false, mayBeDriven: false });
  }
  for (const instance of instances) {
    for (const [at, net] of instance.nets.entries()) {
      const usage = isWanted[net] ? usages.get(net) : undefined;
      if (!usage) continue;
      const pin = instance.type.pins[at];
      if (pin.direction === 'output') usage.drivers.push({ instance, pin });
      if (pin.direction !== 'output' || pin.isReadBack) usage.isRead = true;
      usage.mayBeDriven ||= pin.direction === undefined;
    }
  }
  for (const port of ports) for (const net of port.nets) usages.get(net)?.ports.push(port);
  return usages;
}
