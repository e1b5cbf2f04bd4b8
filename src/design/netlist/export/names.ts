import { firstFew } from '../../../base/util/figures.js';
import type { Design } from '../design.js';

/** The names in one written file. A net's own name is never given to anything that is added or renamed. */
export class FileNames {
  /** Those that had to change, as pairs of old and new. */
  readonly changed: [string, string][] = [];
  private readonly taken = new Set<string>();
  private readonly lastSuffix = new Map<string, number>();

  /** `legal` returns its argument if the format can hold that, and otherwise a name that it can hold. */
  constructor(
    private readonly design: Design,
    private readonly legal: (name: string) => string,
  ) {}

  isFree(name: string): boolean {
    return !this.taken.has(name) && !this.design.netByName.has(name);
  }

  /** For a port or a bus, which go before the nets. */
  claim(name: string): string {
    const kept = this.own(name);
    this.taken.add(kept);
    return kept;
  }

  /** For a net. */
  own(name: string): string {
    if (this.legal(name) === name && !this.taken.has(name)) return name;
    const fresh = this.fresh(name);
    this.changed.push([name, fresh]);
    return fresh;
  }

  /** For something that the design does not have. */
  fresh(hint: string): string {
    const stem = this.legal(hint);
    let name = stem;
    let suffix = this.lastSuffix.get(stem) ?? 1;
    while (!this.isFree(name)) name = `${stem}_${++suffix}`;
    if (suffix > 1) this.lastSuffix.set(stem, suffix);
    this.taken.add(name);
    return name;
  }
}

/** A warning about some names, or none if there are none. */
export function warningAbout(names: readonly string[], message: string): string[] {
  return names.length === 0 ? [] : [`${message}: ${firstFew(names)}`];
}

export function renamingWarning({ changed }: FileNames, format: string): string[] {
  const pairs = changed.map(([name, fresh]) => `${name} is now ${fresh}`);
  return warningAbout(pairs, `some names cannot be kept in ${format}`);
}
