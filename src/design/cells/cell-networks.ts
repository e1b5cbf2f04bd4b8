// The one transistor-level view of cells: from the user's subcircuits where they serve, and otherwise built in.
import type { CellType } from '../netlist/cell-type.js';
import { evaluate } from '../netlist/factor.js';
import { type Logic, named, substitute } from '../netlist/logic.js';
import { builtInNetwork, type UnitSizes } from './built-in.js';
import { findStages, inputLevels, type Stage, settle } from './stages.js';
import type { Subcircuits } from './transistor.js';

/** A combinational cell as static CMOS. */
export interface CellNetwork {
  /** The nodes of its input and output pins, each in the order of the cell's type. */
  readonly inputs: readonly string[];
  readonly outputs: readonly string[];
  readonly stages: readonly Stage[];
}

/** What was taken for granted, and about which cells. */
export interface Assumption {
  readonly message: string;
  readonly names: readonly string[];
}

/** A subcircuit is checked against its function on every input combination. */
const MOST_CHECKED_INPUTS = 12;
const BUILT_IN = 'taken as a static CMOS gate of unit transistors';

export class CellNetworks {
  private readonly known = new Map<CellType, CellNetwork | undefined>();
  private readonly assumed = new Map<string, Set<string>>();

  constructor(
    readonly subcircuits: Subcircuits,
    private readonly sizes: UnitSizes,
  ) {}

  /** Nothing for storage, three-state cells, clock gates and black boxes. A primitive has no netlist to miss. */
  networkOf(type: CellType, isPrimitive: boolean): CellNetwork | undefined {
    if (!this.known.has(type)) this.known.set(type, this.build(type, isPrimitive));
    return this.known.get(type);
  }

  assume(message: string, name: string): void {
    this.assumed.set(message, (this.assumed.get(message) ?? new Set<string>()).add(name));
  }

  get assumptions(): Assumption[] {
    return Array.from(this.assumed, ([message, names]) => ({ message, names: [...names].sort() }));
  }

  private build(type: CellType, isPrimitive: boolean): CellNetwork | undefined {
    const outputs = type.pins.filter(({ direction }) => direction === 'output');
    const functions = new Map(
      outputs.flatMap(({ name, logic }) => (logic ? [[name.toLowerCase(), lowerCased(logic)] as const] : [])),
    );
    const isPlain = outputs.every(
      ({ logic, floatsWhen, isReadBack }) =>
        logic && !floatsWhen && !isReadBack && !Number.isNaN(evaluate(logic, () => 0)),
    );
    if (type.storage || type.isBlackBox || type.isClockGate || !isPlain) return undefined;
    const inputs = type.pins.filter(({ direction }) => direction !== 'output').map(({ name }) => name.toLowerCase());
    const pins = { inputs, outputs: [...functions.keys()] };
    const subcircuit = this.subcircuits.get(type.name.toLowerCase());
    const stages =
      subcircuit && inputs.length <= MOST_CHECKED_INPUTS ? findStages(subcircuit.transistors, inputs) : undefined;
    if (stages && computes(stages, inputs, functions)) return { ...pins, stages };
    if (subcircuit) this.assume(`not static CMOS with the library's function, so ${BUILT_IN}`, type.name);
    else if (!isPrimitive && outputs.length > 0)
      this.assume(`no transistor netlist (see --spice), so ${BUILT_IN}`, type.name);
    const builtIn = findStages(builtInNetwork(functions, this.sizes), inputs);
    return builtIn && { ...pins, stages: builtIn };
  }
}

function computes(stages: readonly Stage[], inputs: readonly string[], functions: ReadonlyMap<string, Logic>): boolean {
  for (let combination = 0; combination < 1 << inputs.length; combination++) {
    const levels = settle(stages, inputLevels(inputs, combination));
    if (stages.some(({ node }) => !levels.has(node))) return false;
    for (const [pin, logic] of functions)
      if (levels.get(pin) !== evaluate(logic, (name) => levels.get(name) ?? 0)) return false;
  }
  return true;
}

function lowerCased(logic: Logic): Logic {
  return substitute(logic, (name) => named(name.toLowerCase()));
}
