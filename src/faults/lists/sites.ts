import { InputError, type SourceLocation } from '../../base/io/errors.js';
import { distinctNames } from '../../base/util/free-name.js';
import { suggestion } from '../../base/util/nearest-name.js';
import { faninCount, fanoutCount, GateFlag, isNet, pinSite, siteDriver } from '../../design/circuit/gate-graph.js';
import type { ScanView } from '../../design/circuit/scan-cut.js';
import { CellPins } from './cell-pins.js';

/** The branch of a net that goes to its primary output is written `NET/out`. */
const OUTPUT_BRANCH = 'out';

/** The names that are made up for pins, where one could be spelled like a net or like another. */
interface PinTable {
  readonly nameOf: ReadonlyMap<number, string>;
  readonly siteOf: ReadonlyMap<string, number>;
  /** By a name that went to a net: the pin that is spelled so. */
  readonly hidden: ReadonlyMap<string, number>;
}

/** Translates between sites and the names that users know them by. */
export class SiteNames {
  /** Where the design is made of cells. */
  readonly cells: CellPins | undefined;
  /** For the output gate of a flip-flop, the flip-flop's own net; the other way round in `dataPin`. */
  private readonly flipFlopNet = new Map<number, number>();
  private readonly dataPin = new Map<number, number>();
  private readonly outputSite = new Map<string, number>();
  private readonly outputName = new Map<number, string>();
  private pinTable: PinTable | undefined;

  constructor(private readonly view: ScanView) {
    const { design, circuit, flipFlops } = view;
    this.cells = design.layer && new CellPins(view, design.layer);
    design.outputs.forEach((net, output) => {
      const site = this.cells?.outputSites[output] ?? pinSite(circuit, circuit.faninStart[circuit.outputs[output]]);
      this.outputSite.set(design.netNames[net], site);
      this.outputName.set(site, design.netNames[net]);
    });
    flipFlops.forEach((cell, index) => {
      const gate = circuit.outputs[design.outputs.length + index];
      this.flipFlopNet.set(gate, design.cellOutput[cell]);
      this.dataPin.set(design.cellOutput[cell], circuit.faninStart[gate]);
    });
  }

  /** A whole net goes by its own name. */
  name(site: number): string {
    const { circuit, design, gateNet } = this.view;
    if (site < circuit.gateCount) return design.netNames[gateNet[site]];
    return this.pins.nameOf.get(site) ?? this.spelling(site);
  }

  /** Of a pin, whatever else has that name. */
  private spelling(site: number): string {
    const { circuit, design, gateNet } = this.view;
    const known = this.cells?.name(site);
    if (known !== undefined) return known;
    const output = this.outputName.get(site);
    if (output !== undefined) return `${output}/${OUTPUT_BRANCH}`;
    const pin = site - circuit.gateCount;
    const gate = circuit.pinGate[pin];
    const flipFlop = circuit.kind[gate] & GateFlag.Output ? this.flipFlopNet.get(gate) : undefined;
    return `${design.netNames[flipFlop ?? gateNet[gate]]}/${pin - circuit.faninStart[gate] + 1}`;
  }

  /** A whole net goes by the cell pin that drives it, if one does. */
  pinName(site: number): string {
    return this.pins.nameOf.get(site) ?? this.cells?.name(site) ?? this.name(site);
  }

  /** Whether a site is the branch that goes to a primary output. */
  isOutput(site: number): boolean {
    return this.outputName.has(site);
  }

  /** The gate that drives the named net, or the net on the named cell pin. */
  net(name: string, where?: SourceLocation): number {
    const { design, circuit, netGate } = this.view;
    const site = this.userNet(name) ?? this.cellPin(name, where);
    if (site !== undefined) return siteDriver(circuit, site);
    const net = design.netByName.get(name);
    if (net !== undefined) return netGate[net];
    const names = design.layer?.netlist.netByName.keys() ?? design.netNames;
    throw new InputError(`unknown net "${name}"${suggestion(name, names)}`, where);
  }

