// Turns a DEF and its LEF files into the shapes of each net.
import { InputError } from '../../../base/io/errors.js';
import { suggestion } from '../../../base/util/nearest-name.js';
import { boundsOf, type Figure, NORTH, placed, type Rect } from '../geometry.js';
import { boxOf, type Layout, ShapeKind, type Shapes, type Terminal } from '../layout.js';
import { type LefLibrary, type Macro, used } from '../lef/library.js';
import { Canvas } from './canvas.js';
import { type Component, type Def, type DefPort, netOnPin } from './design.js';
import { isPlacement, nextOption, readPlacement, readPoints } from './syntax.js';
import { WiringReader } from './wiring.js';

/** The owner of a pin on a supply net, which is no terminal. */
const NO_TERMINAL = -1;

export function drawLayout(def: Def, library: LefLibrary): Layout {
  const { file } = def.words;
  if (def.scale === undefined) throw new InputError('there is no UNITS DISTANCE MICRONS statement', { file });
  const components = def.components.filter(({ placement, pins }) => placement || pins);
  const macros = components.map((component) => macroOf(def, component, library));
  const canvas = new Canvas(def, library, def.scale);
  const wiring = new WiringReader(canvas, def.nets);
  for (let net = 0; net < def.nets.length; net++) wiring.draw(net);
  if (canvas.shapes().net.every((net) => def.nets[net].supply !== undefined))
    throw new InputError(`design "${def.name}" is not routed: no signal net has a wire`, { file });

  const pins = new PinDrawer(def, canvas, wiring.carriesSignals);
  for (const [at, component] of components.entries()) pins.drawComponent(component, macros[at]);
  for (const port of def.ports) pins.drawPort(port);
  const shapes = canvas.shapes();
  const { approximated, carriesSignals } = wiring;
  const warnings = [...def.warnings];
  if (approximated)
    warnings.push(
      `${file}:${approximated.line}: slanted and styled wires, as of "${approximated.name}", are approximated`,
    );
  const { name, die = extentOf(shapes) } = def;
  const nets = pins.nets.map(({ name, line, supply, isSpecial }) => ({ name, line, supply, isSpecial }));
  return {
    name,
    file,
    die,
    layers: canvas.layers,
    nets,
    terminals: pins.terminals(),
    shapes,
    carriesSignals,
    warnings,
  };
}

function macroOf({ words: { file }, nets }: Def, component: Component, { macros }: LefLibrary): Macro {
  const { name, line, pins = new Map<string, number>() } = component;
  const macro = used(macros.get(component.macro));
  if (!macro) {
    const hint = macros.size > 0 ? suggestion(component.macro, macros.keys()) : ": add the cells' LEF";
    throw new InputError(`no LEF defines macro "${component.macro}" of "${name}"${hint}`, { file, line });
  }
  for (const [pin, net] of pins) {
    if (macro.pins.has(pin) || nets[net].supply !== undefined) continue;
    throw new InputError(`macro "${macro.name}" of "${name}" has no pin "${pin}"`, { file, line: nets[net].line });
  }
  return macro;
}

function extentOf(shapes: Shapes): Rect {
  let extent = boxOf(shapes, 0);
  for (let shape = 1; shape < shapes.count; shape++) {
    const corners = [extent, boxOf(shapes, shape)].flatMap(([x0, y0, x1, y1]) => [
      [x0, y0] as const,
      [x1, y1] as const,
    ]);
    extent = boundsOf(corners);
  }
  return extent;
}

class PinDrawer {
  /** Those of the DEF, then ground and power for the cells' supply pins that it does not connect. */
  readonly nets: Layout['nets'];
  private readonly found: {
    name: string;
    net: number;
    role: Terminal['role'] | 'either';
    isPort: boolean;
    bondPin?: number;
  }[] = [];
  /** By net: the largest pin that a pad has on it. */
  private readonly bondPins = new Map<number, { terminal: number; area: number }>();

  constructor(
    private readonly def: Def,
    private readonly canvas: Canvas,
    private readonly carriesSignals: readonly boolean[],
  ) {
    this.nets = [...def.nets, { name: 'ground', line: 1, supply: 0 }, { name: 'power', line: 1, supply: 1 }];
  }

