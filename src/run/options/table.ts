// Every option of the library, one row each. A new one goes into the group that fits, and so to all that take that group.
// The rows that a lower layer needs for itself are there: those of the faults, of each model, and of the tester.

import { MEASURES } from '../../analysis/rank/measure.js';
import type { Effort, SolverName } from '../../atpg/settings.js';
import { InputError } from '../../base/io/errors.js';
import { callback, checkChoice, checkOptions, checkPath, isNameList } from '../../base/options/check.js';
import { collectList, onePath, parseNumber } from '../../base/options/parse.js';
import { custom, group, type OptionRow, type OptionRows, type Values } from '../../base/options/row.js';
import { TUNING_ROWS } from '../../base/tuning.js';
import type { Progress } from '../../base/util/progress.js';
import { viewOf } from '../../design/circuit/structure.js';
import type { LayoutDrawing } from '../../design/layout/result.js';
import { NETLIST_FORMATS } from '../../design/netlist/formats.js';
import type { ModelOptions } from '../../faults/catalog.js';
import {
  FAULT_GROUP,
  FAULT_ROWS,
  LINE_ROWS,
  PLUGINS,
  type PluginOptions,
  SEED,
  WARNINGS,
} from '../../faults/options.js';
import { MOST_DETECTIONS } from '../../faults/select.js';
import type { LoadedCircuit } from '../../tester/circuit.js';
import { checkPatternSet } from '../../tester/patterns.js';
import { FILLS } from '../../tester/protocol/fill.js';
import type { PatternSet } from '../../tester/protocol/pattern-set.js';
import { MOST_CYCLES } from '../../tester/protocol/procedures.js';
import { TESTER_ROWS } from '../../tester/rules/choices.js';

export const EFFORTS: readonly Effort[] = ['fast', 'normal', 'high'];
export const SOLVERS: readonly SolverName[] = ['auto', 'builtin', 'cadical', 'minisat'];
export const EXTRA_OUTPUTS = ['stil', 'verilog', 'atalanta', 'html', 'vectors', 'tetramax', 'tessent'] as const;
export const MAX_SHARDS = 10_000;
/** The solvers count conflicts in 32 bits, and the simulator detections. */
const MAX_INT = 2 ** 31 - 1;
const RUN = 'Run options:';
export const OUTPUT = 'Output options:';
export const LONG_RUNS = 'Long runs and clusters:';

export const NETLIST = group('Netlist options:', {
  lib: { type: 'paths', decides: 'result', help: 'a Liberty library; repeatable' },
  top: {
    type: 'text',
    argument: 'module',
    decides: 'result',
    help: 'the top module (default: the one that no other uses)',
  },
  blackBoxes: {
    type: 'names',
    flag: '--black-box',
    argument: 'cells',
    decides: 'result',
    help: 'cells with no model, whose outputs are unknown; may hold *',
  },
  format: {
    type: 'choice',
    choices: NETLIST_FORMATS,
    argument: 'name',
    decides: 'result',
    help: "the netlist's format, in place of what its extension says",
  },
});

export const LOAD = { ...NETLIST, ...TESTER_ROWS };

const CONTROL = {
  signal: custom<AbortSignal>({
    flag: false,
    help: 'stops the run early; the call still resolves, with what is known and `interrupted` set',
    check(value, name) {
      if (typeof value?.aborted !== 'boolean') throw new InputError(`${name} must be an AbortSignal`);
    },
  }),
  onProgress: callback<(progress: Progress) => void>('is told how far the run is'),
};

const SEARCH = group(RUN, {
  solver: {
    type: 'choice',
    choices: SOLVERS,
    default: 'auto',
    argument: 'name',
    decides: 'result',
    help: 'the SAT solver for verdicts',
  },
  budget: {
    type: 'integer',
    least: 0,
    most: MAX_INT,
    default: 1_000_000,
    argument: 'conflicts',
    decides: 'result',
    help: 'abort a fault that costs more than this',
  },
});

const THREADS = group(RUN, {
  threads: {
    type: 'integer',
    least: 1,
    most: 1024,
    decides: 'speed',
    help: "the most threads to use (default: all cores, or a container's CPU quota)",
  },
});

