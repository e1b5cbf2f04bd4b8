// A formula as plain lists, laid out like the host's `Cnf`: on its way to the host, or to becoming resident.

import { list } from '../../../base/util/kernel/list';

export const formulaStarts = list();
export const formulaLiterals = list();
clearFormula();

export function clearFormula(): void {
  formulaLiterals.clear();
  formulaStarts.clear();
  formulaStarts.push(0);
}
