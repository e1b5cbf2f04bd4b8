// A fault model is one object. It names faults and turns each into cases; the engine knows nothing else of it.

import { InputError } from '../base/io/errors.js';
import { checkChoice, checkInteger, checkValue, isNameList } from '../base/options/check.js';
import type { Filled, OptionRow, OptionRows, Values } from '../base/options/row.js';
import { suggestion } from '../base/util/nearest-name.js';
import type { GateGraph } from '../design/circuit/gate-graph.js';
import type { Structure } from '../design/circuit/structure.js';
import type { Weighed } from './lists/defect.js';
import type { FaultLine } from './lists/list-file.js';
import type { NotEnumerated } from './lists/named-faults.js';
import type { Sample } from './lists/sample.js';
import type { SiteNames } from './lists/sites.js';
import type { BridgeRecord } from './models/resistive-bridge/coverage.js';
import type { FaultStatus } from './verdict.js';

/** Faults by number. An array will do, but so will an object that makes each one when it is asked for. */
export interface Indexed<Fault> {
  readonly length: number;
  at(index: number): Fault | undefined;
}

/** What every hook is given. */
export interface ModelContext<Rows = OptionRows, State = unknown> {
  readonly circuit: Structure;
  /** The model's own options, with their defaults. */
  readonly options: Filled<Rows>;
  /** What `prepare` returned. */
  readonly state: State;
  warn(message: string): void;
  /** @internal */
  readonly graph: GateGraph;
  /** @internal */
  readonly sites: SiteNames;
  /** @internal */
  readonly sample?: Sample;
  /** @internal Whether the faults come from a list. */
  readonly isListed: boolean;
  /** @internal Where an enumeration notes what is too wide for it. */
  readonly notEnumerated: Omit<NotEnumerated, 'model'>[];
}

/** A site is the name of a net or a pin, as in a fault list. */
export interface CaseBuilder {
  /** A value of the fault-free circuit: in the frame in which the fault acts, or with -1 in the one before. */
  require(site: string | number, value: number, frame?: number): void;
  force(site: string | number, value: number): void;
  /** Closes a case. With true, its conditions must hold even with its forced sites unknown, which a loop needs. */
  endCase(isGuarded?: boolean): void;
}

/** The faults that a run works on, out of those that are listed or enumerated. */
export interface Selection<Fault> {
  readonly faults: Indexed<Fault> | Iterable<Fault>;
  /** How many they are a uniform sample of. */
  readonly population?: number;
  /** The listed weight that was not selected. */
  readonly leftOutWeight?: number;
  /** The weight of defects that are selected but cause no fault. It is read after the faults. */
  readonly faultlessWeight?: number;
}

export type ReportCell = string | number | boolean | undefined;

/** A table of the model's own, in the printed summary, in `summary.json` and in the HTML report. */
export interface ReportSection {
  readonly title: string;
  /** Each is a label and a figure. */
  readonly rows: readonly (readonly [string, string | number])[];
}

export interface ModelReport {
  readonly sections?: readonly ReportSection[];
  /** More columns of `faults.csv`. Each gives the cell of the fault with that number. */
  readonly columns?: Readonly<Record<string, (index: number) => ReportCell>>;
  /** @internal Fields of `summary.json`. Where two models give one, the numbers are added. */
  readonly summary?: object;
  /** @internal */
  readonly bridges?: readonly BridgeRecord[];
}

/** What a run found out about a model's faults. */
export interface ModelOutcome<Fault> {
  readonly faults: Indexed<Fault>;
  status(index: number): FaultStatus;
  /** @internal */
  readonly verdicts: Uint8Array;
  /** @internal The verdicts of a search for tests, where there was one. */
  readonly searched?: Uint8Array;
  /** @internal By fault: how many different patterns detect it, where that is counted. */
  readonly detections?: Int32Array;
  /** @internal False for a run that only classifies. */
  readonly hasPatterns: boolean;
}

export interface ModelExplanation {
  /** Sentences that follow the explanation. */
  readonly notes?: readonly string[];
  /** @internal For a line that is explained whole: fields for each fault's section. */
  readonly ranges?: readonly { readonly fromOhms: number; readonly toOhms: number }[];
  /** @internal */
  readonly fields?: object;
  /** @internal */
  readonly files?: readonly { readonly path: string; readonly text: string }[];
}

