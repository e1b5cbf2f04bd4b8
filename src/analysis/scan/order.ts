// The order of the cells along the chains.
import type { EditedInstance } from '../../design/netlist/edit/editor.js';
import type { Domain } from './controls.js';

export interface ChainCell {
  readonly instance: EditedInstance;
  readonly domain: Domain;
  /** In micrometres. */
  readonly at?: readonly [number, number];
}

/** How far apart two cells may lie in the order for the part between them to be turned round. */
const WINDOW = 200;
const MOST_PASSES = 8;

/**
 * Cells that load late come first: those on the trailing edge, and within a clock those behind gates. So none takes a
 * bit that its predecessor has only just loaded. The cells of one domain go by their placement, if they have one.
 */
export function chainOrder(cells: readonly ChainCell[], byPlacement: boolean): ChainCell[] {
  const direct = cells.filter(({ domain }) => domain.isDirect);
  const falling = new Set(direct.map(({ domain }) => domain.clock));
  for (const { domain } of direct) if (domain.level === 1) falling.delete(domain.clock);
  const groups = new Map<number, ChainCell[]>();
  for (const cell of cells) {
    const { clock, level, isDirect, isLate } = cell.domain;
    const isLeading = (level === 1) !== falling.has(clock);
    const key = (Number(isLeading) * 2 ** 32 + clock) * 4 + Number(!isLate) + Number(isDirect);
    if (!groups.get(key)?.push(cell)) groups.set(key, [cell]);
  }
  const sorted = [...groups].sort(([first], [second]) => first - second);
  return sorted.flatMap(([, group]) => (byPlacement ? shortPath(group) : group));
}

/** Runs whose lengths differ by at most one. */
export function split<Item>(items: readonly Item[], count: number): Item[][] {
  const edge = (chain: number): number => Math.ceil((chain * items.length) / count);
  return Array.from({ length: count }, (_, chain) => items.slice(edge(chain), edge(chain + 1)));
}

export function wireLength(chains: readonly (readonly ChainCell[])[]): number {
  const steps = chains.flatMap((chain) => chain.slice(1).map((cell, at) => distance(chain[at], cell)));
  return Math.round(steps.reduce((sum, step) => sum + step, 0));
}

function distance({ at: first }: ChainCell, { at: second }: ChainCell): number {
  return first && second ? Math.abs(first[0] - second[0]) + Math.abs(first[1] - second[1]) : 0;
}

/** Back and forth in bands, and then improved by 2-opt. */
function shortPath(cells: readonly ChainCell[]): ChainCell[] {
  const placed = cells.filter((it): it is Required<ChainCell> => it.at !== undefined);
  const bands = split(
    placed.toSorted((first, second) => first.at[1] - second.at[1]),
    Math.ceil(Math.sqrt(placed.length / 3)),
  );
  const path: ChainCell[] = bands.flatMap((band, at) =>
    band.sort((first, second) => (first.at[0] - second.at[0]) * (at % 2 ? -1 : 1)),
  );
  const link = (first: number, second: number): number =>
    path[first] && path[second] ? distance(path[first], path[second]) : 0;
  for (let pass = 0, hasGained = true; hasGained && pass < MOST_PASSES; pass++) {
    hasGained = false;
    for (let from = 0; from < path.length; from++) {
      for (let to = from + 1; to < Math.min(path.length, from + WINDOW); to++) {
        if (link(from - 1, to) + link(from, to + 1) >= link(from - 1, from) + link(to, to + 1) - 1e-9) continue;
        path.splice(from, to + 1 - from, ...path.slice(from, to + 1).reverse());
        hasGained = true;
      }
    }
  }
  return [...path, ...cells.filter(({ at }) => !at)];
}
