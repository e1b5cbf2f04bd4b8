// How strongly a cell holds an output, for each combination of its inputs.
import type { CellNetwork } from './cell-networks.js';
import { inputLevels, type Stage, settle } from './stages.js';
import { strengthOf, strengthOfPaths } from './strength.js';
import type { Technology } from './technology.js';

export interface CellDrive {
  /** `input * 2 + value`. Absent where the strength is the same whenever the output has its value. */
  readonly cube?: readonly number[];
  readonly strength: number;
}

/** Up to here, a cell's input combinations are enumerated. */
export const MOST_ENUMERATED_INPUTS = 6;

/** Equal strengths must be equal numbers, in whatever order they were summed. */
export function rounded(value: number): number {
  return Number(value.toPrecision(9));
}

/** By combination, first input highest: the strength with which the stage drives `value`, or 0 where it does not. */
export function strengthTable(technology: Technology, network: CellNetwork, stage: Stage, value: number): number[] {
  return Array.from({ length: 1 << network.inputs.length }, (_, combination) => {
    const levels = settle(network.stages, inputLevels(network.inputs, combination));
    return levels.get(stage.node) === value ? rounded(strengthOf(technology, stage, value, levels)) : 0;
  });
}

/** For a cell too wide to enumerate. It is exact where there is one path. */
export function weakestDrive(technology: Technology, stage: Stage, value: number): CellDrive[] {
  const strengths = stage.paths[value].map((path) => strengthOfPaths(technology, stage, value, [path]));
  return strengths.length === 0 ? [] : [{ strength: rounded(Math.min(...strengths)) }];
}

/** Covers the combinations of each strength with cubes that do not overlap. */
export function mergeDrives(strengths: readonly number[]): CellDrive[] {
  const distinct = [...new Set(strengths)].filter((strength) => strength > 0);
  if (distinct.length <= 1) return distinct.map((strength) => ({ strength }));
  const width = Math.log2(strengths.length);
  const left = [...strengths];
  const drives: CellDrive[] = [];
  left.forEach((strength, first) => {
    if (strength === 0) return;
    const members = [first];
    const cube: number[] = [];
    for (let input = 0; input < width; input++) {
      const bit = 1 << (width - 1 - input);
      if (members.every((member) => left[member ^ bit] === strength)) members.push(...members.map((it) => it ^ bit));
      else cube.push(input * 2 + Number((first & bit) !== 0));
    }
    for (const member of members) left[member] = 0;
    drives.push({ cube, strength });
  });
  return drives;
}
