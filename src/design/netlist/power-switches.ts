// Cells are modelled with their supplies on, so a test has to keep every power switch on.
import { instanceName } from './cell-layer.js';
import { Constants, netOn } from './constants.js';
import { folded, hasUnknown, type Logic, namesIn, not } from './logic.js';
import type { Instance, Netlist } from './netlist.js';
import { activeLevel } from './recipe.js';
import { Space } from './truth-table.js';

/** An input port's net, the value that it needs, and the first switch that needs it. */
export interface SwitchHold {
  readonly net: number;
  readonly value: 0 | 1;
  readonly cell: string;
}

export interface PowerSwitches {
  readonly holds: readonly SwitchHold[];
  /** Switches that are alike share one. */
  readonly warnings: readonly string[];
}

/** `inputs` are the nets of the primary inputs. */
export function powerSwitches(netlist: Netlist, inputs: Iterable<number>): PowerSwitches {
  const constants = new Constants(netlist);
  const isInput = new Set(inputs);
  const holds = new Map<number, SwitchHold>();
  const groups = new Map<string, Instance[]>();
  const sources = new Map<number, number>();
  for (const instance of netlist.instances) {
    const { powerOff } = instance.type;
    const off = powerOff && constants.valueOf(powerOff, instance);
    if (!powerOff || off === 0) continue;
    const cell = instanceName(netlist, instance);
    const needs = levelsThatTurnOn(powerOff)
      ?.filter(({ pin, value }) => constants.valueOf({ op: 'name', name: pin }, instance) !== value)
      .map(({ pin, value }) => {
        const source = sourceOf(netOn(instance, pin), constants, sources) ^ value;
        return { net: source >> 1, value: (source & 1) as 0 | 1, cell };
      });
    const fits = ({ net, value }: SwitchHold): boolean =>
      isInput.has(net) && [holds.get(net), ...(needs ?? [])].every((it) => it?.net !== net || it.value === value);
    let verdict: string;
    if (off === 1) verdict = 'is tied off, but the cells behind it are taken to work';
    else if (needs?.every(fits)) {
      for (const need of needs) if (!holds.has(need.net)) holds.set(need.net, need);
      verdict = `is kept on by holding ${needs.map(({ net, value }) => `"${netlist.netNames[net]}" at ${value}`).join(' and ')}`;
    } else {
      const pins = hasUnknown(powerOff)
        ? instance.type.pins.filter((pin) => pin.direction !== 'output').map((pin) => pin.name)
        : namesIn(powerOff);
      const nets = pins.map((pin) => netlist.netNames[sourceOf(netOn(instance, pin), constants, sources) >> 1]);
      const controls = [...new Set(nets.flatMap((name) => (name ? `"${name}"` : [])))].join(', ');
      verdict = `is taken to be always on${controls && `, but the patterns may switch it off through ${controls}`}`;
    }
    if (!groups.get(verdict)?.push(instance)) groups.set(verdict, [instance]);
  }
  const warnings = Array.from(groups, ([verdict, [first, ...rest]]) => {
    const others = rest.length > 0 ? `, like ${rest.length} more,` : '';
    return `${first.file}:${first.line}: power switch "${instanceName(netlist, first)}" (${first.type.name})${others} ${verdict}`;
  });
  return { holds: [...holds.values()], warnings };
}

/** Undefined unless each pin only ever helps at one level. */
function levelsThatTurnOn(off: Logic): { pin: string; value: 0 | 1 }[] | undefined {
  const space = hasUnknown(off) ? undefined : Space.of(off);
  if (!space) return undefined;
  const on = space.table(not(off));
  const levels = space.names.flatMap((pin): { pin: string; value: 0 | 1 }[] => {
    const [low, high] = [space.given(on, pin, false), space.given(on, pin, true)];
    return (low & ~high) === 0n ? [{ pin, value: 1 }] : (high & ~low) === 0n ? [{ pin, value: 0 }] : [];
  });
  return levels.length === space.names.length ? levels : undefined;
}

/** Back through buffers and inverters, as `net * 2`, plus 1 if they invert. Switches often form one long chain. */
function sourceOf(start: number, constants: Constants, known: Map<number, number>): number {
  const path = new Map<number, number>();
  let at = start * 2;
  while (!known.has(at >> 1) && !path.has(at >> 1)) {
    const driver = constants.functionOf(at >> 1);
    const step = driver && activeLevel(folded(driver.logic));
    if (!driver || !step || netOn(driver.instance, step.pin) < 0) break;
    path.set(at >> 1, at & 1);
    at = netOn(driver.instance, step.pin) * 2 + ((at & 1) ^ step.value ^ 1);
  }
  const source = (known.get(at >> 1) ?? at & ~1) ^ (at & 1);
  for (const [net, isInverted] of path) known.set(net, source ^ isInverted);
  return source;
}