  drawComponent(component: Component, { pins, size, origin, isDiode, isPad }: Macro): void {
    const { def, canvas } = this;
    const { name, placement, line } = component;
    if (!placement) {
      if ([...(component.pins?.values() ?? [])].every((net) => def.nets[net].isSpecial)) return;
      throw new InputError(`component "${name}" is not placed`, { file: def.words.file, line });
    }
    // Errors in the pins' shapes then point at the component.
    canvas.words.line = line;
    // The point is the lower left corner of the cell as it lies after turning.
    const { at, turn } = placement;
    const [left, bottom] = placed([-origin[0], -origin[1], size[0] - origin[0], size[1] - origin[1]], turn, 0, 0);
    for (const { name: pin, direction, supply, figures: shapes } of pins.values()) {
      const net = netOnPin(def, component, pin) ?? (supply === undefined ? undefined : def.nets.length + supply);
      if (net === undefined) continue;
      const role = direction === 'output' ? 'driver' : direction === 'input' ? 'sink' : 'either';
      const owner = this.addTerminal(`${name}/${pin}`, net, isDiode || supply !== undefined ? 'passive' : role);
      const figures = used(shapes);
      if (isPad && owner !== NO_TERMINAL) this.notePadPin(net, owner, figures);
      canvas.words.countShapes(figures.length);
      for (const figure of figures) {
        const layer = canvas.layerCalled(figure.layer, figure.where);
        if (owner === NO_TERMINAL && !this.carriesSignals[layer]) continue;
        canvas.add(layer, placed(figure.rect, turn, at[0] - left, at[1] - bottom), net, ShapeKind.CellPin, owner);
      }
    }
  }

  drawPort({ name, net, direction, marks }: DefPort): void {
    const { canvas } = this;
    const { words, scale } = canvas;
    const owner = this.addTerminal(
      name,
      net,
      direction === 'input' ? 'driver' : direction === 'output' ? 'sink' : 'either',
      true,
    );
    let hasShape = false;
    const addAll = (figures: readonly Figure[], placement: Component['placement']): void => {
      if (!placement) return;
      hasShape ||= figures.length > 0;
      for (const { layer, rect, where } of figures) {
        const box = placed(rect, placement.turn, ...placement.at);
        canvas.add(canvas.layerCalled(layer, where), box, net, ShapeKind.PortPin, owner);
      }
    };
    for (const mark of marks) {
      let figures: Figure[] = [];
      let placement: Component['placement'];
      words.seek(mark);
      for (let option = nextOption(words); option; option = nextOption(words)) {
        if (option === 'LAYER' || option === 'POLYGON')
          for (const figure of canvas.readFigures(option === 'POLYGON')) figures.push(figure);
        else if (isPlacement(option)) placement = readPlacement(words, scale);
        else if (option === 'VIA') {
          const via = canvas.viaCalled(words.name());
          if (words.accept('MASK')) words.number();
          const [point] = readPoints(words, scale, 1);
          words.countShapes(via.length);
          for (const figure of via) figures.push({ ...figure, rect: placed(figure.rect, NORTH, ...point) });
        } else if (option === 'PORT') {
          addAll(figures, placement);
          figures = [];
          placement = undefined;
        }
      }
      addAll(figures, placement);
    }
    if (!hasShape && owner !== NO_TERMINAL) this.found[owner].bondPin = this.bondPins.get(net)?.terminal;
  }

  /** A pin that may go either way drives its net only if nothing else does, and a cell's pin before a port. */
  terminals(): Terminal[] {
    const driven = new Set(this.found.filter(({ role }) => role === 'driver').map(({ net }) => net));
    return this.found.map(({ name, net, role, isPort, bondPin }) => {
      if (role !== 'either') return { name, net, role, isPort, bondPin };
      const isDriven = driven.has(net);
      driven.add(net);
      return { name, net, role: isDriven ? 'sink' : 'driver', isPort, bondPin };
    });
  }

  private notePadPin(net: number, terminal: number, figures: readonly Figure[]): void {
    const area = figures.reduce((sum, { rect }) => sum + (rect[2] - rect[0]) * (rect[3] - rect[1]), 0);
    if (area > (this.bondPins.get(net)?.area ?? -1)) this.bondPins.set(net, { terminal, area });
  }

  private addTerminal(name: string, net: number, role: Terminal['role'] | 'either', isPort = false): number {
    return this.nets[net].supply === undefined ? this.found.push({ name, net, role, isPort }) - 1 : NO_TERMINAL;
  }
}
