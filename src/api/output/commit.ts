// The last step of every run that writes a summary of faults: what its files may replace, and what goes with them.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { fileOpening } from '../../base/io/inspect.js';
import { isSource, refuseSource } from '../../base/io/sources.js';
import { type FileSet, removeLeftovers } from '../../base/io/write.js';
import { CHECKPOINT_FILE } from '../../run/checkpoint/files.js';
import { proofsIn } from '../../sat/proofs.js';

export const SUMMARY_FILE = 'summary.json';
export const FAULTS_FILE = 'faults.csv';
export const PROOFS_FOLDER = 'proofs';
export const UNFINISHED_FOLDER = 'unfinished';
/** On the first line of a pattern file or a list from a run that was stopped. */
export const INTERRUPTED = '(interrupted)';

/** What a result does to the files that a folder holds. */
export interface Plan {
  /** Files of the result that are left out, and others that stay though they do not match it. */
  readonly kept: readonly string[];
  readonly obsolete: readonly string[];
}

export interface Commit {
  readonly isInterrupted: boolean;
  readonly sources: readonly string[];
  readonly planFor: (folder: string) => Plan;
  /** Throws unless the result holds all that this input did. Default: no input is replaced. */
  readonly checkReplacement?: (path: string) => void;
  /** The files that name their maker on their first line. Summaries and tables are judged by `summary.json`. */
  readonly titled: readonly string[];
  /** Whether the proofs in the folder are this result's own. */
  readonly keepsProofs?: boolean;
  readonly sync?: boolean;
}

/** The names of files, from the output folder. */
export interface WrittenFiles {
  /** They start with `unfinished/` if the run was stopped and the folder holds what it must not replace. */
  readonly written: readonly string[];
  /** Pattern files that were there before and that this result must not replace. */
  readonly kept: readonly string[];
  /** How many proofs of an earlier run were removed, if this result has none to take their place. */
  readonly removedProofs?: number;
  /** What a written file could not keep or promise. */
  readonly warnings?: readonly string[];
}

export function commitResult(set: FileSet, commit: Commit): WrittenFiles {
  const { isInterrupted, sources, planFor, checkReplacement = (path) => refuseSource(path, sources), sync } = commit;
  const names = set.names;
  const files = names.filter((name) => !isProof(name));
  removeLeftovers(join(set.folder, PROOFS_FOLDER));
  let outcome: WrittenFiles = { written: [], kept: [] };
  set.commit(
    () => {
      let within = '';
      while (isInterrupted && mustStay(join(set.folder, within), files, commit)) within += `${UNFINISHED_FOLDER}/`;
      const folder = join(set.folder, within);
      const { kept, obsolete } = planFor(folder);
      // `--resume` looks for the checkpoint in the folder that the user names.
      const place = (name: string): string | undefined =>
        kept.includes(name) ? undefined : name === CHECKPOINT_FILE ? name : within + name;
      const isRead = (name: string): boolean => isSource(join(set.folder, name), sources);
      for (const name of names.flatMap((each) => place(each) ?? []))
        if (isRead(name)) checkReplacement(join(set.folder, name));

      const proofs = commit.keepsProofs ? [] : proofFiles(folder);
      const superseded = isInterrupted ? [] : unfinishedFiles(folder, files, commit);
      const written = files.flatMap((name) => place(name) ?? []);
      const isBare = proofs.length > 0 && files.length === names.length;
      outcome = {
        written,
        kept: kept.map((name) => within + name),
        ...(isBare && { removedProofs: proofs.length / 2 }),
      };
      const stale = [...obsolete, ...proofs, ...superseded].map((name) => within + name);
      return { place, obsolete: stale.filter((name) => !isRead(name)) };
    },
    { sync, last: SUMMARY_FILE },
  );
  return outcome;
}

function isProof(name: string): boolean {
  return basename(name) !== name;
}

function proofFiles(folder: string): string[] {
  return proofsIn(join(folder, PROOFS_FOLDER)).map((name) => `${PROOFS_FOLDER}/${name}`);
}

/** Whether an unfinished result would cost this folder a file that is not from another unfinished one, or an input. */
function mustStay(folder: string, files: readonly string[], { sources, planFor, titled }: Commit): boolean {
  const { kept, obsolete } = planFor(folder);
  const touched = [...files, ...obsolete, ...proofFiles(folder)].filter(
    (name) => name !== CHECKPOINT_FILE && !kept.includes(name) && existsSync(join(folder, name)),
  );
  if (touched.length === 0) return false;
  const isFinished = (name: string): boolean => titled.includes(name) && !isMarked(join(folder, name), INTERRUPTED);
  return !holdsInterrupted(folder) || touched.some((name) => isFinished(name) || isSource(join(folder, name), sources));
}

/** What a stopped run put aside, if the finished result would have replaced all of it. */
function unfinishedFiles(folder: string, files: readonly string[], { planFor, titled }: Commit): string[] {
  const aside = join(folder, UNFINISHED_FOLDER);
  if (!holdsInterrupted(aside)) return [];
  const { kept, obsolete } = planFor(aside);
  const stopped = readdirSync(aside).filter((name) => isMarked(join(aside, name), INTERRUPTED));
  if (kept.length > 0 || stopped.some((name) => !titled.includes(name))) return [];
  const tables = [...files, ...obsolete].filter((name) => !titled.includes(name));
  return [...new Set([...tables, ...stopped, ...proofFiles(aside)])].map((name) => `${UNFINISHED_FOLDER}/${name}`);
}

function holdsInterrupted(folder: string): boolean {
  const file = join(folder, SUMMARY_FILE);
  try {
    return fileOpening(file) !== '' && JSON.parse(readFileSync(file, 'utf8')).interrupted === true;
  } catch {
    return false;
  }
}

/** A file's first line says where it came from, which decides who may replace it. */
export function isMarked(path: string, mark: string): boolean {
  return fileOpening(path).split('\n')[0].includes(mark);
}
