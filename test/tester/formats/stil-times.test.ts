import { expect, it } from 'vitest';
import { Definitions } from '../../../src/tester/formats/stil/definitions.js';

const SPEC = `Spec s {
  Category fast { period = '50ns'; edge { Min '10ns'; Typ 'period / 2'; Max '30ns'; } }
  Category slow { period = '1 / rate'; edge = '.4 * period'; rate = '5MHz'; volts = '1.8V'; loop = 'loop'; }
  Variable "set up" { fast = '2ns'; slow { Max '8ns'; } }
} Selector late { edge Max; "set up" Max; }`;

/** When a clock rises and falls, in nanoseconds. */
function pulse(rise: string, fall: string, choices = 'Category fast;', more = '') {
  const text = `STIL 1.0; Signals { c In; } ${SPEC}
    Timing main { WaveformTable t { Period 'period'; Waveforms { c { P { '0ns' D; up: '${rise}' U; '${fall}' D; } } } } }
    ${more} PatternExec { ${choices} }`;
  const waveform = new Definitions(text, 'p.stil').tables.get('t')?.[0]?.get('P');
  return waveform?.overrun ? 'overrun' : waveform?.pulse?.map((seconds) => Math.round(seconds * 1e12) / 1000);
}

it.each([
  ['edge', 'edge + 2 * "set up"', 'Category fast;', [25, 29]],
  ['edge', '@ + 5000ps', 'Category fast; Selector late;', [30, 35]],
  ['edge.Min', 'up + (edge.Max - edge) / 2', 'Category fast;', [10, 12.5]],
  ['edge', '@2 + "set up".Max', 'Category slow;', [80, 88]],
  ['min(edge, 20ns, 1us)', 'period > 40ns ? 4.5e-8 : -1', 'Category fast;', [20, 45]],
  ['10ns', 'period + 1ps', 'Category fast;', 'overrun'],
])('a pulse from %j to %j under %j', (rise, fall, choices, times) => {
  expect(pulse(rise, fall, choices)).toEqual(times);
});

it('takes the Timing block that is chosen', () => {
  const other = `Timing other { WaveformTable t { Period '9ns'; Waveforms { c { P { '0ns' D; '1ns' U; '2ns' D; } } } } }`;
  expect(pulse('5ns', '6ns', 'Category fast; Timing other;', other)).toEqual([1, 2]);
});

it.each(
  [
    ['edg', 'Category fast;', /p.stil:6: no Spec defines "edg".*"edge"/],
    ['rate', 'Category fast;', /"rate" is in no Category that the PatternExec chooses/],
    ['edge', '', /"period" has several values/],
    ['edge', 'Category quick;', /p.stil:7: there is no Category "quick"/],
    ['edge', 'Category fast; } PatternExec other { Category slow;', /give the time 'edge' different values/],
    ['"set up"', 'Category slow;', /p.stil:4: .*has no Typ value/],
    ['edge.Meas', 'Category fast;', /has no Meas value/],
    ['volts', 'Category slow;', /p.stil:3: expected a time .* found "1.8V"/],
    ['loop', 'Category slow;', /"loop" depends on itself/],
    ['1ns - edge', 'Category fast;', /is negative or has no value/],
    ['(edge', 'Category fast;', /expected "\)"/],
    ['('.repeat(9999), 'Category fast;', /nested more than 64/],
  ].map(([time, choices, message]) => ({ time: String(time), choices: String(choices), message })),
)('refuses a time with $message', ({ time, choices, message }) => {
  expect(() => pulse(time, '40ns', choices)).toThrow(message);
});
