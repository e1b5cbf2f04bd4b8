/** Bounds on what a few lines of text can ask for. All lie far above what real netlists need. */
export const LIMITS = {
  /** Bits in a bus, a constant, a concatenation or a replication, and instances in an array. */
  width: 2 ** 20,
  /** Characters in one name. */
  nameLength: 16_000,
  /** Bits in an operand of constant arithmetic. */
  arithmeticWidth: 1024,
  /** Levels of brackets, operators and `if`. The parser recurses over them. */
  nesting: 500,
  /** Choices and values that decide one register bit. */
  registerTerms: 255,
  /** Bits that the operands and operators of one statement yield, and of all statements. */
  statementBits: 2 ** 23,
  totalBits: 2 ** 26,
  /** Levels of macros and included files. */
  expansionDepth: 100,
  /** Characters that macros and repeated includes add. */
  expandedText: 2 ** 26,
  /** Tokens that are read again because a module is used with other parameters. */
  repeatedTokens: 2 ** 23,
  hierarchyDepth: 10_000,
  /** After flattening. */
  instances: 10_000_000,
  pins: 50_000_000,
  /** A `Map` holds no more than 2 ** 24. */
  netNames: 16_000_000,
  nameCharacters: 1_000_000_000,
} as const;

export function overLimit(what: string, limit: number, unit: string): string {
  return `${what} exceeds the limit of ${limit.toLocaleString('en-US')} ${unit}`;
}
