import type { CellType, Storage } from './cell-type.js';
import { settleClearAndPreset } from './clear-preset.js';
import { factor } from './factor.js';
import { type Logic, namesIn, UNKNOWN } from './logic.js';

/** What is worked out once for a cell type, ahead of lowering its instances. Lists are by pin. */
export interface Recipe {
  readonly pinOf: ReadonlyMap<string, number>;
  /** An output's factored logic. */
  readonly logic: readonly (Logic | undefined)[];
  readonly floatsWhen: readonly (Logic | undefined)[];
  readonly next?: Logic;
  /** As in `SettledStorage`. */
  readonly toZero?: Logic;
  readonly toOne?: Logic;
  /** An input that is not read exactly once gets a buffer, so that one site stands for the pin. */
  readonly needsBuffer: readonly boolean[];
  /** For an asynchronous or scan enable pin: the value that leaves the cell alone. */
  readonly inactive: readonly (0 | 1 | undefined)[];
  /** The first output that gives the state as it is, or -1. */
  readonly statePin: number;
  /** Whether nothing but that output reads the state. */
  readonly isStateDirect: boolean;
}

export function recipeFor({ pins, storage, isBlackBox, isClockGate }: CellType): Recipe {
  const settled = storage && settleClearAndPreset(storage);
  const shown = (it: Logic | undefined): Logic | undefined => (it && settled ? settled.shown(it) : it);
  const declared = pins.map((pin) => (pin.direction === 'output' ? factor(pin.logic ?? UNKNOWN) : undefined));
  const logic = declared.map(shown);
  const floatsWhen = pins.map((pin) => shown(pin.floatsWhen));
  const next = settled && factor(settled.next);
  const { toZero, toOne } = settled ?? {};
  const all = [...logic, ...floatsWhen, next, storage?.clock, storage?.clear, storage?.preset, toZero, toOne];
  const uses = new Map<string | undefined, number>();
  for (const name of all.flatMap((it) => (it ? namesIn(it) : []))) uses.set(name, (uses.get(name) ?? 0) + 1);
  const controls = [storage?.clear, storage?.preset, shiftControl(storage)].map(activeLevel);
  const statePin = declared.findIndex(
    (it, pin) => it?.op === 'name' && it.name === storage?.state && !pins[pin].floatsWhen,
  );
  return {
    pinOf: new Map(pins.map(({ name }, pin) => [name, pin])),
    logic,
    floatsWhen,
    next,
    toZero,
    toOne,
    needsBuffer: pins.map(({ name }) => isBlackBox === true || isClockGate === true || uses.get(name) !== 1),
    inactive: pins.map(({ name }) => {
      const control = controls.find((it) => it?.pin === name);
      return control && (control.value ? 0 : 1);
    }),
    statePin,
    isStateDirect:
      logic[statePin]?.op === 'name' && uses.get(storage?.state) === 1 && !uses.has(storage?.invertedState),
  };
}

/** Of a condition such as "scan enable and no synchronous reset", the first part. The rest is the user's to hold. */
export function shiftControl(storage: Storage | undefined): Logic | undefined {
  const enable = storage?.scan?.enable;
  return enable?.op === 'and' ? enable.operands[0] : enable;
}

/** Where an expression is one pin or its complement: the value of that pin that makes it 1. */
export function activeLevel(logic: Logic | undefined): { pin: string; value: 0 | 1 } | undefined {
  if (logic?.op === 'name') return { pin: logic.name, value: 1 };
  return logic?.op === 'not' && logic.operand.op === 'name' ? { pin: logic.operand.name, value: 0 } : undefined;
}
