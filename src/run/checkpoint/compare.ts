import { flagOf, type OptionRow, type OptionRows } from '../../base/options/row.js';
import { rowsOf } from '../options/call.js';
import { LOAD } from '../options/table.js';
import { type Fingerprint, type InputFile, recorded } from './fingerprint.js';

const ROLES: Readonly<Record<string, string>> = { circuit: 'the netlist', include: 'the included file' };

/**
 * How the inputs differ, in the user's words. A file counts by its content, wherever it lies. Another release may
 * pose the same inputs as another problem: that is no change, but its verdicts are then not used.
 */
export function changesBetween(before: Fingerprint, now: Fingerprint): string[] {
  const changes = [
    ...fileChanges(before.files, now.files),
    ...optionChanges(optionsOf(before), optionsOf(now)),
    ...versionChanges(before, now),
  ];
  if (changes.length > 0) return changes;
  if (before.problem !== now.problem && before.release === now.release)
    return ['the circuit or its faults have changed'];
  const hasSameMasks = before.masks === undefined || now.masks === undefined || before.masks === now.masks;
  return before.given === now.given && hasSameMasks ? [] : ['the given patterns have changed'];
}

function fileChanges(before: readonly InputFile[], now: readonly InputFile[]): string[] {
  const roles = new Set([...before, ...now].map(({ role }) => role));
  return [...roles].flatMap((role) => {
    const [old, fresh] = [before, now].map((files) => files.filter((file) => file.role === role));
    const flag = roleName(role);
    const [oldPaths, freshPaths] = [old, fresh].map((files) => shown(files.map(({ path }) => path)));
    if (old.length !== fresh.length) return `${flag} was ${oldPaths} and is now ${freshPaths}`;
    return fresh.flatMap(({ path, sha256 }, at) => {
      if (!sha256 || !old[at].sha256 || sha256 === old[at].sha256) return [];
      return path === old[at].path ? `${flag} ${path} has changed` : `${flag} ${path} differs from ${old[at].path}`;
    });
  });
}

/** Those of a plug-in are not among these, and are stored with their defaults. */
function rowOf(name: string): OptionRow | undefined {
  const rows: OptionRows = { ...LOAD, ...rowsOf('atpg') };
  return Object.hasOwn(rows, name) ? rows[name] : undefined;
}

/** The stored options, without the keys that an earlier release took in and ignored. */
export function optionsOf({ load, run, models }: Fingerprint): Record<string, unknown> {
  return { ...recorded(LOAD, load), model: run.model, ...(models ? run : recorded(rowsOf('atpg'), run)) };
}

/** The same for the options that decide only the finish, which may change. */
export function finishChanges(before: Fingerprint, now: Fingerprint): string[] {
  return optionChanges(optionsOf(before), optionsOf(now), true);
}

function optionChanges(before: Record<string, unknown>, now: Record<string, unknown>, ofFinish = false): string[] {
  return Object.keys({ ...before, ...now }).flatMap((name) => {
    const row = rowOf(name);
    const [old, fresh] = [before, now].map((options) => {
      const value = options[name] ?? row?.default;
      if (!row?.keys) return shown(row?.default === true ? !value : value);
      const changed = Object.entries(value ?? {}).filter(
        ([key, it]) => it !== undefined && it !== row.keys?.[key]?.default,
      );
      return shown(changed.map((pair) => pair.join('=')).sort());
    });
    return old === fresh || (row?.decides === 'finish') !== ofFinish
      ? []
      : `${flagOf(name, row)} was ${old} and is now ${fresh}`;
  });
}

function versionChanges({ models: before = {} }: Fingerprint, { models: now = {} }: Fingerprint): string[] {
  const changed = Object.keys(now).filter((name) => (before[name] ?? now[name]) !== now[name]);
  return changed.map((name) => `the ${name} model had version ${before[name]} and now has ${now[name]}`);
}

export function roleName(role: string): string {
  return Object.hasOwn(ROLES, role) ? ROLES[role] : flagOf(role, rowOf(role));
}

function shown(value: unknown): string {
  if (value === true) return 'given';
  const items = [value === false ? [] : (value ?? [])].flat();
  return items.map((item) => (typeof item === 'object' ? JSON.stringify(item) : item)).join(',') || 'not given';
}
