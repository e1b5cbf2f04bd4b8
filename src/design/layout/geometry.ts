import type { SourceLocation } from '../../base/io/errors.js';
import type { Words } from './words.js';

/** Coordinates are whole numbers of these steps to a micrometre, so that equal distances compare as equal. */
export const GRID = 40_000;
/** 50 mm, which fits 32 bits. */
export const MAX_COORDINATE = 2e9;
/** A slanted edge becomes a staircase of so many steps. */
const STEPS = 8;
/** Cutting a polygon into strips takes quadratic time. */
const MAX_POLYGON_POINTS = 10_000;

export type Point = readonly [x: number, y: number];
export type Rect = readonly [left: number, bottom: number, right: number, top: number];

/** A rectangle of a via or a pin, before it is placed. */
export interface Figure {
  readonly layer: string;
  readonly rect: Rect;
  readonly where: SourceLocation;
}

/** x' = xx·x + xy·y, and y' = yx·x + yy·y. */
export type Orientation = readonly [xx: number, xy: number, yx: number, yy: number];

export const NORTH: Orientation = [1, 0, 0, 1];

export const ORIENTATIONS: Readonly<Record<string, Orientation>> = {
  N: NORTH,
  W: [0, -1, 1, 0],
  S: [-1, 0, 0, -1],
  E: [0, 1, -1, 0],
  FN: [-1, 0, 0, 1],
  FW: [0, 1, 1, 0],
  FS: [1, 0, 0, -1],
  FE: [0, -1, -1, 0],
};

export function spanning(x0: number, y0: number, x1: number, y1: number): Rect {
  return [Math.min(x0, x1), Math.min(y0, y1), Math.max(x0, x1), Math.max(y0, y1)];
}

/** Turned about the origin, then moved. */
export function placed(rect: Rect, turn: Orientation, x: number, y: number): Rect {
  return spanning(
    turn[0] * rect[0] + turn[1] * rect[1] + x,
    turn[2] * rect[0] + turn[3] * rect[1] + y,
    turn[0] * rect[2] + turn[1] * rect[3] + x,
    turn[2] * rect[2] + turn[3] * rect[3] + y,
  );
}

export function boundsOf(points: readonly Point[]): Rect {
  return points.reduce<Rect>(
    (box, [x, y]) => [Math.min(box[0], x), Math.min(box[1], y), Math.max(box[2], x), Math.max(box[3], y)],
    [Infinity, Infinity, -Infinity, -Infinity],
  );
}

/** A polygon as horizontal strips. */
export function polygonRects(points: readonly Point[], words: Words): Rect[] {
  if (points.length > MAX_POLYGON_POINTS)
    throw words.error(`this polygon has more than the limit of ${MAX_POLYGON_POINTS} points`);
  const edges = points.map((from, at) => [from, points[(at + 1) % points.length]]);
  const levels = [...new Set(points.map(([, y]) => y))].sort((a, b) => a - b);
  return levels.slice(1).flatMap((top, at) => {
    const bottom = levels[at];
    const crossing = edges.filter(([[, y0], [, y1]]) => Math.min(y0, y1) <= bottom && Math.max(y0, y1) >= top);
    const steps = crossing.some(([[x0], [x1]]) => x0 !== x1) ? STEPS : 1;
    words.countShapes((steps * crossing.length) / 2);
    const rects: Rect[] = [];
    for (let step = 0; step < steps; step++) {
      const [low, high] = [step, step + 1].map((share) => Math.round(bottom + ((top - bottom) * share) / steps));
      const xs = crossing.map(([[x0, y0], [x1, y1]]) => x0 + ((x1 - x0) * ((low + high) / 2 - y0)) / (y1 - y0));
      xs.sort((a, b) => a - b);
      for (let edge = 0; edge + 1 < xs.length; edge += 2) rects.push([xs[edge], low, xs[edge + 1], high]);
    }
    return rects;
  });
}

/** A wire between two points, reaching beyond each by its extension. A slanted one becomes a chain of squares. */
export function wireRects(
  [x0, y0]: Point,
  [x1, y1]: Point,
  width: number,
  before: number,
  after: number,
  words: Words,
): Rect[] {
  const half = width / 2;
  if (y0 === y1) {
    const sign = x1 < x0 ? -1 : 1;
    return [spanning(x0 - sign * before, y0 - half, x1 + sign * after, y0 + half)];
  }
  if (x0 === x1) {
    const sign = y1 < y0 ? -1 : 1;
    return [spanning(x0 - half, y0 - sign * before, x0 + half, y1 + sign * after)];
  }
  const reach = half * Math.SQRT1_2;
  const steps = width > 0 ? Math.ceil(Math.max(Math.abs(x1 - x0), Math.abs(y1 - y0)) / reach) : -1;
  words.countShapes(steps + 1);
  return Array.from({ length: steps + 1 }, (_, step): Rect => {
    const [x, y] = [x0 + ((x1 - x0) * step) / steps, y0 + ((y1 - y0) * step) / steps];
    return [x - reach, y - reach, x + reach, y + reach];
  });
}
