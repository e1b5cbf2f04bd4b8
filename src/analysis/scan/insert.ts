// Scan insertion: repairs, test points, scan cells and chains, as edits of a netlist of cells.

import { InputError } from '../../base/io/errors.js';
import { suggestion } from '../../base/util/nearest-name.js';
import { matchesWildcard } from '../../base/util/wildcard.js';
import { faninCone, fanoutCone } from '../../design/circuit/reach.js';
import type { ScanView } from '../../design/circuit/scan-cut.js';
import { storageGates } from '../../design/clocking/registers.js';
import type { CellLayer } from '../../design/netlist/cell-layer.js';
import type { Library, Storage } from '../../design/netlist/cell-type.js';
import { type EditedInstance, NetlistEditor, type Pin, type Place } from '../../design/netlist/edit/editor.js';
import { Gates } from '../../design/netlist/edit/gates.js';
import { and, named, not, or, xor } from '../../design/netlist/logic.js';
import { type Instance, type Netlist, UNCONNECTED } from '../../design/netlist/netlist.js';
import type { ScanPlan } from '../../tester/rules/plan.js';
import { ControlRepairs, pinOfLiteral } from './controls.js';
import { type ChainCell, chainOrder, split, wireLength } from './order.js';
import { type PortNames, TestPorts } from './ports.js';
import type { ScanInsertionSummary, TestPoint } from './result.js';
import { ScanCells } from './scan-cells.js';

export interface InsertionChoices extends PortNames {
  readonly chains?: number;
  readonly maxLength?: number;
  readonly exclude?: readonly string[];
  readonly bypass?: readonly string[];
  readonly observe?: readonly string[];
  /** By instance name, in micrometres. */
  readonly placement?: ReadonlyMap<string, readonly [number, number]>;
}

export interface Insertion
  extends Pick<
    ScanInsertionSummary,
    'scanEnable' | 'testMode' | 'scanCells' | 'multiplexers' | 'lockupLatches' | 'leftOut' | 'repairs' | 'wireLength'
  > {
  readonly netlist: Netlist;
  /** The flip-flops that the chains must hold. */
  readonly chained: readonly string[];
}

/** So many inputs of a black box share one observing flip-flop. */
const OBSERVED_TOGETHER = 4;

export function insertChains(
  view: ScanView,
  plan: ScanPlan,
  library: Library,
  choices: InsertionChoices,
  points: readonly TestPoint[],
): Insertion {
  return new Inserter(view, plan, library, choices).run(points);
}

/** The latches that hold data, unlike that of a clock gate, and that close no loop when all of them are open. */
function latchesOutsideLoops(view: ScanView): number[] {
  const storage = storageGates(view);
  const { circuit, design } = view;
  const feedsData = faninCone(circuit, circuit.outputs.subarray(0, design.outputs.length + storage.length));
  const found: number[] = [];
  let open = [...storage.keys()].filter((cell) => storage[cell].isLatch && feedsData[storage[cell].state]);
  for (let before = -1; found.length > before; ) {
    const states = open.map((cell) => storage[cell].state);
    const isBehind = fanoutCone(circuit, states);
    before = found.length;
    for (const cell of open) if (!isBehind[storage[cell].data]) found.push(cell);
    open = open.filter((cell) => isBehind[storage[cell].data]);
  }
  return found;
}

class Inserter {
  private readonly editor: NetlistEditor;
  private readonly gates: Gates;
  private readonly ports: TestPorts;
  private readonly controls: ControlRepairs;
  private readonly scanCells: ScanCells;
  private readonly cells: ChainCell[] = [];
  private readonly leftOut: { name: string; cause: string }[] = [];

  constructor(
    private readonly view: ScanView,
    plan: ScanPlan,
    library: Library,
    private readonly choices: InsertionChoices,
  ) {
    const { design } = view;
    const editor = new NetlistEditor((design.layer as CellLayer).netlist);
    const netsOf = (settings: ScanPlan['clocks']): number[] => settings.map(({ input }) => design.inputs[input]);
    const reserved = new Set(netsOf([...plan.clocks, ...plan.resets]).map((net) => design.netNames[net]));
    const clocks = netsOf(plan.clocks).sort(
      (first, second) => editor.sinks(second).length - editor.sinks(first).length,
    );
    this.editor = editor;
    this.gates = new Gates(editor, library);
    this.ports = new TestPorts(editor, this.gates, choices, reserved);
    this.controls = new ControlRepairs(editor, this.gates, this.ports, clocks, design.inputs);
    this.scanCells = new ScanCells(editor, this.gates, this.ports.scanEnable);
  }

