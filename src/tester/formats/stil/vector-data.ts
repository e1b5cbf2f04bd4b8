// The `signals = characters` lines of vectors, conditions and calls.
import { InputError } from '../../../base/io/errors.js';
import { excerpt } from '../../../base/io/lines.js';
import type { Definitions } from './definitions.js';
import { type Statement, unquoted, unsupported } from './syntax.js';

export interface Assignment {
  /** The signal or group as it is named, and what is in it. */
  readonly name: string;
  readonly signals: readonly number[];
  /** Waveform characters, `#` and `%`, with the repeats written out. */
  readonly characters: string;
  /** `\j`: it adds to what the same vector has given these signals. */
  readonly isJoined: boolean;
  readonly where: Statement;
}

const PIECE = /\\r(\d+)\s+([a-z\d#%]+)|\\[wj]|([a-z\d#%]+)|(\S+)/gi;
const MAX_CHARACTERS = 1 << 28;

export function assignmentOf(statement: Statement, { signals, budget }: Definitions): Assignment {
  const { words, value, block } = statement;
  if (words.length !== 1 || value === undefined || block) throw unsupported(statement, 'as "signals = data;"');
  const name = unquoted(words[0]);
  if (signals.isEncoded(words[0]) && !value.startsWith('\\w'))
    throw new InputError(`the data of ${excerpt(name)} has a Base: only waveform characters are read`, statement);
  let characters = '';
  for (const [, count, repeated, plain, other] of value.matchAll(PIECE)) {
    if (other) {
      const read = 'only waveform characters and \\r repeats are read';
      throw new InputError(`cannot interpret ${excerpt(other)} in the data of ${excerpt(name)}: ${read}`, statement);
    }
    const length = characters.length + (repeated ? Number(count) * repeated.length : 0);
    budget.spend(length > MAX_CHARACTERS ? Number.POSITIVE_INFINITY : length - characters.length, statement);
    characters += repeated ? repeated.repeat(Number(count)) : (plain ?? '');
  }
  const isJoined = value.includes('\\j');
  return { name, signals: signals.resolve(words[0], statement), characters, isJoined, where: statement };
}
