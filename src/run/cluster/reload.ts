// Finds the files that a shard was made from, and turns its fingerprint back into options.
import { existsSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { InputError } from '../../base/io/errors.js';
import { isFileRow, type OptionRows, pick } from '../../base/options/row.js';
import { knownModels } from '../../faults/catalog.js';
import type { FaultModel } from '../../faults/model.js';
import { optionsOf, roleName } from '../checkpoint/compare.js';
import { digestOfFile } from '../checkpoint/digest.js';
import type { InputFile } from '../checkpoint/fingerprint.js';
import { rowsOf } from '../options/call.js';
import { type AtpgOptions, LOAD, type LoadOptions } from '../options/table.js';
import type { StoredShard } from './gather.js';

export class ShardInputs {
  /** `elsewhere` are folders in which to look for a file by its name. */
  constructor(
    private readonly shard: StoredShard,
    private readonly elsewhere: readonly string[],
  ) {}

  paths(role: string): string[] {
    return this.files(role).map((file) => this.locate(file));
  }

  loadOptions(): LoadOptions {
    return { ...pick(LOAD, optionsOf(this.shard.inputs)), ...this.fileOptions(LOAD) };
  }

  runOptions(plugins: readonly FaultModel[] = []): AtpgOptions {
    const known = knownModels({ plugins }).map(({ name }) => name);
    const missing = Object.keys(this.shard.inputs.models ?? {}).find((name) => !known.includes(name));
    if (missing) throw new InputError(`the shards were made with the ${missing} model: give its file with --plugin`);
    const rows = rowsOf('atpg', { plugins });
    const faults = this.files('faults').map((file) => ({ model: file.model, file: this.locate(file) }));
    return {
      ...pick(rows, optionsOf(this.shard.inputs)),
      ...this.fileOptions(rows),
      faults,
      ...(plugins.length > 0 && { plugins }),
    } as AtpgOptions;
  }

  private files(role: string): InputFile[] {
    return this.shard.inputs.files.filter((file) => file.role === role);
  }

  private fileOptions(rows: OptionRows): Record<string, string | string[]> {
    const given = Object.entries(rows).filter(([role, row]) => isFileRow(row) && this.files(role).length > 0);
    return Object.fromEntries(
      given.map(([role, { type }]) => [role, type === 'paths' ? this.paths(role) : this.paths(role)[0]]),
    );
  }

  private locate({ role, path, relativePath, sha256 }: InputFile): string {
    const named = this.elsewhere.map((folder) => join(folder, basename(path)));
    const present = [...named, path, resolve(this.shard.folder, relativePath)].filter(existsSync);
    const found = present.find((candidate) => sha256 === undefined || digestOfFile(candidate) === sha256);
    if (found !== undefined) return found;
    if (present.length > 0)
      throw new InputError(`${roleName(role)} ${present[0]} has changed since the shards were made`);
    throw new InputError(
      `the shards were made from ${roleName(role)} ${path}, which is gone: give its folder with --inputs`,
    );
  }
}
