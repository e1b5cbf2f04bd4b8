import { InputError } from '../../base/io/errors.js';
import { suggestion } from '../../base/util/nearest-name.js';
import { CATALOG, MODELS } from '../../faults/catalog.js';
import { MAX_WIDTH } from '../../faults/lists/enumerate.js';
import { PAIR_KINDS } from '../../faults/models/bridge/bridge.js';
import type { PatternSet } from '../../tester/protocol/pattern-set.js';
import type { AtpgOptions, Effort, FaultOptions, Fill, Launch, ModelName, RunOptions, SolverName } from './options.js';

export { MODELS };
export const EFFORTS: readonly Effort[] = ['fast', 'normal', 'high'];
export const FILLS: readonly Fill[] = ['random', '0', '1', 'adjacent', 'x'];
export const SOLVERS: readonly SolverName[] = ['auto', 'builtin', 'cadical', 'minisat'];

const LAUNCHES: readonly Launch[] = ['capture', 'shift'];
const MAX_THREADS = 1024;
const MAX_DETECT = 1000;
const MAX_SAMPLE = 2_000_000;
const MAX_CONE_INPUTS = 12;
/** The solvers count conflicts in 32 bits. */
const MAX_BUDGET = 2 ** 31 - 1;

// Callers in plain JavaScript get no help from the types, so every option is checked. One left out always passes.
// Messages name an option as the command line spells it, where it has one that can be wrong.

export function checkFaultOptions(options: FaultOptions): void {
  const models = modelsOf(options);
  if (models.length === 0) throw new InputError('--model must name at least one model');
  models.forEach((model, at) => {
    checkChoice('--model', model ?? null, MODELS);
    if (models.indexOf(model) < at) throw new InputError(`model "${model}" is given twice`);
  });
  function checkIsFor(model: ModelName, what: string, isGiven: boolean): void {
    if (isGiven && !models.includes(model)) throw new InputError(`${what} needs --model ${model}`);
  }
  for (const { model, file } of faultFilesOf(options)) {
    checkPath('--faults', file);
    checkChoice('the model of a fault list', model, MODELS);
    if (model !== undefined) checkIsFor(model, `the list ${file}`, true);
  }
  const { sample, seed, maxFanin, coneInputs, maxFanout, bridgeKind, feedback } = options;
  checkInteger('--sample', sample, 1, MAX_SAMPLE);
  checkInteger('--seed', seed, 0);
  checkInteger('--max-fanin', maxFanin, 1, MAX_WIDTH);
  checkInteger('--cone-inputs', coneInputs, 1, MAX_CONE_INPUTS);
  checkInteger('--max-fanout', maxFanout, 2, MAX_WIDTH);
  checkChoice('--bridge-kind', bridgeKind, PAIR_KINDS);
  checkFlag('feedback', feedback);
  checkIsFor('gate-exhaustive', '--max-fanin', maxFanin !== undefined);
  checkIsFor('pseudo-functional', '--cone-inputs', coneInputs !== undefined);
  checkIsFor('x-fault', '--max-fanout', maxFanout !== undefined);
  checkIsFor('bridge', '--bridge-kind', bridgeKind !== undefined);
  const isResistive = models.includes('resistive-bridge');
  checkIsFor('bridge', '--no-feedback', feedback === false && !isResistive);
  const { vdd, resistances } = options;
  if (vdd !== undefined && !Number.isFinite(vdd))
    throw new InputError(`--vdd must be a number of volts, not ${shown(vdd)}`);
  if (resistances !== undefined) checkPath('--resistances', resistances);
  checkIsFor('resistive-bridge', '--vdd', vdd !== undefined);
  checkIsFor('resistive-bridge', '--resistances', resistances !== undefined);
  const { spice = [], tech, robust, capacitances } = options;
  for (const path of [spice].flat()) checkPath('--spice', path);
  if (tech !== undefined) checkPath('--tech', tech);
  if (capacitances !== undefined) checkPath('--capacitances', capacitances);
  checkFlag('robust', robust);
  const electrical = [spice].flat().length > 0 ? '--spice' : tech !== undefined && '--tech';
  if (electrical && !isResistive && !models.includes('stuck-open'))
    throw new InputError(`${electrical} needs --model stuck-open or resistive-bridge`);
  checkIsFor('stuck-open', '--robust', robust === true);
  checkIsFor('stuck-open', '--capacitances', capacitances !== undefined);
  checkLikelihoods(options);
  checkIsFor('open', '--open-confidence', options.openConfidence !== undefined);
  checkChoice('--launch', options.launch, LAUNCHES);
  checkFlag('steadyInputs', options.steadyInputs);
  const [oneCycle, twoCycle] = [undefined, true].map((it) => models.find((model) => CATALOG[model].isTwoCycle === it));
  if (oneCycle && twoCycle)
    throw new InputError(`${twoCycle} tests take two cycles, so they cannot share a set with ${oneCycle} tests`);
  if (twoCycle) return;
  checkIsFor('transition', '--launch', options.launch !== undefined);
  checkIsFor('transition', '--steady-inputs', options.steadyInputs === true);
}

