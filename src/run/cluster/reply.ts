// Reads what sbatch prints. A site's wrapper may add lines of its own before and after, colour them, or drop --parsable.
import { stripVTControlCharacters } from 'node:util';

export interface QueuedJob {
  readonly id: string;
  /** Where sbatch names one. */
  readonly cluster: string | undefined;
}

const SENTENCE = /\bSubmitted batch job (\d+)(?: on cluster ([\w.-]*\w))?/g;
const WITH_CLUSTER = /^[ \t]*(\d+);([\w.-]+)?[ \t]*$/gm;
const BARE_NUMBER = /^[ \t]*(\d+)[ \t]*$/gm;

/** The form that is least likely to be something else wins, and within a form the last line. */
export function jobInReply(stdout: string, stderr: string): QueuedJob | undefined {
  const last = (form: RegExp, text: string): string[] | undefined =>
    [...stripVTControlCharacters(text).matchAll(form)].at(-1);
  const match =
    last(SENTENCE, stdout) ?? last(WITH_CLUSTER, stdout) ?? last(SENTENCE, stderr) ?? last(BARE_NUMBER, stdout);
  return match && { id: match[1], cluster: match[2] };
}
