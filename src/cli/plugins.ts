import { pathToFileURL } from 'node:url';
import { InputError } from '../base/io/errors.js';
import { readBytes } from '../base/io/read.js';
import { defineModel, type FaultModel } from '../faults/model.js';

/** Loads the models that `--plugin` names. This comes before the flags are read, since the models add some. */
export async function loadPlugins(words: readonly string[]): Promise<FaultModel[]> {
  const end = words.includes('--') ? words.indexOf('--') : words.length;
  const files = words
    .slice(0, end)
    .flatMap((word, at) => (word === '--plugin' ? (words[at + 1] ?? []) : (/^--plugin=(.*)/s.exec(word)?.[1] ?? [])));
  const models: FaultModel[] = [];
  for (const file of new Set(files)) {
    readBytes(file);
    try {
      const { default: given } = await importFile(pathToFileURL(file).href);
      if (typeof given !== 'object' || !given)
        throw new Error('its default export must be a fault model, or a list of them');
      for (const model of [given].flat()) models.push(defineModel(model as FaultModel));
    } catch (error) {
      const { message = String(error), stack = '' } = error instanceof Error ? error : {};
      const line = /^:(\d+)/.exec(stack.split(pathToFileURL(file).href)[1] ?? '')?.[1];
      throw new InputError(`cannot load this plug-in: ${message}`, {
        file,
        line: line === undefined ? undefined : Number(line),
      });
    }
  }
  return models;
}

/** The launcher supplies this, since a script from V8's code cache cannot use `import()` itself. */
declare const importModule: ((name: string) => Promise<{ default: unknown }>) | undefined;

function importFile(url: string): Promise<{ default: unknown }> {
  return typeof importModule === 'function' ? importModule(url) : import(url);
}
