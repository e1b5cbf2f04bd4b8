/** A literal as outside solvers spell it: its variable counted from 1, negative if negated. */
export function dimacsLiteral(literal: number): number {
  return literal & 1 ? ~(literal >> 1) : (literal >> 1) + 1;
}
