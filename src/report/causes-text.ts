// The paragraphs after the summary table that say what to repair next.

import { shareOf } from './causes.js';
import type { CauseSummary, ModuleSummary, Summary } from './result.js';
import { costlierFirst, lost, testable } from './tally.js';
import { counted, grouped } from './wording.js';

const CAUSES_SHOWN = 10;
const MODULES_SHOWN = 8;
const CAUSES_PER_MODULE = 3;

export function causeLines({ causes = [], uncollapsed }: Summary): string[] {
  if (causes.length === 0) return [];
  return [
    `What costs test coverage${uncollapsed ? ', in uncollapsed faults' : ''}:`,
    ...listed(causes, CAUSES_SHOWN, '  '),
  ];
}

export function moduleCauseLines(summary: Summary): string[] {
  const modules = costliestModules(summary);
  if (modules.length === 0) return [];
  const whole = testable((summary.uncollapsed ?? summary).classes);
  const lines = modules.slice(0, MODULES_SHOWN).flatMap(({ instance, classes, causes = [] }) => {
    const faults = lost(classes);
    const total = `  ${instance || '(top)'}: ${counted(faults, 'fault')}, ${shareText(shareOf(faults, whole))}`;
    return [total, ...listed(causes, CAUSES_PER_MODULE, '    ')];
  });
  return ['The same by module:', ...lines, ...more(modules.length - MODULES_SHOWN, '  ')];
}

/** Those that have AU or ND faults, the most first. None where the design is one module. */
function costliestModules({ modules = [] }: Summary): ModuleSummary[] {
  const costly = modules.length < 2 ? [] : modules.filter(({ causes }) => causes !== undefined);
  return costly.sort(costlierFirst);
}

export function shareText(share: number): string {
  return `${share > 0 && share < 0.005 ? share.toFixed(Math.ceil(-Math.log10(share))) : share.toFixed(2)}%`;
}

function listed(causes: readonly CauseSummary[], most: number, indent: string): string[] {
  const lines = causes.slice(0, most).map(({ class: code, description, faults, share, weightShare }) => {
    const byWeight = weightShare === undefined ? '' : `, ${shareText(weightShare)} by weight`;
    return `${indent}${code}  ${description}: ${counted(faults, 'fault')}, ${shareText(share)}${byWeight}`;
  });
  return [...lines, ...more(causes.length - most, indent)];
}

function more(count: number, indent: string): string[] {
  return count > 0 ? [`${indent}and ${grouped(count)} more in summary.json`] : [];
}
