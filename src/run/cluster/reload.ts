// Finds the files that a shard was made from, and turns its fingerprint back into options.
import { existsSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { InputError } from '../../base/io/errors.js';
import { flagOf } from '../checkpoint/compare.js';
import { digestOfFile } from '../checkpoint/digest.js';
import { type InputFile, LOAD_FILES, RUN_FILES } from '../checkpoint/fingerprint.js';
import type { AtpgOptions } from '../job/options.js';
import type { LoadOptions } from '../job/origin.js';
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
    return { ...this.shard.inputs.load, ...this.fileOptions(LOAD_FILES) };
  }

  runOptions(): AtpgOptions {
    const faults = this.files('faults').map((file) => ({ model: file.model, file: this.locate(file) }));
    return { ...this.shard.inputs.run, ...this.fileOptions(RUN_FILES), faults } as AtpgOptions;
  }

  private files(role: string): InputFile[] {
    return this.shard.inputs.files.filter((file) => file.role === role);
  }

  private fileOptions(roles: Readonly<Record<string, boolean>>): Record<string, string | string[]> {
    const given = Object.keys(roles).filter((role) => this.files(role).length > 0);
    return Object.fromEntries(given.map((role) => [role, roles[role] ? this.paths(role) : this.paths(role)[0]]));
  }

  private locate({ role, path, relativePath, sha256 }: InputFile): string {
    const named = this.elsewhere.map((folder) => join(folder, basename(path)));
    const present = [...named, path, resolve(this.shard.folder, relativePath)].filter(existsSync);
    const found = present.find((candidate) => sha256 === undefined || digestOfFile(candidate) === sha256);
    if (found !== undefined) return found;
    if (present.length > 0)
      throw new InputError(`${flagOf(role)} ${present[0]} has changed since the shards were made`);
    throw new InputError(
      `the shards were made from ${flagOf(role)} ${path}, which is gone: give its folder with --inputs`,
    );
  }
}
