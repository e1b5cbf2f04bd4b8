/** A map whose values are each made once, when first asked for. Of two entries with one key, the first counts. */
export class LazyMap<Value> implements ReadonlyMap<string, Value> {
  private readonly makers = new Map<string, () => Value>();
  private readonly made = new Map<string, Value>();

  constructor(entries: Iterable<readonly [string, () => Value]>) {
    for (const [key, make] of entries) if (!this.makers.has(key)) this.makers.set(key, make);
  }

  get size(): number {
    return this.makers.size;
  }

  has(key: string): boolean {
    return this.makers.has(key);
  }

  get(key: string): Value | undefined {
    const value = this.made.get(key) ?? this.makers.get(key)?.();
    if (value !== undefined) this.made.set(key, value);
    return value;
  }

  keys(): MapIterator<string> {
    return this.makers.keys();
  }

  values(): MapIterator<Value> {
    return this.whole().values();
  }

  entries(): MapIterator<[string, Value]> {
    return this.whole().entries();
  }

  [Symbol.iterator](): MapIterator<[string, Value]> {
    return this.entries();
  }

  forEach(visit: (value: Value, key: string, map: ReadonlyMap<string, Value>) => void): void {
    for (const [key, value] of this) visit(value, key, this);
  }

  private whole(): Map<string, Value> {
    return new Map([...this.keys()].map((key) => [key, this.get(key) as Value]));
  }
}
