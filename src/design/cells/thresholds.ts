// The voltage at which a cell's input pin changes what the cell reads.
import { MOST_ENUMERATED_INPUTS, rounded } from './cell-drives.js';
import type { CellNetwork } from './cell-networks.js';
import { inputLevels, isOn, type Levels, type Path, type Stage, settle } from './stages.js';
import { aspectRatio } from './strength.js';
import type { Technology } from './technology.js';
import { GND, otherEnd, type Transistor, VDD } from './transistor.js';

export interface Thresholds {
  readonly threshold: number;
  /** Between these the reading is unknown. */
  readonly low: number;
  readonly high: number;
}

const BISECTIONS = 24;

/** The middle of the voltages at which a pin can switch, and their range widened by the margin. */
export function thresholdsAround({ vdd, thresholdMargin }: Technology, voltages: readonly number[]): Thresholds {
  const least = Math.min(...voltages);
  const most = Math.max(...voltages);
  // A pin surely reads a net that is at a supply.
  const rail = vdd / 100;
  return {
    threshold: rounded((least + most) / 2),
    low: rounded(Math.max(least - thresholdMargin * vdd, Math.min(least, rail))),
    high: rounded(Math.min(most + thresholdMargin * vdd, Math.max(most, vdd - rail))),
  };
}

/** The pin's switching voltage for each setting of the other inputs that lets it through. None if it never matters. */
export function switchingVoltages(technology: Technology, network: CellNetwork, input: number): number[] {
  const { inputs, stages, outputs } = network;
  const pin = inputs[input];
  const gated = stages.filter(({ transistors }) => transistors.some(({ gate }) => gate === pin));
  if (inputs.length > MOST_ENUMERATED_INPUTS) {
    return gated.slice(0, 1).flatMap((stage) => {
      const paths = stage.paths.map((all) => through(pin, all).slice(0, 1));
      return paths.every(({ length }) => length > 0) ? [balance(technology, stage, pin, paths)] : [];
    });
  }
  const bit = 1 << (inputs.length - 1 - input);
  const voltages: number[] = [];
  for (let combination = 0; combination < 1 << inputs.length; combination++) {
    if (combination & bit) continue;
    const [atLow, atHigh] = [combination, combination | bit].map((it) => settle(stages, inputLevels(inputs, it)));
    if (outputs.every((output) => atLow.get(output) === atHigh.get(output))) continue;
    // An earlier stage may switch as well, but the last that the pin itself turns over decides.
    for (const stage of gated.toReversed()) {
      const paths = [atHigh, atLow].map((levels, value) => through(pin, on(stage.paths[value], levels)));
      if (paths.some(({ length }) => length === 0)) continue;
      voltages.push(balance(technology, stage, pin, paths));
      break;
    }
  }
  return voltages;
}

function on(paths: readonly Path[], levels: Levels): Path[] {
  return paths.filter((path) => path.every((transistor) => isOn(transistor, levels)));
}

function through(pin: string, paths: readonly Path[]): Path[] {
  return paths.filter((path) => path.some(({ gate }) => gate === pin));
}

/** W/L of a transistor that the pin gates, and of what conducts between it and the supply, and the stage's node. */
interface Stack {
  readonly toSupply: number;
  readonly own: number;
  readonly toNode: number;
}

/** The pin's voltage at which the paths down and up carry one current, with the stage's node at half the supply. */
function balance(technology: Technology, stage: Stage, pin: string, paths: readonly (readonly Path[])[]): number {
  const { vdd, vtn, vtp, kn, kp } = technology;
  const [down, up] = paths.map((own, value) => stacksOf(pin, own, stage.node, value ? VDD : GND));
  const flow = (stacks: readonly Stack[], full: number, own: number): number =>
    stacks.reduce((sum, stack) => sum + stackCurrent(stack, full, own, vdd / 2), 0);
  const isBelow = (volts: number): boolean =>
    kn * flow(down, vdd - vtn, volts - vtn) < kp * flow(up, vdd - vtp, vdd - volts - vtp);
  return bisect(vtn, vdd - vtp, isBelow);
}

function stacksOf(pin: string, paths: readonly Path[], node: string, supply: string): Stack[] {
  const switchOf = (path: Path): Transistor | undefined => path.findLast(({ gate }) => gate === pin);
  return [...new Set(paths.flatMap((path) => switchOf(path) ?? []))].map((transistor) => {
    const own = paths.filter((path) => switchOf(path) === transistor);
    const before = own.map((path) => path.slice(0, path.indexOf(transistor)));
    const after = own.map((path) => path.slice(path.indexOf(transistor) + 1));
    const drain = before[0].reduce((at, next) => otherEnd(next, at), node);
    const ratio = (parts: readonly Path[], from: string, to: string): number =>
      from === to ? Number.POSITIVE_INFINITY : aspectRatio([...new Set(parts.flat())], from, to);
    return {
      toSupply: ratio(after, otherEnd(transistor, drain), supply),
      own: transistor.width / transistor.length,
      toNode: ratio(before, node, drain),
    };
  });
}

/** The current, over k, with `volts` across the stack, the pin's transistor at its own overdrive and the rest fully on. */
function stackCurrent({ toSupply, own, toNode }: Stack, full: number, overdrive: number, volts: number): number {
  // The voltage at the far end of a part that carries the current. Not a number where the part cannot carry it.
  const beyond = (source: number, gate: number, ratio: number, flow: number): number =>
    gate > source ? gate - Math.sqrt((gate - source) ** 2 - (2 * flow) / ratio) : Number.NaN;
  const carries = (flow: number): boolean =>
    beyond(beyond(beyond(0, full, toSupply, flow), overdrive, own, flow), full, toNode, flow) < volts;
  return bisect(0, (own * overdrive * overdrive) / 2, carries);
}

function bisect(from: number, to: number, isBelow: (value: number) => boolean): number {
  let low = from;
  let high = to;
  for (let step = 0; step < BISECTIONS; step++) {
    const middle = (low + high) / 2;
    if (isBelow(middle)) low = middle;
    else high = middle;
  }
  return (low + high) / 2;
}
