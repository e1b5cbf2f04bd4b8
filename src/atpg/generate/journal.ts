import { IntList } from '../../base/util/arrays.js';

/** Numbers that a step may change for itself, and that change for good only when its batch is heard. */
export class Journal {
  /** Pairs of an index and its earlier value. */
  private readonly undone = new IntList();

  constructor(readonly values: Int32Array) {}

  set(index: number, value: number): void {
    this.undone.push(index);
    this.undone.push(this.values[index]);
    this.values[index] = value;
  }

  /** Undoes the changes, and gives them as pairs of an index and a value. */
  takeBack(): Int32Array {
    const changes = this.undone.toArray();
    for (let at = changes.length - 2; at >= 0; at -= 2) {
      const changed = this.values[changes[at]];
      this.values[changes[at]] = changes[at + 1];
      changes[at + 1] = changed;
    }
    this.undone.clear();
    return changes;
  }

  apply(changes: Int32Array): void {
    for (let at = 0; at < changes.length; at += 2) this.values[changes[at]] = changes[at + 1];
  }
}
