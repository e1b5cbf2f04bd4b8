// Reads STIL scan patterns as rows of a design's columns.
import { InputError } from '../../../base/io/errors.js';
import type { Launch, PatternParts } from '../../protocol/columns.js';
import type { SkippedPattern } from '../../protocol/pattern-set.js';
import { MOST_CYCLES } from '../../protocol/procedures.js';
import type { Protocol } from '../../protocol/protocol.js';
import { Definitions, type Includer } from './definitions.js';
import { execute } from './execute.js';
import { pinoutOf } from './pinout.js';
import { type Found, Recognizer } from './recognize.js';
import { checkSupplies, wire } from './wiring.js';

export interface StilPatterns {
  readonly rows: readonly Pick<Row, 'parts' | 'response' | 'line'>[];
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
export function parseStil(text: string, design: Protocol, file: string, include?: Includer): StilPatterns {
  const definitions = new Definitions(text, file, include);
  const pinout = pinoutOf(design);
  const wiring = wire(definitions, pinout, file);
  const recognizer = new Recognizer(pinout.protocol, wiring, (steps, { where }) =>
    definitions.budget.spend(steps, where),
  );
  execute(definitions, (cycle) => {
    checkSupplies(wiring, cycle);
    recognizer.add(cycle);
  });
  const rows = recognizer.finish().map((found) => rowOf(found, design, pinout.isVirtual));
  const usable = rows.filter(({ flaw }) => flaw === undefined);
  if (usable.length === 0 && rows.length > 0)
    throw new InputError(`none of the patterns can be graded: in this one, ${rows[0].flaw}`, {
      file,
      line: rows[0].line,
    });
  const [block] = definitions.patterns();
  if (!block) throw new InputError('the file holds no patterns', { file, line: 1 });
  if (rows.length === 0 && recognizer.isAllSetUp)
    throw new InputError('no vector here loads a chain through a Shift block, or reads what a pattern gives', block);
  const { chainTest } = recognizer;
  const isUsual = design.chains.length === 0 || (rows.length > 0 && chainTest.every((values) => values === '01'));
  const facts = isUsual ? {} : { chainTest };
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
    .map(({ line, flaw }) => ({ line, reason: flaw ?? `most other patterns ${KINDS.get(launch)}` }));
  return {
    ...facts,
    rows: rows.filter(isKept).map(({ parts, response, line }) => ({ parts, response, line })),
    skipped,
    launch,
  };
}

interface Row {
  readonly parts: PatternParts;
  readonly response: string;
  readonly line: number;
  readonly launch?: Launch;
  readonly flaw?: string;
}

function rowOf({ line, loaded, captured, cycles, outputs, flaw }: Found, design: Protocol, isVirtual: boolean): Row {
  const width = design.inputs.length;
  // After the design's inputs come the virtual scan input and enable.
  const enables = isVirtual ? cycles.map(({ inputs }) => inputs[width + 1]).join('') : '';
  const shifts = enables === '10';
  const captures = (shifts || /^0*$/.test(enables)) && !(isVirtual && cycles.some(({ pulses }) => pulses !== '1'));
  const own = cycles.map(({ inputs, pulses }) => ({ inputs: inputs.slice(0, width), pulses: isVirtual ? '' : pulses }));
  const most = design.chains.length > 0 ? MOST_CYCLES : 2;
  return {
    line,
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
