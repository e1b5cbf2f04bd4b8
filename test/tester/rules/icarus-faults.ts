// Builds faults into the text of a flat netlist, and holds dchain's verdicts to what the testbench then says.

import { Random } from '../../../src/base/util/random.js';
import { viewOf } from '../../../src/design/circuit/structure.js';
import {
  type AtpgOptions,
  atpg,
  type FaultRecord,
  type LoadOptions,
  parseCircuit,
  writeResults,
} from '../../../src/index.js';
import { scratchFile, scratchFolder } from '../../support/files.js';
import { type Cells, compile } from './icarus-run.js';

/** A slow pin misses only the last cycle of a pattern. */
const TIMING = { SETTLE: 1000, LAST_SETTLE: 40, MISMATCHES_SHOWN: 10_000 };
const KINDS = ['sa0', 'sa1', 'str', 'stf'];
/**
 * `+fault=N` wakes one of these. A three-state output is stuck only while it drives. The short delays keep a glitch of
 * no width from counting as a transition.
 */
const SABOTEUR = `
\`timescale 1ns / 1ps
module saboteur #(parameter FIRST = 0, IS_OUTPUT = 0) (input a, output y);
  integer fault;
  wire rises_late, falls_late;
  initial if (!$value$plusargs("fault=%d", fault)) fault = -1;
  assign #(300, 0.001) rises_late = a;
  assign #(0.001, 300) falls_late = a;
  assign y = IS_OUTPUT && a === 1'bz ? a : fault === FIRST ? 1'b0 : fault === FIRST + 1 ? 1'b1 :
    fault === FIRST + 2 ? rises_late : fault === FIRST + 3 ? falls_late : a;
endmodule
`;

export interface Trial {
  readonly netlist: string;
  readonly cells: Cells;
  readonly load?: LoadOptions;
  readonly run?: AtpgOptions;
  /** The most faults to inject of each kind. */
  readonly sample: number;
  /** Lists every pin's faults, in place of the model's classes. */
  readonly isUncollapsed?: boolean;
  readonly hasUnknowns?: boolean;
}

type Kind = 'detected' | 'chain-test' | 'redundant';

/** Gives the testbench's output on the good design, how many faults were injected, and those that it judged otherwise. */
export async function tryFaults({ netlist, cells, load, run = {}, sample, isUncollapsed, hasUnknowns = false }: Trial) {
  const circuit = parseCircuit(netlist, { ...load, format: 'verilog', lib: cells.lib });
  const isOutput = new Map<string, boolean>();
  for (const { name, type, nets } of viewOf(circuit).design.layer?.netlist.instances ?? []) {
    for (const [pin, { name: pinName, direction, floatsWhen }] of type.pins.entries()) {
      // A delay on a three-state output would slow its enable too.
      const isInjectable = name !== undefined && nets[pin] >= 0 && !(floatsWhen && run.model === 'transition');
      if (isInjectable) isOutput.set(`${name}/${pinName}`, direction === 'output');
    }
  }
  const tags = run.model === 'transition' ? KINDS.slice(2) : KINDS.slice(0, 2);
  const list = [...isOutput.keys()].flatMap((site) => tags.map((tag) => `${site} ${tag}\n`)).join('');
  const result = await atpg(circuit, {
    threads: 1,
    ...run,
    faults: isUncollapsed ? scratchFile('faults.txt', list) : undefined,
  });
  const folder = scratchFolder();
  await writeResults(result, folder, { write: ['stil', 'verilog'], circuit });
  const good = compile(folder, `${netlist}\n${cells.models}`)();

  const candidates = [...result.faults].filter(({ fault }) => isOutput.has(fault.split(' ')[0]));
  const order = Int32Array.from(candidates.keys());
  new Random(1).shuffle(order);
  const injected: Record<Kind, number> = { detected: 0, 'chain-test': 0, redundant: 0 };
  const chosen = Array.from(order, (at) => candidates[at]).filter((record) => {
    const kind = kindOf(record);
    return kind !== undefined && injected[kind] < sample && ++injected[kind];
  });
  const sites = [...new Set(chosen.map(({ fault }) => fault.split(' ')[0]))];
  const faulty = sites.reduce((text, site, at) => withSaboteur(text, site, at, isOutput.get(site) === true), netlist);
  const simulate = compile(folder, `${faulty}\n${SABOTEUR}${cells.models}`, TIMING);
  const misjudged = simulate().at(-1)?.startsWith('PASS') ? [] : ['no fault: fails'];
  for (const record of chosen) {
    const [site, tag] = record.fault.split(' ');
    const lines = simulate(`+fault=${sites.indexOf(site) * KINDS.length + KINDS.indexOf(tag)}`);
    if (!agrees(kindOf(record), lines, hasUnknowns)) misjudged.push(`${record.fault}, ${kindOf(record)}: ${lines[0]}`);
  }
  return { circuit, result, folder, good, injected, misjudged };
}

function kindOf({ status, reason }: FaultRecord): Kind | undefined {
  if (status === 'detected') return reason === 'chain-test' ? reason : status;
  return reason === 'unexcitable' || reason === 'unpropagatable' ? 'redundant' : undefined;
}

function agrees(kind: Kind | undefined, lines: readonly string[], hasUnknowns: boolean): boolean {
  const verdict = lines.at(-1)?.slice(0, 4);
  // Logic that is redundant for 0 and 1 may still keep an x away.
  if (kind === 'redundant') return verdict === 'PASS' || (hasUnknowns && !lines.some((line) => / is [01],/.test(line)));
  return verdict === 'FAIL' && (kind !== 'chain-test' || lines[0].startsWith('chain test'));
}

function withSaboteur(netlist: string, site: string, index: number, isOutput: boolean): string {
  const [instance, pin] = site.split('/').map((name) => name.replace(/\W/g, '\\$&'));
  const statement = new RegExp(`(\\S+\\s+\\\\?${instance}\\s*\\([^;]*?\\.${pin}\\()([^)]*)([^;]*;)`);
  if (!statement.test(netlist)) throw new Error(`cannot find ${site} in the netlist`);
  return netlist.replace(statement, (_, before, net, after) => {
    const cut = `cut${index}`;
    const ends = isOutput ? `${cut}, ${net}` : `${net}, ${cut}`;
    return `wire ${cut}; saboteur #(${index * KINDS.length}, ${Number(isOutput)}) saboteur${index} (${ends});\n${before}${cut}${after}`;
  });
}
