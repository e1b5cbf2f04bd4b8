/** Union-find. The lowest number stands for a set, which is the topmost net since a parent is numbered first. */
export class JoinedNets {
  private readonly parent: Int32Array;

  constructor(readonly count: number) {
    this.parent = new Int32Array(count);
    for (let net = 0; net < count; net++) this.parent[net] = net;
  }

  join(one: number, other: number): void {
    const [a, b] = [this.find(one), this.find(other)];
    this.parent[Math.max(a, b)] = Math.min(a, b);
  }

  roots(): Int32Array {
    const { parent } = this;
    for (let net = 0; net < parent.length; net++) parent[net] = parent[parent[net]];
    return parent;
  }

  find(start: number): number {
    const { parent } = this;
    let net = start;
    for (; parent[net] !== net; net = parent[net]) parent[net] = parent[parent[net]];
    return net;
  }
}
