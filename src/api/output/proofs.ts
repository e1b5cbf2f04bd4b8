// Proofs are written under hidden names as they are found, and take their places all at once.
import { join } from 'node:path';
import { isSource, refuseSource } from '../../base/io/sources.js';
import { checkWritable, FileSet } from '../../base/io/write.js';
import type { ScanView } from '../../design/circuit/scan-cut.js';
import type { NamedFaults } from '../../faults/lists/named-faults.js';
import { namedView } from '../../sat/cnf/dimacs.js';
import { type Claim, makeProofs, type ProofControl, proofsIn } from '../../sat/proofs.js';
import { EARLY, unrestrictedProblem } from '../../tester/protocol/unrestricted.js';
import { PROOFS_FOLDER, UNFINISHED_FOLDER } from './commit.js';

/**
 * A folder, which has the proofs when the run returns. Or the run's output folder as `results`, where `writeResults`
 * then puts them into `proofs/` together with the other files.
 */
export type ProofTarget = string | { readonly results: string };

export interface Proofs {
  readonly written: number;
  /** The faults whose proof outran the budget. */
  readonly missing: readonly string[];
  /** Where they are, or are to go. */
  readonly folder?: string;
  /** For `writeResults`: the files that wait for it. */
  readonly pending?: FileSet;
}

export function checkProofTarget(target: ProofTarget): void {
  checkWritable(folderOf(target));
}

export async function writeProofs(
  target: ProofTarget,
  view: ScanView,
  faults: NamedFaults,
  verdicts: Uint8Array,
  control: ProofControl & { readonly sources: readonly string[] },
): Promise<Proofs> {
  const { sources, signal } = control;
  const folder = folderOf(target);
  const [set, within] =
    typeof target === 'string' ? [new FileSet(target), ''] : [new FileSet(target.results), `${PROOFS_FOLDER}/`];
  const made = await makeProofs(
    (files) => {
      for (const { name } of files) refuseSource(join(folder, name), sources);
      set.add(files.map(({ name, pieces }) => ({ name: within + name, pieces })));
    },
    view,
    faults,
    unrestrictedClaim(view, faults),
    verdicts,
    control,
  ).catch((error) => {
    set.discard();
    throw error;
  });
  if (typeof target !== 'string') return { ...made, folder, pending: set };

  let aside = '';
  set.commit(() => {
    if (signal?.aborted && proofsIn(folder).length > 0) aside = UNFINISHED_FOLDER;
    const earlier = proofsIn(join(folder, aside)).map((name) => join(aside, name));
    return {
      place: (name) => join(aside, name),
      obsolete: earlier.filter((name) => !isSource(join(folder, name), sources)),
    };
  });
  return { ...made, folder: aside ? join(folder, aside) : folder };
}

function unrestrictedClaim(view: ScanView, { list, unrestricted }: NamedFaults): Claim {
  const { circuit, faults, original } = unrestrictedProblem(view.circuit, unrestricted?.() ?? list);
  const named = namedView(view);
  function netName(copy: number): string {
    const { site, isEarly } = original(copy);
    return named.netName(site) + (isEarly ? EARLY : '');
  }
  return { circuit, faults, netName };
}

function folderOf(target: ProofTarget): string {
  return typeof target === 'string' ? target : join(target.results, PROOFS_FOLDER);
}