/** A fault of the line that is explained, and its test if it has one. */
export interface ExplainedFault<Fault> {
  readonly fault: Fault;
  readonly test?: {
    readonly inputs: readonly { readonly site: string; readonly value: number }[];
    readonly stimulus: string;
    readonly observedAt: { readonly kind: string; readonly name: string };
  };
}

/** Adds other cases of a fault. Returning false says that they are too many to list. */
export type Variant<Fault> = (fault: Fault, builder: CaseBuilder) => unknown;

/** docs/plugins.md describes each part. */
export interface FaultModel<
  Fault = unknown,
  Rows extends OptionRows = OptionRows,
  State = unknown,
  Name extends string = string,
> {
  readonly name: Name;
  /** Raise it when a fault's cases change. Checkpoints and shards of another version are refused. */
  readonly version: number;
  /** How many frames its conditions span. Default 1. */
  readonly frames?: 1 | 2;
  /** Default `always` for one frame, and `last-cycle` for two. */
  readonly acts?: 'always' | 'last-cycle';
  readonly options?: Rows;
  prepare?(context: Omit<ModelContext<Rows>, 'state'>): State;
  enumerate(context: ModelContext<Rows, State>): Indexed<Fault> | Iterable<Fault>;
  /** Whether a line of a list has this model's form, and no other's. */
  matches(line: string): boolean;
  /** A line may stand for several faults. What is thrown is reported with the line's place. */
  parse(line: string, context: ModelContext<Rows, State>, source: FaultLine): Fault | readonly Fault[];
  format(fault: Fault, context: ModelContext<Rows, State>): string;
  cases(fault: Fault, builder: CaseBuilder, context: ModelContext<Rows, State>): void;

  /** How many equivalent faults this one stands for, where `enumerate` gives one of each class. */
  collapse?(fault: Fault, context: ModelContext<Rows, State>): number | undefined;
  /** How likely the fault is. */
  weigh?(fault: Fault, context: ModelContext<Rows, State>): Weighed;
  /** How many different patterns each fault needs, in place of `detect`. */
  detections?(faults: Indexed<Fault>, context: ModelContext<Rows, State>): number | undefined;
  /** Where `cases` are only the sure ones: all that might hold. A fault is untestable only if these have no test either. */
  refineVerdicts?(context: ModelContext<Rows, State>): Variant<Fault> | undefined;
  /** Where `cases` ask more of a test than the defect needs to do harm: the cases without that. They decide redundancy. */
  unrestricted?(context: ModelContext<Rows, State>): Variant<Fault> | undefined;
  explain?(
    faults: readonly ExplainedFault<Fault>[],
    context: ModelContext<Rows, State>,
    line: string,
  ): ModelExplanation;
  report?(outcome: ModelOutcome<Fault>, context: ModelContext<Rows, State>): ModelReport;

  /** @internal Whether it can read a line whose form shows no model, or another. */
  accepts?(line: string, sites: SiteNames): boolean;
  /** @internal Throws if its options contradict each other or the run's. */
  check?(options: Values<Rows> & { readonly detect?: number; readonly confidence?: number }, isAlone: boolean): void;
  /** @internal In place of drawing a uniform sample. */
  select?(all: Indexed<Fault>, context: ModelContext<Rows, State>): Selection<Fault>;
  /** @internal The sites of the faults that this one stands for, where they are not just its own. */
  sites?(fault: Fault): Int32Array | undefined;
  /** @internal The cases to run on a tester, where some force pins unknown. */
  withUnknowns?(context: ModelContext<Rows, State>): Variant<Fault> | undefined;
  /** @internal Whether `simulate` is to search for a test of each fault that it misses. */
  searchesMissed?(context: ModelContext<Rows, State>): boolean;
  /** @internal Where a sample draws defects, each of which is cut into several faults. */
  readonly sections?: {
    /** What the defects are called. */
    readonly of: string;
    /** Whether a line names a defect, and not one of its faults. */
    isWhole(line: string): boolean;
    /** The table of defects that a run writes. */
    readonly file: string;
  };
  /** @internal Why a netlist with the fault built in would mislead. */
  readonly noInjection?: string;
  /** @internal */
  readonly isPlugin?: boolean;
}

