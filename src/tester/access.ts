// From the user's options, and the files that they name, to the plan by which a tester gets at a design.

import { InputError } from '../base/io/errors.js';
import { readText } from '../base/io/read.js';
import type { ScanView } from '../design/circuit/scan-cut.js';
import { ProcedureFile } from './formats/stil/procedure-file.js';
import { analyzeScan } from './rules/analyze.js';
import { type ScanOptions, scanChoices } from './rules/choices.js';
import type { ScanPlan } from './rules/plan.js';
import { analyzeAfterSetup, idleLevels } from './setup/fixed-state.js';
import { parseSetup } from './setup/rows.js';
import { readSdc } from './timing/sdc.js';
import { withSpeed } from './timing/speed.js';

export function planAccess(view: ScanView, options: ScanOptions, warn: (message: string) => void): ScanPlan {
  const { setup, protocol, sdc, fullScan } = options;
  if ([setup, protocol, fullScan].filter(Boolean).length > 1)
    throw new InputError('give only one of --setup, --protocol and --full-scan');
  const procedures = protocol === undefined ? undefined : new ProcedureFile(protocol, view.design);
  const constraints = sdc === undefined ? undefined : readSdc(readText(sdc), sdc, view, warn);
  let choices = scanChoices(view, options);
  choices = procedures?.addTo(choices) ?? choices;
  for (const { input, value, where } of constraints?.cases ?? []) {
    const named = [choices.holds, choices.clocks ?? [], choices.resets ?? []].flat().find((it) => it.input === input);
    const name = view.design.netNames[view.design.inputs[input]];
    if (!named) choices = { ...choices, holds: [...choices.holds, { input, value }] };
    else if (named.value !== value)
      warn(
        `${where.file}:${where.line}: "${name}" is not held at ${value}, so these constraints may be another mode's`,
      );
  }

  const rows =
    setup === undefined
      ? procedures?.setup
      : parseSetup(readText(setup), setup, view.design, idleLevels(view, choices));
  const plan = rows?.length ? analyzeAfterSetup(view, choices, rows) : analyzeScan(view, choices);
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
