// Finds the top model and what each reference in it means, and sees that it can be flattened.
import { InputError } from '../../../base/io/errors.js';
import { excerpt } from '../../../base/io/lines.js';
import { suggestion } from '../../../base/util/nearest-name.js';
import type { CellPin, CellType, Library } from '../cell-type.js';
import { namesIn } from '../logic.js';
import { UNCONNECTED } from '../netlist.js';
import { activeLevel } from '../recipe.js';
import { UniqueNames } from '../unique-names.js';
import { BlackBoxNames } from '../verilog/catalog.js';
import { isSupplyName } from '../verilog/supply-names.js';
import { yosysCell } from '../verilog/yosys-cells.js';
import { type Gate, MAX_SIZE, type Model, type Reference, type Submodel, TOO_LARGE } from './model.js';
import { CONSTANT_GATES, CONSTANT_NETS } from './types.js';

export interface BlifOptions {
  readonly library: Library;
  /** By default, the first model that no other uses. */
  readonly top?: string;
  /** Models and cells to take as black boxes. A `*` stands for any text. */
  readonly blackBoxes?: readonly string[];
  warn(message: string): void;
}

const MAX_DEPTH = 200;
/** So many characters of names, or pins, take the memory of one more net. */
const CHARACTERS_PER_UNIT = 64;
const PINS_PER_UNIT = 16;

/** Of a flattened model. */
interface Extent {
  names: number;
  size: number;
  depth: number;
}

/** Returns the top model. */
export function link(models: readonly Model[], file: string, options: BlifOptions): Model {
  return new Linker(models, file, options).link();
}

class Linker {
  private readonly modelByName = new Map<string, Model>();
  private readonly blackBoxes = new Map<string, CellType>();
  private readonly yosysCells = new Map<string, CellType | undefined>();
  private readonly declaredBoxes: BlackBoxNames;
  private readonly pinIndex = new Map<CellType, Map<string, number>>();
  private readonly extents = new Map<Model, Extent>();
  /** The line of each unknown target's first use. */
  private readonly unknown = new Map<string, number>();
  private linkedPins = 0;

  constructor(
    private readonly models: readonly Model[],
    private readonly file: string,
    private readonly options: BlifOptions,
  ) {
    this.declaredBoxes = new BlackBoxNames(options.blackBoxes ?? []);
    for (const model of models) {
      const earlier = this.modelByName.get(model.name);
      if (earlier) {
        throw this.error(`model ${excerpt(model.name)} is defined twice: here and on line ${earlier.line}`, model.line);
      }
      this.modelByName.set(model.name, model);
    }
  }

  link(): Model {
    const top = this.findTop();
    this.linkModel(top, []);
    if (this.unknown.size > 0) throw this.unknownError();
    for (const pattern of this.declaredBoxes.neverMatched())
      this.options.warn(`--black-box ${pattern} matches no cell`);
    return top;
  }

  private findTop(): Model {
    const { models, options, file } = this;
    const solid = models.filter(({ isBlackBox }) => !isBlackBox);
    if (options.top !== undefined) {
      const top = solid.find(({ name }) => name === options.top);
      if (top) return top;
      const hint = suggestion(
        options.top,
        solid.map(({ name }) => name),
      );
      const isBox = this.modelByName.has(options.top);
      throw new InputError(`model ${excerpt(options.top)} is ${isBox ? 'a black box' : `not in the file${hint}`}`, {
        file,
      });
    }
    if (solid.length === 0) throw this.error('every model is a black box', models[0].line);
    const used = new Set<string>();
    for (const { parts } of models) for (const part of parts) if ('target' in part) used.add(part.target);
    const roots = solid.filter(({ name }) => !used.has(name));
    const top = roots[0] ?? solid[0];
    if (roots.length > 1) {
      options.warn(
        `${file}: ${roots.length} models could be the top; taking ${excerpt(top.name)}, unless --top names one`,
      );
    }
    return top;
  }

  /** `above` holds the models that lead to this one, and its length bounds the recursion. */
  private linkModel(model: Model, above: readonly Model[]): Extent {
    const names = new UniqueNames();
    const given = new Map<Reference, string>();
    for (const part of model.parts) if ('target' in part && part.name) given.set(part, names.claim(part.name));
    model.parts = model.parts.flatMap((part) => {
      if (!('target' in part)) return part;
      return this.resolve(part, given.get(part), names) ?? [];
    });
    addConstants(model);
    const extent = this.measure(model, [...above, model]);
    this.extents.set(model, extent);
    return extent;
  }

