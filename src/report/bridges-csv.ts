import type { BridgeRecord } from '../faults/models/resistive-bridge/coverage.js';
import { csvCell } from './faults-csv.js';

export const BRIDGES_HEADER = 'bridge,weight,sections,detected,detectable,P-FC,E-FC,G-FC,O-FC';

export function* formatBridgesCsv(bridges: readonly BridgeRecord[]): Generator<string> {
  yield `${BRIDGES_HEADER}\n`;
  for (const { bridge, weight, sections, detected, detectable = [], figures } of bridges) {
    const ranges = [detected, detectable].map((list) => list.map((range) => range.join('..')).join(' '));
    const percents = [figures?.pFC, figures?.eFC, figures?.gFC, figures?.oFC];
    yield `${[csvCell(bridge), weight, sections, ...ranges, ...percents].join(',')}\n`;
  }
}
