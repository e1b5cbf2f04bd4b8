// The one format of checkpoints and shards, described in docs/checkpoints.md. Later releases must read format 1.

import { InputError } from '../../base/io/errors.js';
import { readBytes } from '../../base/io/read.js';
import { bitsToText, textToBits } from '../../design/circuit/bit-text.js';
import { Verdict } from '../../faults/verdict.js';
import { MAX_SHARDS, type Shard } from '../options/table.js';
import { newHash } from './digest.js';
import type { Fingerprint, InputFile } from './fingerprint.js';

/** What a run knows. No detection is stored: the patterns are simulated again. */
export interface State {
  readonly inputs: Fingerprint;
  readonly shard?: Shard;
  readonly work: number;
  /** By fault: a verdict that is worth keeping, or `Undetected`. */
  readonly verdicts: Uint8Array;
  /** Without the given ones. */
  readonly patterns: readonly Uint8Array[];
  /** In a finished shard: each pattern again, with `Bit.Unknown` where its faults leave a bit to others. */
  readonly careBits?: readonly Uint8Array[];
}

const FORMAT = 1;
const MARK = 'dchain state ';
const FAULTS_PER_LINE = 1000;
const NEWLINE = 0x0a;
/** The verdicts that are kept. A fault that ran out of memory is tried again. */
const STORED = new Map([
  ['unexcitable', Verdict.Unexcitable],
  ['unpropagatable', Verdict.Unpropagatable],
  ['no-safe-test', Verdict.NoSafeTest],
  ['all-tests-found', Verdict.AllTestsFound],
  ['budget', Verdict.OverBudget],
]);

export function* formatState(state: State): Generator<string> {
  const hash = newHash();
  for (const line of linesOf(state)) {
    hash.update(`${line}\n`);
    yield `${line}\n`;
  }
  yield checksumLine(hash.digest('hex'));
}

function* linesOf({ inputs, shard, work, verdicts, patterns, careBits = [] }: State): Generator<string> {
  yield `${MARK}${FORMAT}`;
  yield JSON.stringify({ shard, work, inputs });
  for (const [word, verdict] of STORED) {
    const faults: number[] = [];
    for (let fault = verdicts.indexOf(verdict); fault >= 0; fault = verdicts.indexOf(verdict, fault + 1)) {
      if (faults.push(fault) === FAULTS_PER_LINE) yield `${word} ${faults.splice(0).join(' ')}`;
    }
    if (faults.length > 0) yield `${word} ${faults.join(' ')}`;
  }
  for (const bits of patterns) yield `pattern ${bitsToText(bits)}`;
  for (const bits of careBits) yield `needs ${bitsToText(bits)}`;
}

/** `remedy` tells the user what to do about a file that cannot be used. */
export function readState(file: string, remedy: string): State {
  const refusal = (problem: string, line?: number): InputError =>
    new InputError(`${problem}; ${remedy}`, { file, line });
  const bytes = readBytes(file);
  const format = new RegExp(`^${MARK}(\\d+)\\s`).exec(bytes.toString('latin1', 0, 32))?.[1];
  if (format === undefined) throw refusal('this file is damaged, or is not from dchain');
  if (Number(format) > FORMAT) throw refusal(`this file has format ${format}, which needs a later release of dchain`);
  const end = bytes.lastIndexOf(NEWLINE, -2) + 1;
  if (bytes.toString('latin1', end, end + 80) !== checksumLine(newHash().update(bytes.subarray(0, end)).digest('hex')))
    throw refusal('this file is damaged: its checksum does not match');

  let at = bytes.indexOf(NEWLINE) + 1;
  function nextLine(): string {
    const start = at;
    at = bytes.indexOf(NEWLINE, start) + 1;
    return bytes.toString('utf8', start, at - 1);
  }
  const header = parseHeader(nextLine());
  if (!header) throw refusal('this line is damaged', 2);
  const { inputCount, faultCount } = header.inputs;
  const verdicts = new Uint8Array(faultCount);
  const patterns: Uint8Array[] = [];
  const careBits: Uint8Array[] = [];
  for (let line = 3; at < end; line++) {
    const [word, ...items] = nextLine().split(' ');
    const verdict = STORED.get(word);
    if (verdict !== undefined && items.every((item) => /^\d+$/.test(item) && Number(item) < faultCount)) {
      for (const item of items) verdicts[Number(item)] = verdict;
    } else if (['pattern', 'needs'].includes(word) && items[0]?.length === inputCount && !/[^01X]/.test(items[0])) {
      (word === 'needs' ? careBits : patterns).push(textToBits(items[0]));
    } else throw refusal('this line is damaged', line);
  }
  return { ...header, verdicts, patterns, careBits };
}

function parseHeader(text: string): Pick<State, 'inputs' | 'shard' | 'work'> | undefined {
  try {
    const { inputs, shard, work } = JSON.parse(text);
    const counts = [inputs.inputCount, inputs.faultCount, ...(shard ? [shard.index, shard.count] : [])];
    const isWhole = counts.every((count) => count >= 0 && count === (count | 0));
    const isInRange =
      work >= 0 && (!shard || (shard.index >= 1 && shard.index <= shard.count && shard.count <= MAX_SHARDS));
    return isWhole && isInRange && inputs.files.every(isInputFile) ? { inputs, shard, work } : undefined;
  } catch {
    return undefined;
  }
}

function isInputFile({ role, path, relativePath, sha256 = '' }: InputFile): boolean {
  return [role, path, relativePath, sha256].every((field) => typeof field === 'string');
}

function checksumLine(digest: string): string {
  return `sha256 ${digest}\n`;
}
