// The inputs that keep the design powered: supplies, and the enables of power switches.
import { InputError } from '../../base/io/errors.js';
import type { Design } from '../../design/netlist/design.js';
import { powerSwitches } from '../../design/netlist/power-switches.js';
import { Hold } from './plan.js';

export interface PowerHold {
  readonly input: number;
  readonly value: Hold;
  /** A clause that says what needs it. */
  readonly reason: string;
}

export function powerHolds({ layer, inputs, netByName }: Design): PowerHold[] {
  if (!layer) return [];
  const { netlist } = layer;
  const supplies = (netlist.supplies ?? []).flatMap(({ name, level }): PowerHold[] => {
    const input = inputs.indexOf(netByName.get(name) ?? -1);
    return input < 0 ? [] : [{ input, value: level ?? Hold.Unknown, reason: 'it is a supply' }];
  });
  const enables = powerSwitches(netlist, inputs).holds.map(({ net, value, cell }): PowerHold => {
    return { input: inputs.indexOf(net), value, reason: `it keeps the power switch "${cell}" on` };
  });
  return [...supplies, ...enables.filter(({ input }) => supplies.every((supply) => supply.input !== input))];
}

/** Whether a hold names a supply port that is no input of the design. It may give any value but the wrong level. */
export function holdsSupply(
  { layer, inputs, netByName, file }: Design,
  name: string,
  value: number | undefined,
): boolean {
  const bits = layer?.netlist.supplies?.filter((supply) => supply.name === name || supply.port === name) ?? [];
  if (bits.length === 0 || bits.some((bit) => inputs.includes(netByName.get(bit.name) ?? -1))) return false;
  const wrong = bits.find(({ level }) => level !== undefined && value === 1 - level);
  if (wrong)
    throw new InputError(`"${wrong.name}" is a supply at ${wrong.level}, and cannot be held at ${value}`, { file });
  return true;
}
