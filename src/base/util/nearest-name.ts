import { distance } from 'fastest-levenshtein';

/** Comparing takes quadratic time, and nobody mistypes a longer name. */
const LONGEST_NAME = 500;

/** The tail of an error message that offers the known name nearest to a mistyped one; empty if none is near. */
export function suggestion(typed: string, known: Iterable<string>): string {
  if (typed.length > LONGEST_NAME) return '';
  const lowered = typed.toLowerCase();
  let nearest: string | undefined;
  let least = Math.max(2, Math.ceil(typed.length / 2)) + 1;
  for (const name of known) {
    if (Math.abs(name.length - typed.length) >= least) continue;
    const edits = distance(lowered, name.toLowerCase());
    if (edits < least) {
      least = edits;
      nearest = name;
    }
  }
  return nearest === undefined ? '' : `; did you mean "${nearest}"?`;
}
