// Writes a run's faults, uncollapsed, in the forms that TetraMAX and Tessent read.

import { InputError } from '../base/io/errors.js';
import type { FaultRecord, FaultTable } from '../faults/fault-record.js';
import { membersOf, SITE_TAGS } from '../faults/lists/members.js';
import { partOf } from '../faults/lists/named-faults.js';
import { isFaultSet, LIST } from '../faults/options.js';

/** By name of `--write`. */
export const TOOL_LISTS: Readonly<Record<string, string>> = { tetramax: 'faults.tetramax', tessent: 'faults.tessent' };

/** By class, and for a fault that only the chain test detects: TetraMAX's code and Tessent's. */
const CODES: Readonly<Record<FaultRecord['class'] | 'chain-test', readonly string[]>> = {
  DT: ['DS', 'DS'],
  'chain-test': ['DI', 'DI'],
  UU: ['UU', 'UU'],
  UR: ['UR', 'RE'],
  AU: ['AN', 'AU'],
  ND: ['NO', 'UO'],
};

export function checkToolList(models: readonly string[], tool: string): void {
  if (models.some((name) => !SITE_TAGS[name]) || (tool === 'tessent' && models.length > 1))
    throw new InputError(
      `--write ${tool} takes stuck-at or transition faults${tool === 'tessent' ? ', one model at a time' : ''}`,
    );
}

export function formatToolList(table: FaultTable, tool: string): string[] {
  if (!isFaultSet(table)) throw new InputError(`--write ${tool} needs the faults as the run gave them`);
  const faults = table[LIST];
  checkToolList(
    faults.parts.map(({ model }) => model.name),
    tool,
  );
  const members = membersOf(faults);
  const isTessent = tool === 'tessent';
  return Array.from(table, ({ reason, class: own }, fault) => {
    const { model, context } = partOf(faults, fault);
    const code = CODES[reason === 'chain-test' ? reason : own][Number(isTessent)];
    const lines = (members(fault) ?? []).map((force, at) => {
      const path = context.sites.portName(force >> 1) ?? context.sites.pinName(force >> 1);
      return isTessent
        ? `${force & 1}  ${at === 0 ? code : 'EQ'}  /${path}\n`
        : `${SITE_TAGS[model.name]?.[force & 1]}  ${at === 0 ? code : '--'}  ${path}\n`;
    });
    return lines.join('');
  });
}
