// Steps that put a schematic in terms of a poorer format. One that changes the meaning says so in `warnings`.
import { InputError } from '../../../base/io/errors.js';
import { firstFew } from '../../../base/util/figures.js';
import { NO_NET } from '../cell-layer.js';
import { CellKind, type Design } from '../design.js';
import { warningAbout } from './names.js';
import { Revision } from './revision.js';
import {
  type Control,
  type Controls,
  cellsByNet,
  cellsOfKind,
  flipFlopsOf,
  inputsOf,
  type Schematic,
  schematicOf,
} from './schematic.js';
import { tidy } from './tidy.js';

/** The design with three-state drivers as logic, and without asynchronous pins. */
export function synchronousSchematic(design: Design, warnings: string[]): Schematic {
  const inputs = new Set(design.inputs);
  const threeState = design.layer?.drivers.map(({ net }) => net).filter((net) => !inputs.has(net));
  warnings.push(
    ...warningAbout(
      [...new Set(threeState)].map((net) => design.netNames[net]),
      'three-state nets become logic that reads an unknown value while they float or clash',
    ),
  );
  return withoutAsynchronousPins(tidy(schematicOf(design, false)), warnings);
}

/** They go into the data, and for a latch into its enable too, which leaves a latch exactly what it was. */
function withoutAsynchronousPins(schematic: Schematic, warnings: string[]): Schematic {
  const { design } = schematic;
  const revision = new Revision(schematic);
  const delayed: string[] = [];
  const registers = flipFlopsOf(design).map((cell, at): Controls => {
    const { isLatch, clock, clear, preset, initial } = schematic.registers[at];
    const state = design.cellOutput[cell];
    if (clear === NO_NET && preset === NO_NET) return schematic.registers[at];
    const netFor = (control: Control): number =>
      control & 1 ? revision.add(CellKind.Not, [control >> 1], state, 'not') : control >> 1;
    let [data] = inputsOf(design, cell);
    if (preset !== NO_NET) data = revision.add(CellKind.Or, [data, netFor(preset)], state, 'set');
    if (clear !== NO_NET) data = revision.add(CellKind.And, [data, netFor(clear ^ 1)], state, 'cleared');
    revision.change(cell, CellKind.FlipFlop, [data]);
    if (!isLatch) delayed.push(design.netNames[state]);
    const openers = isLatch ? [clock, clear, preset].filter((it) => it !== NO_NET).map(netFor) : [];
    const loads = isLatch ? revision.add(CellKind.Or, openers, state, 'open') * 2 : clock;
    return { isLatch, clock: loads, clear: NO_NET, preset: NO_NET, initial };
  });
  warnings.push(...warningAbout(delayed, 'asynchronous sets and resets become synchronous ones, in these flip-flops'));
  return { ...revision.finish(), registers };
}

/** Every flip-flop then loads in every cycle. */
export function withoutClocks(schematic: Schematic, warnings: string[]): Schematic {
  const { design, registers } = schematic;
  const states = flipFlopsOf(design).map((cell) => design.netNames[design.cellOutput[cell]]);
  const latches = states.filter((_, at) => registers[at].isLatch);
  if (latches.length > 0) {
    const problem = `.bench has no latches, and flip-flops in their place would make another circuit: ${firstFew(latches)}`;
    throw new InputError(`${problem}; write .v or .blif`, { file: design.file });
  }
  const cellOf = cellsByNet(design);
  const roots = clockRoots(design, cellOf, registers);
  const isGated = (root: Control): boolean => root !== NO_NET && cellOf[root >> 1] >= 0;
  const edges = [...new Set(roots)].filter((root) => root !== NO_NET && !isGated(root));
  warnings.push(
    ...warningAbout(
      edges.length > 1 ? edges.map((it) => `${it & 1 ? 'falling' : 'rising'} ${design.netNames[it >> 1]}`) : [],
      '.bench has one clock, so flip-flops now load together that had different clocks or edges',
    ),
    ...warningAbout(
      states.filter((_, at) => isGated(roots[at])),
      '.bench has no clock gating, so flip-flops with a gated or derived clock now load in every cycle',
    ),
  );
  return tidy({ ...schematic, registers: registers.map((it) => ({ ...it, clock: NO_NET })) });
}

/** By register: its clock, followed back through buffers and inverters. */
function clockRoots(design: Design, cellOf: Int32Array, registers: readonly Controls[]): Control[] {
  const rootOf = new Map<number, Control>();
  return registers.map(({ clock }) => {
    if (clock === NO_NET) return NO_NET;
    const path: Control[] = [];
    let control = clock;
    while (!rootOf.has(control >> 1)) {
      const cell = cellOf[control >> 1];
      const kind = design.cellKind[cell];
      if (kind !== CellKind.Buf && kind !== CellKind.Not) rootOf.set(control >> 1, control & ~1);
      else {
        path.push(control);
        control = inputsOf(design, cell)[0] * 2 + ((control & 1) ^ Number(kind === CellKind.Not));
      }
    }
    const root = (rootOf.get(control >> 1) as Control) ^ (control & 1);
    for (const step of path) rootOf.set(step >> 1, root ^ (step & 1));
    return root;
  });
}

/** What they read becomes further outputs. What they drive stays unknown. */
export function withoutBlackBoxes(schematic: Schematic, warnings: string[]): Schematic {
  const { design, parts } = schematic;
  if (parts.length === 0) return schematic;
  const unknown = cellsOfKind(design, CellKind.Unknown).map((cell) => design.cellOutput[cell]);
  const shown = new Set([...design.outputs, ...unknown]);
  const read = [...new Set(parts.flatMap(({ nets }) => nets))].filter((net) => !shown.has(net));
  warnings.push(
    ...warningAbout(
      parts.map(({ name }) => name),
      '.bench has no black boxes, so these are left out',
    ),
    ...warningAbout(
      read.map((net) => design.netNames[net]),
      'the nets that black boxes read become further outputs',
    ),
  );
  return { ...schematic, design: { ...design, outputs: Int32Array.from([...design.outputs, ...read]) }, parts: [] };
}

/** Wider XOR and XNOR gates become trees. */
export function withNarrowParity(schematic: Schematic, mostInputs: number): Schematic {
  const { design } = schematic;
  const revision = new Revision(schematic);
  for (const kind of [CellKind.Xor, CellKind.Xnor]) {
    for (const cell of cellsOfKind(design, kind)) {
      const nets = inputsOf(design, cell);
      let first = 0;
      for (; nets.length - first > mostInputs; first += mostInputs)
        nets.push(revision.add(CellKind.Xor, nets.slice(first, first + mostInputs), design.cellOutput[cell], 'part'));
      if (first > 0) revision.change(cell, kind, nets.slice(first));
    }
  }
  return revision.finish();
}
