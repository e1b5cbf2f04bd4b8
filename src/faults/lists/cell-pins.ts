import { IntList } from '../../base/util/arrays.js';
import { pinSite } from '../../design/circuit/gate-graph.js';
import type { ScanView } from '../../design/circuit/scan-cut.js';
import { type CellLayer, instanceName } from '../../design/netlist/cell-layer.js';
import { CellKind } from '../../design/netlist/design.js';
import { evaluate } from '../../design/netlist/factor.js';
import type { Instance, Netlist } from '../../design/netlist/netlist.js';

/** A combinational cell, seen from one of its outputs. */
export interface CellDriver {
  /** The sites of its input pins. */
  readonly pins: readonly number[];
  value(bits: readonly number[]): number;
}

/** The sites of a design's ports and cell pins: the places where commercial tools count faults. */
export class CellPins {
  /** Inputs, then each instance's pins, then outputs. */
  readonly sites: Int32Array;
  /** By primary output. */
  readonly outputSites: Int32Array;
  /** By index into the layer's `pinPlace`. */
  private readonly siteOfPin: Int32Array;
  /** By site: the instance that it is a pin of, or -1. */
  private readonly owner: Int32Array;
  private byName: Map<string, number> | undefined;

  constructor(
    view: ScanView,
    private readonly layer: CellLayer,
  ) {
    const { circuit, design, netGate } = view;
    const { netlist, pinStart, pinPlace, outputPlace } = layer;
    const placeSite = sitesOfCellInputs(view);
    const sites = new IntList();
    this.siteOfPin = new Int32Array(pinPlace.length);
    this.owner = new Int32Array(circuit.gateCount + circuit.fanin.length).fill(-1);
    for (let input = 0; input < design.inputs.length; input++) sites.push(input);
    netlist.instances.forEach(({ name, type }, instance) => {
      const isConstant = name === undefined && type.pins.length === 1;
      type.pins.forEach(({ direction }, pin) => {
        const at = pinStart[instance] + pin;
        const site = direction === 'output' ? netGate[pinPlace[at]] : placeSite[pinPlace[at]];
        this.siteOfPin[at] = site;
        this.owner[site] = instance;
        if (!isConstant) sites.push(site);
      });
    });
    this.outputSites = outputPlace.map((place, output) =>
      place < 0 ? pinSite(circuit, circuit.faninStart[circuit.outputs[output]]) : placeSite[place],
    );
    for (const site of this.outputSites) sites.push(site);
    this.sites = sites.toArray();
  }

  instanceAt(site: number): Instance | undefined {
    return this.layer.netlist.instances[this.owner[site]];
  }

  /** `INSTANCE/PIN`. The inputs of an unnamed instance are `NET/K`, and its outputs go by their nets. */
  name(site: number): string | undefined {
    const instance = this.instanceAt(site);
    if (!instance) return undefined;
    const name = instanceName(this.layer.netlist, instance);
    const pin = this.pinsOf(this.owner[site]).indexOf(site);
    if (instance.name !== undefined) return `${name}/${instance.type.pins[pin].name}`;
    const input = this.inputsBeside(site).indexOf(site);
    return input >= 0 ? `${name}/${input + 1}` : undefined;
  }

  /** The sites of a named instance's pins, by their names. */
  pinsByName(name: string): Map<string, number> | undefined {
    const { netlist } = this.layer;
    const index = this.instancesByName.get(name);
    if (index === undefined) return undefined;
    return new Map(netlist.instances[index].type.pins.map(({ name }, pin) => [name, this.pinsOf(index)[pin]]));
  }

  hasInstance(name: string): boolean {
    return this.instancesByName.has(name);
  }

  /** Whether two pins could have one name, or a pin that of a gate's input or an output's branch. */
  get mayShareNames(): boolean {
    const { instances } = this.layer.netlist;
    const types = new Set(instances.map(({ type }) => type));
    return (
      [...types].some(({ pins }) => pins.some(({ name }) => /^(\d+|out)$|\//.test(name))) ||
      instances.some(({ name, type }) => name === undefined && type.pins.some(({ floatsWhen }) => floatsWhen)) ||
      instances.filter(({ name }) => name !== undefined).length > this.instancesByName.size
    );
  }

  private get instancesByName(): ReadonlyMap<string, number> {
    const { netlist } = this.layer;
    if (!this.byName) {
      this.byName = new Map();
      for (const [index, instance] of netlist.instances.entries())
        if (instance.name !== undefined) this.byName.set(instanceName(netlist, instance), index);
    }
    return this.byName;
  }

  /** The input pins of the instance that this site is a pin of. */
  inputsBeside(site: number): number[] {
    const pins = this.instanceAt(site)?.type.pins;
    return pins ? [...this.pinsOf(this.owner[site])].filter((_, pin) => pins[pin].direction !== 'output') : [];
  }

  /** Nothing where the net comes from a port, storage, a bus, a pad or a black box. */
  driverOf(gate: number): CellDriver | undefined {
    const type = this.instanceAt(gate)?.type;
    const logic = type?.pins[this.pinsOf(this.owner[gate]).indexOf(gate)].logic;
    if (!type || !logic || type.storage || Number.isNaN(evaluate(logic, () => 0))) return undefined;
    if (type.pins.some(({ isReadBack }) => isReadBack)) return undefined;
    const names = type.pins.filter(({ direction }) => direction !== 'output').map(({ name }) => name);
    return { pins: this.inputsBeside(gate), value: (bits) => evaluate(logic, (name) => bits[names.indexOf(name)]) };
  }

  get netlist(): Netlist {
    return this.layer.netlist;
  }

  /** The sites of an instance's pins, in the order of its type. */
  pinsOf(instance: number): Int32Array {
    return this.siteOfPin.subarray(this.layer.pinStart[instance], this.layer.pinStart[instance + 1]);
  }
}

function sitesOfCellInputs({ circuit, design, netGate }: ScanView): Int32Array {
  const { cellKind, cellOutput, cellInputStart } = design;
  const sites = new Int32Array(design.cellInputs.length);
  for (let cell = 0, output = design.outputs.length; cell < cellKind.length; cell++) {
    const gate = cellKind[cell] === CellKind.FlipFlop ? circuit.outputs[output++] : netGate[cellOutput[cell]];
    for (let at = cellInputStart[cell]; at < cellInputStart[cell + 1]; at++) {
      sites[at] = pinSite(circuit, circuit.faninStart[gate] + at - cellInputStart[cell]);
    }
  }
  return sites;
}
