import type { Rule, Violation } from './plan.js';

const MESSAGES: Readonly<Record<Rule, string>> = {
  'broken-chain': 'a scan chain stops at each of these cells',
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
  latch: 'these latches are not scanned, so each is unknown until a pattern opens it',
  'shift-race':
    'a bit passes these flip-flops and the next in one pulse, so they are no scan cells; a lock-up latch would mend it',
  'clock-crossing':
    'a chain passes to another clock here with no lock-up latch, so it shifts only if the two are balanced (see --balanced)',
  'masked-scan-output': 'these outputs are masked, but a chain can be read at no other',
  'shift-needs-known-state':
    'these cells shift in silicon, but an X elsewhere may spread into them in a Verilog simulation',
  'combinational-loop': 'each of these loops is unknown unless a pattern decides it',
  'shift-contention': 'these buses may be driven both ways while the chains shift',
};

/** The rules that have any offender that is not `exempt`. */
export function violationsOf(
  offenders: Partial<Record<Rule, readonly string[]>>,
  exempt: ReadonlySet<string>,
): Violation[] {
  return (Object.keys(MESSAGES) as Rule[]).flatMap((rule) => {
    const names = offenders[rule]?.filter((name) => !exempt.has(name)) ?? [];
    return names.length === 0 ? [] : { rule, message: MESSAGES[rule], names };
  });
}
