// A design as STIL shows it, which the writer and the reader must agree on.
import { UniqueNames } from '../../../design/netlist/unique-names.js';
import type { Protocol } from '../../protocol/protocol.js';

/** They follow the design's own inputs and outputs. */
const VIRTUAL_INPUTS = ['virtual_scan_in', 'virtual_scan_enable', 'virtual_clock'];
const VIRTUAL_OUTPUT = 'virtual_scan_out';

export interface Pinout {
  /** Its names are legal in STIL, and no two signals share one. */
  readonly protocol: Protocol;
  /** Whether its one chain is made up, because the design has flip-flops and no chain. */
  readonly isVirtual: boolean;
  /** Holds the signals' names. Groups share their name space. */
  readonly names: UniqueNames;
}

export function pinoutOf(design: Protocol): Pinout {
  const names = new UniqueNames();
  const ports = [...design.inputs, ...design.outputs];
  // Names that need no change go first, so that no changed one takes their place.
  const kept = ports.map((name) => (legal(name) === name && !names.has(name) ? names.claim(name) : undefined));
  const signals = ports.map((name, at) => kept[at] ?? names.claim(legal(name)));
  const protocol: Protocol = {
    ...design,
    inputs: signals.slice(0, design.inputs.length),
    outputs: signals.slice(design.inputs.length),
    cells: design.cells.map(legal),
    bidirectional: new Set(signals.filter((_, at) => design.bidirectional.has(ports[at]))),
  };
  const isVirtual = design.chains.length === 0 && design.cells.length > 0;
  return { protocol: isVirtual ? withVirtualChain(protocol, names) : protocol, isVirtual, names };
}

/** The virtual inputs in a cycle that captures, or in one that shifts a bit in. */
export function virtualInputs(shiftedIn?: string): string {
  return shiftedIn === undefined ? '000' : `${shiftedIn}10`;
}

/** STIL is ASCII, and has no way to put a quote in a name. */
export function legal(name: string): string {
  return name.replace(/[^ -~]|["']/g, '_');
}

function withVirtualChain(protocol: Protocol, names: UniqueNames): Protocol {
  const { inputs, outputs, cells, held } = protocol;
  const stages = cells.map((_, cell) => ({ cell, isInverted: false }));
  const clocks = [{ input: inputs.length + VIRTUAL_INPUTS.indexOf('virtual_clock'), value: 0 }];
  return {
    ...protocol,
    inputs: [...inputs, ...VIRTUAL_INPUTS.map((name) => names.claim(name))],
    outputs: [...outputs, names.claim(VIRTUAL_OUTPUT)],
    held: `${held}--0`,
    shift: `${held}${virtualInputs('-')}`,
    clocks,
    shiftClocks: clocks,
    pulsed: clocks,
    chains: [{ input: inputs.length, output: outputs.length, stages, isInverted: false }],
  };
}
