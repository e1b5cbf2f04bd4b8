// Patterns for an earlier version of a design. Ports are matched by their names and scan cells by their instances, and
// what the old patterns do not say is filled.

import { Random } from '../../base/util/random.js';
import type { ScanView } from '../../design/circuit/scan-cut.js';
import { Columns, type Timing, usualHolds } from '../protocol/columns.js';
import { GivenSet } from '../protocol/given.js';
import type { PatternSet } from '../protocol/pattern-set.js';
import { joinParts } from '../protocol/procedures.js';
import { protocolOf } from '../protocol/protocol.js';
import { Tester } from '../protocol/tester.js';
import { Hold, type ScanPlan } from '../rules/plan.js';
import { fitToPorts, type PatternRow, type PatternTable } from './columns.js';
import { flipped } from './schedule.js';

/** Patterns with the names that their parts go by. */
export interface OldPatterns {
  readonly inputs: readonly string[];
  readonly outputs: readonly string[];
  readonly cells: readonly string[];
  readonly pulsed: readonly string[];
  readonly rows: readonly PatternRow[];
}

/** A file that shares less of its inputs and cells with the design than this is another design's. */
const LEAST_SHARE = 0.5;
const LATER_COLUMN = /@(\d+|pulse\d*)$/;

/** Nothing for a file that is not dchain's own in form. `states` are the design's names for the columns of its cells. */
export function oldPatternsOf(table: PatternTable, file: string, states: ReadonlySet<string>): OldPatterns | undefined {
  if (!table.inputs || !table.outputs) return undefined;
  const [names, responses] = [table.inputs.names, table.outputs.names];
  const first = names.filter((name) => !LATER_COLUMN.test(name));
  const second = names.filter((name) => name.endsWith('@2') && name !== 'scan-in@2');
  const firstCell = first.findIndex((name) => states.has(name));
  const inputCount = table.cells
    ? first.length - table.cells.length
    : second.length || (firstCell < 0 ? first.length : firstCell);
  const pulsed = names.filter((name) => name.endsWith('@pulse')).map((name) => name.replace(LATER_COLUMN, ''));
  const cells = table.cells ?? first.slice(inputCount);
  const shiftsIn = Number(names.includes('scan-in@2'));
  const cycles = (names.length - cells.length - shiftsIn) / (inputCount + pulsed.length);
  if (!Number.isInteger(cycles) || inputCount < 0 || responses.length < cells.length) return undefined;
  const rows = fitToPorts(table, { inputs: names, outputs: responses }, file).patterns.map(({ stimulus, ...rest }) => {
    const slice = (start: number, count: number): string => stimulus.slice(start, start + count);
    const end = cells.length + cycles * inputCount;
    const own = Array.from({ length: cycles }, (_, cycle) => ({
      inputs: slice(cycle === 0 ? 0 : cells.length + cycle * inputCount, inputCount),
      pulses: slice(end + shiftsIn + cycle * pulsed.length, pulsed.length),
    }));
    return {
      ...rest,
      parts: { loaded: slice(inputCount, cells.length), cycles: own, shiftedIn: slice(end, shiftsIn) },
    };
  });
  const outputs = responses.slice(0, responses.length - cells.length);
  return { inputs: first.slice(0, inputCount), outputs, cells, pulsed, rows };
}

/** Nothing if the patterns are another design's. What they expect stays, so that a changed response is still reported. */
export function carryOver(view: ScanView, plan: ScanPlan, old: OldPatterns, file: string): PatternSet | undefined {
  const { inputs, outputs, cells, pulsed, clocks, chains } = protocolOf(view, plan);
  const states = new Columns(view, plan, {}).inputs.slice(inputs.length);
  const placesIn = (names: readonly string[], ...own: (readonly string[])[]): number[] => {
    const placeOf = new Map(names.map((name, place) => [name, place]));
    return own[0].map((_, at) => own.map((list) => placeOf.get(list[at])).find((it) => it !== undefined) ?? -1);
  };
  const [inputFrom, outputFrom] = [placesIn(old.inputs, inputs), placesIn(old.outputs, outputs)];
  const cellFrom = placesIn(old.cells, cells, states);
  const pulseFrom = placesIn(
    old.pulsed,
    pulsed.map(({ input }) => inputs[input]),
  );
  const unused = (names: readonly string[], from: readonly number[]): string[] => {
    const used = new Set(from);
    return names.filter((_, place) => !used.has(place));
  };
  const dropped = [...unused(old.inputs, inputFrom), ...unused(old.cells, cellFrom)];
  const filled = [...inputs.filter((_, at) => inputFrom[at] < 0), ...cells.filter((_, at) => cellFrom[at] < 0)];
  const matched = inputs.length + cells.length - filled.length;
  if (matched <= LEAST_SHARE * (matched + Math.max(dropped.length, filled.length))) return undefined;

  const random = new Random(1);
  const held = new Map(plan.heldCells?.map(({ input, value }) => [input - inputs.length, value]));
  const scanned = [...plan.isScanned.keys()].filter((cell) => plan.isScanned[cell]);
  const fill = (hold = Hold.Free): string => (hold === Hold.Free ? `${random.below(2)}` : '01X'[hold]);
  const timing: Timing = old.rows.every(({ parts }) => parts.cycles.length === 1) ? {} : { launch: 'capture' };
  const holds = usualHolds(plan, timing, 1);
  const rows = old.rows.map(({ parts, response, ...rest }) => {
    const levels = Array.from(holds, (hold) => fill(hold));
    const cycles = parts.cycles.map((cycle) => ({
      inputs: inputFrom.map((from, input) => cycle.inputs[from] ?? levels[input]).join(''),
      pulses: pulseFrom.map((from, at) => cycle.pulses[from] ?? Number(at < clocks.length)).join(''),
    }));
    const bits = cellFrom.map((from, at) => parts.loaded[from] ?? fill(held.get(scanned[at])));
    // A new cell repeats its neighbour in the chain, so that the load toggles no more than it did.
    for (const { stages } of chains) {
      const named = stages.filter(({ cell }) => cell >= 0);
      let before = named.find(({ cell }) => cellFrom[cell] >= 0);
      for (const stage of named) {
        if (before && cellFrom[stage.cell] < 0 && !held.has(scanned[stage.cell]))
          bits[stage.cell] = flipped(bits[before.cell], stage.isInverted !== before.isInverted);
        else before = stage;
      }
    }
    const loaded = bits.join('');
    const from = [...outputFrom, ...cellFrom.map((place) => (place < 0 ? place : old.outputs.length + place))];
    return { ...rest, parts: { ...parts, loaded, cycles }, expected: from.map((place) => response?.[place]) };
  });
  const set = {
    ...joinParts(
      view,
      plan,
      {},
      rows.map(({ expected: _, ...row }) => row),
    ),
    file,
  };
  const responses = new GivenSet(new Tester(view, plan), set).responses();
  const patterns = set.patterns.map((pattern, at) => ({
    ...pattern,
    response: Array.from(responses[at], (bit, place) => rows[at].expected[place] ?? bit).join(''),
  }));
  const changed = patterns.filter(({ response }, at) =>
    [...response].some((bit, place) => bit !== 'X' && bit !== responses[at][place]),
  );
  return { ...set, patterns, carriedOver: { matched, filled, dropped, changed: changed.length } };
}
