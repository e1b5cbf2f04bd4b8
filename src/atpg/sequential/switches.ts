// Lets many faults share one unrolled circuit whose past frames may hold any one of them. Each force gets a free
// input in each past frame, which switches it on. A fault's cases require all switches but its own to be off, and a
// tree of ORs over the switches lets a few conditions say that.
import type { GateGraphBuilder } from '../../design/circuit/builder.js';
import { GateFlag } from '../../design/circuit/gate-graph.js';

const OR = GateFlag.InvertInputs | GateFlag.InvertOutput;
const AND = 0;
const NOT = GateFlag.InvertOutput;
const ROOT = 1;

export class Switches {
  private readonly indexOf: ReadonlyMap<number, number>;
  /** The gates of the tree, as a heap: node `k` is the OR of nodes `2k` and `2k + 1`, and the second half are leaves. */
  private readonly tree: Int32Array;

  /** Takes `frames` inputs for each force, from `firstInput` on. */
  constructor(
    private readonly builder: GateGraphBuilder,
    forces: ReadonlySet<number>,
    private readonly firstInput: number,
    private readonly frames: number,
  ) {
    this.indexOf = new Map(Array.from(forces, (force, index) => [force, index]));
    this.tree = new Int32Array(forces.size * 2);
    for (let index = 0; index < forces.size; index++) {
      const inputs = Array.from({ length: frames }, (_, frame) => this.input(index, frame));
      this.tree[forces.size + index] = this.addGate(OR, inputs);
    }
    for (let node = forces.size - 1; node >= ROOT; node--)
      this.tree[node] = this.addGate(OR, [this.tree[node * 2], this.tree[node * 2 + 1]]);
  }

  /** The gate that carries a site's value once its switches, if it has any, have acted on `driver`. */
  pass(site: number, frame: number, driver: number): number {
    if (this.tree.length === 0) return driver;
    const toZero = this.indexOf.get(site * 2);
    const toOne = this.indexOf.get(site * 2 + 1);
    const lowered =
      toZero === undefined ? driver : this.addGate(AND, [driver, this.addGate(NOT, [this.input(toZero, frame)])]);
    return toOne === undefined ? lowered : this.addGate(OR, [lowered, this.input(toOne, frame)]);
  }

  /** Gates that are all 0 just when every switch is off, except those of the given forces. */
  allBut(forces: readonly number[]): number[] {
    const above = new Set<number>();
    for (const force of forces) {
      const index = this.indexOf.get(force);
      if (index === undefined) continue;
      for (let node = this.indexOf.size + index; node > ROOT; node >>= 1) above.add(node);
    }
    return [...above].filter((node) => !above.has(node ^ 1)).map((node) => this.tree[node ^ 1]);
  }

  private input(index: number, frame: number): number {
    return this.firstInput + index * this.frames + frame;
  }

  private addGate(kind: number, drivers: readonly number[]): number {
    for (const driver of drivers) this.builder.addPin(driver);
    return this.builder.addGate(kind);
  }
}