function checkLikelihoods({ yield: share, openConfidence }: FaultOptions): void {
  if (share !== undefined && !(typeof share === 'number' && share > 0 && share <= 1))
    throw new InputError(`--yield must be above 0 and at most 1, not ${shown(share)}`);
  checkConfidence('--open-confidence', openConfidence);
}

export function checkConfidence(name: string, value: unknown): void {
  // The lower limit catches 0.95 written for 95.
  if (value === undefined || (typeof value === 'number' && value >= 50 && value < 100)) return;
  throw new InputError(`${name} must be a percentage of at least 50 and below 100, not ${value}`);
}

export function modelsOf({ model = 'stuck-at' }: FaultOptions): ModelName[] {
  return [model].flat();
}

export function faultFilesOf({ faults = [] }: FaultOptions): { model?: ModelName; file: string }[] {
  return [faults].flat().map((entry) => (entry && typeof entry === 'object' ? entry : { file: entry }));
}

export function checkRunOptions(options: RunOptions): void {
  checkFaultOptions(options);
  checkFlag('twoThresholds', options.twoThresholds);
  if (options.twoThresholds && modelsOf(options).join() !== 'resistive-bridge')
    throw new InputError('--two-thresholds needs --model resistive-bridge, and no other model');
  checkInteger('--detect', options.detect, 1, MAX_DETECT);
  if (options.detect !== undefined && options.openConfidence !== undefined)
    throw new InputError('--open-confidence chooses the number of detections: leave out --detect');
  checkInteger('--threads', options.threads, 1, MAX_THREADS);
  const { onProgress, signal } = options;
  if (onProgress !== undefined && typeof onProgress !== 'function')
    throw new InputError('onProgress must be a function');
  if (signal !== undefined && typeof signal?.aborted !== 'boolean')
    throw new InputError('signal must be an AbortSignal');
}

export function checkAtpgOptions(options: AtpgOptions): void {
  checkRunOptions(options);
  checkChoice('--effort', options.effort, EFFORTS);
  const { timeLimit, effort = 'high' } = options;
  if (timeLimit !== undefined && !(Number.isFinite(timeLimit) && timeLimit > 0))
    throw new InputError(`--time-limit must be a number of seconds above 0, not ${shown(timeLimit)}`);
  if (timeLimit !== undefined && effort !== 'high')
    throw new InputError(`--time-limit ends the search of --effort high, which --effort ${effort} does not run`);
  checkFlag('lowerBound', options.lowerBound);
  checkInteger('--max-patterns', options.maxPatterns, 1);
  checkChoice('--fill', options.fill, FILLS);
  checkChoice('--solver', options.solver, SOLVERS);
  checkInteger('--budget', options.budget, 0, MAX_BUDGET);
  checkPatternSet(options.patterns);
}

export function checkPatternSet(set: PatternSet | undefined): void {
  if (set === undefined) return;
  const hasLists = Boolean(set) && [set.inputs, set.outputs, set.patterns].every(Array.isArray);
  if (hasLists && set.patterns.every((pattern) => typeof pattern?.stimulus === 'string')) return;
  throw new InputError('patterns must be a pattern set, as from readPatterns (which must be awaited) or atpg');
}

export function checkChoice(name: string, value: unknown, choices: readonly string[]): void {
  if (value === undefined || choices.includes(value as string)) return;
  const hint = typeof value === 'string' && value.length > 2 ? suggestion(value, choices) : '';
  const allowed = choices.map((choice) => `"${choice}"`).join(', ');
  throw new InputError(`${name} must be ${choices.length > 1 ? 'one of ' : ''}${allowed}, not ${shown(value)}${hint}`);
}

export function checkInteger(name: string, value: unknown, least: number, most = Number.MAX_SAFE_INTEGER): void {
  if (value === undefined) return;
  if (typeof value === 'number' && Number.isInteger(value) && value >= least && value <= most) return;
  const isOpenEnded = most === Number.MAX_SAFE_INTEGER && !(Number(value) > most);
  const range = isOpenEnded ? `of at least ${least}` : `from ${least} to ${most}`;
  throw new InputError(`${name} must be a whole number ${range}, not ${shown(value)}`);
}

export function checkFlag(name: string, value: unknown): void {
  if (value !== undefined && typeof value !== 'boolean') throw new InputError(`${name} must be true or false`);
}

export function checkNames(name: string, value: unknown): void {
  if (value === undefined || (Array.isArray(value) && value.every((item) => typeof item === 'string' && item !== '')))
    return;
  throw new InputError(`${name} must be a list of names`);
}

export function checkPath(name: string, value: unknown): void {
  if (typeof value !== 'string' || value === '') throw new InputError(`${name} must be a path, not ${shown(value)}`);
}

function shown(value: unknown): string {
  return typeof value === 'string' ? `"${value}"` : String(value);
}
