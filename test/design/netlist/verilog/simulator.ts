import type { Storage } from '../../../../src/design/netlist/cell-type.js';
import type { Logic } from '../../../../src/design/netlist/logic.js';
import type { Instance, Netlist } from '../../../../src/design/netlist/netlist.js';

/** Simulates a netlist in 0, 1, x and z by evaluating everything until nothing changes. */
export class NetlistSimulator {
  private values: string[];
  private readonly stored = new Map<Instance, { state: string; clock: string; next: string }>();

  constructor(private readonly netlist: Netlist) {
    this.values = netlist.netNames.map(() => 'x');
    for (const instance of netlist.instances) {
      if (instance.type.storage) this.stored.set(instance, { state: 'x', clock: 'x', next: 'x' });
    }
  }

  /** Takes the bits of the input ports, and returns those of the others. */
  apply(vector: string): string {
    const { ports } = this.netlist;
    const inputs = ports.filter(({ direction }) => direction === 'input').flatMap(({ nets }) => nets);
    do this.settle(inputs, vector);
    while (this.store());
    const outputs = ports.filter(({ direction }) => direction !== 'input').flatMap(({ nets }) => nets);
    return outputs.map((net) => this.values[net]).join('');
  }

  private settle(inputs: number[], vector: string): void {
    for (let before = ''; before !== this.values.join(''); ) {
      before = this.values.join('');
      const values = this.values.map(() => 'z');
      const drive = (net: number, value: string) => {
        if (net >= 0 && value !== 'z') values[net] = values[net] === 'z' || values[net] === value ? value : 'x';
      };
      for (const [at, net] of inputs.entries()) drive(net, vector[at]);
      for (const instance of this.netlist.instances) {
        for (const [at, { direction, logic, floatsWhen }] of instance.type.pins.entries()) {
          if (direction !== 'output') continue;
          const floats = floatsWhen ? this.evaluate(floatsWhen, instance) : '0';
          const value = logic && floats === '0' ? this.evaluate(logic, instance) : 'x';
          drive(instance.nets[at], floats === '1' ? 'z' : value);
        }
      }
      this.values = values;
    }
  }

  /** Returns whether any state changed. */
  private store(): boolean {
    let hasChanged = false;
    for (const [instance, stored] of this.stored) {
      const [{ kind, ...storage }] = instance.type.storage as Storage[];
      const [clock, next, clear, preset] = [storage.clock, storage.next, storage.clear, storage.preset].map((logic) =>
        logic ? this.evaluate(logic, instance) : '0',
      );
      let { state } = stored;
      if (clock === '1' && kind === 'latch') state = next;
      else if (clock === '1' && stored.clock === '0') state = stored.next;
      if (clear !== '0' || preset !== '0') state = { '10': '0', '01': '1' }[clear + preset] ?? 'x';
      hasChanged ||= state !== stored.state;
      Object.assign(stored, { state, clock, next });
    }
    return hasChanged;
  }

  private evaluate(logic: Logic, instance: Instance): string {
    if (logic.op === 'constant') return String(logic.value);
    if (logic.op === 'unknown') return 'x';
    if (logic.op === 'not') return inverse(this.evaluate(logic.operand, instance));
    if (logic.op === 'name') {
      const { pins, storage: [storage] = [] } = instance.type;
      const state = this.stored.get(instance)?.state ?? 'x';
      if (logic.name === storage?.state) return state;
      if (logic.name === storage?.invertedState) return inverse(state);
      const pin = pins.findIndex(({ name }) => name === logic.name);
      if (pin < 0) throw new Error(`${instance.type.name} has no pin ${logic.name}`);
      return (this.values[instance.nets[pin]] ?? 'x').replace('z', 'x');
    }
    const operands = logic.operands.map((operand) => this.evaluate(operand, instance));
    if (logic.op === 'and' && operands.includes('0')) return '0';
    if (logic.op === 'or' && operands.includes('1')) return '1';
    if (operands.includes('x')) return 'x';
    if (logic.op === 'xor') return String(operands.filter((value) => value === '1').length % 2);
    return logic.op === 'and' ? '1' : '0';
  }
}

function inverse(value: string): string {
  return { 0: '1', 1: '0' }[value] ?? 'x';
}
