// The numbers that steer the engine. Each is its default, its unit, and what it limits. `--tune` changes them.
// Work counts steps of the solver and the simulator, so that runs repeat exactly.
import type { OptionRow } from './options/row.js';

type Unit = 'work' | 'conflicts' | 'outputs' | 'patterns' | 'faults' | 'count' | 'share' | 'ratio' | 'factor';

export const TUNING_TABLE = {
  // The search for a primary fault
  nearConflicts: [10, 'conflicts', 'the guided search on the nearest outputs'],
  guidedConflicts: [300, 'conflicts', 'the guided search on the whole cone'],
  wholeConflicts: [3000, 'conflicts', 'the first solve of the whole formula'],
  wholeGates: [60_000, 'count', 'in a circuit with more gates, the guided search gets wholeConflicts too'],
  lookaheadReward: [8, 'count', 'how many failed lookaheads of implication one proof makes up for'],
  nearOutputs: [32, 'outputs', 'how many outputs count as nearest'],
  leastWholeConflicts: [100, 'conflicts', 'the floor of wholeConflicts while such solves keep failing'],
  reasonConflicts: [30_000, 'conflicts', 'finding out why a fault has no test'],
  conflictWork: [300, 'work', 'what one conflict of a whole solve counts for'],
  randomPerSearch: [3, 'ratio', 'random simulation for each unit of work that a failed search wasted'],
  strugglingShare: [1 / 3, 'share', 'random simulation starts once failed searches have had this much of all search'],
  firstRandomTests: [16, 'patterns', 'a block of random vectors gives at most so many more patterns than the set has'],
  strugglingFaults: [8, 'faults', 'and have failed on this many'],
  cadicalConflicts: [20_000, 'conflicts', 'with --solver auto, a longer search goes to CaDiCaL'],
  // Generation
  batchShare: [1 / 16, 'share', 'the most cubes that are simulated together, of the patterns so far'],
  batchSize: [32, 'patterns', 'the most cubes that are simulated together'],
  stepWork: [500_000, 'work', 'a step ends after this even with no pattern'],
  climbedPatterns: [16, 'patterns', 'how many of the first patterns are improved by flipping bits'],
  cheapCheckWork: [50_000, 'work', 'a check for untestability that finds a test and costs more has failed'],
  proofReward: [4, 'count', 'how many such failures one proof makes up for'],
  longRunWork: [1e7, 'work', 'past this and longRunPatterns, a run gives up some compactness for speed'],
  longRunPatterns: [128, 'patterns', 'see longRunWork'],
  longRunShare: [0.5, 'share', 'what a long run keeps of secondaryWork'],
  longRunSearch: [3, 'ratio', 'search between two simulations of a long run, to the work of one'],
  climbRounds: [8, 'count', 'the most rounds of bit flips on one pattern'],
  climbFlips: [4, 'count', 'the most bits that one candidate flips'],
  powerCandidates: [32, 'count', 'fills that are tried at once under a limit on toggling'],
  powerRounds: [16, 'count', 'rounds that change those fills until one keeps the limits'],
  powerTests: [3, 'count', 'further tests that are tried for a fault whose first has no such fill'],
  careToggleShare: [0.8, 'ratio', "of the shift's limit: what a cube's care bits may use"],
  powerLookGrowth: [1.3, 'ratio', 'growth of the secondary faults between two counts of those toggles'],
  mostRepeats: [2, 'count', 'repeated patterns in a row, after which n-detection turns to an exact search'],
  mostNudges: [8, 'count', 'free bits that are set to make a fixed fill differ from the set'],
  leastSharedWork: [3e7, 'work', 'with less ahead, one step follows the other'],
  leastSteps: [3, 'count', 'otherwise so many steps are under way at once, which threads can share'],
  patternsPerStep: [400, 'patterns', 'one more step is under way for each so many in the set'],
  mostSteps: [32, 'count', 'the most steps that are under way at once'],
  soloWork: [1e6, 'work', 'what is done step by step before the work ahead is estimated'],
  // Dynamic compaction
  secondaryWork: [50_000, 'work', 'what a cube may waste on secondary faults that do not fit'],
  costlyPrimary: [2, 'ratio', 'primary faults are costly while they take this times secondaryWork'],
  secondaryPerPrimary: [1.5, 'ratio', 'then a cube may waste this times their work'],
  fixedPerPrimary: [1, 'ratio', 'and spends this times their work on more faults, with its inputs fixed'],
  fixedOutputs: [8, 'outputs', 'how many outputs those searches consider'],
  costlyLaunch: [1, 'ratio', 'costlyPrimary for tests of two cycles'],
  secondaryPerLaunch: [3.5, 'ratio', 'secondaryPerPrimary for tests of two cycles'],
  launchConflicts: [80, 'conflicts', 'secondaryConflicts for tests of two cycles, while primary faults are costly'],
  secondaryPerGate: [100, 'work', 'what the faults that fit into a cube may cost, for each gate of the circuit'],
  secondaryConflicts: [5, 'conflicts', 'the search for one secondary fault'],
  secondaryOutputs: [32, 'outputs', 'how many outputs that search considers'],
  fastSecondaryWork: [3000, 'work', 'secondaryWork at fast effort'],
  fastSecondaryConflicts: [1, 'conflicts', 'secondaryConflicts at fast effort'],
  fastSecondaryOutputs: [4, 'outputs', 'secondaryOutputs at fast effort'],
  secondTryConflicts: [100, 'conflicts', 'the search for a hard secondary fault beside a hard primary one'],
  easyHits: [16, 'count', 'a fault that more of 512 random patterns detect is left to chance'],
  overdue: [3, 'count', 'it is targeted after all once chance should have detected it this often'],
  suspectWork: [8000, 'work', 'a secondary fault that has wasted this much is checked for being untestable'],
  longestRest: [10, 'count', 'a fault whose search gave up sits out at most 2 to this many patterns'],
  faultsPerSecondaryWork: [80_000, 'faults', 'secondaryWork grows in proportion on a longer list'],
  // Hard faults
  firstRoundConflicts: [8000, 'conflicts', 'the first round on a fault that outlasted its first attempt'],
  conflictsPerVariable: [0.25, 'ratio', 'the least search on a whole formula in any round, by its size'],
  roundGrowth: [4, 'factor', 'from each round to the next'],
  wastedBudgets: [2, 'ratio', 'how many times --budget all failed searches may cost together'],
  leastFailures: [128, 'faults', 'how many get a first round however small the budget'],
  hardConflictWork: [3000, 'work', 'the simulation that takes as long as one conflict of a long search'],
  hardRandomShare: [1 / 32, 'share', 'what random vectors get of a round'],
  jobWork: [1e7, 'work', 'the size of one job of simulation'],
  excitationShare: [1 / 3, 'share', 'of a round, for proving that the fault cannot be excited'],
  windowShare: [1 / 8, 'share', 'of the rest, for each window'],
  // Static compaction
  movingWork: [4e6, 'work', 'moving essential faults between patterns'],
  workPerEssential: [300, 'work', 'the estimate for keeping one essential fault of a reopened pattern'],
  mostEssentials: [40, 'faults', 'a pattern with more essential faults is not reopened'],
  leastSweepGain: [0.005, 'share', 'another sweep follows only one that dropped this much of the set'],
  moverWork: [10_000, 'work', 'what one reopened pattern may waste in each of two stages'],
  mostToRebuild: [60, 'faults', 'a pattern with more is not generated again from necessary assignments'],
  searchWork: [1.8e8, 'work', 'the search of high effort'],
  workPerFaultPair: [150, 'work', 'caps searchWork where the faults are few'],
  searchPerGeneration: [20, 'ratio', 'that search gets at least this times the work of generation'],
  boundOnlyShare: [1 / 4, 'share', 'what --lower-bound gets of that search at the other efforts'],
  briefAfterWork: [5e5, 'work', 'normal effort eliminates patterns briefly after a generation this long'],
  briefFaults: [16_000, 'faults', 'and only for at most this many faults'],
  briefGates: [40_000, 'count', 'in a circuit of at most this many gates'],
  briefShare: [1 / 2, 'share', 'the work of that, of the work of generation'],
  briefWork: [2e6, 'work', 'the most work of that'],
  simulationCost: [0.4, 'ratio', 'the time of a step of the simulator, to one of the solver'],
  firstRoundWork: [2e6, 'work', 'the first round of elimination'],
  eliminationGrowth: [1.3, 'factor', 'from each round to the next'],
  boundShare: [1 / 3, 'share', 'the work on the lower bound in a round, of that on elimination'],
  quickSteps: [3, 'count', 'several patterns are dropped at once while each drop is made up for this soon'],
  droppedShare: [1 / 32, 'share', 'the most of the set that is dropped at once'],
  idleRounds: [3, 'count', 'rounds with no gain before elimination starts again from the best set'],
  restartChoices: [8, 'patterns', 'among how many weak patterns a restart drops one'],
  mostHosts: [12, 'patterns', 'how many are tried for a fault that lacks a detection'],
  mostExtras: [50, 'faults', 'how many other such faults are tried along with it'],
  moveShare: [1 / 12, 'share', 'the most moves that are simulated together, of the patterns'],
  mostMoves: [32, 'count', 'the most moves that are simulated together'],
  weightGrowth: [1.2, 'factor', 'of the weight of a fault that finds no free place'],
  failedExtras: [4, 'faults', 'no more are tried after this many have failed'],
  insertConflicts: [50, 'conflicts', 'inserting a fault into a pattern'],
  extraConflicts: [10, 'conflicts', 'inserting one of the others'],
  insertOutputs: [16, 'outputs', 'how many outputs those searches consider'],
  regenerationConflicts: [300, 'conflicts', 'in compact and merge, a harder fault keeps the test that it came with'],
  coverWork: [4e7, 'work', 'the most for a set cover in compact'],
  // The lower bound
  boundCandidates: [4000, 'faults', 'among how many an independent fault set is looked for'],
  firstCandidates: [8, 'faults', 'how many are tried in order at the start, for each pattern'],
  idleMoves: [200, 'count', 'moves with no gain before a fault is forced in'],
  pairConflicts: [500, 'conflicts', 'proving that two faults share no test'],
  tabuMoves: [7, 'count', 'the least moves that a removed fault sits out'],
  // Several cycles
  mostFreeLaunches: [
    2000,
    'faults',
    'while more are left, delay faults are not tried with a reset pulse or an idle cycle',
  ],
  sequenceConflicts: [3000, 'conflicts', 'the budget of a fault in a procedure with more cycles than the usual one'],
  // Without scan
  filterConflicts: [300, 'conflicts', 'picking out the faults that may be untestable'],
} as const satisfies Record<string, readonly [value: number, unit: Unit, help: string]>;

export type Tuning = Readonly<Record<keyof typeof TUNING_TABLE, number>>;

export const TUNING = Object.fromEntries(
  Object.entries(TUNING_TABLE).map(([name, [value]]) => [name, value]),
) as Tuning;

/** The limits keep every loop of the engine moving. */
function limitsOf(unit: Unit): Omit<OptionRow, 'help'> {
  const most = 2e9;
  if (unit === 'share') return { type: 'number', above: 0, most: 1 };
  if (unit === 'factor' || unit === 'ratio') return { type: 'number', above: Number(unit === 'factor'), most };
  return { type: 'integer', least: 1, most };
}

export const TUNING_ROWS = Object.fromEntries(
  Object.entries(TUNING_TABLE).map(([name, [value, unit, help]]) => [
    name,
    { ...limitsOf(unit), default: value, help },
  ]),
) as Record<keyof Tuning, OptionRow & { type: 'number' }>;
