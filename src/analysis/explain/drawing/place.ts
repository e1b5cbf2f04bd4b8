// Sets gates in columns. A wire that passes a column has a lane of its own there, so it never crosses a gate.
import type { DrawnGate, DrawnPin, Neighbourhood } from './neighbourhood.js';

export const CHAR_WIDTH = 7.3;
export const PIN_PITCH = 20;
export const BODY_WIDTH = 44;
const CHANNEL = 34;
const LONGEST_NAME = 26;

export interface Slot {
  /** Absent for a lane. */
  readonly gate?: DrawnGate;
  readonly height: number;
  /** Where its output goes in the next column, as a height from that slot's middle. */
  readonly sinks: { readonly slot: Slot; readonly offset: number; readonly tone: Tone }[];
  left: number;
  body: number;
  right: number;
  y: number;
}

export type Tone = 'plain' | 'path' | 'gap';

export function shortName(name: string): string {
  const chars = [...name];
  return chars.length > LONGEST_NAME ? `…${chars.slice(1 - LONGEST_NAME).join('')}` : name;
}

export function pinOffset({ pins }: DrawnGate, at: number): number {
  return (at - (pins.length - 1) / 2) * PIN_PITCH;
}

/** A pin that no wire reaches is labelled with its net. */
export function pinLabel({ name, value, isForced }: DrawnPin, isWired: boolean): { name: string; value: string } {
  return isWired ? { name: '', value: isForced ? value : '' } : { name: shortName(name), value };
}

export function place({ gates, gap }: Neighbourhood): { slots: Slot[]; width: number; height: number } {
  const drawn = new Set(gates.map(({ gate }) => gate));
  const columns: Slot[][] = [];
  const add = (column: number, gate?: DrawnGate): Slot => {
    const height = gate ? Math.max(2, gate.pins.length + Math.sign(gate.hiddenPins)) * PIN_PITCH + 22 : 14;
    const slot = { gate, height, sinks: [], left: 0, body: 0, right: 0, y: 0 };
    columns[column] = [...(columns[column] ?? []), slot];
    return slot;
  };
  // Columns are counted from the right, and each gate stands as near to its sinks as it can.
  const waiting = new Map(gates.map(({ gate }) => [gate, [] as (Slot['sinks'][number] & { column: number })[]]));
  for (const gate of gates.toReversed()) {
    const sinks = waiting.get(gate.gate) ?? [];
    const column = Math.max(-1, ...sinks.map((sink) => sink.column)) + 1;
    const slot = add(column, gate);
    for (let at = column - 1, from = slot; sinks.some((sink) => sink.column <= at); at--) {
      from.sinks.push(...sinks.filter((sink) => sink.column === at));
      const farther = sinks.filter((sink) => sink.column < at);
      if (farther.length === 0) break;
      const lane = add(at);
      from.sinks.push({ slot: lane, offset: 0, tone: farther.find(({ tone }) => tone !== 'plain')?.tone ?? 'plain' });
      from = lane;
    }
    gate.pins.forEach(({ driver, isOnPath, isForced }, at) => {
      const sink = { slot, column, offset: pinOffset(gate, at) };
      if (gap?.to === gate.gate && isOnPath) waiting.get(gap.from)?.push({ ...sink, tone: 'gap' });
      else waiting.get(driver)?.push({ ...sink, tone: isOnPath && !isForced ? 'path' : 'plain' });
    });
  }
  for (const column of columns) stack(column);
  let width = 0;
  for (const column of columns.toReversed()) width = spread(column, width, drawn) + CHANNEL;
  const slots = columns.flat();
  const top = Math.min(0, ...slots.map(({ y, height }) => y - height / 2));
  for (const slot of slots) slot.y -= top;
  return { slots, width: width - CHANNEL, height: Math.max(0, ...slots.map(({ y, height }) => y + height / 2)) };
}

/** Each as level with its sinks as its neighbours allow. */
function stack(column: Slot[]): void {
  const level = ({ sinks }: Slot): number =>
    sinks.reduce((sum, { slot, offset }) => sum + slot.y + offset, 0) / (sinks.length || 1);
  const isLoose = (slot: Slot): number => Number(slot.sinks.length === 0);
  column.sort((first, second) => isLoose(first) - isLoose(second) || level(first) - level(second));
  let floor = -Infinity;
  for (const slot of column) {
    slot.y = Math.max(level(slot), floor + slot.height / 2);
    floor = slot.y + slot.height / 2;
  }
  const anchor = column.find(({ gate }) => gate?.isOnPath);
  const tied = anchor ? [anchor] : column.filter((slot) => !isLoose(slot));
  const drift = tied.reduce((sum, slot) => sum + slot.y - level(slot), 0) / (tied.length || 1);
  for (const slot of column) slot.y -= drift;
}

/** Gives the column's right edge. */
function spread(column: readonly Slot[], left: number, drawn: ReadonlySet<number>): number {
  const gates = column.flatMap(({ gate }) => gate ?? []);
  const labels = gates.flatMap(({ pins }) => pins.map((pin) => pinLabel(pin, drawn.has(pin.driver))));
  const before = Math.max(0, ...labels.map(({ name, value }) => `${name} ${value}`.trim().length));
  const after = Math.max(0, ...gates.flatMap(({ name, value }) => [shortName(name).length, value.length]));
  const body = left + before * CHAR_WIDTH + 20;
  const right = body + BODY_WIDTH + 24 + after * CHAR_WIDTH;
  for (const slot of column) Object.assign(slot, { left, body, right });
  return right;
}