  run(points: readonly TestPoint[]): Insertion {
    const { editor, controls, scanCells, ports, choices, cells } = this;
    const { file } = editor.original;
    const flipFlops = editor.instances.filter(({ type }) => type.storage?.some(({ kind }) => kind === 'flip-flop'));
    if (flipFlops.length === 0) throw new InputError('the design has no flip-flop, so it needs no scan', { file });
    if (controls.clockInputs.length === 0)
      throw new InputError('no input clocks the flip-flops: name one with --clock', { file });
    const stateful = editor.instances.filter(({ type }) => type.storage);
    const excluded = this.named(choices.exclude, stateful, 'flip-flop to --exclude');
    for (const instance of flipFlops) {
      const cause = excluded.has(instance) ? 'it is excluded' : scanCells.obstacle(instance);
      if (cause) this.leftOut.push({ name: editor.nameOf(instance), cause });
      else this.take(instance);
    }
    if (cells.length === 0)
      throw new InputError(`no flip-flop can be scanned: of ${this.leftOut[0].name}, ${this.leftOut[0].cause}`, {
        file,
      });
    controls.buses();
    this.openLatches(excluded);
    const hidden = new Set(controls.hidden.map(({ instance, pin }) => instance.nets[pin]));
    this.observeAll([...hidden], cells[0].instance);
    this.wrapBlackBoxes();
    this.addTestPoints(points);

    const count = choices.chains ?? Math.ceil(cells.length / (choices.maxLength ?? cells.length));
    if (count > cells.length) throw new InputError(`${cells.length} scan cells cannot fill ${count} chains`, { file });
    const chains = split(chainOrder(cells, choices.placement !== undefined), count);
    const lockupLatches = chains.reduce((sum, chain, at) => sum + this.stitch(chain, at, count), 0);
    return {
      netlist: editor.netlist,
      chained: cells.map(({ instance }) => editor.nameOf(instance)),
      scanEnable: ports.scanEnableName,
      ...(ports.testModeName !== undefined && { testMode: ports.testModeName }),
      ...{ scanCells: scanCells.scanCells, multiplexers: scanCells.multiplexers, lockupLatches },
      ...{ leftOut: this.leftOut, repairs: controls.repairs },
      ...(choices.placement && {
        wireLength: { declared: wireLength(split(chainOrder(cells, false), count)), placed: wireLength(chains) },
      }),
    };
  }

  private take(instance: EditedInstance): void {
    const { clock, clear, preset } = (instance.type.storage as Storage[])[0];
    const { pin, level } = pinOfLiteral(instance, clock) as { pin: Pin; level: number };
    for (const active of [clear, preset].flatMap((it) => pinOfLiteral(instance, it) ?? []))
      this.controls.reset(active.pin, 1 - active.level);
    const name = this.editor.nameOf(instance);
    this.cells.push({ instance, domain: this.controls.clock(pin, level), at: this.choices.placement?.get(name) });
  }

  /** A latch that is closed hides the logic before it, and is unknown to the logic behind it. */
  private openLatches(excluded: ReadonlySet<EditedInstance>): void {
    const { registers } = this.view.design.layer as CellLayer;
    for (const cell of latchesOutsideLoops(this.view)) {
      const instance = this.editor.instances[registers[cell].instance];
      const storage = instance.type.storage as Storage[];
      const enable = storage.length === 1 && !excluded.has(instance) && pinOfLiteral(instance, storage[0].clock);
      if (enable) this.controls.latch(enable.pin, enable.level);
    }
  }

  /** Returns how many lock-up latches it needs. */
  private stitch(chain: readonly ChainCell[], index: number, count: number): number {
    const { editor, gates, ports } = this;
    let [net, latches] = [ports.scanIn(index, count), 0];
    for (const [at, { instance, domain }] of chain.entries()) {
      net = this.scanCells.connect(instance, net);
      if ((chain[at + 1]?.domain.clock ?? domain.clock) === domain.clock) continue;
      // It opens half a period after the cell has loaded.
      const { pin, level } = pinOfLiteral(instance, instance.type.storage?.[0].clock) as { pin: Pin; level: number };
      [, net] = gates.storage('latch', 1 - level, instance.nets[pin.pin], net, editor.at(instance, 'lockup'));
      latches++;
    }
    ports.scanOut(index, count, net, editor.at(chain[chain.length - 1].instance, 'scan_out'));
    return latches;
  }