export const TWO_CYCLE_OPTIONS = {
  launch: {
    type: 'choice',
    choices: ['capture', 'shift'],
    default: 'capture',
    argument: 'mode',
    help: 'what makes the second state',
  },
  steadyInputs: { type: 'flag', default: false, help: 'the primary inputs do not change between the cycles' },
} as const;

const HOOKS = ['enumerate', 'matches', 'parse', 'format', 'cases'];
const OTHER_PARTS = (
  'name version frames acts options prepare collapse weigh detections refineVerdicts unrestricted explain report ' +
  'accepts check select sites withUnknowns searchesMissed sections noInjection isPlugin'
).split(' ');
const OPTION_TYPES = 'flag integer number percent share seconds volts text choice path paths names'.split(' ');
const OPTION_FIELDS = 'type help default least most above below choices argument commands decides isOutput'.split(' ');

/** What its faults and its state are is the model's own business. */
type Defined<Name, Rows> = Omit<FaultModel, 'name' | 'options'> & { readonly name: Name; readonly options: Rows };

/** Checks a model, and fills in its defaults. */
export function defineModel<
  Fault,
  const Rows extends OptionRows = Record<never, never>,
  State = undefined,
  const Name extends string = string,
>(model: FaultModel<Fault, Rows, State, Name>): Defined<Name, Rows> {
  const { name, version, frames = 1, acts = frames === 1 ? 'always' : 'last-cycle' } = model ?? {};
  if (typeof name !== 'string' || !/^[a-z][a-z0-9-]*$/.test(name))
    throw new InputError('a fault model needs a name of small letters, digits and hyphens');
  const its = (part: string): string => `"${part}" of the ${name} model`;
  for (const part of Object.keys(model))
    if (!HOOKS.includes(part) && !OTHER_PARTS.includes(part))
      throw new InputError(`unknown part ${its(part)}${suggestion(part, [...HOOKS, ...OTHER_PARTS])}`);
  for (const hook of HOOKS)
    if (typeof model[hook as keyof typeof model] !== 'function')
      throw new InputError(`${its(hook)} must be a function`);
  checkInteger(its('version'), version, 1);
  checkInteger(its('frames'), frames, 1, 2);
  checkChoice(its('acts'), acts, frames === 1 ? ['always', 'last-cycle'] : ['last-cycle']);
  const rows = Object.entries<OptionRow>({ ...(frames === 2 && TWO_CYCLE_OPTIONS), ...model.options }).map(
    ([key, row]) => {
      if (!/^[a-z][a-zA-Z0-9]*$/.test(key)) throw new InputError(`the option ${its(key)} needs a name in camel case`);
      checkChoice(`the type of ${its(key)}`, row?.type, OPTION_TYPES);
      if (typeof row.help !== 'string') throw new InputError(`the option ${its(key)} needs a help text`);
      const stray = Object.keys(row).find((field) => !OPTION_FIELDS.includes(field));
      if (stray)
        throw new InputError(
          `unknown field "${stray}" in the option ${its(key)}: the fields are ${OPTION_FIELDS.join(', ')}`,
        );
      if (row.type === 'choice' && !isNameList(row.choices))
        throw new InputError(`the option ${its(key)} needs its choices`);
      if (row.default !== undefined) checkValue(row, row.default, `the default of ${its(key)}`);
      return [key, { decides: 'result', ...row }];
    },
  );
  return { ...model, frames, acts, options: Object.fromEntries(rows) } as Defined<Name, Rows>;
}

/** `length` faults, each made when it is asked for. */
export function indexed<Fault>(length: number, at: (index: number) => Fault): Indexed<Fault> {
  return { length, at };
}

export function isIndexed<Fault>(faults: Indexed<Fault> | Iterable<Fault>): faults is Indexed<Fault> {
  return typeof (faults as Indexed<Fault>).at === 'function';
}

export function* each<Fault>(faults: Indexed<Fault>): Generator<Fault> {
  for (let index = 0; index < faults.length; index++) yield faults.at(index) as Fault;
}

export function picked<Fault>(faults: Indexed<Fault>, indices: ArrayLike<number>): Indexed<Fault> {
  return indexed(indices.length, (index) => faults.at(indices[index]) as Fault);
}
