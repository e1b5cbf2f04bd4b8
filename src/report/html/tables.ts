// The rows that the page holds. Those that the run was looking for come first, and are the last to be cut.

import type { FaultRecord, FaultTable } from '../../faults/fault-record.js';
import type { BridgeRecord } from '../../faults/models/resistive-bridge/coverage.js';
import { extraColumns } from '../faults-csv.js';
import type { RunResult } from '../result.js';
import type { BridgeRow, FaultColumn, Range } from './data.js';

export const MOST_FAULTS = 200_000;
export const MOST_BRIDGES = 20_000;

const WORD_COLUMNS: readonly string[] = ['status', 'reason', 'stage', 'model', 'layer', 'class'];
const MISSED_FIRST = ['aborted', 'undetected', 'untestable', 'detected'] as const;
const PROOFS_FIRST = ['untestable', 'aborted', 'undetected', 'detected'] as const;

/** The columns of `faults.csv`, without those that are empty or false throughout. */
export function faultColumns({ faults, summary }: RunResult): FaultColumn[] {
  const order = summary.stages ? PROOFS_FIRST : MISSED_FIRST;
  const rows = Array.from(order, (): FaultRecord[] => []);
  for (const record of faults) {
    const own = rows[order.indexOf(record.status)];
    if (own.length < MOST_FAULTS) own.push(record);
  }
  const records = rows.flat().slice(0, MOST_FAULTS);
  const names: (keyof FaultRecord)[] = ['fault', 'status', 'reason', ...extraColumns(faults), 'class'];
  return names
    .filter((name) => records.some((record) => record[name] || record[name] === 0))
    .map((name): FaultColumn => ({ name, cells: records.map((record) => record[name] ?? null) }))
    .map((column) => (WORD_COLUMNS.includes(column.name) ? withWords(column) : column));
}

function withWords({ name, cells }: FaultColumn): FaultColumn {
  const words = [...new Set(cells)];
  return { name, words: words.map((word) => String(word ?? '')), cells: cells.map((cell) => words.indexOf(cell)) };
}

/** Least covered first, and the undetectable last. */
export function bridgeRows(bridges: readonly BridgeRecord[], faults: FaultTable): BridgeRow[] {
  const ranges = sectionRanges(faults);
  const rows = bridges.map(({ bridge, sections, detected, detectable, figures }) => ({
    name: bridge,
    span: spanOf(ranges.get(bridge)?.splice(0, sections) ?? []),
    detected,
    detectable,
    eFC: figures?.eFC,
    gFC: figures?.gFC,
  }));
  const order = (coverage = 101): number => coverage;
  return rows
    .sort((first, second) => order(first.gFC) - order(second.gFC) || order(first.eFC) - order(second.eFC))
    .slice(0, MOST_BRIDGES);
}

/** By bridge, from the sections' names. A list may name a bridge twice, and its sections then follow in turn. */
function sectionRanges(faults: FaultTable): Map<string, Range[]> {
  const ranges = new Map<string, Range[]>();
  for (const { fault } of faults) {
    const [, bridge, from, to] = /^(.*) rb (\S+)\.\.(\S+)$/.exec(fault) ?? [];
    if (bridge === undefined) continue;
    if (!ranges.has(bridge)) ranges.set(bridge, []);
    ranges.get(bridge)?.push([Number(from), Number(to)]);
  }
  return ranges;
}

function spanOf(sections: readonly Range[]): Range | undefined {
  return sections.length > 0 ? [sections[0][0], sections[sections.length - 1][1]] : undefined;
}
