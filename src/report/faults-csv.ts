import type { FaultRecord, FaultTable } from './result.js';

/** A run's records all have the same ones of these. */
export const OPTIONAL_COLUMNS: readonly (keyof FaultRecord)[] = [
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

export function* formatFaultsCsv(faults: FaultTable): Generator<string> {
  const columns = OPTIONAL_COLUMNS.filter((column) => faults.length > 0 && column in faults.get(0));
  yield `${['fault', 'status', 'reason', ...columns, 'class'].join(',')}\n`;
  for (let index = 0; index < faults.length; index++) {
    const record = faults.get(index);
    let line = `${csvCell(record.fault)},${record.status},${record.reason}`;
    for (const column of columns)
      line += `,${column === 'layer' || column === 'blame' ? csvCell(record[column] ?? '') : (record[column] ?? '')}`;
    yield `${line},${record.class ?? ''}\n`;
  }
}

/** A spreadsheet would run a name that starts like a formula, so such a name gets an apostrophe in front. */
export function csvCell(name: string): string {
  const text = /^[=+\-@\t\r]/.test(name) ? `'${name}` : name;
  // Semicolons separate cells in many locales.
  return /[",;\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}
