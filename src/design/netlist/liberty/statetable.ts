import { excerpt } from '../../../base/io/lines.js';
import type { Storage } from '../cell-type.js';
import { named } from '../logic.js';
import { literal, Space, type Table } from '../truth-table.js';
import { Unmodelled } from './limits.js';
import { wordsOf } from './pins.js';
import type { Group } from './syntax.js';

/** The names of the table's nodes. */
export function nodesOf(statetable: Group): string[] {
  return wordsOf({ names: statetable.names.slice(1) });
}

/** The latch that a table of levels describes, if it is one. `inputs` are the pins on the table's columns. */
export function latchOf(statetable: Group, inputs: readonly string[], state: string): Storage | undefined {
  const columns = [...inputs, state];
  const space = Space.over(columns);
  if (!space) return undefined;
  const next = nextState(statetable.attributes.get('table') ?? '', columns, space);
  if (next === undefined) return undefined;
  for (const pin of inputs) {
    for (const opensAt of [false, true]) {
      const loaded = space.given(next, pin, opensAt);
      if (space.given(next, pin, !opensAt) !== space.table(named(state)) || space.dependsOn(loaded, state)) continue;
      return { kind: 'latch', state, next: space.logic(loaded), clock: literal(pin, opensAt) };
    }
  }
  return undefined;
}

/** Absent if the table has an edge in it, or leaves the state unknown somewhere. The first row that matches counts. */
function nextState(table: string, columns: readonly string[], space: Space): Table | undefined {
  const variables = columns.map((name) => space.table(named(name)));
  const results = new Map([
    ['L', 0n],
    ['H', space.all],
    ['N', variables[columns.length - 1]],
  ]);
  let open = space.all;
  let next = 0n;
  for (const row of table.split(',').filter((text) => text.trim() !== '')) {
    const entries = row.match(/[^\s:]+/g) ?? [];
    if (entries.length !== columns.length + 1) {
      throw new Unmodelled(`the row ${excerpt(row.trim())} does not fit its statetable`);
    }
    // A row with L/H or H/L stands for two.
    for (const half of [0, 1]) {
      const levels = entries.map((entry) => entry.split('/')[half] ?? entry);
      let matches = open;
      for (const [column, variable] of variables.entries()) {
        if (levels[column] === 'H') matches &= variable;
        else if (levels[column] === 'L') matches &= ~variable;
        else if (levels[column] !== '-') return undefined;
      }
      const result = results.get(levels[columns.length]);
      if (result === undefined && matches !== 0n) return undefined;
      next |= matches & (result ?? 0n);
      open &= ~matches;
    }
  }
  return open === 0n ? next : undefined;
}
