// What a tester lacks beside the unrestricted design, each with the input, cell or net that is the cause.
import { pinSite } from '../../design/circuit/gate-graph.js';
import type { ScanView } from '../../design/circuit/scan-cut.js';
import { asyncGates, type StorageGates, storageGates } from '../../design/clocking/registers.js';
import { instanceName } from '../../design/netlist/cell-layer.js';
import type { Instance } from '../../design/netlist/netlist.js';
import type { Cause } from '../../faults/cause.js';
import { CellPins } from '../../faults/lists/cell-pins.js';
import { Hold, type ScanPlan } from '../rules/plan.js';
import type { Tester } from './tester.js';

/** An input of the view that has a fixed value in some cycles of every test. */
export interface HeldInput {
  readonly input: number;
  readonly value: number;
  readonly cycles: readonly number[];
  readonly cause: Cause;
}

/** The holds that are likeliest to be given up come first. */
const HOLD_ORDER: readonly Cause['kind'][] = ['held-input', 'launch-input', 'reset', 'set-up', 'clock'];

export class Restrictions {
  private readonly view: ScanView;
  private readonly plan: ScanPlan;
  private readonly storage: readonly StorageGates[];
  private readonly cells: CellPins | undefined;
  /** By gate: the storage cell whose clock or asynchronous pin it is. */
  private readonly controlled = new Map<number, number>();
  /** By gate: a clock input that feeds it, or -1. */
  private readonly clockInput: Int32Array;
  /** By gate that no clock feeds: a gate at which it meets one, or -1. */
  private readonly enabledGate: Int32Array;
  /** By net: the black box that may drive it. */
  private readonly boxes = new Map<number, Instance>();
  private readonly floating: ReadonlySet<string>;

  constructor(private readonly tester: Tester) {
    const { view, plan } = tester;
    const { circuit, design } = view;
    this.view = view;
    this.plan = plan;
    this.storage = storageGates(view);
    this.cells = design.layer && new CellPins(view, design.layer);
    this.floating = new Set(design.layer?.floating);
    for (const [cell, own] of this.storage.entries())
      for (const gate of [own.clock, ...asyncGates(own)]) this.controlled.set(gate, cell);
    for (const box of design.layer?.netlist.instances.filter(({ type }) => type.isBlackBox) ?? [])
      for (const [pin, net] of box.nets.entries()) if (!box.type.pins[pin].direction) this.boxes.set(net, box);
    this.clockInput = new Int32Array(circuit.gateCount).fill(-1);
    for (const { input } of plan.clocks) this.clockInput[input] = input;
    circuit.pinGate.forEach((gate, pin) => {
      if (this.clockInput[gate] < 0) this.clockInput[gate] = this.clockInput[circuit.fanin[pin]];
    });
    this.enabledGate = new Int32Array(circuit.gateCount).fill(-1);
    for (let pin = circuit.fanin.length - 1; pin >= 0; pin--) {
      const gate = circuit.pinGate[pin];
      const met = this.clockInput[gate] < 0 ? this.enabledGate[gate] : gate;
      if (met >= 0) this.enabledGate[circuit.fanin[pin]] = met;
    }
  }

  /** With chains the clocks pulse, so they are not among these. */
  heldInputs(): HeldInput[] {
    const { plan, tester } = this;
    const { sources, scanned } = tester.columns;
    const starts = tester.timing.launch ? [0, plan.held.length + scanned.length] : [0];
    const isAmong = (settings: ScanPlan['clocks'], input: number): boolean => settings.some((it) => it.input === input);
    const held = Array.from(plan.held).flatMap((hold, input) =>
      [0, 1].flatMap((value): HeldInput | [] => {
        const cycles = [...starts.keys()].filter((cycle) => sources[starts[cycle] + input] === ~value);
        if (cycles.length === 0) return [];
        const name = this.nameOf(input);
        if (isAmong(plan.clocks, input))
          return plan.chains.length > 0 ? [] : { input, value, cycles, cause: { kind: 'clock', name } };
        const kind = hold !== value ? 'launch-input' : isAmong(plan.resets, input) ? 'reset' : 'held-input';
        return { input, value, cycles, cause: { kind, name, value } };
      }),
    );
    const cellName = (input: number): string => this.storage[input - plan.held.length].name;
    for (const { input, value } of plan.heldCells ?? [])
      if (value < Hold.Unknown)
        held.push({ input, value, cycles: [0], cause: { kind: 'held-input', name: cellName(input), value } });
    for (const [input, value] of plan.fixed?.entries() ?? [])
      if (value < Hold.Unknown)
        held.push({ input, value, cycles: [...starts.keys()], cause: { kind: 'set-up', name: cellName(input) } });
    return held.sort((first, second) => HOLD_ORDER.indexOf(first.cause.kind) - HOLD_ORDER.indexOf(second.cause.kind));
  }

