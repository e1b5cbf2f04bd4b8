// A user's model is input: what goes wrong in it is reported as such, with its name and no stack trace.

import { InputError } from '../base/io/errors.js';
import { checkInteger } from '../base/options/check.js';
import { isTakenColumn } from './lists/list-file.js';
import { defineModel, type FaultModel, type Indexed, isIndexed, type ModelReport } from './model.js';

export function asPlugin(given: FaultModel): FaultModel {
  const model = defineModel(given);
  const parts = Object.entries(model as object).map(([part, it]) => [
    part,
    typeof it === 'function' ? guarded(model, part, it) : it,
  ]);
  return { ...Object.fromEntries(parts), isPlugin: true };
}

function guarded(model: FaultModel, part: string, hook: (...values: unknown[]) => unknown): typeof hook {
  return (...values) => {
    try {
      const result = hook.apply(model, values);
      if (result instanceof Promise) throw new Error('it must not be async');
      if (part === 'format' && (typeof result !== 'string' || !/^\S(.*\S)?$/.test(result)))
        throw new Error('it must return one line of text');
      if (part === 'enumerate' && (typeof result !== 'object' || !result)) throw new Error('it must return the faults');
      if (part === 'weigh' && typeof result !== 'object') throw new Error('it must return { weight }');
      if (part === 'collapse' && result !== undefined) checkInteger('the size of a class', result, 1);
      // A generator runs, and fails, only when it is read.
      if (part === 'enumerate')
        return isIndexed(result as Indexed<unknown>) ? result : [...(result as Iterable<unknown>)];
      if (part === 'report') return withGuardedColumns(model, result as ModelReport);
      return typeof result === 'function' ? guarded(model, part.concat('()'), result as typeof hook) : result;
    } catch (error) {
      const { message = String(error) } = error instanceof Error ? error : {};
      const problem =
        part === 'parse' ? message : `"${part}" of the ${model.name} model failed${placeIn(error)}: ${message}`;
      throw Object.assign(new InputError(problem), { cause: error });
    }
  };
}

function withGuardedColumns(model: FaultModel, { sections = [], columns = {} }: ModelReport): ModelReport {
  for (const { title, rows } of sections)
    if (
      typeof title !== 'string' ||
      !Array.isArray(rows) ||
      !rows.every((row) => Array.isArray(row) && row.length === 2)
    )
      throw new Error('a section needs a title, and rows of a label and a figure');
  const cells = Object.entries(columns).map(([name, cell]) => {
    if (!/^[a-z]\w*$/i.test(name) || isTakenColumn(name))
      throw new Error(`a column needs a name of one word that faults.csv does not use, not "${name}"`);
    if (typeof cell !== 'function') throw new Error(`the column "${name}" must be a function of a fault's number`);
    return [name, guarded(model, `column ${name}`, cell as (index: unknown) => unknown)];
  });
  return { sections, columns: Object.fromEntries(cells) };
}

/** The first place in a stack that is the plug-in's own. */
function placeIn(error: unknown): string {
  const isOwn = error instanceof Error && !(error instanceof InputError) && error.constructor !== Error;
  const [, place] = (isOwn && /([^/\\(]+:\d+):\d+\)?$/m.exec(error.stack ?? '')) || [];
  return place ? ` at ${place}` : '';
}
