import { readText } from '../../base/io/read.js';
import { bucketIndices } from '../../base/util/arrays.js';
import type { Def } from './def/design.js';
import { drawLayout } from './def/draw.js';
import { GRID, type Rect } from './geometry.js';
import { type Layout, ShapeKind } from './layout.js';
import { parseLef } from './lef/read.js';
import type { Box, LayoutDrawing } from './result.js';

export function layoutOf(def: Def, lefFiles: readonly string[]): Layout {
  return drawLayout(def, parseLef(lefFiles.map((file) => ({ text: readText(file), file }))));
}

export function inMicrometres([left, bottom, right, top]: Rect): Box {
  return [left / GRID, bottom / GRID, right / GRID, top / GRID];
}

export function drawingOf({ name, die, nets, layers, shapes }: Layout): LayoutDrawing {
  const { start, items } = bucketIndices(shapes.layer, layers.length);
  const drawn = layers.map((layer, at) => {
    const own = items.subarray(start[at], start[at + 1]).filter((shape) => shapes.kind[shape] !== ShapeKind.CellPin);
    const boxes = new Float64Array(4 * own.length).map((_, k) => shapes.boxes[4 * own[k >> 2] + (k & 3)] / GRID);
    return { ...layer, boxes, net: own.map((shape) => shapes.net[shape]) };
  });
  return {
    design: name,
    die: inMicrometres(die),
    nets: nets.map((net) => ({ name: net.name, isSupply: net.supply !== undefined })),
    layers: drawn.filter(({ net }) => net.length > 0),
  };
}