const ENGINE = group(RUN, {
  tune: {
    type: 'object',
    keys: TUNING_ROWS,
    argument: 'name=value',
    decides: 'result',
    help: "change one of the engine's limits, which docs/reference.md lists; repeatable",
    parse(text, earlier) {
      const pairs = text.split(',').map((pair) => pair.split('='));
      if (pairs.some((pair) => pair.length !== 2)) throw new InputError('It must be NAME=VALUE.');
      return {
        ...(earlier as object),
        ...Object.fromEntries(pairs.map(([name, value]) => [name.trim(), parseNumber(value)])),
      };
    },
  },
  stats: { type: 'flag', help: 'give the time, work, attempts, successes and patterns of each phase' },
});

const PROCEDURES = group(RUN, {
  captureCycles: {
    type: 'integer',
    least: 1,
    most: MOST_CYCLES,
    decides: 'finish',
    help: 'the most cycles between a load and an unload (default: two more than the model needs where some state is not scanned)',
  },
  singleProcedure: {
    type: 'flag',
    conflicts: ['captureCycles'],
    decides: 'finish',
    help: 'give every pattern the same cycles and holds, and pulse no reset',
  },
});

const DETECTION = group(FAULT_GROUP, {
  detect: {
    type: 'integer',
    least: 1,
    most: MOST_DETECTIONS,
    default: 1,
    decides: 'result',
    help: 'detect each fault with this many different patterns',
  },
  waive: {
    type: 'path',
    decides: 'result',
    help: 'faults or instances that another test covers; coverage is given with and without them',
  },
  yield: {
    type: 'share',
    above: 0,
    most: 1,
    decides: 'result',
    help: 'give the defect level for this yield, such as 0.9 or 90%',
  },
});

const EFFORT = {
  effort: {
    type: 'choice',
    choices: EFFORTS,
    default: 'normal',
    argument: 'level',
    decides: 'result',
    help: 'how hard to work for few patterns',
  },
  timeLimit: {
    type: 'seconds',
    above: 0,
    decides: 'finish',
    help: 'search at high effort for at most this long: 90, 90s, 5m or 2h',
  },
  lowerBound: {
    type: 'flag',
    decides: 'finish',
    help: 'prove how many patterns any complete set needs; high effort always does',
  },
  maxPatterns: {
    type: 'integer',
    least: 1,
    decides: 'finish',
    help: 'keep only this many patterns, those that cover most',
  },
  fill: {
    type: 'choice',
    choices: FILLS,
    default: 'random',
    argument: 'kind',
    decides: 'result',
    help: 'what unneeded inputs get',
  },
  shiftToggle: {
    type: 'percent',
    decides: 'result',
    help: "in no pattern do more than this share of a load's neighbouring bits differ",
  },
  captureToggle: {
    type: 'percent',
    decides: 'result',
    help: 'in no pattern do more than this share of the scan cells change in one cycle',
  },
} as const;

const LONG_RUN = group(LONG_RUNS, {
  checkpoint: {
    type: 'object',
    flag: false,
    help: 'saves the run as it goes',
    keys: {
      folder: {
        type: 'path',
        isRequired: true,
        help: "where the checkpoint is kept, until the finished run's results are written there",
      },
      interval: { type: 'seconds', least: 0, default: 60, help: 'the time between checkpoints' },
      resume: { type: 'flag', help: "go on from the output folder's checkpoint, if it has one" },
      onFailure: callback<(error: InputError) => void>(
        'hears that a checkpoint could not be written, and lets the run go on',
      ),
    },
  },
  shard: {
    type: 'object',
    argument: 'i/n',
    conflicts: ['slurm', 'minCoverage', 'minEffectiveness'],
    help: 'work on part I of N, for `dchain merge`',
    keys: {
      index: { type: 'integer', least: 1, isRequired: true, help: 'counted from 1' },
      count: { type: 'integer', least: 1, most: MAX_SHARDS, isRequired: true, help: 'the number of shards' },
    },
    parse(text) {
      const [, index, count] = (/^(\d+)\/(\d+)$/.exec(text) ?? []).map(Number);
      if (!(index >= 1 && index <= count)) throw new InputError('It must be I/N with I from 1 to N, as in 2/4.');
      return { index, count };
    },
  },
});

