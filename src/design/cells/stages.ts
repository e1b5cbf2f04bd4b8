// Static CMOS as stages: each has one node, pulled up through PMOS paths and down through NMOS paths.
import { GND, otherEnd, type Transistor, VDD } from './transistor.js';

/** The transistors from a stage's node to a supply. */
export type Path = readonly Transistor[];

export interface Stage {
  readonly node: string;
  readonly transistors: readonly Transistor[];
  /** By the value that they drive: the paths to ground, and those to the supply. */
  readonly paths: readonly [readonly Path[], readonly Path[]];
}

/** Node values: 0, 1, or absent for unknown. */
export type Levels = Map<string, number>;

/** Far above any real cell. A mesh that has more is not taken as static CMOS. */
const MOST_STEPS = 20_000;

/** Each stage after those that drive its gates. Nothing if there are pass transistors, feedback or undriven gates. */
export function findStages(transistors: readonly Transistor[], inputs: readonly string[]): Stage[] | undefined {
  const touching = new Map<string, Transistor[]>();
  for (const transistor of transistors) {
    for (const end of transistor.ends)
      if (end !== VDD && end !== GND) touching.set(end, [...(touching.get(end) ?? []), transistor]);
  }
  if (inputs.some((input) => touching.has(input))) return undefined;
  const nodes = new Set(
    [...touching].filter(([, all]) => all.some(({ isP }) => isP) && all.some(({ isP }) => !isP)).map(([node]) => node),
  );
  let steps = 0;
  function pathsFrom(node: string, isP: boolean, visited: readonly string[]): Path[] {
    return (touching.get(node) ?? []).flatMap((transistor) => {
      const next = otherEnd(transistor, node);
      if (transistor.isP !== isP || next === node || visited.includes(next) || ++steps > MOST_STEPS) return [];
      if (next === (isP ? VDD : GND)) return [[transistor]];
      if (nodes.has(next) || !touching.has(next)) steps = Number.POSITIVE_INFINITY;
      return pathsFrom(next, isP, [...visited, node]).map((rest) => [transistor, ...rest]);
    });
  }
  let waiting = Array.from(nodes, (node): Stage => {
    const paths = [pathsFrom(node, false, []), pathsFrom(node, true, [])] as const;
    return { node, paths, transistors: [...new Set(paths.flat(2))] };
  });
  const driven = new Set([VDD, GND, ...inputs]);
  const ordered: Stage[] = [];
  while (waiting.length > 0 && steps <= MOST_STEPS) {
    const ready = waiting.filter((stage) => stage.transistors.every(({ gate }) => driven.has(gate)));
    if (ready.length === 0) return undefined;
    for (const stage of ready) driven.add(stage.node);
    ordered.push(...ready);
    waiting = waiting.filter(({ node }) => !driven.has(node));
  }
  return steps > MOST_STEPS ? undefined : ordered;
}

export function isOn({ gate, isP }: Transistor, levels: Levels): boolean {
  return levels.get(gate) === Number(!isP);
}

export function conducts(paths: readonly Path[], levels: Levels): boolean {
  return paths.some((path) => path.every((transistor) => isOn(transistor, levels)));
}

/** Whether each path has a transistor that is surely off. */
export function isBlocked(paths: readonly Path[], levels: Levels): boolean {
  return paths.every((path) => path.some(({ gate, isP }) => levels.get(gate) === Number(isP)));
}

/** Extends the given values through the stages. A node that floats, fights or may do so stays unknown. */
export function settle(stages: readonly Stage[], given: Iterable<readonly [string, number]>): Levels {
  const levels: Levels = new Map([[VDD, 1], [GND, 0], ...given]);
  for (const { node, paths } of stages) {
    const value = [0, 1].find((it) => conducts(paths[it], levels) && isBlocked(paths[it ^ 1], levels));
    if (value !== undefined && !levels.has(node)) levels.set(node, value);
  }
  return levels;
}

/** The first input is the highest bit of the combination. */
export function inputLevels(inputs: readonly string[], combination: number): [string, number][] {
  return inputs.map((input, at) => [input, (combination >> (inputs.length - 1 - at)) & 1]);
}
