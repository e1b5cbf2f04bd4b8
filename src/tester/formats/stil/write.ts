// Writes IEEE 1450-1999. Where the user has given definitions, they are kept and their procedures are called, once a
// pattern that is written with them has been read back unchanged.

import { isDeepStrictEqual } from 'node:util';
import { InputError } from '../../../base/io/errors.js';
import type { StilTemplate } from '../../protocol/pattern-set.js';
import type { Protocol } from '../../protocol/protocol.js';
import { cyclesOf, type Program, pulsesOf, type Step, schedule, type Test, type TestCycle } from '../schedule.js';
import { Definitions } from './definitions.js';
import { block, OwnDefinitions } from './own-definitions.js';
import { legal, type Pinout, pinoutOf, virtualInputs } from './pinout.js';
import { parseStil } from './read.js';
import { Caller, routinesOf } from './routines.js';
import { parseStatements } from './syntax.js';
import { type Wiring, wire } from './wiring.js';

const VIRTUAL_NOTE = `// VIRTUAL SCAN CHAIN: these patterns set and read the flip-flops directly. The Pseudo signals and their chain
// are not in the netlist, so no tester can apply this file as it is.
`;
/** By the kind of cycle: the names of the procedures that are tried first. */
const PREFERRED = {
  single: [/^multiclock_capture$/, /^(allclock_)?capture$/, /capture/],
  launch: [/launch$/, /launch/],
  capture: [/^(allclock_)?capture$/, /^(?!.*launch).*capture/],
};

/** A procedure, and whether its data says which inputs pulse. An older one pulses a clock of its own. */
interface Choice {
  readonly caller: Caller;
  readonly passesPulses: boolean;
}

type Chooser = (cycle: TestCycle, isSingle: boolean) => Choice | undefined;

export function formatStil(
  program: Program,
  title: string,
  warn: (message: string) => void = () => {},
): Iterable<string> {
  const { template, speed } = program;
  const own = new OwnDefinitions(program);
  const { blocks, prologue } = own;
  if (template && !isDeepStrictEqual([template.blocks, template.prologue], [blocks, prologue])) {
    const kept = speed ? undefined : attempt(() => new StilWriter(program, template).withGivenProcedures());
    const added = kept ?? attempt(() => withOwnProcedures(program, template));
    if (!added)
      warn(
        `${template.file}: its procedures cannot load these patterns, so the written STIL has dchain's own, and their timing`,
      );
    else if (!kept && !speed)
      warn(
        `${template.file}: its procedures cannot apply these patterns, so dchain's own are added, with a period of 100 ns`,
      );
    if (added) return added.pieces(title);
  }
  const plain = { file: 'patterns.stil', version: 'STIL 1.0;', burst: [], execution: [], blocks, prologue };
  return new StilWriter(program, plain).withOwn(own).pieces(title);
}