const PARTIAL_SCAN = group('Without full scan:', {
  scan: custom<boolean | readonly string[]>({
    default: true,
    help: 'treat flip-flops as real state; the library also takes the names of those that are scanned',
    check(value, name) {
      if (typeof value !== 'boolean' && !isNameList(value))
        throw new InputError(`${name} must be true, false, or a list of flip-flop names`);
    },
  }),
  frames: { type: 'integer', least: 0, most: 64, argument: 'k', help: 'the frames to look each way (default: 2)' },
});

const LEF = { lef: { type: 'paths', help: 'a LEF file of the technology or the cells; repeatable' } } as const;

function patterns(help: string): OptionRow<PatternSet> {
  return custom<PatternSet>({
    help: `${help}: patterns.txt, STIL, or a file of Tessent, FAN_ATPG or Atalanta`,
    argument: 'file',
    parse: onePath,
    check: checkPatternSet,
  });
}

function circuit(help: string): OptionRow<LoadedCircuit> {
  return custom<LoadedCircuit>({ help, flag: false, check: viewOf });
}

const RUN_ROWS = { ...FAULT_ROWS, ...DETECTION, ...THREADS, ...CONTROL };
/** What `atpg` and `compact` share. */
const GENERATION = {
  patterns: patterns('keep these patterns, and add only what they miss'),
  ...EFFORT,
  ...RUN_ROWS,
  ...ENGINE,
};

