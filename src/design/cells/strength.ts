import { isOn, type Levels, type Path, type Stage } from './stages.js';
import type { Technology } from './technology.js';
import { GND, type Transistor, VDD } from './transistor.js';

/** K of the part of a stage that conducts towards `value`. */
export function strengthOf(technology: Technology, stage: Stage, value: number, levels: Levels): number {
  const conducting = stage.paths[value].filter((path) => path.every((transistor) => isOn(transistor, levels)));
  return strengthOfPaths(technology, stage, value, conducting);
}

export function strengthOfPaths({ kn, kp }: Technology, stage: Stage, value: number, paths: readonly Path[]): number {
  return (value ? kp : kn) * aspectRatio([...new Set(paths.flat())], stage.node, value ? VDD : GND);
}

/**
 * The W/L of the one transistor that conducts like a mesh of them. With one voltage on all gates, each current is W/L
 * times a difference of one function of the node voltages, so W/L combines exactly as conductance does. Inner nodes are
 * removed by the star-mesh transform.
 */
export function aspectRatio(transistors: readonly Transistor[], from: string, to: string): number {
  const links = new Map<string, Map<string, number>>();
  function link(node: string, other: string, ratio: number): void {
    const own = links.get(node) ?? new Map<string, number>();
    links.set(node, own.set(other, (own.get(other) ?? 0) + ratio));
  }
  for (const { ends, width, length } of transistors) {
    link(ends[0], ends[1], width / length);
    link(ends[1], ends[0], width / length);
  }
  for (const [node, star] of links) {
    if (node === from || node === to) continue;
    const total = [...star.values()].reduce((sum, ratio) => sum + ratio, 0);
    for (const [first, firstRatio] of star) {
      links.get(first)?.delete(node);
      for (const [second, ratio] of star) if (second !== first) link(first, second, (firstRatio * ratio) / total);
    }
  }
  return links.get(from)?.get(to) ?? 0;
}
