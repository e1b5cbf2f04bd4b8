import type { ScanView } from '../../../design/circuit/scan-cut.js';
import type { FaultList } from '../../../faults/lists/fault-list.js';
import { CaseCone } from '../../../sat/cnf/case-cone.js';
import { verdictLine } from '../format.js';
import type { Explanation } from '../result.js';
import { neighbourhood } from './neighbourhood.js';
import { shortName } from './place.js';
import { neighbourhoodSvg } from './svg.js';

const MOST_CONDITIONS = 6;

/** The case that has a test, or else the first, as SVG. `fault` is a list of the one fault that was explained. */
export function drawFault(view: ScanView, fault: FaultList, explanation: Explanation): string {
  const { cases, caseCount } = explanation;
  const title = verdictLine(explanation);
  const shown = cases.find(({ test, unsafeTest }) => test ?? unsafeTest) ?? cases[0];
  if (!shown) return neighbourhoodSvg({ gates: [], leftOut: 0 }, title, ['It forces no site.']);
  const around = neighbourhood(view, new CaseCone(view.circuit, fault, shown.case - 1), shown);
  const conditions = shown.conditions.map(({ site, value }) => `${shortName(site)}=${value}`);
  const rest = conditions.length - MOST_CONDITIONS;
  const notes = [
    caseCount > 1 && `Case ${shown.case} of ${caseCount}.`,
    conditions.length > 0 &&
      `The fault acts while ${conditions.slice(0, MOST_CONDITIONS).join(' ')}${rest > 0 ? ` and ${rest} more` : ''}.`,
    shown.test || shown.unsafeTest
      ? 'Values are fault-free/faulty, and X where the test leaves them open. A red dot is a forced site, and the path is blue.'
      : 'Values are those that a test would need. A red dot is a forced site, with its fault-free/faulty value.',
    shown.conflict && 'No short chain of values shows why: the gates of the reason rule out a test together.',
    around.gap && `The dotted wire stands for ${around.gap.gates} more gates.`,
    around.leftOut > 0 && `Gates of the reason that are not drawn: ${around.leftOut}.`,
  ];
  return neighbourhoodSvg(
    around,
    title,
    notes.filter((note) => typeof note === 'string'),
  );
}
