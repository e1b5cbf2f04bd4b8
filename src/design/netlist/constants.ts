// The values that tie cells and the logic behind them give to nets, whatever the inputs and the state are.
import { constant, folded, type Logic, namesIn, substitute, UNKNOWN } from './logic.js';
import { type Instance, type Netlist, UNCONNECTED } from './netlist.js';

export interface OutputPin {
  readonly instance: Instance;
  readonly pin: number;
}

/** Looks only at the cones that it is asked about. */
export class Constants {
  private readonly values = new Map<number, Logic>();
  private outputs: Map<number, OutputPin[]> | undefined;

  constructor(private readonly netlist: Pick<Netlist, 'instances'>) {}

  driversOf(net: number): readonly OutputPin[] {
    if (!this.outputs) {
      this.outputs = new Map();
      for (const instance of this.netlist.instances) {
        for (const [pin, driven] of instance.nets.entries()) {
          if (instance.type.pins[pin].direction !== 'output' || driven === UNCONNECTED) continue;
          if (!this.outputs.get(driven)?.push({ instance, pin })) this.outputs.set(driven, [{ instance, pin }]);
        }
      }
    }
    return this.outputs.get(net) ?? [];
  }

  /** The logic of a net's only driver, unless that can float. */
  functionOf(net: number): { instance: Instance; logic: Logic } | undefined {
    const [driver, another] = this.driversOf(net);
    const { logic, floatsWhen } = driver?.instance.type.pins[driver.pin] ?? {};
    return logic && !floatsWhen && !another ? { instance: driver.instance, logic } : undefined;
  }

  /** Of an expression over an instance's pins. */
  valueOf(logic: Logic, instance: Instance): 0 | 1 | undefined {
    for (const name of namesIn(logic)) this.settle(netOn(instance, name));
    const value = this.evaluate(logic, instance);
    return value.op === 'constant' ? value.value : undefined;
  }

  private settle(root: number): void {
    const { values } = this;
    const open = new Set<number>();
    for (const pending = [root]; pending.length > 0; ) {
      const net = pending[pending.length - 1];
      const source = values.has(net) ? undefined : this.functionOf(net);
      if (source && !open.has(net)) {
        open.add(net);
        const reads = namesIn(source.logic).map((name) => netOn(source.instance, name));
        for (const read of reads) if (!open.has(read)) pending.push(read);
        continue;
      }
      if (source) values.set(net, this.evaluate(source.logic, source.instance));
      pending.pop();
    }
  }

  private evaluate(logic: Logic, instance: Instance): Logic {
    const value = folded(substitute(logic, (name) => this.values.get(netOn(instance, name)) ?? UNKNOWN));
    return value.op === 'constant' ? constant(value.value) : UNKNOWN;
  }
}

/** A name of the state is on no net. */
export function netOn({ type, nets }: Instance, pin: string): number {
  return nets[type.pins.findIndex(({ name }) => name === pin)] ?? UNCONNECTED;
}
