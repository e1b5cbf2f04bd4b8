// Reads the fault lists of TetraMAX, Tessent and Atalanta as lines of dchain's own. The other tool's class is left out.

import { InputError } from '../../base/io/errors.js';
import { excerpt, filledLines } from '../../base/io/lines.js';
import type { FaultLine } from './list-file.js';
import type { SiteNames } from './sites.js';

const TETRAMAX = /^(sa[01]|st[rf])\s+(?:[A-Z]{2}|--)\s+(\S+)/;
const TESSENT = /^([01])[\s,]+[A-Z]{2}(?:\.\w+)*[\s,]+"?\/?([^\s";]+)/;
const ATALANTA = /^(?:(\S+?)\s*->\s*)?(\S+)\s+\/([01])$/;
/** Comments, headings, and the frame of Tessent's MTFI. */
const FRAME =
  /^(#|\/\/|\*|type\s+code|-+\s+-+|[{}]\s*;?$|(FaultInformation|FaultType|FaultList|FaultCollapsing|Format|Instance|version)\b)/i;

/** Nothing if the text is no such list. Tessent's 0 and 1 mean transitions only where that is the model. */
export function readToolList(
  text: string,
  file: string,
  sites: SiteNames,
  isTransition: boolean,
): FaultLine[] | undefined {
  const lines: FaultLine[] = [];
  let [form, scope]: [RegExp | undefined, string] = [undefined, ''];
  for (const { text: row, line } of filledLines(text)) {
    const where = { file, line };
    if (FRAME.test(row) && !form?.test(row)) {
      scope = /^Instance\s*\(\s*"\/?([^"]*)"/i.exec(row)?.[1] ?? scope;
      continue;
    }
    // A line of dchain's own starts with a name of the design.
    form ??= [TETRAMAX, TESSENT, ATALANTA].find(
      (it) => it.test(row) && (it === ATALANTA || !sites.has(row.split(/\s/)[0])),
    );
    if (!form) return undefined;
    const [, first, second, third] = form.exec(row) ?? [];
    if (second === undefined) throw new InputError(`expected a fault like those above, found ${excerpt(row)}`, where);
    if (form === ATALANTA) {
      lines.push({
        text: `${first === undefined ? second : sites.branchName(first, second, where)} sa${third}`,
        where,
      });
      continue;
    }
    const path = [scope, second].filter(Boolean).join('/').replaceAll('\\', '');
    const tag = form === TETRAMAX ? first : isTransition ? ['str', 'stf'][+first] : `sa${first}`;
    lines.push({ text: `${sites.portBranch(path) ?? path} ${tag}`, where });
  }
  return form && lines;
}
