import type { LayoutDrawing } from '../../design/layout/result.js';
import type { Escape } from '../result.js';
import { type LayoutData, SUPPLY } from './data.js';

const MOST_RECTANGLES = 200_000;

/** Routing layers from the top down, as long as they fit. The others are named in `leftOut`. */
export function layoutData(
  { die, nets, layers }: LayoutDrawing,
  escapes: readonly Escape[],
): { data: LayoutData; leftOut: string[] } {
  const named = escapes.map(({ defect }) => defect.split(/\s+/).slice(0, 2));
  const tones = nets.map(({ name, isSupply }) =>
    isSupply ? SUPPLY : named.reduce((bits, names, at) => bits | (Number(names.includes(name)) << at), 0),
  );
  const metal = layers.filter(({ isCut }) => !isCut);
  let lowest = metal.length;
  for (let room = MOST_RECTANGLES; lowest > 0 && metal[lowest - 1].net.length <= room; lowest--)
    room -= metal[lowest - 1].net.length;
  const drawn = metal.slice(lowest).map(({ name, boxes, net }) => ({
    name,
    boxes: Array.from(net).flatMap((own, at) => {
      const [left, bottom, right, top] = Array.from(boxes.subarray(4 * at, 4 * at + 4), nanometres);
      return [left, bottom, right - left, top - bottom, tones[own]];
    }),
  }));
  const marks = escapes.flatMap(({ x, y }, at) =>
    x === undefined || y === undefined ? [] : { rank: at + 1, x: nanometres(x), y: nanometres(y) },
  );
  return {
    data: { die: die.map(nanometres), layers: drawn, marks },
    leftOut: metal.slice(0, lowest).map(({ name }) => name),
  };
}

function nanometres(micrometres: number): number {
  return Math.round(micrometres * 1000);
}
