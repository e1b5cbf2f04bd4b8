// Drivers of pull or weak strength, which yield to any other. Their nets may be driven in any module.
import type { CellPin, CellType } from '../cell-type.js';
import { Constants } from '../constants.js';
import { and, type Logic, not, or } from '../logic.js';
import { enablesOf } from './enables.js';
import type { Flat, FlatInstance } from './flat.js';
import { usagesOf } from './usage.js';

/** The values that a driver gives weakly. */
export enum Weakness {
  None,
  Low,
  High,
  Both,
}

/** A keeper is a gate or two. */
const MOST_KEEPER_NETS = 32;

const weaknessOf = new WeakMap<CellType, Weakness>();
const variantsOf = new WeakMap<CellType, CellType[]>();

/** Of a gate whose one output is its first pin. */
export function weakened(type: CellType, weakness: Weakness): CellType {
  if (weakness === Weakness.None || type.pins[1]?.direction === 'output') return type;
  const variants = variantsOf.get(type) ?? [];
  variantsOf.set(type, variants);
  variants[weakness] ??= { ...type };
  weaknessOf.set(variants[weakness], weakness);
  return variants[weakness];
}

export function isWeak(type: CellType): boolean {
  return weaknessOf.has(type);
}

export function settleWeakDrivers(flat: Flat, warn: (message: string) => void): void {
  const weak = flat.instances.filter(({ type }) => isWeak(type));
  if (weak.length === 0) return;
  const usages = usagesOf(
    flat,
    weak.map(({ nets }) => nets[0]),
  );
  const sources = new Constants(flat);
  const settled = new Map<FlatInstance, FlatInstance>();
  const warned = new Set<string>();
  for (const [net, { drivers, ports, mayBeDriven }] of usages) {
    const isShared = mayBeDriven || flat.marked.has(net) || ports.some(({ direction }) => direction !== 'output');
    const strong = drivers.filter(({ instance }) => !isWeak(instance.type));
    for (const { instance } of drivers.filter((driver) => isWeak(driver.instance.type))) {
      const isAlone = !isShared && drivers.length === strong.length + 1 && !readsItself(instance, sources);
      if (isAlone && strong.length === 0) continue;
      const enables = isAlone ? enablesOf(strong, 'E') : undefined;
      if (enables) {
        const { type, nets } = instance;
        const pins = [yielding(type, enables.isAnyOn), ...type.pins.slice(1), ...enables.pins];
        settled.set(instance, { ...instance, type: { ...type, pins }, nets: [...nets, ...enables.nets] });
        continue;
      }
      settled.set(instance, withoutWeakValues(instance, settled.size + 1));
      const place = `${instance.file}:${instance.line}`;
      if (!warned.has(place)) warn(`${place}: while only this weak driver holds its net, the net is taken as unknown`);
      warned.add(place);
    }
  }
  flat.instances = flat.instances.map((instance) => settled.get(instance) ?? instance);
}

/** Its output, which floats where it would be weak and `isOverruled` holds. */
function yielding(type: CellType, isOverruled?: Logic): CellPin {
  const [pin] = type.pins;
  const weakness = weaknessOf.get(type);
  const value = pin.logic as Logic;
  const conditions = [
    weakness === Weakness.Both ? [] : weakness === Weakness.High ? value : not(value),
    isOverruled ?? [],
  ].flat();
  const yields = conditions.length > 1 ? and(...conditions) : conditions[0];
  return { ...pin, floatsWhen: pin.floatsWhen ? or(pin.floatsWhen, yields) : yields };
}

/** What is always weak becomes a black box, as a library's bus holder is, so that no fault before it is redundant. */
function withoutWeakValues(instance: FlatInstance, serial: number): FlatInstance {
  const { type, name = `weak$${serial}` } = instance;
  const [output, ...inputs] = type.pins;
  if (weaknessOf.get(type) !== Weakness.Both)
    return { ...instance, type: { ...type, pins: [yielding(type), ...inputs] } };
  const pins = [{ name: output.name }, ...inputs];
  return { ...instance, name, type: { name: `weak_${type.name}`, pins, isBlackBox: true } };
}

function readsItself({ nets: [output, ...inputs] }: FlatInstance, sources: Constants): boolean {
  const cone = new Set(inputs);
  for (const net of cone) {
    if (net === output) return true;
    const source = cone.size <= MOST_KEEPER_NETS ? sources.functionOf(net)?.instance : undefined;
    if (!source || source.type.storage) continue;
    for (const [pin, read] of source.nets.entries()) if (source.type.pins[pin].direction === 'input') cone.add(read);
  }
  return false;
}
