// The Timing block. A waveform character has no meaning but its events, so each is reduced to what it does in a cycle.
import { InputError, type SourceLocation } from '../../../base/io/errors.js';
import { excerpt } from '../../../base/io/lines.js';
import type { Budget } from './budget.js';
import type { Signals } from './signals.js';
import { blockOf, operandOf, type Statement, unquoted, unsupported } from './syntax.js';
import type { Events, Times } from './times.js';

/** Values are `0`, `1` and `X`. Times are in seconds from the start of the cycle. */
export interface Waveform {
  /** What the pin is left at, and from when. Absent if it stays as it was. */
  readonly level?: string;
  readonly levelTime: number;
  /** When it leaves that level and when it comes back. */
  readonly pulse?: readonly [number, number];
  /** The `0` or `1` that is expected, if any, and when. */
  readonly expected?: string;
  readonly strobeTime: number;
  /** If it does more than these fields can say: where it is defined. Only its use is an error. */
  readonly irregular?: SourceLocation;
  /** If it acts in a later cycle: the `Period` that is too short. The same goes for this. */
  readonly overrun?: SourceLocation;
}

/** By signal, then by character. */
export type WaveformTable = readonly (ReadonlyMap<string, Waveform> | undefined)[];

interface Event {
  readonly time: number;
  readonly name: string;
}

/** An event's label stands for its time in the rest of its table. */
interface TableTiming {
  readonly times: Times;
  readonly labelled: Map<string, number>;
}

const DRIVES = meanings({ '0': 'D ForceDown', '1': 'U ForceUp', X: 'Z ForceOff N ForceUnknown' });
const COMPARES = meanings({ '0': 'L l CompareLow CompareLowWindow', '1': 'H h CompareHigh CompareHighWindow' });
/** These neither change a level nor expect one. */
const IDLE = new Set(
  'P ForcePrior X x CompareUnknown T t CompareOff CompareOffWindow V v CompareValid CompareValidWindow M Marker'.split(
    ' ',
  ),
);

export function readTiming(
  timing: Statement,
  signals: Signals,
  tables: Map<string, WaveformTable>,
  times: Times,
  budget: Budget,
): void {
  const periods = new Map<string, Statement | undefined>();
  for (const statement of blockOf(timing)) {
    if (statement.words[0] === 'SignalGroups') continue;
    if (statement.words[0] !== 'WaveformTable') throw unsupported(statement, 'in Timing');
    const name = operandOf(statement);
    if (tables.has(name)) throw new InputError(`waveform table ${excerpt(name)} is defined twice`, statement);
    let table: (Map<string, Waveform> | undefined)[] = [];
    const labelled = new Map<string, number>();
    for (const part of blockOf(statement)) {
      budget.spend(signals.list.length, part);
      if (part.words[0] === 'InheritWaveformTable') table = tableNamed(tables, part).map((it) => it && new Map(it));
      else if (part.words[0] === 'Waveforms') addWaveforms(part, signals, table, { times, labelled }, budget);
      else if (part.words[0] === 'Period') periods.set(name, part);
      else throw unsupported(part, 'in a waveform table');
      if (part.words[0] === 'InheritWaveformTable' && !periods.get(name))
        periods.set(name, periods.get(operandOf(part)));
    }
    markOverruns(table, periods.get(name), times);
    tables.set(name, table);
  }
}

export function tableNamed(tables: ReadonlyMap<string, WaveformTable>, reference: Statement): WaveformTable {
  const table = tables.get(operandOf(reference));
  if (!table) throw new InputError(`there is no waveform table ${excerpt(operandOf(reference))}`, reference);
  return table;
}

function markOverruns(
  table: readonly (Map<string, Waveform> | undefined)[],
  period: Statement | undefined,
  times: Times,
): void {
  const end = period ? times.seconds(period.words[1] ?? '', period) : Number.POSITIVE_INFINITY;
  for (const waveforms of table) {
    waveforms?.forEach((waveform, character) => {
      const overrun =
        Math.max(waveform.levelTime, waveform.strobeTime, waveform.pulse?.[1] ?? 0) > end ? period : undefined;
      if (overrun !== waveform.overrun) waveforms.set(character, { ...waveform, overrun });
    });
  }
}

function addWaveforms(
  block: Statement,
  signals: Signals,
  table: (Map<string, Waveform> | undefined)[],
  timing: TableTiming,
  budget: Budget,
): void {
  for (const owner of blockOf(block)) {
    if (owner.words.length !== 1) throw unsupported(owner, 'as the signals of a waveform');
    const members = signals.resolve(owner.words[0], owner);
    for (const definition of blockOf(owner)) {
      const characters = definition.words.join(' ');
      if (!/^[a-z\d]{1,62}$/i.test(characters)) throw unsupported(definition, 'as waveform characters');
      budget.spend(characters.length * members.length, definition);
      const times = eventTimes(definition, timing);
      for (const [at, character] of [...characters].entries()) {
        const events = blockOf(definition).map((event, place) => ({
          time: times[place],
          name: eventName(event, at, characters.length),
        }));
        const waveform = reduce(events, definition);
        for (const signal of members) table[signal] = (table[signal] ?? new Map()).set(character, waveform);
      }
    }
  }
}

function eventTimes(definition: Statement, { times, labelled }: TableTiming): number[] {
  const earlier: number[] = [];
  const events: Events = { earlier, labelled };
  for (const event of blockOf(definition)) {
    if (!event.words[0].startsWith("'"))
      throw unsupported(event, "as an event: it must start with a time, such as '40ns'");
    earlier.push(times.seconds(event.words[0], event, events));
    if (event.label !== undefined) labelled.set(unquoted(event.label), earlier[earlier.length - 1]);
  }
  return earlier;
}

/** `'40ns' L/H/X` has an event for each of the characters that are defined together. */
function eventName(statement: Statement, character: number, count: number): string {
  const names = statement.words.slice(1).join(' ').split(' / ');
  if (names.length !== 1 && names.length !== count)
    throw new InputError(`${names.length} events are given for ${count} waveform characters`, statement);
  const name = names[character] ?? names[0];
  if (!DRIVES.has(name) && !COMPARES.has(name) && !IDLE.has(name)) throw unsupported(statement, 'as an event');
  return name;
}

function reduce(events: readonly Event[], where: SourceLocation): Waveform {
  const drives = events
    .filter(({ name }) => DRIVES.has(name))
    .map(({ time, name }) => ({ time, level: DRIVES.get(name) }))
    .filter(({ level }, at, all) => level !== all[at - 1]?.level);
  const strobes = events.filter(({ name }) => COMPARES.has(name));
  const [first, last] = [drives[0], drives.at(-1)];
  const isBinary = drives.every(({ level }) => level !== 'X');
  const pulses = isBinary && (drives.length === 3 || (drives.length === 2 && first.time > 0));
  const isOrdered = events.every(({ time }, at) => at === 0 || time >= events[at - 1].time);
  return {
    level: last?.level,
    levelTime: pulses ? 0 : (last?.time ?? 0),
    pulse: pulses ? [drives[drives.length - 2].time, drives[drives.length - 1].time] : undefined,
    expected: COMPARES.get(strobes[0]?.name),
    strobeTime: strobes[0]?.time ?? 0,
    irregular: isOrdered && strobes.length <= 1 && (pulses || drives.length <= 1) ? undefined : where,
  };
}

function meanings(names: Readonly<Record<string, string>>): ReadonlyMap<string, string> {
  return new Map(Object.entries(names).flatMap(([value, list]) => list.split(' ').map((name) => [name, value])));
}
