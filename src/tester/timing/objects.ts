// The ports, pins, cells and nets that constraints name, as gates of the design.

import { matchesWildcard } from '../../base/util/wildcard.js';
import { siteGate } from '../../design/circuit/gate-graph.js';
import type { ScanView } from '../../design/circuit/scan-cut.js';
import { storageGates } from '../../design/clocking/registers.js';
import { instanceName } from '../../design/netlist/cell-layer.js';
import { CellPins } from '../../faults/lists/cell-pins.js';

export type ObjectKind = 'clock' | 'port' | 'cell' | 'pin' | 'net';

export interface DesignObject {
  readonly kind: ObjectKind;
  readonly name: string;
  /** As a start: inputs of the view. As a point on the way: gates. As an end: outputs of the view. */
  readonly starts: readonly number[];
  readonly gates: readonly number[];
  readonly ends: readonly number[];
}

export class DesignObjects {
  private readonly tables = new Map<ObjectKind, Map<string, DesignObject>>();

  constructor(private readonly view: ScanView) {}

  /** `*` stands for any text, `?` for a character, and a bus for its bits. `isHierarchical` lets a pattern match at any level. */
  find(kind: Exclude<ObjectKind, 'clock'>, written: string, isHierarchical = false): DesignObject[] {
    const table = this.table(kind);
    const pattern = plain(written);
    const exact = table.get(pattern);
    if (exact && !isHierarchical) return [exact];
    const forms = [pattern, `${pattern}[*]`, ...(kind === 'cell' ? [`${pattern}/*`] : [])];
    const all = isHierarchical ? [...forms, ...forms.map((form) => `*/${form}`)] : forms;
    const found = [...table].filter(([name]) => all.some((form) => matches(form, name))).map(([, it]) => it);
    // The pin of a module's instance is the net inside it.
    return found.length === 0 && kind === 'pin' && pattern.includes('/') ? this.find('net', written) : found;
  }

  private table(kind: ObjectKind): Map<string, DesignObject> {
    let table = this.tables.get(kind);
    if (!table) {
      const made = kind === 'port' ? this.ports() : kind === 'net' ? this.nets() : this.cells(kind);
      table = new Map(made.map((it) => [plain(it.name), { ...it, kind }]));
      this.tables.set(kind, table);
    }
    return table;
  }

  private ports(): Omit<DesignObject, 'kind'>[] {
    const { design, circuit } = this.view;
    const { inputs, outputs, netNames } = design;
    return [
      ...Array.from(outputs, (net, at) => ({
        name: netNames[net],
        starts: [],
        gates: [circuit.outputs[at]],
        ends: [at],
      })),
      ...Array.from(inputs, (net, at) => ({ name: netNames[net], starts: [at], gates: [at], ends: [] })),
    ];
  }

  private nets(): Omit<DesignObject, 'kind'>[] {
    const { design, netGate } = this.view;
    const names = (design.layer?.netlist ?? design).netByName;
    return Array.from(names, ([name, net]) => ({ name, starts: [], gates: [netGate[net]], ends: [] }));
  }

  /** Any pin of a flip-flop stands for it as a start or an end. */
  private cells(kind: ObjectKind): Omit<DesignObject, 'kind'>[] {
    const { view } = this;
    const { layer, outputs } = view.design;
    const storage = storageGates(view);
    const roles = (cells: readonly number[]): Pick<DesignObject, 'starts' | 'ends'> => ({
      starts: cells.map((cell) => storage[cell].state),
      ends: cells.map((cell) => outputs.length + cell),
    });
    if (!layer)
      return kind === 'cell'
        ? storage.map(({ name, state }, cell) => ({ name, gates: [state], ...roles([cell]) }))
        : [];
    const pins = new CellPins(view, layer);
    const bits = layer.netlist.instances.map((): number[] => []);
    for (const [cell, { instance }] of layer.registers.entries()) bits[instance].push(cell);
    return layer.netlist.instances.flatMap((instance, at) => {
      if (instance.name === undefined) return [];
      const [name, own] = [instanceName(layer.netlist, instance), roles(bits[at])];
      const gates = Array.from(pins.pinsOf(at), (site) => siteGate(view.circuit, site));
      const isOutput = (pin: number): boolean => instance.type.pins[pin].direction === 'output';
      if (kind === 'cell') return { name, gates: gates.filter((_, pin) => isOutput(pin)), ...own };
      return instance.type.pins.map((pin, index) => ({ name: `${name}/${pin.name}`, gates: [gates[index]], ...own }));
    });
  }
}

function matches(pattern: string, name: string): boolean {
  if (!pattern.includes('?')) return matchesWildcard(pattern, name);
  // By the name's length so far: whether the pattern so far matches it.
  let fits = [true, ...Array.from(name, () => false)];
  for (const mark of pattern) {
    const [before, first] = [fits, fits.indexOf(true)];
    fits = before.map((_, at) =>
      mark === '*' ? first >= 0 && at >= first : at > 0 && before[at - 1] && (mark === '?' || mark === name[at - 1]),
    );
  }
  return fits[name.length];
}

/** Tools differ in what they escape. */
function plain(name: string): string {
  return name.replaceAll('\\', '');
}
