// FAN_ATPG's .pat files: the names of the inputs, flip-flops and outputs, the kind of test, and rows of fields that `|` separates.

import { InputError } from '../../base/io/errors.js';
import { excerpt, filledLines } from '../../base/io/lines.js';
import { suggestion } from '../../base/util/nearest-name.js';
import { inverted, type Setting } from '../../design/clocking/settings.js';
import type { Protocol } from '../protocol/protocol.js';
import type { PatternRow } from './columns.js';

const KIND = /^(BASIC_SCAN|LAUNCH_ON_CAPTURE|LAUNCH_ON_SHIFT|LAUNCH_CAPTURE|LAUNCH_SHIFT)\s*$/m;

export function isFan(text: string): boolean {
  return /^_num_of_pattern_\d+\s*$/m.test(text) && KIND.test(text);
}

/** The file leaves out the clock and the scan ports. The clock rests, the scan enable is off, and the others are X. */
export function parseFan(
  text: string,
  file: string,
  protocol: Protocol,
  scanEnables: readonly Setting[],
): PatternRow[] {
  const kind = KIND.exec(text) as RegExpExecArray;
  const lists = text.slice(0, kind.index).split('|');
  if (lists.length < 3) throw new InputError('expected three lists of names, with "|" between them', { file, line: 1 });
  if (kind[1].endsWith('SHIFT'))
    throw new InputError('launch on shift is not read from this format: have FAN_ATPG write STIL', {
      file,
      line: text.slice(0, kind.index).split('\n').length,
    });
  const [inputs, cells, outputs] = [protocol.inputs, protocol.cells, protocol.outputs].map((names, at) => {
    const placeOf = new Map(names.map((name, place) => [name, place]));
    return (lists[at].match(/\S+/g) ?? []).map((name) => {
      if (placeOf.has(name)) return placeOf.get(name) as number;
      const what = ['input', 'scan cell', 'output'][at];
      throw new InputError(`the circuit has no ${what} ${excerpt(name)}${suggestion(name, names)}`, {
        file,
        line: at + 1,
      });
    });
  });
  const resting = [...protocol.held.replaceAll('-', 'X')];
  for (const { input, value } of inverted(scanEnables)) resting[input] = `${value}`;
  const pulses = protocol.pulsed.map((_, at) => Number(at < protocol.clocks.length)).join('');
  const hasLaunch = kind[1] !== 'BASIC_SCAN';
  return [...filledLines(text)].flatMap(({ text: row, line }) => {
    if (!/^_pattern_\d+\s/.test(row)) return [];
    const [first, second, loaded, , firstRead, secondRead, captured] = row.replace(/^\S+/, '').split('|');
    function placed(field: string | undefined, places: readonly number[], others: readonly string[]): string {
      const [bits, all] = [field?.trim().toUpperCase() ?? '', [...others]];
      if (bits.length !== places.length || /[^01X]/.test(bits))
        throw new InputError(`expected ${places.length} bits (0, 1 or X), found ${excerpt(bits)}`, { file, line });
      for (const [at, place] of places.entries()) all[place] = bits[at];
      return all.join('');
    }
    const unknown = (names: readonly string[]): string[] => names.map(() => 'X');
    const applied = hasLaunch ? [first, second?.trim() || first] : [first];
    const read = (hasLaunch ? secondRead : firstRead)?.trim() || 'X'.repeat(outputs.length);
    return {
      line,
      parts: {
        loaded: placed(loaded, cells, unknown(protocol.cells)),
        cycles: applied.map((field) => ({ inputs: placed(field, inputs, resting), pulses })),
        shiftedIn: '',
      },
      response: placed(read, outputs, unknown(protocol.outputs)) + placed(captured, cells, unknown(protocol.cells)),
    };
  });
}
