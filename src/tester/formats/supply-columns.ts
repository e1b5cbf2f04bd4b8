import { InputError } from '../../base/io/errors.js';
import type { Supply } from '../../design/netlist/netlist.js';
import type { PatternTable } from './columns.js';

/** Takes out the input columns of supply ports that the circuit leaves out. `inputs` are the columns that it has. */
export function withoutSupplies(
  table: PatternTable,
  supplies: readonly Supply[],
  inputs: readonly string[],
  file: string,
): PatternTable {
  const byName = new Map(supplies.filter(({ name }) => !inputs.includes(name)).map((it) => [it.name, it]));
  const columns = table.inputs?.names.map((name) => byName.get(name.replace(/@2$/, ''))) ?? [];
  if (!table.inputs || columns.every((supply) => !supply)) return table;
  const rows = table.rows.map(({ text, line }) => {
    const wrong = columns.find((supply, at) => supply?.level !== undefined && text[at] === String(1 - supply.level));
    if (wrong) throw new InputError(`the supply "${wrong.name}" is driven to ${wrong.level ? 0 : 1}`, { file, line });
    return { text: text.replace(/^\S+/, (bits) => [...bits].filter((_, at) => !columns[at]).join('')), line };
  });
  return { ...table, inputs: { ...table.inputs, names: table.inputs.names.filter((_, at) => !columns[at]) }, rows };
}
