// The data that a call hands to the `#` and `%` marks of a procedure or macro.
import { InputError } from '../../../base/io/errors.js';
import { excerpt } from '../../../base/io/lines.js';
import type { Assignment } from './vector-data.js';

/** One signal's share of an argument. */
export class Stream {
  readonly length: number;
  /** Negative while padding comes first. */
  taken = 0;

  constructor(
    readonly argument: Assignment,
    private readonly place: number,
  ) {
    this.length = argument.characters.length / argument.signals.length;
  }

  /** `#` moves on and `%` does not. Nothing where the data is padded. */
  read(mark: string): string | undefined {
    const at = mark === '#' ? this.taken++ : 0;
    if (mark === '%') this.taken ||= 1;
    return at < 0 ? undefined : this.argument.characters[at * this.argument.signals.length + this.place];
  }
}

export class Parameters {
  private readonly byName = new Map<string, Stream[]>();
  private readonly bySignal = new Map<number, Stream>();

  constructor(given: readonly Assignment[]) {
    for (const argument of given) {
      const { name, signals, characters, where } = argument;
      if (/[#%]/.test(characters)) throw new InputError('a call cannot hand on "#" or "%"', where);
      if (characters.length % signals.length !== 0) throw wrongWidth(argument);
      if (this.byName.has(name)) throw new InputError(`${excerpt(name)} is given twice`, where);
      const streams = signals.map((_, place) => new Stream(argument, place));
      this.byName.set(name, streams);
      for (const [place, signal] of signals.entries()) this.bySignal.set(signal, streams[place]);
    }
  }

  /** By member of what a vector assigns. Data goes by the group's name, or else signal by signal. */
  streamsFor({ name, signals }: Assignment): readonly (Stream | undefined)[] {
    return this.byName.get(name) ?? signals.map((signal) => this.bySignal.get(signal));
  }

  /** Data that no mark took would be lost in silence. */
  checkUsed(callee: string): void {
    for (const streams of this.byName.values()) {
      const { argument } = streams[0];
      if (streams.some(({ taken, length }) => taken >= length)) continue;
      throw new InputError(
        `${excerpt(callee)} has no place for all the data of ${excerpt(argument.name)}`,
        argument.where,
      );
    }
  }
}

export function wrongWidth({ name, signals, characters, where }: Assignment): InputError {
  return new InputError(
    `${excerpt(name)} has ${signals.length} signals, but is given ${characters.length} values`,
    where,
  );
}
