// Reads a set-up sequence in the form of `vectors.csv`.

import { InputError, type SourceLocation } from '../../base/io/errors.js';
import { contentLines, excerpt } from '../../base/io/lines.js';
import { suggestion } from '../../base/util/nearest-name.js';
import type { Design } from '../../design/netlist/design.js';
import type { SetupCycle } from '../rules/plan.js';

export interface SetupRow extends SetupCycle {
  readonly where: SourceLocation;
}

const CELL = /[,;\t][ ]*(?:"((?:[^"]|"")*)"[ ]*|([^,;\t]*))/g;
const EXPECTED: Readonly<Record<string, string>> = { L: '0', H: '1', X: 'X', T: 'X', '': 'X' };

/** An input that has no column stays at its level in `idle`. */
export function parseSetup(text: string, file: string, design: Design, idle: string): SetupRow[] {
  const [inputs, outputs] = [design.inputs, design.outputs].map((nets) =>
    Array.from(nets, (it) => design.netNames[it]),
  );
  const [header, ...rows] = Array.from(contentLines(text), ({ text: row, line }) => ({
    cells: Array.from(`,${row}`.matchAll(CELL), ([, quoted, plain]) => quoted?.replaceAll('""', '"') ?? plain.trim()),
    where: { file, line },
  })).filter(({ cells }) => cells.some((cell) => cell !== ''));
  if (!header) throw new InputError('expected a header of port names, and a row for each cycle', { file, line: 1 });
  const ports = new Set([...inputs, ...outputs]);
  for (const [at, name] of header.cells.entries()) {
    if (name === '' || name === '@cycle') continue;
    if (!ports.has(name))
      throw new InputError(`the design has no port ${excerpt(name)}${suggestion(name, ports)}`, header.where);
    if (header.cells.indexOf(name) < at) throw new InputError(`port "${name}" has two columns`, header.where);
  }
  if (rows.length === 0) throw new InputError('the set-up has no cycle', header.where);
  const inputOf = header.cells.map((name) => inputs.indexOf(name));
  const outputOf = header.cells.map((name) => outputs.indexOf(name));
  return rows.map(({ cells, where }) => {
    if (cells.length !== header.cells.length)
      throw new InputError(`expected ${header.cells.length} values, found ${cells.length}`, where);
    const [driven, expected, pulses] = [[...idle], outputs.map(() => 'X'), [] as number[]];
    for (const [at, cell] of cells.entries()) {
      const [value, input, output] = [
        /^\d/.test(cell) ? `${Number(cell)}` : cell.toUpperCase(),
        inputOf[at],
        outputOf[at],
      ];
      if (input >= 0 && /^[01PX]$/.test(value)) {
        driven[input] = value === 'P' ? '0' : value;
        if (value === 'P') pulses.push(input);
      } else if (output >= 0 && Object.hasOwn(EXPECTED, value)) expected[output] = EXPECTED[value];
      else if (input >= 0 || output >= 0) {
        const allowed = input >= 0 ? '0, 1, P or X' : 'L, H, T or X';
        throw new InputError(`"${header.cells[at]}" is ${excerpt(cell)}, not ${allowed}`, where);
      }
    }
    return { inputs: driven.join(''), outputs: expected.join(''), pulses, where };
  });
}
