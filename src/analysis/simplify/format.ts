import type { SimplifySummary } from './result.js';

const NAMES_SHOWN = 5;

/** The summary as the command line prints it. */
export function formatSimplifySummary(summary: SimplifySummary): string {
  const { design, before, after, fixedGates, removals, aborted, unusedInputs, constantOutputs, interrupted } = summary;
  const { unproven } = summary;
  const count = (number: number): string => number.toLocaleString('en-US');
  const row = (label: string, text: string): string => `  ${label.padEnd(18)}${text}`;
  function listed(label: string, names: readonly string[]): string[] {
    const more = names.length > NAMES_SHOWN ? `, and ${count(names.length - NAMES_SHOWN)} more` : '';
    return names.length === 0 ? [] : [row(label, `${names.slice(0, NAMES_SHOWN).join(', ')}${more}`)];
  }
  const lines = [
    `${design}: ${count(removals.length)} ${removals.length === 1 ? 'redundancy' : 'redundancies'} removed`,
    '',
    row('gates', `${count(before.gates)} -> ${count(after.gates)}`),
    row('gate inputs', `${count(before.pins)} -> ${count(after.pins)}`),
    ...listed('unused inputs', unusedInputs),
    ...listed('constant outputs', constantOutputs),
    ...listed('aborted faults', aborted),
    ...listed('not proven equal', unproven ?? []),
    '',
  ];
  const logic = fixedGates ? 'the other logic' : 'the logic';
  if (fixedGates) {
    const gates = fixedGates === 1 ? '1 gate is' : `${count(fixedGates)} gates are`;
    lines.push(`${gates} left alone, as part of what feeds clocks, asynchronous pins or black boxes.`);
  }
  if (interrupted) lines.push('Interrupted: the result may still hold redundancy.');
  else if (aborted.length > 0) lines.push(`No redundancy is left in ${logic}, unless at an aborted fault.`);
  else lines.push(`No redundancy is left in ${logic}.`);
  if (unusedInputs.length + constantOutputs.length > 0) {
    lines.push('Unused inputs and constant outputs are kept, so they still have untestable faults.');
  }
  if (unproven?.length === 0) lines.push('The result is proven equivalent to the original.');
  else if (unproven) lines.push('The result is NOT proven equivalent to the original: the check did not finish.');
  return `${lines.join('\n')}\n`;
}
