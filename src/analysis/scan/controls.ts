// Gives the tester control of clocks, sets, resets and three-state buses.

import { Constants } from '../../design/netlist/constants.js';
import type { EditedInstance, NetlistEditor, Pin } from '../../design/netlist/edit/editor.js';
import { type Gates, stateOutput } from '../../design/netlist/edit/gates.js';
import { hasUnknown, type Logic, named } from '../../design/netlist/logic.js';
import { UNCONNECTED } from '../../design/netlist/netlist.js';
import { Space } from '../../design/netlist/truth-table.js';
import type { TestPorts } from './ports.js';
import type { Repair } from './result.js';

/** A clock input's net, and its level at which a flip-flop loads. */
export interface Domain {
  readonly clock: number;
  readonly level: number;
  /** Whether the clock comes through buffers alone, and whether through a multiplexer that was added. */
  readonly isDirect: boolean;
  readonly isLate: boolean;
}

/** Where a pin's signal comes from, past buffers and inverters. `reader` is the first pin on that way. */
interface Source {
  readonly net: number;
  readonly inversion: number;
  readonly reader: Pin;
  readonly driver?: Pin;
}

export class ControlRepairs {
  readonly repairs: Repair[] = [];
  /** Nets that a repair hides from the tester, each with a cell that reads it. */
  readonly hidden: Pin[] = [];
  private readonly inputs: ReadonlySet<number>;
  private readonly constants: Constants;
  /** By net: what clock a gate's or a multiplexer's output gives in a test, as the domain of a rising edge. */
  private readonly clocks = new Map<number, Domain>();
  private readonly bypasses = new Map<number, number>();
  private readonly guards = new Map<number, number>();

  constructor(
    private readonly editor: NetlistEditor,
    private readonly gates: Gates,
    private readonly ports: TestPorts,
    /** The nets of the clock inputs, the one that clocks most cells first. */
    readonly clockInputs: readonly number[],
    inputNets: Iterable<number>,
  ) {
    this.inputs = new Set(inputNets);
    this.constants = new Constants(editor.original);
  }

  /** Makes a clock input reach the pin while the chains shift. The flip-flop loads as the pin goes to `level`. */
  clock(pin: Pin, level: number): Domain {
    const { editor, gates, ports, clocks } = this;
    const { net, inversion, reader, driver } = this.trace(pin);
    if (this.clockInputs.includes(net)) return { clock: net, level: level ^ inversion, isDirect: true, isLate: false };
    let rising = clocks.get(net) ?? (driver && this.openGate(driver));
    if (rising) clocks.set(net, rising);
    else {
      const sources = driver ? pinsOf(driver.instance).map((it) => this.trace(it)) : [];
      const clock = sources.find((it) => this.clockInputs.includes(it.net))?.net ?? this.clockInputs[0];
      rising = { clock, level: 1, isDirect: false, isLate: true };
      if (!this.bypasses.has(net)) {
        this.bypasses.set(
          net,
          gates.mux(ports.testMode, clock, net, editor.at(driver?.instance ?? reader.instance, 'clock_mux')),
        );
        clocks.set(this.bypasses.get(net) as number, rising);
        this.repairs.push({ kind: 'clock', name: editor.netNames[net] });
        if (driver && !driver.instance.type.storage)
          this.hidden.push(...pinsOf(driver.instance).filter((_, at) => !this.clockInputs.includes(sources[at].net)));
      }
      editor.connect(reader, this.bypasses.get(net) as number);
    }
    return { ...rising, level: rising.level ^ level ^ inversion ^ 1 };
  }

  /** Keeps an asynchronous pin at its inactive level in test mode, unless an input or a constant does. */
  reset(pin: Pin, inactive: number): void {
    this.guard(pin, inactive, 'reset');
  }

  /** Keeps a latch transparent in test mode, where its enable is generated. `level` opens it. */
  latch(pin: Pin, level: number): void {
    this.guard(pin, level, 'latch');
  }

  private guard(pin: Pin, level: number, kind: 'reset' | 'latch'): void {
    const { editor, guards } = this;
    const { net, inversion, reader, driver } = this.trace(pin);
    if (!driver || this.inputs.has(net) || this.isConstant(reader) || [...guards.values()].includes(net)) return;
    const key = net * 2 + (level ^ inversion);
    if (!guards.has(key)) {
      const place = editor.at(driver.instance, `${kind}_guard`);
      guards.set(key, this.gates.forced(net, key & 1, this.ports.testMode, place));
      this.repairs.push({ kind, name: editor.netNames[net] });
    }
    editor.connect(reader, guards.get(key) as number);
  }

  /** While the chains shift, only the first driver of each bus is on. */
  buses(): void {
    const { editor, gates, ports } = this;
    const enables = new Map<number, number>();
    for (const net of editor.original.netNames.keys()) {
      const drivers = editor.drivers(net).filter(({ instance }) => instance.name !== undefined);
      const controls = drivers.map(({ instance, pin }) => pinOfLiteral(instance, instance.type.pins[pin].floatsWhen));
      if (drivers.length < 2 || controls.includes(undefined)) continue;
      for (const [at, { pin, level }] of (controls as { pin: Pin; level: number }[]).entries()) {
        const key = pin.instance.nets[pin.pin] * 2 + (level ^ Number(at === 0));
        if (!enables.has(key))
          enables.set(key, gates.forced(key >> 1, key & 1, ports.scanEnable, editor.at(pin.instance, 'bus_guard')));
        editor.connect(pin, enables.get(key) as number);
      }
      this.repairs.push({ kind: 'three-state-bus', name: editor.netNames[net] });
    }
  }

