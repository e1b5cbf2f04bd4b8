// Reads STIL scan patterns as rows of a design's columns.
import { InputError } from '../../../base/io/errors.js';
import type { Launch, PatternParts } from '../../protocol/columns.js';
import type { SkippedPattern, StilTemplate } from '../../protocol/pattern-set.js';
import { MOST_CYCLES } from '../../protocol/procedures.js';
import type { Protocol } from '../../protocol/protocol.js';
import type { SetupRow } from '../../setup/rows.js';
import type { Definitions } from './definitions.js';
import { execute } from './execute.js';
import { pinoutOf } from './pinout.js';
import { type Found, Recognizer } from './recognize.js';
import { blockOf, type Statement } from './syntax.js';
import { checkSupplies, setupRow, wire } from './wiring.js';

export interface StilPatterns {
  readonly rows: readonly Pick<Row, 'parts' | 'response' | 'line' | 'file'>[];
  readonly template: StilTemplate;
  /** The cycles before the first load, where the design has a set-up. */
  readonly setup: readonly SetupRow[];
  readonly skipped: readonly SkippedPattern[];
  /** Absent for one cycle. Only a virtual chain has other columns for launch on shift, and only that says `shift`. */
  readonly launch?: Launch;
  /** As in a `PatternSet`; absent where that would mean the same. */
  readonly chainTest?: readonly string[];
}

const KINDS: ReadonlyMap<Launch | undefined, string> = new Map([
  [undefined, 'have one cycle'],
  ['capture', 'have two cycles'],
  ['shift', 'launch on shift'],
]);

/** Without chains a set has one kind of pattern, so the commonest kind in the file is taken. */
export function parseStil(definitions: Definitions, design: Protocol): StilPatterns {
  const { file } = definitions;
  const pinout = pinoutOf(design);
  const wiring = wire(definitions, pinout, file);
  const recognizer = new Recognizer(pinout.protocol, wiring, (steps, { where }) =>
    definitions.budget.spend(steps, where),
  );
  const setup: SetupRow[] = [];
  let firstLoad: Statement | undefined;
  execute(definitions, (cycle) => {
    if (cycle.isInScanRoutine || pinout.protocol.chains.length === 0) firstLoad ??= cycle.where;
    if (design.setup && !firstLoad) setup.push(setupRow(wiring, cycle));
    checkSupplies(wiring, cycle);
    recognizer.add(cycle);
  });
  const rows = recognizer.finish().map((found) => rowOf(found, design, pinout.isVirtual, file));
  const usable = rows.filter(({ flaw }) => flaw === undefined);
  if (usable.length === 0 && rows.length > 0)
    throw new InputError(`none of the patterns can be graded: in this one, ${rows[0].flaw}`, {
      file: rows[0].file ?? file,
      line: rows[0].line,
    });
  const [block] = definitions.patterns();
  if (!block) throw new InputError('the file holds no patterns', { file, line: 1 });
  if (rows.length === 0 && recognizer.isAllSetUp)
    throw new InputError('no vector here loads a chain through a Shift block, or reads what a pattern gives', block);
  const { chainTest } = recognizer;
  const isUsual = design.chains.length === 0 || (rows.length > 0 && chainTest.every((values) => values === '01'));
  const statements = definitions.patterns().flatMap(blockOf);
  const prologue = statements.slice(0, firstLoad && statements.indexOf(firstLoad)).map(({ source }) => source);
  const facts = { template: definitions.template(prologue), setup, ...(!isUsual && { chainTest }) };
  if (rows.length === 0)
    return {
      ...facts,
      rows: [],
      skipped: [],
      launch: [...definitions.procedures.keys()].some((name) => /^(allclock_)?launch$/.test(name))
        ? 'capture'
        : undefined,
    };
  const count = (kind: Launch | undefined): number => usable.filter((row) => row.launch === kind).length;
  const launch = [...KINDS.keys()].reduce((best, kind) => (count(kind) > count(best) ? kind : best));
  const isKept = ({ flaw, launch: own }: Row): boolean =>
    flaw === undefined && (own === launch || design.chains.length > 0);
  const skipped = rows
    .filter((row) => !isKept(row))
    .map(({ line, file: included, flaw }) => ({
      line,
      ...(included && { file: included }),
      reason: flaw ?? `most other patterns ${KINDS.get(launch)}`,
    }));
  return {
    ...facts,
    rows: rows.filter(isKept).map(({ launch: _, flaw: __, ...row }) => row),
    skipped,
    launch,
  };
}

interface Row {
  readonly parts: PatternParts;
  readonly response: string;
  readonly line: number;
  readonly file?: string;
  readonly launch?: Launch;
  readonly flaw?: string;
}

function rowOf(
  { where, loaded, captured, cycles, outputs, flaw }: Found,
  design: Protocol,
  isVirtual: boolean,
  file: string,
): Row {
  const width = design.inputs.length;
  // After the design's inputs come the virtual scan input and enable.
  const enables = isVirtual ? cycles.map(({ inputs }) => inputs[width + 1]).join('') : '';
  const shifts = enables === '10';
  const captures = (shifts || /^0*$/.test(enables)) && !(isVirtual && cycles.some(({ pulses }) => pulses !== '1'));
  const own = cycles.map(({ inputs, pulses }) => ({ inputs: inputs.slice(0, width), pulses: isVirtual ? '' : pulses }));
  const most = design.chains.length > 0 ? MOST_CYCLES : 2;
  return {
    line: where.line,
    ...(where.file !== file && { file: where.file }),
    parts: { loaded: loaded.join(''), cycles: own, shiftedIn: shifts ? cycles[0].inputs[width] : '' },
    response: outputs.slice(0, design.outputs.length) + captured.join(''),
    launch: cycles.length < 2 ? undefined : shifts ? 'shift' : 'capture',
    flaw:
      flaw ??
      (cycles.length > most
        ? `there are more than ${most} cycles`
        : captures
          ? undefined
          : 'the virtual chain does not capture'),
  };
}
