import type { Rule, Violation } from './plan.js';

const MESSAGES: Readonly<Record<Rule, string>> = {
  'floating-net': 'nothing drives these, so they are unknown',
  'open-control-pin': 'these asynchronous or scan enable pins are open, and are taken to be inactive',
  'uncontrolled-clock':
    'no input clocks these flip-flops reliably, so no chain can shift through them (see --clock and --hold)',
  'clock-glitch':
    'what gates the clocks of these flip-flops can change during a pulse, so what they load may be unknown',
  'uncontrolled-reset':
    'no held input keeps the asynchronous pins of these flip-flops inactive (see --reset and --hold)',
  'clock-as-data': 'these clocks also feed data',
  'not-in-chain': 'these flip-flops are in no scan chain that leads from an input to an output',
  latch: 'the state of these latches is unknown',
  'shift-race':
    'a bit passes these flip-flops and the next in one pulse, so they are no scan cells; a lock-up latch would mend it',
  'shift-contention': 'these buses may be driven both ways while the chains shift',
};

/** The rules that have any offender. */
export function violationsOf(offenders: Partial<Record<Rule, readonly string[]>>): Violation[] {
  return (Object.keys(MESSAGES) as Rule[]).flatMap((rule) => {
    const names = offenders[rule] ?? [];
    return names.length === 0 ? [] : { rule, message: MESSAGES[rule], names };
  });
}