  /** A new scan cell on the main clock, which captures a net or else keeps its state. Returns its output. */
  private addCell(captured: number | undefined, place: Place): number {
    const [clock] = this.controls.clockInputs;
    const own = this.cells.filter(({ domain }) => domain.clock === clock && domain.isDirect);
    const level = Number(own.length === 0 || own.some(({ domain }) => domain.level === 1));
    const standIn = captured ?? this.ports.scanEnable;
    const [instance, output] = this.gates.storage('flip-flop', level, clock, standIn, place);
    if (captured === undefined) this.editor.connect({ instance, pin: instance.nets.indexOf(standIn) }, output);
    this.cells.push({ instance, domain: { clock, level, isDirect: true, isLate: false } });
    return output;
  }

  /** Returns the outputs of at least `least` new cells. */
  private observeAll(nets: readonly number[], beside: Instance, least = 0): number[] {
    const count = Math.max(least, Math.ceil(nets.length / OBSERVED_TOGETHER));
    const place = this.editor.at(beside, 'observe');
    return split(nets, count).map(([first, ...others]) =>
      this.addCell(
        others.reduce((sum, net) => this.gates.build(xor(named('A'), named('B')), { A: sum, B: net }, place), first),
        place,
      ),
    );
  }

  private wrapBlackBoxes(): void {
    const { editor, gates, controls, choices } = this;
    const boxes = editor.instances.filter(({ type }) => type.isBlackBox);
    const [bypassed, observed] = [choices.bypass, choices.observe].map((it) =>
      this.named(it, boxes, 'black box to wrap'),
    );
    for (const box of new Set([...bypassed, ...observed])) {
      const isOutput = (net: number, pin: number): boolean =>
        (box.type.pins[pin].direction ??
          (editor.drivers(net).length > 0 || controls.isInput(net) ? 'input' : 'output')) === 'output';
      const pins = [...box.nets.entries()].filter(([, net]) => net !== UNCONNECTED);
      const inputs = pins.filter(([pin, net]) => !isOutput(net, pin) && controls.isData({ instance: box, pin }));
      const outputs = bypassed.has(box) ? pins.filter(([pin, net]) => isOutput(net, pin)) : [];
      const states = this.observeAll([...new Set(inputs.map(([, net]) => net))], box, outputs.length);
      for (const [at, [pin, net]] of outputs.entries()) {
        const place = editor.at(box, 'bypass');
        const own = editor.addNet(place);
        editor.connect({ instance: box, pin }, own);
        gates.mux(this.ports.testMode, states[at], own, place, net);
      }
      controls.repairs.push({ kind: bypassed.has(box) ? 'bypass' : 'observe', name: editor.nameOf(box) });
    }
  }

  /** A control point and an observe point share a cell. */
  private addTestPoints(points: readonly TestPoint[]): void {
    const { editor, gates } = this;
    const [observed, controlled] = [true, false].map((it) => points.filter(({ kind }) => (kind === 'observe') === it));
    const netOf = (point?: TestPoint): number | undefined => point && editor.original.netByName.get(point.net);
    for (let at = 0; at < Math.max(observed.length, controlled.length); at++) {
      const net = (netOf(controlled[at]) ?? netOf(observed[at])) as number;
      const sinks = editor.sinks(net).filter(({ instance }) => !editor.added.includes(instance));
      const place = editor.at((editor.drivers(net)[0] ?? sinks[0]).instance, 'test_point');
      const state = this.addCell(netOf(observed[at]), place);
      if (!controlled[at]) continue;
      const acts = and(named('S'), named('T'));
      const logic = controlled[at].kind === 'control-1' ? or(named('A'), acts) : and(named('A'), not(acts));
      const forced = gates.build(logic, { A: net, S: state, T: this.ports.testMode }, place);
      for (const sink of sinks) editor.connect(sink, forced);
    }
  }

  /** By their own names, those of modules that hold them, or those of their cells. `*` stands for any text. */
  private named(patterns: readonly string[] = [], among: readonly EditedInstance[], what: string): Set<EditedInstance> {
    const names = among.map((it) => this.editor.nameOf(it));
    return new Set(
      patterns.flatMap((pattern) => {
        const found = among.filter(
          ({ type }, at) =>
            [pattern, `${pattern}/*`].some((it) => matchesWildcard(it, names[at])) || pattern === type.name,
        );
        if (found.length > 0) return found;
        throw new InputError(`there is no ${what} named "${pattern}"${suggestion(pattern, names)}`, {
          file: this.editor.original.file,
        });
      }),
    );
  }
}