  /** Whether the name is that of a net, or starts like a site with that of a net or a cell. */
  has(name: string): boolean {
    const { netByName } = this.view.design;
    if (this.userNet(name) !== undefined || netByName.has(name) || this.pins.siteOf.has(name)) return true;
    const [, owner] = /^(.+)\/[^/,;]+$/.exec(name) ?? [];
    if (owner === undefined) return false;
    return this.userNet(owner) !== undefined || netByName.has(owner) || this.cells?.hasInstance(owner) === true;
  }

  /** The named net or pin. */
  site(name: string, where?: SourceLocation): number {
    const known = this.userNet(name) ?? this.pins.siteOf.get(name) ?? this.cellPin(name, where);
    if (known !== undefined) return known;
    const [, netName, index] = /^(.+)\/(\d+|out)$/.exec(name) ?? [];
    if (index === undefined) return this.net(name, where);
    const gate = this.net(netName, where);
    if (index === OUTPUT_BRANCH) {
      const site = this.outputSite.get(netName);
      if (site === undefined) throw new InputError(`no site "${name}": "${netName}" is not a primary output`, where);
      return site;
    }
    const pins = this.driverInputs(gate);
    if (Number(index) < 1 || Number(index) > pins.length) {
      const inputs =
        pins.length === 0 ? 'no inputs' : pins.length === 1 ? 'only input 1' : `inputs 1 to ${pins.length}`;
      throw new InputError(`no site "${name}": the driver of "${netName}" has ${inputs}`, where);
    }
    return pins[Number(index) - 1];
  }

  /** The named pin, or the branch that goes to the named output port. No net is a sink, so a pin needs no suffix. */
  sink(name: string, where?: SourceLocation): number {
    return this.outputSite.get(name) ?? this.pins.hidden.get(name) ?? this.site(name, where);
  }

  /** Other tools mean an output port's own branch by its name. */
  portBranch(name: string): string | undefined {
    const site = this.outputSite.get(name);
    return site === undefined ? undefined : this.name(site);
  }

  /** The reverse. */
  portName(site: number): string | undefined {
    return this.outputName.get(site);
  }

  /** The pin at which one net enters the gate that drives another. */
  branchName(from: string, to: string, where?: SourceLocation): string {
    const driver = this.net(from, where);
    const output = to === `${from}_PO` && !this.has(to) ? this.portBranch(from) : undefined;
    if (output !== undefined) return output;
    const pin = this.driverInputs(this.net(to, where)).find((site) => siteDriver(this.view.circuit, site) === driver);
    if (pin === undefined) throw new InputError(`"${from}" is no input of the gate that drives "${to}"`, where);
    return this.name(pin);
  }

  /** Whether a pin of the circuit is one that a wire leads to, and not one inside a cell. */
  isSink(site: number): boolean {
    return !this.cells || this.outputName.has(site) || this.cells.instanceAt(site) !== undefined;
  }

  /** All the sites of a sink, rising: an output that is declared twice has two. */
  sameSink(site: number): number[] {
    const output = this.outputName.get(site);
    if (output === undefined) return [site];
    const { circuit } = this.view;
    const net = siteDriver(circuit, site);
    const pins = circuit.fanoutPin.subarray(circuit.fanoutStart[net], circuit.fanoutStart[net + 1]);
    return Array.from(pins, (pin) => pinSite(circuit, pin)).filter((it) => this.outputName.get(it) === output);
  }

  /** The gates of the user's nets that something reads. */
  wires(): number[] {
    const { circuit } = this.view;
    const isRead = (gate: number): boolean =>
      circuit.fanoutPin
        .subarray(circuit.fanoutStart[gate], circuit.fanoutStart[gate + 1])
        .some((pin) => this.isSink(pinSite(circuit, pin)));
    return [...circuit.kind.keys()].filter((gate) => isNet(circuit.kind[gate]) && isRead(gate));
  }

