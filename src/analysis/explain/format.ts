import { EARLY } from '../../tester/protocol/unrestricted.js';
import type {
  Conflict,
  ExplainedCase,
  ExplainedSection,
  ExplainedTest,
  Explanation,
  NamedGate,
  Obstacle,
  SiteValue,
  Step,
  TesterVerdict,
} from './result.js';

const WIDTH = 100;

const REASON_TEXT: Readonly<Record<string, string>> = {
  unexcitable: 'untestable: it cannot be excited',
  unpropagatable: 'untestable: its effect cannot reach an output',
  'no-safe-test': 'untestable: it closes a loop, and has no test in which that is sure to be steady',
  budget: 'aborted: the search ran out of its budget',
  memory: 'aborted: the solver ran out of memory',
};

const TESTER_TEXT: Readonly<Record<string, string>> = {
  'chain-test': 'The chain test detects the fault, since it stops a scan chain from shifting.',
  'blocked-by-x': 'A tester has no other test: each depends on an unknown value (blocked-by-x).',
  constrained: 'A tester has no other test: each needs what it cannot set or read, or must not do (constrained).',
  clock: 'A tester has no other test: the fault acts only on clock pins (clock).',
};

const OBSTACLE_TEXT: Readonly<Record<Obstacle['kind'], (names: string) => string>> = {
  unknown: (names) => `it relies on the unknown value of ${names}`,
  unscanned: (names) => `it relies on the state of ${names}, which scan cannot load`,
  held: (names) => `it changes ${names}, which the tester holds`,
  hidden: (names) => `its effect is at ${names}, which the tester does not read`,
  capture: () => 'as it stands, it does not rule out a bus clash, an active reset or a stopped clock',
  launch: (mode) => `it chooses both cycles freely, but launch on ${mode} makes the second state from the first`,
};

/** The explanation as the command line prints it. */
export function formatExplanation(explanation: Explanation): string {
  const { caseCount, cases, tester, sections, notes = [] } = explanation;
  if (sections) return joined(bridgeText(explanation, sections));
  const paragraphs = cases.flatMap((explained) => {
    const heading = caseCount > 1 ? `Case ${explained.case} of ${caseCount}` : 'The fault';
    const definition = `${heading}: ${definitionText(explained)}.`;
    const verdict = cases.length > 1 ? ` It is ${verdictText(explained)}.` : '';
    // A name such as `n12 sa0` says all of such a case.
    const isPlain = caseCount === 1 && explained.conditions.length === 0 && /^\S+ sa[01]$/.test(explanation.fault);
    return [...(isPlain ? [] : [[definition + verdict]]), ...evidence(explained)];
  });
  if (tester?.obstacles.length) paragraphs.push(...testerText(tester));
  const isTwoCycle = cases.some(({ conditions }) => conditions.some(({ site }) => site.endsWith(EARLY)));
  if (isTwoCycle) paragraphs.unshift([`The test takes two cycles. A name that ends in ${EARLY} stands for the first.`]);
  return joined([[verdictLine(explanation)], ...paragraphs, ...notes.map((note) => [note])]);
}

export function verdictLine(explanation: Explanation): string {
  const { design, fault, tester } = explanation;
  return `${fault} in ${design} is ${tester && tester.status !== 'detected' ? limitText(tester) : verdictText(explanation)}.`;
}

function joined(paragraphs: readonly string[][]): string {
  return `${paragraphs.map((paragraph) => paragraph.join('\n')).join('\n\n')}\n`;
}

function bridgeText(
  { design, fault, assumptions = [] }: Explanation,
  sections: readonly ExplainedSection[],
): string[][] {
  const assumed = assumptions.map(({ message, names }) => [`Assumed for ${names.join(', ')}: ${message}.`]);
  const subject = `The bridge ${fault} in ${design}`;
  if (sections.length === 0)
    return [[`${subject} is untestable: no pin reads a wrong value at any resistance.`], ...assumed];
  const ohms = (value: number): number => Number(value.toFixed(1));
  const range = ({ fromOhms, toOhms }: ExplainedSection): string => `${ohms(fromOhms)} to ${ohms(toOhms)} ohms`;
  const rows = sections.map((section, at) => [
    `${at + 1}.`,
    range(section),
    section.tester && section.tester.status !== 'detected' ? limitText(section.tester) : verdictText(section),
  ]);
  const tests = sections.flatMap((section, at) => {
    const [first] = section.cases;
    if (!first?.test) return [];
    const onTester = section.tester?.obstacles.length ? testerText(section.tester) : [];
    return [[`Section ${at + 1}, ${range(section)}: ${definitionText(first)}.`], ...testText(first.test), ...onTester];
  });
  const count = `${sections.length} section${sections.length === 1 ? '' : 's'}`;
  return [
    [`${subject} has ${count}. At any higher resistance, no pin reads a wrong value.`],
    aligned(rows),
    ...tests,
    ...assumed,
  ];
}

function verdictText({ status, reason }: Pick<Explanation, 'status' | 'reason'>): string {
  if (status === 'undetected') return 'not settled: the search was stopped';
  return status === 'detected' ? 'testable' : REASON_TEXT[reason];
}

function limitText({ status }: TesterVerdict): string {
  return `not redundant, but ${status === 'untestable' ? 'a tester cannot detect it' : 'no test for a tester was found'}`;
}

