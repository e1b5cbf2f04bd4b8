/** Hands out names that differ from all before them. */
export class UniqueNames {
  /** For each name, the last suffix tried on it, so that many equal names take linear time. */
  private readonly lastSuffix = new Map<string, number>();

  has(name: string): boolean {
    return this.lastSuffix.has(name);
  }

  /** The name itself, or else the first free one of `name_2`, `name_3` and so on. */
  claim(wanted: string): string {
    let suffix = this.lastSuffix.get(wanted);
    let name = wanted;
    if (suffix !== undefined) {
      while (this.has(name)) name = `${wanted}_${++suffix}`;
      this.lastSuffix.set(wanted, suffix);
    }
    this.lastSuffix.set(name, 1);
    return name;
  }
}
