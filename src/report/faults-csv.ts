import type { FaultRecord, FaultTable } from '../faults/fault-record.js';

/** A run's records all have the same ones of these. */
const OPTIONAL_COLUMNS: readonly (keyof FaultRecord)[] = [
  'stage',
  'detections',
  'exhausted',
  'chargeSharing',
  'model',
  'weight',
  'layer',
  'x',
  'y',
  'escapeRisk',
  'netRisk',
  'possiblyDetected',
  'blame',
];

/** Those between `reason` and `class`. A plug-in's come last. */
export function extraColumns(faults: FaultTable): (keyof FaultRecord)[] {
  const { fault, status, reason, class: _, ...others } = faults.length > 0 ? faults.get(0) : ({} as FaultRecord);
  return [
    ...new Set([
      ...OPTIONAL_COLUMNS.filter((column) => column in others),
      ...(Object.keys(others) as (keyof FaultRecord)[]),
    ]),
  ];
}

export function* formatFaultsCsv(faults: FaultTable): Generator<string> {
  const columns = extraColumns(faults);
  yield `${['fault', 'status', 'reason', ...columns, 'class'].join(',')}\n`;
  for (let index = 0; index < faults.length; index++) {
    const record = faults.get(index);
    let line = `${csvCell(record.fault)},${record.status},${record.reason}`;
    for (const cell of columns.map((column) => record[column] ?? ''))
      line += `,${typeof cell === 'string' ? csvCell(cell) : cell}`;
    yield `${line},${record.class ?? ''}\n`;
  }
}

/** A spreadsheet would run a name that starts like a formula, so such a name gets an apostrophe in front. */
export function csvCell(name: string): string {
  const text = /^[=+\-@\t\r]/.test(name) ? `'${name}` : name;
  // Semicolons separate cells in many locales.
  return /[",;\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}
