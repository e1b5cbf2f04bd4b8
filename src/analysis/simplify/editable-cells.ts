// Simplifies a mapped netlist in its own cells. Only their pins are tied, and only the cells that a tie reaches change.

import { constantValues } from '../../design/circuit/evaluate.js';
import { Bit, siteDriver, siteGate } from '../../design/circuit/gate-graph.js';
import { faninCone } from '../../design/circuit/reach.js';
import { cutScan, type ScanView } from '../../design/circuit/scan-cut.js';
import type { CellLayer } from '../../design/netlist/cell-layer.js';
import type { Library } from '../../design/netlist/cell-type.js';
import { type Tie, withTies } from '../../design/netlist/edit/ties.js';
import { elaborate } from '../../design/netlist/elaborate.js';
import type { Netlist } from '../../design/netlist/netlist.js';
import { CellPins } from '../../faults/lists/cell-pins.js';
import type { Editable } from './simplify.js';

export class EditableCells implements Editable {
  /** How many cells feed a clock, an asynchronous pin, a black box or a three-state driver. */
  fixedCells = 0;
  /** By site. */
  private pins = new Map<number, Omit<Tie, 'value'>>();
  private isEditable: readonly boolean[] = [];

  constructor(
    public view: ScanView,
    private readonly library: Library,
  ) {}

  get netlist(): Netlist {
    return (this.view.design.layer as CellLayer).netlist;
  }

  candidates(): Int32Array {
    const { circuit, design, flipFlops, netGate } = this.view;
    const layer = design.layer as CellLayer;
    const isFixed = faninCone(circuit, [
      ...circuit.outputs.subarray(design.outputs.length + flipFlops.length),
      ...layer.drivers.flatMap(({ data, floats }) => [netGate[data], netGate[floats]]),
    ]);
    const cells = new CellPins(this.view, layer);
    const constants = constantValues(circuit, new Uint8Array(circuit.inputCount).fill(Bit.Unknown));
    [this.pins, this.fixedCells] = [new Map(), 0];
    this.isEditable = layer.netlist.instances.map(({ type, name }, instance) => {
      const isPlain = type.pins.every(
        (it) => it.direction === 'input' || (it.logic && !it.floatsWhen && !it.isReadBack),
      );
      if (name === undefined || !isPlain || type.storage || type.isBlackBox || type.isSpecial) return false;
      const sites = cells.pinsOf(instance);
      if (sites.some((site) => isFixed[siteGate(circuit, site)])) {
        this.fixedCells++;
        return false;
      }
      for (const [pin, site] of sites.entries())
        if (constants[siteDriver(circuit, site)] === Bit.Unknown) this.pins.set(site, { instance, pin });
      return true;
    });
    const sites = [...this.pins.keys()].sort((first, second) => siteGate(circuit, first) - siteGate(circuit, second));
    return Int32Array.from(sites.flatMap((site) => [site * 2, site * 2 + 1]));
  }

  apply(tied: readonly number[]): void {
    const ties = tied.map((force) => ({ ...this.pins.get(force >> 1), value: force & 1 }) as Tie);
    this.view = cutScan(elaborate(withTies(this.netlist, this.library, ties, this.isEditable)));
  }
}