  /** Whether nothing drives or reads a wire. It has a constant for a gate, which must not be taken as a driver. */
  isDeadWire(gate: number): boolean {
    const { circuit } = this.view;
    const isBare = (circuit.kind[gate] & GateFlag.Internal) !== 0 && faninCount(circuit, gate) === 0;
    return isBare && gate >= circuit.inputCount && fanoutCount(circuit, gate) === 0 && !this.cells?.instanceAt(gate);
  }

  private get pins(): PinTable {
    this.pinTable ??= this.tableOf(this.mayCollide() ? this.namedPins() : []);
    return this.pinTable;
  }

  /** Spares most designs the spelling of every pin. */
  private mayCollide(): boolean {
    const { design } = this.view;
    for (const name of (design.layer?.netlist ?? design).netByName.keys()) {
      const slash = name.lastIndexOf('/');
      if (slash < 0) continue;
      const owner = name.slice(0, slash);
      if (design.netByName.has(owner) || this.cells?.hasInstance(owner)) return true;
    }
    return this.cells?.mayShareNames ?? false;
  }

  /** In the order of their claim to a name. An output that is declared twice is one pin. */
  private namedPins(): number[] {
    const { cells, view } = this;
    const all = cells ? [...cells.sites] : Array.from(view.circuit.fanin, (_, pin) => pinSite(view.circuit, pin));
    const pins = all.filter((site) => (cells ? cells.name(site) !== undefined : !this.isOutput(site)));
    const isOwnNet = (site: number): boolean => this.userNet(this.spelling(site)) === site;
    return [...pins.filter((site) => !isOwnNet(site)), ...this.outputSite.values()];
  }

  /** The user's nets keep their names. */
  private tableOf(pins: readonly number[]): PinTable {
    const spelled = pins.map((site) => this.spelling(site));
    const isNetName = (name: string): boolean => this.userNet(name) !== undefined;
    const names = distinctNames(spelled, isNetName);
    const nameOf = new Map(pins.map((site, at) => [site, names[at]]));
    if (pins.length > 0)
      for (const [site, output] of this.outputName)
        nameOf.set(site, nameOf.get(this.outputSite.get(output) as number) as string);
    const hidden = new Map(pins.flatMap((site, at) => (isNetName(spelled[at]) ? [[spelled[at], site] as const] : [])));
    return { nameOf, siteOf: new Map(pins.map((site, at) => [names[at], site])), hidden };
  }

  private userNet(name: string): number | undefined {
    const { design, netGate } = this.view;
    const net = (design.layer?.netlist ?? design).netByName.get(name);
    return net === undefined ? undefined : netGate[net];
  }

  private cellPin(name: string, where?: SourceLocation): number | undefined {
    const listed = this.pins.siteOf.get(name);
    if (listed !== undefined && this.cells?.instanceAt(listed)?.name !== undefined) return listed;
    const slash = name.lastIndexOf('/');
    const pins = slash > 0 ? this.cells?.pinsByName(name.slice(0, slash)) : undefined;
    const site = pins?.get(name.slice(slash + 1));
    if (!pins || site !== undefined || this.view.design.netByName.has(name)) return site;
    if (this.userNet(name.slice(0, slash)) !== undefined) return undefined;
    throw new InputError(`no site "${name}": the pins of that cell are ${[...pins.keys()].join(', ')}`, where);
  }

  private driverInputs(gate: number): number[] {
    const { circuit, gateNet } = this.view;
    if (this.cells?.instanceAt(gate)) return this.cells.inputsBeside(gate);
    const dataPin = this.dataPin.get(gateNet[gate]);
    if (dataPin !== undefined) return [pinSite(circuit, dataPin)];
    return Array.from({ length: faninCount(circuit, gate) }, (_, at) =>
      pinSite(circuit, circuit.faninStart[gate] + at),
    );
  }
}