  /** Why the tester does not see an output of the view, if it does not. */
  hiddenOutput(output: number): Cause | undefined {
    const { plan, storage } = this;
    const { circuit, design } = this.view;
    const flipFlop = output - design.outputs.length;
    if (flipFlop >= 0 && flipFlop < storage.length && !plan.isScanned[flipFlop]) return this.unscanned(flipFlop);
    if (flipFlop < storage.length) {
      if (!plan.isMasked[output]) return undefined;
      return { kind: 'masked-output', name: storage[flipFlop]?.name ?? design.netNames[design.outputs[output]] };
    }
    const probed = circuit.fanin[circuit.faninStart[circuit.outputs[output]]];
    const loop = this.view.loops[output - circuit.outputs.length + this.view.loops.length];
    if (loop) return { kind: 'loop', name: design.netNames[loop.net] };
    const cell = this.controlled.get(probed);
    if (cell !== undefined) {
      // What a cell loads shows a fault on its asynchronous pins, and with chains one on its clock.
      const isSeen = plan.chains.length > 0 || probed !== storage[cell].clock;
      return isSeen ? this.hiddenOutput(design.outputs.length + cell) : this.clockOf(probed);
    }
    const owner = this.cells?.instanceAt(pinSite(circuit, circuit.faninStart[probed]));
    if (owner?.type.isBlackBox) return this.blackBox(owner);
    return plan.chains.length > 0 ? undefined : this.clockOf(probed);
  }

  /** Why an input of the view is unknown in some cycle. */
  unknownInput(input: number): Cause {
    const { plan, storage } = this;
    const name = this.nameOf(input);
    if (input < plan.held.length)
      return plan.held[input] === Hold.Unknown
        ? { kind: 'held-input', name, value: Hold.Unknown }
        : { kind: 'clock-as-data', name };
    const flipFlop = input - plan.held.length;
    if (plan.heldCells?.some((it) => it.input === input))
      return { kind: 'held-input', name: storage[flipFlop].name, value: Hold.Unknown };
    if (this.view.loops.some((loop) => loop.input === input)) return { kind: 'loop', name };
    if (flipFlop < storage.length)
      return plan.isScanned[flipFlop] ? { kind: 'clock', name: storage[flipFlop].name } : this.unscanned(flipFlop);
    const box = this.cells?.instanceAt(input) ?? this.boxes.get(this.view.gateNet[input]);
    if (box?.type.isBlackBox) return this.blackBox(box);
    if (this.floating.has(name)) return { kind: 'floating-net', name };
    const pin = this.cells?.name(pinSite(this.view.circuit, this.firstSink(input)));
    if (pin !== undefined && this.floating.has(pin)) return { kind: 'floating-net', name: pin };
    // An unknown that no wire carries is named after its bus or its cell.
    const owner = name.replace(/\/[^/]*$/, '');
    const isBus = this.view.design.layer?.netlist.netByName.has(owner);
    return { kind: isBus ? 'three-state-bus' : 'unknown-value', name: box ? name : owner };
  }

  /** Why a gate of the plan's `forbidden` must be 0. */
  forbiddenGate(gate: number): Cause {
    const { design, netGate } = this.view;
    const cell = this.controlled.get(gate);
    if (cell !== undefined) return { kind: 'asynchronous-pin', name: this.storage[cell].name };
    const bus = design.layer?.buses.find(({ clash }) => netGate[clash] === gate);
    return { kind: 'contention', name: bus && design.netNames[bus.net] };
  }

  /** The clock gate that can keep the flip-flop behind an output of the view from loading it. */
  gatedOutput(output: number): Cause | undefined {
    const { circuit, design } = this.view;
    const flipFlop = output - design.outputs.length;
    if (this.plan.chains.length === 0 || !this.plan.isGated[flipFlop]) return undefined;
    let gate = this.storage[flipFlop].clock;
    while (circuit.faninStart[gate + 1] === circuit.faninStart[gate] + 1)
      gate = circuit.fanin[circuit.faninStart[gate]];
    return this.clockGate(gate);
  }

  /** The clock that feeds a gate of the clock network, or else the clock gate that it enables. */
  clockOf(gate: number): Cause {
    const { clockInput, enabledGate } = this;
    if (clockInput[gate] >= 0) return { kind: 'clock', name: this.nameOf(clockInput[gate]) };
    return enabledGate[gate] < 0 ? { kind: 'clock' } : this.clockGate(enabledGate[gate]);
  }

  private clockGate(gate: number): Cause {
    const { cells, view } = this;
    const cell = cells?.instanceAt(pinSite(view.circuit, view.circuit.faninStart[gate])) ?? cells?.instanceAt(gate);
    return { kind: 'gated-clock', name: cells && cell ? instanceName(cells.netlist, cell) : this.nameOf(gate) };
  }

  private unscanned(flipFlop: number): Cause {
    const { isLatch, name } = this.storage[flipFlop];
    return { kind: isLatch ? 'latch' : 'non-scan-cell', name };
  }

  private blackBox(box: Instance): Cause {
    return { kind: 'black-box', name: this.cells && instanceName(this.cells.netlist, box) };
  }

  private firstSink(gate: number): number {
    const { fanoutPin, fanoutStart } = this.view.circuit;
    return fanoutPin[fanoutStart[gate]];
  }

  private nameOf(gate: number): string {
    return this.view.design.netNames[this.view.gateNet[gate]];
  }
}
