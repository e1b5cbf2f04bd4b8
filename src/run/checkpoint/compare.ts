import type { Fingerprint, InputFile } from './fingerprint.js';

/** Options that mean the same when left out. Any other does so if it is false or empty. */
const DEFAULTS: Readonly<Record<string, unknown>> = { detect: 1, feedback: true, launch: 'capture' };
/** These act only on the complete set, so what is stored holds with any value of theirs. */
const FINISHING = ['timeLimit', 'lowerBound', 'maxPatterns'];
const FLAGS: Readonly<Record<string, string>> = {
  circuit: 'the netlist',
  include: 'the included file',
  blackBoxes: '--black-box',
  clocks: '--clock',
  resets: '--reset',
  scanEnables: '--scan-enable',
  feedback: '--no-feedback',
};

/**
 * How the inputs differ, in the user's words. A file counts by its content, wherever it lies. Another release may
 * pose the same inputs as another problem: that is no change, but its verdicts are then not used.
 */
export function changesBetween(before: Fingerprint, now: Fingerprint): string[] {
  const changes = [
    ...fileChanges(before.files, now.files),
    ...optionChanges({ ...before.load, ...before.run }, { ...now.load, ...now.run }),
  ];
  if (changes.length > 0) return changes;
  const mayDiffer = before.release !== now.release && before.inputCount === now.inputCount;
  if (before.problem !== now.problem && !mayDiffer) return ['the circuit or its faults have changed'];
  const hasSameMasks = before.masks === undefined || now.masks === undefined || before.masks === now.masks;
  return before.given === now.given && hasSameMasks ? [] : ['the given patterns have changed'];
}

function fileChanges(before: readonly InputFile[], now: readonly InputFile[]): string[] {
  const roles = new Set([...before, ...now].map(({ role }) => role));
  return [...roles].flatMap((role) => {
    const [old, fresh] = [before, now].map((files) => files.filter((file) => file.role === role));
    const flag = flagOf(role);
    const [oldPaths, freshPaths] = [old, fresh].map((files) => shown(files.map(({ path }) => path)));
    if (old.length !== fresh.length) return `${flag} was ${oldPaths} and is now ${freshPaths}`;
    return fresh.flatMap(({ path, sha256 }, at) => {
      if (!sha256 || !old[at].sha256 || sha256 === old[at].sha256) return [];
      return path === old[at].path ? `${flag} ${path} has changed` : `${flag} ${path} differs from ${old[at].path}`;
    });
  });
}

function optionChanges(before: Record<string, unknown>, now: Record<string, unknown>): string[] {
  return Object.keys({ ...before, ...now }).flatMap((name) => {
    const [old, fresh] = [before, now].map((options) => {
      const value = options[name] ?? DEFAULTS[name];
      return shown(name === 'feedback' ? !value : value);
    });
    return old === fresh || FINISHING.includes(name) ? [] : `${flagOf(name)} was ${old} and is now ${fresh}`;
  });
}

export function flagOf(option: string): string {
  if (Object.hasOwn(FLAGS, option)) return FLAGS[option];
  return `--${option.replace(/[A-Z]/g, (capital) => `-${capital.toLowerCase()}`)}`;
}

function shown(value: unknown): string {
  if (value === true) return 'given';
  const items = [value === false ? [] : (value ?? [])].flat();
  return items.map((item) => (typeof item === 'object' ? JSON.stringify(item) : item)).join(',') || 'not given';
}
