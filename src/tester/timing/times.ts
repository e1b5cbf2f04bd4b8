/** The events of one tester cycle, in nanoseconds from its start, at which the inputs change. */
export interface CycleTimes {
  readonly period: number;
  readonly strobe: number;
  /** When a pulse starts and ends. */
  readonly on: number;
  readonly off: number;
}

export const SLOW_PERIOD = 100;
export const SLOW_CYCLE: CycleTimes = { period: SLOW_PERIOD, strobe: 40, on: 50, off: 70 };

/** Of a period: what lies between a strobe and the pulse, and between the pulse and the next inputs. */
const MARGIN = 0.025;
const MOST_DUTY = 0.9;

/** The pulse comes as late as it can, which leaves the inputs most time. `duty` is its share of the period. */
export function timesAtSpeed(period: number, duty: number): CycleTimes {
  const at = (share: number): number => Math.round(period * share * 1000) / 1000;
  const on = 1 - MARGIN - Math.min(duty, MOST_DUTY);
  return { period: at(1), strobe: at(on - MARGIN), on: at(on), off: at(1 - MARGIN) };
}
