// The phrases that several sections of a DEF share.
import { excerpt } from '../../../base/io/lines.js';
import { ORIENTATIONS, type Orientation, type Point } from '../geometry.js';
import type { Words } from '../words.js';
import type { Placement } from './design.js';

export function isPlacement(keyword: string): boolean {
  return keyword === 'PLACED' || keyword === 'FIXED' || keyword === 'COVER';
}

/** The keyword of a statement's next `+` option, after whatever is left of the last one. Nothing at its end. */
export function nextOption(words: Words): string | undefined {
  for (let word = words.take(); word !== ';'; word = words.take()) {
    if (word === '+') return words.keyword();
    if (word === '-') throw words.error('the statement before this one has no ";" at its end');
  }
  return undefined;
}

/** A `*` repeats the coordinate of the point before. */
export function readCoordinate(words: Words, scale: number, last: number | undefined): number {
  return last !== undefined && words.accept('*') ? last : words.number() * scale;
}

export function readPoints(words: Words, scale: number, least: number): Point[] {
  const points: Point[] = [];
  while (points.length < least || words.sees('(')) {
    const last = points.at(-1);
    words.expect('(');
    points.push([readCoordinate(words, scale, last?.[0]), readCoordinate(words, scale, last?.[1])]);
    words.expect(')');
  }
  return points;
}

export function acceptOrientation(words: Words): Orientation | undefined {
  return words.next.length <= 2 && words.next.toUpperCase() in ORIENTATIONS ? ORIENTATIONS[words.keyword()] : undefined;
}

export function readPlacement(words: Words, scale: number): Placement {
  const [at] = readPoints(words, scale, 1);
  const turn = acceptOrientation(words);
  if (!turn) throw words.error(`expected an orientation such as N or FS, not ${excerpt(words.take())}`);
  return { at, turn };
}
