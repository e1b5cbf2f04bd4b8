/** What is noted of each fault, at `fault * Note.Count + note` of a journal. */
export enum Note {
  /** The work of its failures as a secondary fault, until it is known to have a test or has been checked for that. */
  Wasted,
  /** How often such a search gave up. It then sits out a number of patterns that doubles each time. */
  GiveUps,
  RestsUntil,
  /** How often in a row its pattern was one that the set had. */
  Repeats,
  Count,
}
