// The square-law transistor: SPICE's level 1 without body effect or channel-length modulation.
import type { Technology } from './technology.js';

/** The current through a network of strength K, with this overdrive on its gates and this voltage across it. */
export function current(strength: number, overdrive: number, volts: number): number {
  const across = Math.min(volts, overdrive);
  return strength * across * (overdrive - across / 2);
}

/** Below this resistance, a pin with this threshold on the net that is driven to `value` reads wrongly. 0 if never. */
export function criticalResistance(
  { vdd, vtn, vtp }: Technology,
  lowStrength: number,
  highStrength: number,
  value: number,
  threshold: number,
): number {
  const ownDrop = value ? vdd - threshold : threshold;
  if (ownDrop >= vdd) return 0;
  const amperes = value ? current(highStrength, vdd - vtp, ownDrop) : current(lowStrength, vdd - vtn, ownDrop);
  const overdrive = vdd - (value ? vtn : vtp);
  const radicand = overdrive * overdrive - (2 * amperes) / (value ? lowStrength : highStrength);
  if (radicand < 0) return 0;
  const otherDrop = overdrive - Math.sqrt(radicand);
  return Math.max(0, (vdd - ownDrop - otherDrop) / amperes);
}
