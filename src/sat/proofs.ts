// Evidence for outside checkers: each untestable fault's whole formula, and a DRAT proof that it has no model.
// The formula is solved afresh, so a proof owes nothing to the implication or the search that gave the verdict.
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { safeFileName } from '../base/io/file-name.js';
import { fileOpening } from '../base/io/inspect.js';
import { tryTo } from '../base/io/try-to.js';
import type { OutputFile } from '../base/io/write.js';
import { nextTurn } from '../base/util/turn.js';
import type { ScanView } from '../design/circuit/scan-cut.js';
import type { FaultList } from '../faults/lists/fault-list.js';
import type { NamedFaults } from '../faults/lists/named-faults.js';
import { isRedundant, Verdict } from '../faults/verdict.js';
import { describeCases, formatDimacs, type NamedCircuit, namedView } from './cnf/dimacs.js';
import { Encoder } from './cnf/encoder.js';
import { BuiltinSolver } from './solvers/builtin.js';

/** Starts a formula that was written here, which tells it from a user's own files. */
const MARK = 'Untestable fault';

export interface ProofControl {
  readonly budget: number;
  readonly signal?: AbortSignal;
  readonly onProgress?: (done: number, total: number) => void;
}

/** A problem in which a fault has no test. */
export interface Claim extends NamedCircuit {
  readonly faults: FaultList;
}

/** Hands each pair of files to `write`. `missing` names the faults whose proof outran the budget. */
export async function makeProofs(
  write: (files: OutputFile[]) => void,
  view: ScanView,
  faults: NamedFaults,
  unrestricted: Claim,
  verdicts: Uint8Array,
  { budget, signal, onProgress }: ProofControl,
): Promise<{ written: number; missing: string[] }> {
  // What only a tester's limits block has a test in the view, and so no proof.
  const proven = [...verdicts.keys()].filter(
    (fault) => isRedundant(verdicts[fault]) || verdicts[fault] === Verdict.NoSafeTest,
  );
  const guarded: Claim = { ...namedView(view), faults: faults.list };
  const encoders = new Map<Claim, Encoder>();
  const solver = new BuiltinSolver(true);
  let written = 0;
  const missing: string[] = [];
  for (const [done, fault] of proven.entries()) {
    onProgress?.(done, proven.length);
    await nextTurn();
    const name = faults.name(fault);
    const claim = verdicts[fault] === Verdict.NoSafeTest ? guarded : unrestricted;
    const encoder = encoders.get(claim) ?? new Encoder(claim.circuit, claim.faults);
    encoders.set(claim, encoder);
    const { caseStart } = claim.faults;
    const cnf = describeCases(claim, encoder, caseStart[fault], caseStart[fault + 1]);
    const answer = await solver.solve(cnf, { conflicts: budget, shouldStop: () => signal?.aborted === true });
    if (signal?.aborted) return { written, missing };
    if (answer.status === 'satisfiable') throw new Error(`${name} was called untestable, but its formula has a model`);
    if (answer.status === 'unknown' || !answer.lemmas) {
      missing.push(name);
      continue;
    }
    // The row's number keeps apart names that differ only in case, or that a list repeats.
    const stem = `${fault + 1}_${safeFileName(name.replace(/\s+/g, '_'))}`;
    written++;
    write([
      { name: `${stem}.cnf`, pieces: formatDimacs(cnf, `${MARK} ${name} of ${view.design.name.replace(/\s+/g, ' ')}`) },
      { name: `${stem}.drat`, pieces: formatDrat(answer.lemmas) },
    ]);
  }
  return { written, missing };
}

function* formatDrat(lemmas: Int32Array): Generator<string> {
  for (const literal of lemmas) yield literal === 0 ? '0\n' : `${literal} `;
  yield '0\n';
}

/** The names of the formulas and proofs that dchain wrote into a folder. */
export function proofsIn(folder: string): string[] {
  const names: string[] = [];
  tryTo(() => {
    for (const file of readdirSync(folder)) {
      if (file.endsWith('.cnf') && fileOpening(join(folder, file)).startsWith(`c ${MARK} `))
        names.push(file, file.replace(/cnf$/, 'drat'));
    }
  });
  return names;
}
