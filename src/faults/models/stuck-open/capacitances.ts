import { InputError } from '../../../base/io/errors.js';
import { excerpt } from '../../../base/io/lines.js';
import { readText } from '../../../base/io/read.js';
import { entryText, headings, listEntries } from '../../../base/io/sheet.js';
import { isSpef, type Parasitics, parseSpef } from '../../../design/layout/spef.js';
import type { SiteNames } from '../../lists/sites.js';

/** Above this many farads, a wire's figure is surely in other units. */
const LARGEST = 1e-6;
const COLUMN_OF = headings({ net: /^(net|name|netname)$/, farads: /^(farads|cap|capacitance)$/ });

/** Why a SPEF file may be cut short: by the nets of the design that it lacks, or else by its own account. */
export function spefWarnings({ file, nets, lastLine, warnings }: Parasitics, sites: SiteNames): readonly string[] {
  const described = new Set(nets.map(({ name, line }) => sites.net(name, { file, line })));
  const lacking = sites.wires().filter((gate) => !described.has(gate));
  if (lacking.length === 0) return warnings;
  const more = lacking.length > 1 ? ` and ${lacking.length - 1} more` : '';
  return [
    `${file}:${lastLine}: the file may be cut short here: it lacks the design's net "${sites.name(lacking[0])}"${more}`,
  ];
}

/** Reads SPEF, or `NET FARADS` lines, into capacitances by gate. */
export function readCapacitances(
  file: string,
  sites: SiteNames,
  onWarning?: (message: string) => void,
): Map<number, number> {
  const capacitances = new Map<number, number>();
  const content = readText(file);
  if (isSpef(content)) {
    const parasitics = parseSpef(content, file);
    for (const { name, farads, line } of parasitics.nets) {
      const gate = sites.net(name, { file, line });
      capacitances.set(gate, (capacitances.get(gate) ?? 0) + farads);
    }
    for (const warning of spefWarnings(parasitics, sites)) onWarning?.(warning);
    return capacitances;
  }
  const isName = (word: string): boolean => sites.has(word);
  const couldBeEntry = ([net, farads]: readonly string[]): boolean => isName(net) || /^[\d.+-]/.test(farads ?? '');
  for (const entry of listEntries(content, file, { columnOf: COLUMN_OF, isName, couldBeEntry })) {
    const [text, line] = [entryText(entry, ['net', 'farads']), entry.line];
    const [net, farads, surplus] = text.split(/\s+/);
    if (surplus !== undefined || !(Number(farads) >= 0 && Number(farads) < LARGEST)) {
      throw new InputError(
        `expected a net and its capacitance in farads, such as "n12 2.5e-15", found ${excerpt(text)}`,
        { file, line },
      );
    }
    capacitances.set(sites.net(net, { file, line }), Number(farads));
  }
  if (capacitances.size === 0) throw new InputError('the list of capacitances is empty', { file });
  return capacitances;
}