  private measure(model: Model, path: readonly Model[]): Extent {
    const extent = { names: model.netNames.length, size: model.joined.length, depth: 1 };
    for (const name of model.netNames) extent.size += 1 + name.length / CHARACTERS_PER_UNIT;
    for (const part of model.parts) {
      extent.size += 1 + ('nets' in part ? part.nets.length / PINS_PER_UNIT : 0);
      if ('model' in part) {
        if (path.includes(part.model)) throw this.error(`model ${excerpt(part.model.name)} contains itself`, part.line);
        const inner = this.extents.get(part.model) ?? (path.length < MAX_DEPTH && this.linkModel(part.model, path));
        if (!inner || path.length + inner.depth > MAX_DEPTH) {
          throw this.error(`models are nested deeper than the limit of ${MAX_DEPTH}`, part.line);
        }
        // A scope holds its path, as a net's name does.
        extent.names += inner.names + 1;
        extent.size += inner.size + (inner.names * (part.name.length + 1)) / CHARACTERS_PER_UNIT;
        extent.depth = Math.max(extent.depth, inner.depth + 1);
      }
      if (extent.size > MAX_SIZE) throw this.error(TOO_LARGE, part.line);
    }
    return extent;
  }

  private resolve(reference: Reference, name: string | undefined, names: UniqueNames): Gate | Submodel | undefined {
    const { target, line } = reference;
    const madeName = (): string => names.claim(`${target}_${line}`);
    const type = this.meaning(reference);
    if (!type) return undefined;
    if ('parts' in type)
      return { name: name ?? madeName(), model: type, outerNet: this.portNets(reference, type), line };
    const nets = this.pinNets(reference, type);
    // A plain gate goes by the net that it drives, which is a name that the file has.
    const outputs = nets.filter((_, pin) => type.pins[pin].direction !== 'input');
    const isPlain = !type.isBlackBox && !type.storage && !type.pins.some((pin) => pin.floatsWhen);
    if (name === undefined && isPlain && outputs.length === 1 && outputs[0] !== UNCONNECTED)
      return { type, nets, line };
    return { name: name ?? madeName(), type, nets, line, initial: initialState(type, nets, reference.initial) };
  }

  /** Absent for a cell that is not known. One with no signal, such as a tap or a filler, does not have to be. */
  private meaning({ target, prefersLibrary, netByPin, line }: Reference): Model | CellType | undefined {
    const model = this.modelByName.get(target);
    const cell = this.options.library.get(target) ?? CONSTANT_GATES.get(target) ?? this.yosysCell(target);
    const isDeclaredBox = this.declaredBoxes.has(target, cell !== undefined);
    const hasBody = model !== undefined && !model.isBlackBox && model.parts.length + model.joined.length > 0;
    if (cell && (prefersLibrary || !hasBody)) {
      if (!isDeclaredBox) return cell;
      const pins = cell.pins.map(({ name, direction }) => ({ name, direction }));
      return this.sharedBox(`cell ${target}`, { name: target, pins, powerPins: cell.powerPins });
    }
    if (model) {
      const isWiring =
        !model.isBlackBox && model.outputs.size > 0 && [...model.outputs.keys()].every((net) => model.inputs.has(net));
      if (!isDeclaredBox && (hasBody || isWiring)) return model;
      if (!isDeclaredBox && !model.isBlackBox && !this.blackBoxes.has(`model ${target}`)) {
        this.options.warn(`${this.file}:${model.line}: model ${excerpt(target)} has no gates, and is a black box`);
      }
      return this.blackBox(model);
    }
    const signals = [...netByPin.keys()].filter((pin) => !isSupplyName(pin));
    if (isDeclaredBox) {
      const powerPins = [...netByPin.keys()].filter(isSupplyName);
      const key = `unknown ${target} ${[...netByPin.keys()].join(' ')}`;
      return this.sharedBox(key, { name: target, pins: signals.map((name) => ({ name })), powerPins });
    }
    if (signals.length > 0 && !this.unknown.has(target)) this.unknown.set(target, line);
    return undefined;
  }

  private yosysCell(name: string): CellType | undefined {
    if (!this.yosysCells.has(name)) this.yosysCells.set(name, yosysCell(name));
    return this.yosysCells.get(name);
  }

  private portNets(reference: Reference, model: Model): Map<number, number> {
    const outerNet = new Map<number, number>();
    for (const [pin, net] of reference.netByPin) {
      const inner = model.netByName.get(pin) ?? UNCONNECTED;
      if (!model.inputs.has(inner) && !model.outputs.has(inner) && !model.clocks.has(inner)) {
        throw this.noPinError(reference, pin, this.blackBox(model));
      }
      outerNet.set(inner, net);
    }
    return outerNet;
  }

