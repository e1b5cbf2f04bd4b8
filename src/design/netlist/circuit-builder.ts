import { InputError } from '../../base/io/errors.js';
import { checkChoice } from '../../base/options/check.js';
import type { Gate } from '../circuit/structure.js';
import { GATE_TYPES } from '../circuit/structure.js';
import { CellKind, type Design } from './design.js';
import { DesignBuilder } from './design-builder.js';

type BuiltType = Exclude<Gate['type'], 'input' | 'unknown'>;

/** Collects a circuit from a program, in any order. In errors, a line is the number of the call. */
export class CircuitBuilder {
  readonly #design: DesignBuilder;
  #calls = 0;

  /** @internal */
  constructor(name: string) {
    this.#design = new DesignBuilder(name, name);
  }

  /** Like `gate`, it returns the net's name. */
  input(name: string, ...more: never[]): string {
    if (more.length > 0) throw new InputError('input takes one name');
    this.#calls++;
    this.#design.addInput(this.#net(name), this.#calls);
    return name;
  }

  output(...names: string[]): void {
    this.#calls++;
    for (const name of names) this.#design.addOutput(this.#net(name));
  }

  gate(name: string, type: BuiltType, ...inputs: string[]): string {
    this.#calls++;
    checkChoice(`the type of gate "${name}"`, type, GATE_TYPES.slice(0, CellKind.Unknown));
    const wanted = type.startsWith('const') ? 0 : ['buf', 'not', 'flip-flop'].includes(type) ? 1 : inputs.length || 2;
    if (inputs.length !== wanted)
      throw new InputError(`the ${type} gate "${name}" cannot have ${inputs.length} inputs`);
    const output = this.#net(name);
    for (const input of inputs.map((it) => this.#net(it))) this.#design.addPin(input);
    this.#design.addCell(GATE_TYPES.indexOf(type), output, this.#calls);
    return name;
  }

  /** @internal */
  finish(): Design {
    return this.#design.finish();
  }

  #net(name: string): number {
    if (typeof name !== 'string' || !/^\S+$/.test(name))
      throw new InputError(`a net's name is one word, not "${name}"`);
    return this.#design.net(name, this.#calls);
  }
}