function testerText({ reason, obstacles, test }: TesterVerdict): string[][] {
  const causes = [...new Set(obstacles.map(({ kind }) => kind))].map((kind) => {
    const names = obstacles.flatMap((obstacle) => (obstacle.kind === kind ? obstacle.name : []));
    return `  ${OBSTACLE_TEXT[kind](names.join(', '))}`;
  });
  const instead = test
    ? [
        `It can apply this one instead${obstacles[0].kind === 'launch' ? ', in the columns of patterns.txt' : ''}:`,
        ...wrapped(test.inputs.length > 0 ? test.inputs.map(valueText) : ['any pattern']),
      ]
    : [TESTER_TEXT[reason] ?? 'The search for another test did not finish.'];
  return [
    [`A tester ${obstacles[0].kind === 'launch' ? 'may not be able to' : 'cannot'} apply this test:`, ...causes],
    instead,
  ];
}

function definitionText({ conditions, forces }: ExplainedCase): string {
  const forced = forces.map(({ site, value }) => `${site} is forced to ${value}`).join(', ');
  return conditions.length === 0 ? forced : `while ${conditions.map(valueText).join(' ')}, ${forced}`;
}

function evidence({ reason, test, unsafeTest, steps, conflict }: ExplainedCase): string[][] {
  const isUnexcitable = reason === 'unexcitable';
  if (test) return testText(test);
  if (steps) return [['A test would need:', ...chainText(steps, isUnexcitable)]];
  if (conflict) return [conflictText(conflict, isUnexcitable)];
  if (!unsafeTest) return [];
  const warning = [
    'In every test the condition depends on the forced net, so the loop could oscillate or latch. This is no proof',
    'that the fault is harmless. One such test follows.',
  ];
  return [warning, ...testText(unsafeTest)];
}

function testText({ inputs, stimulus, path, observedAt }: ExplainedTest): string[][] {
  const share = `${inputs.length} of ${stimulus.length} inputs`;
  const test =
    inputs.length === 0 ? ['Every pattern is a test.'] : [`Test, on ${share}:`, ...wrapped(inputs.map(valueText))];
  const rows = path.map(({ site, good, faulty, gate }) => {
    const pins = gate?.inputs.map((input, at) => `${input}=${gate.values[at]}`);
    return [site, `${good}/${faulty}`, gate ? `${gate.type}(${pins?.join(', ')})` : 'forced'];
  });
  return [test, [`Path to ${observedAt.kind} ${observedAt.name}, as fault-free/faulty values:`, ...aligned(rows)]];
}

function chainText(steps: readonly Step[], isUnexcitable: boolean): string[] {
  const numberWidth = String(steps.length).length;
  return aligned(
    steps.map((step, at) => {
      const [claim, cause] = stepText(step, isUnexcitable);
      const from = step.from.length > 0 ? ` [${step.from.join(', ')}]` : '';
      return [`${String(at + 1).padStart(numberWidth)}.`, claim, cause + from];
    }),
  );
}

function stepText({ rule, net, value, faulty, site, gate }: Step, isUnexcitable: boolean): [string, string] {
  const claim = `${faulty ? 'faulty ' : ''}${net}=${value}`;
  const line = gate ? gateText(gate) : '';
  switch (rule) {
    case 'condition':
      return [claim, 'as a condition of the fault'];
    case 'excitation':
      return [claim, `to excite ${site}`];
    case 'gate':
      return [claim, `by ${line}`];
    case 'passage':
      return [claim, `to pass ${line}, which every open path does`];
    case 'difference':
      return [claim, 'to differ from its faulty value, since every open path passes it'];
    case 'unreached':
      return [claim, 'since the effect cannot reach it'];
    case 'stop':
      return [
        `stop at ${site}`,
        gate ? `since ${line} is ${value} with and without the fault` : `since it is ${value} anyway`,
      ];
    case 'contradiction':
      return ['impossible', `since ${site} would be both 0 and 1`];
    case 'blocked':
      return ['impossible', isUnexcitable ? 'since no forced site differs' : 'since no path to an output is open'];
  }
}

function conflictText({ conditions, gates, isMinimal }: Conflict, isUnexcitable: boolean): string[] {
  const counted = (count: number, noun: string): string[] =>
    count === 0 ? [] : [`${count} ${noun}${count === 1 ? '' : 's'}`];
  const members = [...counted(conditions.length, 'condition'), ...counted(gates.length, 'gate')].join(' and ');
  const goal = isUnexcitable ? 'excitation' : 'a test';
  return [
    `Implication alone does not show it. Search rules out ${goal} from ${members}, whatever other gates compute.`,
    isMinimal ? 'Each is needed:' : 'Not all may be needed, since shrinking the set ran out of its budget:',
    ...wrapped(conditions.map(valueText)),
    ...gates.map((gate) => `  ${gateText(gate)}`),
  ];
}

function gateText({ net, type, inputs }: NamedGate): string {
  return `${net} = ${type}${inputs.length === 0 ? '' : `(${inputs.join(', ')})`}`;
}

function valueText({ site, value }: SiteValue): string {
  return `${site}=${value}`;
}

function wrapped(words: readonly string[]): string[] {
  const lines: string[] = [];
  for (const word of words) {
    const last = lines.length - 1;
    if (last >= 0 && lines[last].length + word.length < WIDTH) lines[last] += ` ${word}`;
    else lines.push(`  ${word}`);
  }
  return lines;
}

function aligned(rows: readonly string[][]): string[] {
  const widths = rows[0].map((_, column) => rows.reduce((most, row) => Math.max(most, row[column].length), 0));
  return rows.map((row) => `  ${row.map((cell, column) => cell.padEnd(widths[column])).join('  ')}`.trimEnd());
}