  private pinNets(reference: Reference, type: CellType): number[] {
    this.linkedPins += type.pins.length;
    if (this.linkedPins > MAX_SIZE * PINS_PER_UNIT) throw this.error(TOO_LARGE, reference.line);
    const indexOf = this.pinIndex.get(type) ?? new Map(type.pins.map(({ name }, at) => [name, at]));
    this.pinIndex.set(type, indexOf);
    const nets = type.pins.map(() => UNCONNECTED);
    const clock = type.storage?.[0].clock;
    const [clockPin] = reference.clock !== undefined && clock ? namesIn(clock) : [];
    if (indexOf.has(clockPin)) nets[indexOf.get(clockPin) as number] = reference.clock as number;
    for (const [pin, net] of reference.netByPin) {
      // Yosys drops the index of a bus that is one bit wide.
      const at = indexOf.get(pin) ?? (indexOf.has(`${pin}[1]`) ? undefined : indexOf.get(`${pin}[0]`));
      if (at !== undefined) nets[at] = net;
      else if (!type.powerPins?.includes(pin)) throw this.noPinError(reference, pin, type);
    }
    return nets;
  }

  private blackBox(model: Model): CellType {
    const known = this.blackBoxes.get(`model ${model.name}`);
    if (known) return known;
    const { name, netNames, inputs, clocks, outputs } = model;
    const pins = [...new Set([...inputs.keys(), ...clocks.keys(), ...outputs.keys()])].map((net): CellPin => {
      if (inputs.has(net) && outputs.has(net)) return { name: netNames[net] };
      return { name: netNames[net], direction: outputs.has(net) ? 'output' : 'input' };
    });
    return this.sharedBox(`model ${name}`, { name, pins });
  }

  private sharedBox(key: string, shape: CellType): CellType {
    const type = this.blackBoxes.get(key) ?? { ...shape, isBlackBox: true };
    this.blackBoxes.set(key, type);
    return type;
  }

  private noPinError({ target, line }: Reference, pin: string, { pins }: CellType): InputError {
    const hint = suggestion(
      pin,
      pins.map(({ name }) => name),
    );
    return this.error(`${excerpt(target)} has no pin ${excerpt(pin)}${hint}`, line);
  }

  private unknownError(): InputError {
    const { library } = this.options;
    const targets = [...this.unknown].sort((first, second) => first[1] - second[1]);
    const [[first, line]] = targets;
    const hint = suggestion(first, [...this.modelByName.keys(), ...library.keys()]);
    const advice = first.startsWith('$')
      ? '; in Yosys, run "synth" before write_blif, which leaves only gates and flip-flops'
      : (targets.length === 1 && hint) ||
        '; give the library with --lib FILE, or declare a black box with --black-box NAME';
    return this.error(
      `no model or library cell is called ${targets.map(([name]) => excerpt(name)).join(', ')}${advice}`,
      line,
    );
  }

  private error(problem: string, line: number): InputError {
    return new InputError(problem, { file: this.file, line });
  }
}

/** The state that puts `value` on the first connected output that shows it. */
function initialState({ pins, storage }: CellType, nets: readonly number[], value?: 0 | 1): 0 | 1 | undefined {
  if (storage?.length !== 1 || value === undefined) return undefined;
  const [{ state, invertedState }] = storage;
  for (const [pin, { logic }] of pins.entries()) {
    const shown = nets[pin] === UNCONNECTED ? undefined : activeLevel(logic);
    if (shown?.pin === state) return shown.value === value ? 1 : 0;
    if (shown && shown.pin === invertedState) return shown.value === value ? 0 : 1;
  }
  return undefined;
}

/** Drives each of Yosys's constant nets that is used, unless the model drives it some other way. */
function addConstants(model: Model): void {
  for (const [name, type] of CONSTANT_NETS) {
    const net = model.netByName.get(name);
    if (net === undefined || model.inputs.has(net)) continue;
    let isUsed = model.outputs.has(net) || model.joined.some((pair) => pair.includes(net));
    let isDriven = false;
    for (const part of model.parts) {
      if ('model' in part) isUsed ||= [...part.outerNet.values()].includes(net);
      if (!('nets' in part) || !part.nets.includes(net)) continue;
      isUsed = true;
      isDriven ||= part.nets.some((other, pin) => other === net && part.type.pins[pin].direction === 'output');
    }
    if (isUsed && !isDriven) model.parts.push({ type, nets: [net], line: model.line });
  }
}