  isInput(net: number): boolean {
    return this.inputs.has(net);
  }

  /** Whether the pin has a signal that a scan cell could capture. */
  isData(pin: Pin): boolean {
    return !this.isConstant(pin) && !this.carriesClock(pin);
  }

  /** A clock gate cell, or a gate behind a latch, is opened by the scan enable, so that its own enable is still tested. */
  private openGate({ instance, pin }: Pin): Domain | undefined {
    const { editor, gates, ports } = this;
    const { logic, floatsWhen } = instance.type.pins[pin];
    const space = logic && !floatsWhen && !instance.type.storage ? Space.of(logic) : undefined;
    if (!space || !logic) return undefined;
    const pins = pinsOf(instance).filter((it) => space.names.includes(nameOf(it)));
    const clockPin =
      pins.find((it) => this.carriesClock(it)) ??
      (instance.type.isClockGate ? pins.find((it) => CLOCK_PIN.test(nameOf(it))) : undefined);
    if (!clockPin) return undefined;
    const clock = space.table(named(nameOf(clockPin)));
    const openers = pins.flatMap((it) =>
      [0, 1].flatMap((level) => {
        const passed = space.given(space.table(logic), nameOf(it), level === 1);
        return passed === clock || passed === (space.all ^ clock)
          ? { pin: it, level, inverts: Number(passed !== clock) }
          : [];
      }),
    );
    const opener =
      openers.find((it) => this.isConstant(it.pin)) ??
      openers.findLast((it) => this.inputs.has(this.trace(it.pin).net)) ??
      openers[0];
    if (!opener) return undefined;
    let { pin: target, level } = opener;
    if (!instance.type.isClockGate) {
      const { driver, inversion } = this.trace(target);
      const [latch] = driver?.instance.type.storage ?? [];
      const [output, data] = driver
        ? [stateOutput(driver.instance.type, (it) => it === driver.pin), pinOfLiteral(driver.instance, latch?.next)]
        : [];
      if (latch?.kind !== 'latch' || !output || !data) return undefined;
      [target, level] = [data.pin, level ^ inversion ^ Number(output.isInverted) ^ data.level ^ 1];
    }
    const net = target.instance.nets[target.pin];
    const place = editor.at(instance, 'shift_open');
    const isIdle = openers.length > 1 && (net === UNCONNECTED || this.valueOn(target) === 1 - level);
    editor.connect(
      target,
      isIdle ? gates.having(ports.scanEnable, level, place) : gates.forced(net, level, ports.scanEnable, place),
    );
    this.repairs.push({ kind: 'clock-gate', name: editor.nameOf(instance) });
    return { ...this.clock(clockPin, 1 ^ opener.inverts), isDirect: false };
  }

  private carriesClock(pin: Pin, depth = 0): boolean {
    const { net, driver } = this.trace(pin);
    if (this.clockInputs.includes(net) || this.clocks.has(net)) return true;
    return (
      depth < MOST_GATES_IN_A_ROW &&
      driver !== undefined &&
      !driver.instance.type.storage &&
      pinsOf(driver.instance).some((it) => this.carriesClock(it, depth + 1))
    );
  }

  private valueOn({ instance, pin }: Pin): number | undefined {
    return this.constants.valueOf(named(instance.type.pins[pin].name), instance);
  }

  private isConstant(pin: Pin): boolean {
    return pin.instance.nets[pin.pin] === UNCONNECTED || this.valueOn(pin) !== undefined;
  }

  private trace(from: Pin): Source {
    let [reader, inversion] = [from, 0];
    for (const seen = new Set<number>(); ; ) {
      const net = reader.instance.nets[reader.pin];
      const [driver, another] = this.inputs.has(net) ? [] : this.editor.drivers(net);
      const output = driver?.instance.type.pins[driver.pin];
      const isPlain = output && !another && !output.floatsWhen && !seen.has(net) && !this.clocks.has(net);
      const before = isPlain ? pinOfLiteral(driver.instance, output.logic) : undefined;
      if (!before) return { net, inversion, reader, driver };
      seen.add(net);
      [reader, inversion] = [before.pin, inversion ^ before.level ^ 1];
    }
  }
}

const CLOCK_PIN = /^(cl?k|cp|clock)/i;
const MOST_GATES_IN_A_ROW = 4;

function nameOf({ instance, pin }: Pin): string {
  return instance.type.pins[pin].name;
}

function pinsOf(instance: EditedInstance): Pin[] {
  return instance.type.pins.flatMap(({ direction }, pin) => (direction === 'input' ? { instance, pin } : []));
}

/** Where the logic is one input pin or its complement: that pin, and its level that makes the logic 1. */
export function pinOfLiteral(instance: EditedInstance, logic?: Logic): { pin: Pin; level: number } | undefined {
  const space = logic && !hasUnknown(logic) ? Space.of(logic) : undefined;
  const pin = space?.names.length === 1 ? pinsOf(instance).find((it) => nameOf(it) === space.names[0]) : undefined;
  const table = logic && space?.table(logic);
  return pin && (table === 1n || table === 2n) ? { pin, level: Number(table) - 1 } : undefined;
}