/** By function. Those that take `model` also take the options of models. */
export const TABLE = {
  loadCircuit: LOAD,
  parseCircuit: {
    ...LOAD,
    name: { type: 'text', flag: false, help: 'stands for the file in errors, and names a design that has no name' },
  },
  convert: NETLIST,
  atpg: { ...GENERATION, ...SEARCH, ...PROCEDURES, ...LONG_RUN },
  compact: {
    ...GENERATION,
    patterns: { ...patterns('the set to compact'), isRequired: true },
    effort: { ...EFFORT.effort, default: 'high' },
    keepBits: { type: 'flag', default: false, decides: 'result', help: 'only remove and reorder patterns' },
  },
  simulate: {
    patterns: patterns('the set to grade'),
    random: {
      type: 'integer',
      least: 1,
      most: MAX_INT,
      conflicts: ['patterns'],
      decides: 'result',
      help: 'this many random patterns',
    },
    lfsr: custom<string | readonly number[]>({
      argument: 'polynomial',
      conflicts: ['patterns'],
      help: 'take the --random patterns from an LFSR: x^4+x^3+1, or 4,3, or 0x19',
    }),
    lfsrSeed: custom<number | bigint | string>({
      argument: 'state',
      help: "the LFSR's first state: decimal, 0x... or 0b... (default: 1)",
    }),
    drop: {
      type: 'flag',
      default: true,
      decides: 'result',
      help: 'keep simulating detected faults, to count every detection',
    },
    confidence: {
      type: 'percent',
      least: 50,
      below: 100,
      default: 95,
      help: "with --sample: of the coverage's interval",
    },
    ...RUN_ROWS,
    detect: {
      ...DETECTION.detect,
      default: undefined,
      help: 'count the different patterns that detect each fault, and the faults that have this many',
    },
  },
  untestable: {
    quick: { type: 'flag', default: false, decides: 'result', help: 'implication only, with no SAT search' },
    implications: {
      type: 'flag',
      default: true,
      conflicts: ['quick'],
      decides: 'result',
      help: 'leave every proof to SAT search',
    },
    proofs: custom<string | { readonly results: string }>({
      help: 'write a formula and a DRAT proof of each untestable fault into proofs/; the library takes a folder',
      check(value, name) {
        if (typeof value !== 'object' || !value) checkPath(name, value);
        else checkOptions({ results: { type: 'path', isRequired: true, help: 'the output folder' } }, value, 'proofs');
      },
    }),
    ...PARTIAL_SCAN,
    ...FAULT_ROWS,
    ...SEARCH,
    ...PROCEDURES,
    ...THREADS,
    ...ENGINE,
    ...CONTROL,
  },
  rank: {
    top: {
      type: 'integer',
      least: 1,
      most: 10_000_000,
      decides: 'result',
      help: 'how many bridges to select; optional with --faults',
    },
    faults: { type: 'path', help: 'rank these bridges: "NET_A NET_B [KIND [WEIGHT]]" on each line' },
    measure: {
      type: 'choice',
      choices: MEASURES,
      default: 'observability',
      argument: 'name',
      decides: 'result',
      help: 'what a vector must do to count',
    },
    random: {
      type: 'integer',
      least: 1,
      default: 1024,
      conflicts: ['patterns'],
      decides: 'result',
      help: 'grade with this many random vectors',
    },
    patterns: patterns('grade with these patterns'),
    ...SEARCH,
    ...THREADS,
    ...SEED,
    ...CONTROL,
  },
  explain: {
    svg: {
      type: 'path',
      isOutput: true,
      group: OUTPUT,
      help: 'also draw the gates around the fault, with their values',
    },
    sources: { type: 'paths', flag: false, help: 'more files that no output may replace' },
    ...LINE_ROWS,
    ...PARTIAL_SCAN,
    ...SEARCH,
    ...PROCEDURES,
    signal: CONTROL.signal,
  },
  injectFault: LINE_ROWS,
  cnf: {
    case: { type: 'integer', least: 1, argument: 'k', help: 'which case of a fault that has several, counted from 1' },
    ...LINE_ROWS,
  },
  simplify: {
    keepCells: {
      type: 'flag',
      default: true,
      help: 'dissolve a mapped netlist into primitive gates, and simplify inside its cells too',
    },
    ...SEARCH,
    ...THREADS,
    ...SEED,
    ...CONTROL,
  },
  insertScan: {
    ...group('Scan options:', {
      chains: { type: 'integer', least: 1, conflicts: ['maxLength'], help: 'the number of chains (default: 1)' },
      maxLength: { type: 'integer', least: 1, help: 'make as many chains as it takes for none to be longer' },
      testPoints: {
        type: 'integer',
        least: 0,
        most: 10_000,
        help: 'add up to this many control and observe points, for fewer patterns',
      },
      def: { type: 'path', help: 'order the chains by this placement' },
      exclude: {
        type: 'names',
        argument: 'instances',
        help: 'flip-flops or module instances to leave out; may hold *',
      },
      bypass: {
        type: 'names',
        argument: 'boxes',
        help: 'black boxes whose inputs scan cells observe, and whose outputs they drive in test mode',
      },
      observe: { type: 'names', argument: 'boxes', help: 'black boxes whose inputs scan cells observe' },
      scanEnablePort: {
        type: 'text',
        argument: 'name',
        help: 'in place of scan_en; an input that the design has is shared',
      },
      testModePort: { type: 'text', argument: 'name', help: 'likewise in place of test_mode' },
      scanInPorts: { type: 'names', help: 'likewise in place of scan_in_K: a name for each chain, a bus, or a stem' },
      scanOutPorts: { type: 'names', help: 'likewise in place of scan_out_K' },
    }),
    ...SEARCH,
    ...THREADS,
    ...SEED,
    ...CONTROL,
  },
  extract: {
    ...LEF,
    tech: { type: 'path', help: 'a technology file, for the sizes and densities of defects' },
    circuit: circuit('a netlist that the layout must match, and whose names the faults then have'),
  },
  readLayout: LEF,
  reportLayout: group(OUTPUT, {
    layout: { type: 'path', argument: 'def', help: 'html: draw this routed DEF (default: the circuit, if it is one)' },
    lef: { type: 'paths', help: 'html: a LEF file, which the drawing needs; repeatable' },
  }),
  readShards: {
    inputs: { type: 'paths', argument: 'dir', help: 'where to look for input files that have moved; repeatable' },
    circuit: circuit("the shards' circuit, if it is in memory already or never was in a file"),
    patterns: { ...patterns('likewise the given patterns'), flag: false },
    faults: { ...FAULT_ROWS.faults, flag: false, help: 'likewise a FaultSet' },
    ...PLUGINS,
    ...WARNINGS,
  },
  merge: { ...THREADS, stats: ENGINE.stats, ...CONTROL, ...WARNINGS },
  writeResults: {
    write: custom<readonly (typeof EXTRA_OUTPUTS)[number][]>({
      group: OUTPUT,
      argument: 'list',
      parse: collectList,
      help: `more outputs, comma-separated: ${EXTRA_OUTPUTS.join(', ')}`,
      check(value, name) {
        if (!Array.isArray(value)) throw new InputError('write must be a list of names');
        for (const each of value) checkChoice(name, each, EXTRA_OUTPUTS);
      },
    }),
    testbench: {
      type: 'choice',
      choices: ['serial', 'parallel'],
      group: OUTPUT,
      argument: 'kind',
      help: "verilog: shift every pattern (the default), or force the cells' scan inputs",
    },
    sdf: { type: 'path', group: OUTPUT, help: 'verilog: annotate the design with these delays' },
    circuit: circuit('the circuit that the run was on, which `stil`, `verilog` and `vectors` need'),
    source: { type: 'path', flag: false, help: "one more file that the run read, besides the result's `sources`" },
    layout: custom<LayoutDrawing & { readonly sources?: readonly string[] }>({
      flag: false,
      help: 'for `html`: a layout to draw, from `readLayout` or `reportLayout`',
    }),
  },
  writeCircuit: {
    sources: {
      type: 'paths',
      flag: false,
      help: 'files that must not be replaced, besides those that the circuit was read from',
    },
    unfinished: {
      type: 'flag',
      flag: false,
      help: 'for the circuit of a run that was stopped: a file at the path stays, and this one is written beside it',
    },
  },
  submitToSlurm: {
    shards: {
      type: 'integer',
      least: 1,
      most: MAX_SHARDS,
      flag: false,
      isRequired: true,
      help: 'the number of shards',
    },
    folder: {
      type: 'path',
      flag: false,
      isRequired: true,
      help: 'where the results, the scripts and the logs go; every node must see it',
    },
    atpg: {
      type: 'names',
      isRequired: true,
      help: 'the arguments of `dchain atpg`, without --shard, --resume, --threads and --out',
    },
    merge: { type: 'names', help: 'more options for `dchain merge`' },
    sbatch: { type: 'names', help: 'arguments for both calls of sbatch' },
    threads: { ...THREADS.threads, help: 'the cores that each job asks for (default: those that Slurm gives it)' },
    resume: { type: 'flag', help: 'keep what the shards of an earlier submission have done' },
    name: { type: 'text', default: 'dchain', help: 'the name of the jobs' },
  },
} as const satisfies Record<string, OptionRows>;

