// From the user's options, and the files that they name, to the plan by which a tester gets at a design.

import { InputError } from '../base/io/errors.js';
import { readText } from '../base/io/read.js';
import type { ScanView } from '../design/circuit/scan-cut.js';
import { ProcedureFile } from './formats/stil/procedure-file.js';
import { analyzeScan } from './rules/analyze.js';
import { type ScanOptions, scanChoices } from './rules/choices.js';
import type { ScanChoices, ScanPlan } from './rules/plan.js';
import { analyzeAfterSetup, idleLevels } from './setup/fixed-state.js';
import { parseSetup } from './setup/rows.js';
import { type Constraints, readSdc } from './timing/sdc.js';
import { withSpeed } from './timing/speed.js';

export function planAccess(view: ScanView, options: ScanOptions, warn: (message: string) => void): ScanPlan {
  const { setup, protocol, sdc, fullScan } = options;
  if ([setup, protocol, fullScan].filter(Boolean).length > 1)
    throw new InputError('give only one of --setup, --protocol and --full-scan');
  const procedures = protocol === undefined ? undefined : new ProcedureFile(protocol, view.design);
  const constraints = sdc === undefined ? undefined : readSdc(readText(sdc), sdc, view, warn);
  const own = scanChoices(view, options);
  const choices = procedures?.addTo(own) ?? own;
  const cases: Constraints['cases'] = [];
  for (const { input, value, where } of constraints?.cases ?? []) {
    const named = [choices.holds, cases, choices.clocks ?? [], choices.resets ?? []]
      .flat()
      .find((it) => it.input === input);
    const name = view.design.netNames[view.design.inputs[input]];
    if (!named) cases.push({ input, value, where });
    else if (named.value !== value)
      warn(
        `${where.file}:${where.line}: "${name}" is not held at ${value}, so these constraints may be another mode's`,
      );
  }

  const rows =
    setup === undefined
      ? procedures?.setup
      : parseSetup(readText(setup), setup, view.design, idleLevels(view, choices));
  const analyze = (it: ScanChoices): ScanPlan =>
    rows?.length ? analyzeAfterSetup(view, it, rows) : analyzeScan(view, it);
  const plan = underCases(view, cases, (holds) => analyze({ ...choices, holds: [...choices.holds, ...holds] }));
  if (setup !== undefined && plan.chains.length === 0) {
    const cause = plan.violations.find(({ rule }) => rule === 'broken-chain')?.names[0];
    const known = plan.fixed ? '' : ', and it leaves no state known for good';
    throw new InputError(
      `no scan chain shifts after this set-up${known}${cause ? `: a chain stops at ${cause}` : ''}`,
      rows?.at(-1)?.where,
    );
  }
  const checked = procedures ? { ...plan, template: procedures.check(view, plan) } : plan;
  return constraints ? withSpeed(view, checked, constraints, warn) : checked;
}

/** Constraints for the chip's normal mode may turn scan off. The error then names the line that does. */
function underCases(
  { design }: ScanView,
  cases: Constraints['cases'],
  analyze: (holds: Constraints['cases']) => ScanPlan,
): ScanPlan {
  if (cases.length === 0) return analyze([]);
  const free = analyze([]);
  function keeping(count: number): ScanPlan | undefined {
    try {
      const plan = analyze(cases.slice(0, count));
      return plan.chains.length < free.chains.length ? undefined : plan;
    } catch (error) {
      if (error instanceof InputError) return undefined;
      throw error;
    }
  }
  const plan = keeping(cases.length);
  if (plan) return plan;
  const { input, value, where } = cases.find((_, at) => !keeping(at + 1)) ?? cases[0];
  const name = design.netNames[design.inputs[input]];
  throw new InputError(
    `"${name}" at ${value} keeps a scan chain from shifting: give the constraints of the test mode, or --hold ${name}=${1 - value}`,
    where,
  );
}
