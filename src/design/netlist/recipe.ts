import type { CellType, Storage } from './cell-type.js';
import { type SettledStorage, settleClearAndPreset } from './clear-preset.js';
import { factor } from './factor.js';
import { type Logic, namesIn, UNKNOWN } from './logic.js';
import { stateNames } from './storage.js';

/** What is worked out once for a cell type, ahead of lowering its instances. Lists are by pin. */
export interface Recipe {
  readonly pinOf: ReadonlyMap<string, number>;
  /** An output's factored logic. */
  readonly logic: readonly (Logic | undefined)[];
  readonly floatsWhen: readonly (Logic | undefined)[];
  readonly bits: readonly BitRecipe[];
  /** By either name of a bit. */
  readonly bitOf: ReadonlyMap<string, number>;
  /** An input that is not read exactly once gets a buffer, so that one site stands for the pin. */
  readonly needsBuffer: readonly boolean[];
  /** Whether an input may matter to the chip in a way that the cell's logic does not show. */
  readonly isProbed: readonly boolean[];
  /** For an asynchronous or scan enable pin: the value that leaves the cell alone. */
  readonly inactive: readonly (0 | 1 | undefined)[];
}

export interface BitRecipe extends Pick<SettledStorage, 'next' | 'toZero' | 'toOne'> {
  readonly storage: Storage;
  /** The first output that gives the state as it is, or -1. */
  readonly statePin: number;
  /** Whether nothing but that output reads the state. */
  readonly isStateDirect: boolean;
}

export function recipeFor({ pins, storage = [], isBlackBox, isClockGate, powerOff = UNKNOWN }: CellType): Recipe {
  const settled = storage.map(settleClearAndPreset);
  const shown = (it: Logic | undefined): Logic | undefined => it && settled.reduce((sum, bit) => bit.shown(sum), it);
  const declared = pins.map((pin) => (pin.direction === 'output' ? factor(pin.logic ?? UNKNOWN) : undefined));
  const logic = declared.map(shown);
  const floatsWhen = pins.map((pin) => shown(pin.floatsWhen));
  const loads = settled.map(({ next, toZero, toOne }) => ({ next: factor(next), toZero, toOne }));
  const all = [
    ...logic,
    ...floatsWhen,
    ...loads.flatMap(({ next, toZero, toOne }) => [next, toZero, toOne]),
    ...storage.flatMap(({ clock, clear, preset }) => [clock, clear, preset]),
  ];
  const uses = new Map<string | undefined, number>();
  for (const name of all.flatMap((it) => (it ? namesIn(it) : []))) uses.set(name, (uses.get(name) ?? 0) + 1);
  const controls = storage.flatMap((bit) => [bit.clear, bit.preset, shiftControl(bit)]).map(activeLevel);
  const isProbed = pins.map((pin) =>
    Boolean(isBlackBox || isClockGate || pin.isProbed || namesIn(powerOff).includes(pin.name)),
  );
  return {
    pinOf: new Map(pins.map(({ name }, pin) => [name, pin])),
    logic,
    floatsWhen,
    bits: storage.map((bit, at): BitRecipe => {
      const statePin = declared.findIndex(
        (it, pin) => it?.op === 'name' && it.name === bit.state && !pins[pin].floatsWhen,
      );
      const isStateDirect = logic[statePin]?.op === 'name' && uses.get(bit.state) === 1 && !uses.has(bit.invertedState);
      return { storage: bit, ...loads[at], statePin, isStateDirect };
    }),
    bitOf: new Map(storage.flatMap((bit, at) => stateNames(bit).map((name) => [name, at]))),
    needsBuffer: pins.map(({ name, isReadBack }, pin) => isProbed[pin] || isReadBack === true || uses.get(name) !== 1),
    isProbed,
    inactive: pins.map(({ name }) => {
      const control = controls.find((it) => it?.pin === name);
      return control && (control.value ? 0 : 1);
    }),
  };
}

/** Of a condition such as "scan enable and no synchronous reset", the first part. The rest is the user's to hold. */
export function shiftControl(storage: Storage): Logic | undefined {
  const enable = storage.scan?.enable;
  return enable?.op === 'and' ? enable.operands[0] : enable;
}

/** Where an expression is one pin or its complement: the value of that pin that makes it 1. */
export function activeLevel(logic: Logic | undefined): { pin: string; value: 0 | 1 } | undefined {
  if (logic?.op === 'name') return { pin: logic.name, value: 1 };
  return logic?.op === 'not' && logic.operand.op === 'name' ? { pin: logic.operand.name, value: 0 } : undefined;
}