function attempt(make: () => StilWriter | undefined): StilWriter | undefined {
  try {
    return make();
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

/** The given load and set-up stay, and dchain's cycles are added. */
function withOwnProcedures(program: Program, template: StilTemplate): StilWriter | undefined {
  let prefix = 'dchain_';
  while (template.blocks.some((text) => text.includes(prefix))) prefix += 'x_';
  const own = new OwnDefinitions(program, prefix);
  const blocks = [...template.blocks];
  for (const [keyword, lines] of Object.entries(own.cycleLines)) {
    const at = blocks.findLastIndex((text) => text.startsWith(keyword));
    const added = block(keyword, lines);
    if (at >= 0) blocks[at] = blocks[at].replace(/\s*\}$/, '') + added.slice(added.indexOf('\n'));
    else
      blocks.splice(
        keyword === 'Procedures' ? blocks.length : blocks.findIndex((it) => it.startsWith('Signals')) + 1,
        0,
        added,
      );
  }
  const writer = new StilWriter(program, { ...template, blocks }).withOwn(own);
  return program.tests.length === 0 || writer.readsBack(program.tests[0]) ? writer : undefined;
}

class StilWriter {
  private readonly pinout: Pinout;
  private readonly wiring: Wiring;
  private readonly callers: readonly Caller[];
  private choose: Chooser = () => undefined;

  constructor(
    private readonly program: Program,
    private readonly template: StilTemplate,
  ) {
    const { file, blocks, prologue } = template;
    const definitions = new Definitions([...blocks, block('PatternExec', template.execution)].join('\n'), file);
    const before = parseStatements(prologue.join('\n'), file);
    this.pinout = pinoutOf(program.protocol);
    this.wiring = wire(definitions, this.pinout, file);
    this.callers = routinesOf(definitions)
      .filter(({ name }) => name !== 'test_setup')
      .map((routine) => new Caller(routine, definitions, this.wiring, before));
  }

  withOwn(own: OwnDefinitions): this {
    this.choose = (cycle) => ({
      caller: this.callers.find(({ routine }) => routine.name === own.procedureFor(cycle)) as Caller,
      passesPulses: true,
    });
    return this;
  }

  /** Finds a procedure for each kind of cycle that the patterns have. Nothing if some kind has none. */
  withGivenProcedures(): this | undefined {
    const chosen = new Map<string, Choice>();
    const kindOf = ({ role }: TestCycle, isSingle: boolean): keyof typeof PREFERRED =>
      isSingle ? 'single' : role === 'launch' ? role : 'capture';
    const keyOf = (cycle: TestCycle, isSingle: boolean): string => `${kindOf(cycle, isSingle)} ${cycle.pulses}`;
    this.choose = (cycle, isSingle) => chosen.get(keyOf(cycle, isSingle));
    for (const test of this.program.tests) {
      const cycles = cyclesOf(this.program, test);
      const isSingle = cycles.length === 1;
      // The last cycles alone make a pattern, so each is tried before the one that precedes it.
      for (let at = cycles.length - 1; at >= 0; at--) {
        const key = keyOf(cycles[at], isSingle);
        if (chosen.has(key)) continue;
        const probe = { ...test, cycles: test.cycles.slice(at), shiftedIn: at === 0 ? test.shiftedIn : '' };
        const isFound = this.candidates(kindOf(cycles[at], isSingle)).some((choice) => {
          chosen.set(key, choice);
          return this.readsBack(probe, (cycle) => this.choose(cycle, isSingle));
        });
        if (!isFound) return undefined;
      }
    }
    return this;
  }

  readsBack(test: Test, choose = this.choose): boolean {
    const { protocol } = this.program;
    const found = attempt(() => {
      const text = [...this.pieces('', [test], choose)].join('');
      const [row] = parseStil(new Definitions(text, this.template.file), protocol).rows;
      const { loaded, cycles, shiftedIn, outputs, captured } = test;
      const isSame = isDeepStrictEqual(
        [row?.parts, row?.response],
        [{ loaded, cycles, shiftedIn }, outputs + captured],
      );
      return isSame ? this : undefined;
    });
    return found !== undefined;
  }

  *pieces(title: string, tests = this.program.tests, choose = this.choose): Generator<string> {
    const { version, blocks, burst, execution, prologue } = this.template;
    const { isVirtual, protocol } = this.pinout;
    const routines = blocks.findIndex((text) => /^(Procedures|MacroDefs)/.test(text));
    const running = [
      block('PatternBurst "burst"', [...burst, 'PatList { "patterns"; }']),
      block('PatternExec', [...execution, 'PatternBurst "burst";']),
    ];
    yield `${version} // ${title.replace(/[^ -~]/g, '_')}\n${isVirtual ? VIRTUAL_NOTE : ''}`;
    yield `\n${block('Header', [`Title "${legal(title)}";`])}\n`;
    for (const text of blocks.toSpliced(routines < 0 ? blocks.length : routines, 0, ...running)) yield `\n${text}\n`;
    yield `\nPattern "patterns" {\n${prologue.map((text) => `  ${text}\n`).join('')}`;
    if (protocol.chains.length > 0) yield* this.scanPatterns(protocol, tests, choose);
    else for (const [index, test] of tests.entries()) yield `  "pattern ${index + 1}":\n${this.calls(test, choose)}`;
    yield '}\n';
  }

  private candidates(kind: keyof typeof PREFERRED): Choice[] {
    const rank = ({ routine }: Caller): number => [...PREFERRED[kind], /(?:)/].findIndex((it) => it.test(routine.name));
    return this.callers
      .filter((caller) => !caller.routine.hasShift && caller.takesAll(this.pinout.protocol, kind !== 'launch'))
      .sort((first, second) => rank(first) - rank(second))
      .flatMap((caller) => [true, false].map((passesPulses) => ({ caller, passesPulses })));
  }

  private *scanPatterns({ chains }: Protocol, tests: readonly Test[], choose: Chooser): Generator<string> {
    const { program, wiring } = this;
    const load = this.callers.find(({ routine }) => routine.hasShift);
    if (!load) throw new InputError('no procedure has a Shift block');
    // A virtual chain cannot break, so it gets no test.
    const chained = { ...program, tests, protocol: { ...program.protocol, chains } };
    let rounds = 0;
    for (const step of schedule(chained, !this.pinout.isVirtual)) {
      const unloaded = step.unloads === undefined ? [] : chains;
      const streams = [
        ...unloaded.map(({ output }, chain) => [wiring.outputs[output], step.scanOut[chain]] as const),
        ...chains.map(({ input }, chain) => [wiring.inputs[input], step.scanIn[chain]] as const),
      ];
      yield `  "${labelOf(step, ++rounds)}":\n${load.scan(streams)}`;
      if (step.test) yield this.calls(step.test, choose);
    }
  }

  private calls(test: Test, choose: Chooser): string {
    const { isVirtual, protocol } = this.pinout;
    const lines = cyclesOf(this.program, test).map((cycle) => {
      const { role, inputs: levels, pulses } = cycle;
      const { caller, passesPulses } = choose(cycle, test.cycles.length === 1) as Choice;
      const shiftedIn = role !== 'capture' && test.shiftedIn !== '' ? test.shiftedIn : undefined;
      const inputs = [...levels, ...(isVirtual ? virtualInputs(shiftedIn) : '')];
      for (const input of passesPulses ? pulsesOf(protocol, isVirtual ? `${Number(role !== 'settle')}` : pulses) : [])
        inputs[input] = 'P';
      return caller.cycle(inputs, role === 'capture' ? test.outputs : '');
    });
    return lines.join('');
  }
}

function labelOf({ loads }: Step, round: number): string {
  if (loads === undefined) return 'last unload';
  return loads === 0 ? `chain test ${round}` : `pattern ${loads}`;
}
