// What a set costs on the tester: cycles and toggles.

import { countCycles } from '../formats/vectors.js';
import { protocolOf } from '../protocol/protocol.js';
import type { Tester } from '../protocol/tester.js';
import { activityOf } from './activity.js';
import { PowerMeter, type PowerSummary, summarizePower } from './meter.js';

interface Portion {
  readonly tester: Tester;
  readonly vectors: readonly Uint8Array[];
}

/** The first portion is that of the usual procedure. Without chains, toggles are given only where they were limited. */
export function costOf(
  portions: readonly Portion[],
  { shiftToggle, captureToggle }: { readonly shiftToggle?: number; readonly captureToggle?: number } = {},
): { testerCycles?: number; power?: PowerSummary } {
  const [{ tester: usual }] = portions;
  const { view, plan, timing } = usual;
  if (plan.chains.length === 0 && (shiftToggle ?? captureToggle) === undefined) return {};
  const filled = portions.filter(({ vectors }) => vectors.length > 0);
  const power = summarizePower(
    filled.map(({ tester, vectors }) => ({ meter: new PowerMeter(activityOf(tester)), vectors })),
  );
  if (plan.chains.length === 0) return { power };
  const tests = filled.flatMap(({ tester: { columns }, vectors }) =>
    vectors.map((it) => columns.split(columns.stimulus(it))),
  );
  const program = {
    protocol: protocolOf(view, plan),
    hasLaunch: timing.launch !== undefined,
    speed: timing.launch && plan.speed,
    isLowPower: shiftToggle !== undefined,
  };
  return { testerCycles: countCycles(program, tests), power };
}
