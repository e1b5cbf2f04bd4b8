import { Bit } from '../circuit/gate-graph.js';

/** A primary input, by its index, and a value of it. */
export interface Setting {
  readonly input: number;
  readonly value: number;
}

export function withSettings(inputs: Uint8Array, settings: readonly Setting[]): Uint8Array {
  const changed = inputs.slice();
  for (const { input, value } of settings) changed[input] = value;
  return changed;
}

export function inverted(settings: readonly Setting[]): Setting[] {
  return settings.map(({ input, value }) => ({ input, value: value ^ 1 }));
}

export function unknown(settings: readonly Pick<Setting, 'input'>[]): Setting[] {
  return settings.map(({ input }) => ({ input, value: Bit.Unknown }));
}
