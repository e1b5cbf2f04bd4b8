// Breaks in a cell's pull-up and pull-down networks, and the pairs of input values that show each.
import type { CellNetwork } from './cell-networks.js';
import { conducts, inputLevels, isBlocked, type Path, type Stage, settle } from './stages.js';
import { GND, VDD } from './transistor.js';

/** For each input of a cell: 0, 1, or undefined for either. */
export type Cube = readonly (number | undefined)[];

export interface Break {
  /** The first transistor whose loss it is, or `NODE:up` and `NODE:down` for a whole network. */
  readonly name: string;
  /** The other transistors whose loss cuts the same paths. */
  readonly aliases: readonly string[];
  readonly stage: Stage;
  /** What the broken network drives. */
  readonly value: number;
  /** Inputs that set the stage's node to the other value. */
  readonly setups: readonly Cube[];
  /** Inputs that turn on only broken paths, with what each output then wrongly keeps, if it does. */
  readonly probes: readonly { readonly inputs: Cube; readonly outputs: Cube }[];
  /** Each way in which steady inputs hold every intact path off. Worked out when first asked for. */
  holds(): readonly Cube[];
}

export function breaksOf(network: CellNetwork): Break[] {
  const { inputs, outputs, stages } = network;
  const combinations = Array.from({ length: 1 << inputs.length }, (_, it) => inputLevels(inputs, it));
  const good = combinations.map((given) => settle(stages, given));
  return stages.flatMap((stage) =>
    [1, 0].flatMap((value) => {
      const setups = cover(
        inputs.length,
        good.map((levels) => levels.get(stage.node) !== value),
      );
      const wrongOutputs = combinations.map((given, at) => {
        const faulty = settle(stages, [...given, [stage.node, value ^ 1]]);
        return outputs.map((pin) => (faulty.get(pin) === good[at].get(pin) ? '-' : faulty.get(pin))).join('');
      });
      return Array.from(distinctCuts(stage, value), ({ names: [name, ...aliases], intact }): Break => {
        const floats = good.map((levels) => levels.get(stage.node) === value && !conducts(intact, levels));
        const effects = new Set(wrongOutputs.filter((effect, at) => floats[at] && /[01]/.test(effect)));
        const probes = [...effects].flatMap((effect) =>
          cover(
            inputs.length,
            floats.map((does, at) => does && wrongOutputs[at] === effect),
          ).map((cube) => ({
            inputs: cube,
            outputs: [...effect].map((bit) => (bit === '-' ? undefined : Number(bit))),
          })),
        );
        let holds: Cube[] | undefined;
        return { name, aliases, stage, value, setups, probes, holds: () => (holds ??= blockingCubes(network, intact)) };
      });
    }),
  );
}

/** The widths of the sources and drains on the inner nodes of a break's stage, and on the stage's own node. */
export function diffusionWidths({ stage }: Break): { inner: number; own: number } {
  const ends = stage.transistors.flatMap(({ ends, width }) => ends.map((node) => ({ node, width })));
  const total = (nodes: typeof ends): number => nodes.reduce((sum, { width }) => sum + width, 0);
  return {
    inner: total(ends.filter(({ node }) => ![stage.node, VDD, GND].includes(node))),
    own: total(ends.filter(({ node }) => node === stage.node)),
  };
}

function distinctCuts(
  { node, paths, transistors }: Stage,
  value: number,
): Iterable<{ names: string[]; intact: readonly Path[] }> {
  const cuts = new Map<string, { names: string[]; intact: readonly Path[] }>();
  function add(name: string, survives: (path: Path) => boolean): void {
    const key = paths[value].map(survives).join();
    cuts.set(key, { names: [...(cuts.get(key)?.names ?? []), name], intact: paths[value].filter(survives) });
  }
  for (const lost of transistors) if (Number(lost.isP) === value) add(lost.name, (path) => !path.includes(lost));
  add(`${node.replace('#', 'node')}:${value ? 'up' : 'down'}`, () => false);
  return cuts.values();
}

/** Large cubes that together hold just the marked combinations. */
function cover(width: number, isMarked: readonly boolean[]): Cube[] {
  const isCovered = isMarked.map(() => false);
  const cubes: Cube[] = [];
  isMarked.forEach((marked, seed) => {
    if (!marked || isCovered[seed]) return;
    let members = [seed];
    const cube = Array.from({ length: width }, (_, input) => {
      const bit = 1 << (width - 1 - input);
      if (!members.every((member) => isMarked[member ^ bit])) return Number((seed & bit) !== 0);
      members = members.flatMap((member) => [member, member ^ bit]);
      return undefined;
    });
    for (const member of members) isCovered[member] = true;
    cubes.push(cube);
  });
  return cubes;
}

/** All the smallest cubes that block the paths with every other input unknown. */
function blockingCubes({ inputs, stages }: CellNetwork, paths: readonly Path[]): Cube[] {
  const blocks = (cube: Cube): boolean =>
    isBlocked(
      paths,
      settle(
        stages,
        inputs.flatMap((input, at) => (cube[at] === undefined ? [] : [[input, cube[at]] as const])),
      ),
    );
  const found: Cube[] = [];
  function extend(cube: Cube): void {
    if (blocks(cube)) {
      if (cube.every((bit, at) => bit === undefined || !blocks(cube.with(at, undefined)))) found.push(cube);
    } else if (cube.length < inputs.length) for (const bit of [undefined, 0, 1]) extend([...cube, bit]);
  }
  extend([]);
  return found;
}
