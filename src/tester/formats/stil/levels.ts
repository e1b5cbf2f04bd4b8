// What the pins are at within a cycle. Each keeps its old level until its event.
import type { Cycle } from './execute.js';

/** At the very time of an event this is the new level, but nothing can rely on that: see `changeWithin`. */
export function levelAt({ levels, changes }: Cycle, signal: number, time: number): string {
  const change = changes.get(signal);
  return change && change.time > time ? change.from : levels[signal];
}

/** The place among the signals of one that changes in this span, ends included; -1 if none does. */
export function changeWithin({ changes }: Cycle, signals: readonly number[], from: number, to: number): number {
  for (const [signal, { time }] of changes) {
    const place = time >= from && time <= to ? signals.indexOf(signal) : -1;
    if (place >= 0) return place;
  }
  return -1;
}

/** From the first pulse's start to the last one's end. Both are infinite if nothing pulses. */
export function pulseSpan({ pulsing, waveforms }: Cycle): readonly [number, number] {
  let [start, end] = [Number.POSITIVE_INFINITY, 0];
  for (const signal of pulsing) {
    const [on, off] = waveforms[signal]?.pulse ?? [start, end];
    [start, end] = [Math.min(start, on), Math.max(end, off)];
  }
  return [start, Math.max(start, end)];
}

/** The different times at which any of the signals is compared, in order. */
export function strobeTimes({ waveforms }: Cycle, signals: readonly number[]): number[] {
  const times = new Set<number>();
  for (const signal of signals) if (waveforms[signal]?.expected !== undefined) times.add(waveforms[signal].strobeTime);
  return [...times].sort((first, second) => first - second);
}