export type FunctionName = keyof typeof TABLE;

type OptionsOf<Name extends FunctionName> = Values<(typeof TABLE)[Name]>;
type WithModels<Name extends FunctionName> = OptionsOf<Name> & ModelOptions<Name> & PluginOptions;
type Needing<Options, Names extends keyof Options> = Options & Required<Pick<Options, Names>>;

export type LoadOptions = OptionsOf<'loadCircuit'>;
export type ParseOptions = OptionsOf<'parseCircuit'>;
export type RunOptions = Values<typeof RUN_ROWS> & ModelOptions<'atpg'> & PluginOptions;
export type FaultOptions = Omit<RunOptions, 'detect' | 'waive' | 'twoThresholds' | 'threads' | keyof typeof CONTROL>;
export type LongRunOptions = Values<typeof LONG_RUN>;
export type CheckpointOptions = NonNullable<LongRunOptions['checkpoint']>;
export type Shard = NonNullable<LongRunOptions['shard']>;
export type AtpgOptions = Omit<WithModels<'atpg'>, keyof LongRunOptions>;
export type CompactOptions = Needing<WithModels<'compact'>, 'patterns'>;
export type SimulateOptions = WithModels<'simulate'>;
export type UntestableOptions = WithModels<'untestable'>;
export type PartialScanOptions = Values<typeof PARTIAL_SCAN>;
export type RankOptions = OptionsOf<'rank'>;
export type ExplainOptions = WithModels<'explain'>;
export type CnfOptions = WithModels<'cnf'>;
export type SimplifyOptions = OptionsOf<'simplify'>;
export type InsertScanOptions = OptionsOf<'insertScan'>;
export type ExtractOptions = OptionsOf<'extract'>;
export type LayoutOptions = OptionsOf<'readLayout'>;
export type ReportLayoutOptions = OptionsOf<'reportLayout'>;
export type ReadShardsOptions = OptionsOf<'readShards'>;
export type MergeOptions = OptionsOf<'merge'>;
export type WriteOptions = OptionsOf<'writeResults'>;
export type WriteCircuitOptions = OptionsOf<'writeCircuit'>;
export type SlurmOptions = Needing<OptionsOf<'submitToSlurm'>, 'shards' | 'folder' | 'atpg'>;
export type ExtraOutput = (typeof EXTRA_OUTPUTS)[number];
