import { type Insertion, insertChains } from '../analysis/scan/insert.js';
import type { ScanInsertionSummary, TestPoint } from '../analysis/scan/result.js';
import { chooseTestPoints } from '../analysis/scan/test-points.js';
import { confirmFunction } from '../analysis/simplify/check/cells.js';
import { InputError } from '../base/io/errors.js';
import { readText } from '../base/io/read.js';
import { viewOf } from '../design/circuit/structure.js';
import { parseDef } from '../design/layout/def/read.js';
import { GRID } from '../design/layout/geometry.js';
import { type CellLayer, instanceName } from '../design/netlist/cell-layer.js';
import type { Instance, Netlist } from '../design/netlist/netlist.js';
import { fromCells, mappedNetlist } from '../run/job/cells.js';
import { checked, searchSettings } from '../run/options/call.js';
import type { InsertScanOptions } from '../run/options/table.js';
import { type Circuit, type LoadedCircuit, planOf } from '../tester/circuit.js';
import { atpg } from './atpg.js';

export interface ScanInsertionResult {
  /** `writeCircuit` writes it as Verilog with its cells, hierarchy and power pins. */
  readonly circuit: Circuit;
  readonly summary: ScanInsertionSummary;
}

/**
 * Inserts scan chains, and test points on request, into a netlist that is mapped to a library.
 * The result is read back from its text and checked against the original, and a difference is thrown as an internal error.
 */
export async function insertScan(circuit: LoadedCircuit, given: InsertScanOptions = {}): Promise<ScanInsertionResult> {
  const view = viewOf(circuit);
  const options = checked('insertScan', given, circuit);
  const { testPoints = 0, signal, onProgress, def } = options;
  if (options.chains !== undefined && options.maxLength !== undefined)
    throw new InputError('give --chains or --max-length, not both');
  const { netlist: original, library } = mappedNetlist(circuit, 'scan insertion');
  const scanCell = original.instances.find(({ type }) => type.storage?.some(({ scan }) => scan));
  if (circuit.scan.chains.length > 0 || scanCell) {
    const sign = scanCell
      ? `"${instanceName(original, scanCell)}" is a scan cell`
      : `a chain starts at "${circuit.scan.chains[0].input}"`;
    throw new InputError(`the design has scan already: ${sign}`, scanCell ?? { file: original.file });
  }
  const choices = { ...options, placement: def === undefined ? undefined : readPlacement(def, original) };
  const search = searchSettings(options);
  function inserted(points: readonly TestPoint[]): Insertion & { circuit: Circuit } {
    const insertion = insertChains(view, planOf(circuit), library, choices, points);
    return { ...insertion, circuit: fromCells(circuit, insertion.netlist, library, [def ?? []].flat()) };
  }
  const plain = inserted([]);
  const points = testPoints > 0 ? await chooseTestPoints(original, testPoints, search, { signal, onProgress }) : [];
  const { circuit: scanned, netlist, chained, leftOut, ...facts } = points.length > 0 ? inserted(points) : plain;
  const controls = [facts.scanEnable, facts.testMode ?? []].flat();
  const written = (viewOf(scanned).design.layer as CellLayer).netlist;
  const unproven = await confirmFunction(original, written, controls, { ...search, signal, onProgress });

  const { seed, threads, solver, budget } = options;
  const patternsOf = async (it: Circuit): Promise<number> =>
    (await atpg(it, { seed, threads, solver, budget, signal, onProgress })).summary.patterns;
  const shifting = new Set(scanned.chains.flatMap(({ cells }) => cells.map(({ name }) => name)));
  const stuck = chained
    .filter((name) => !shifting.has(name))
    .map((name) => ({ name, cause: 'it does not shift: see the warnings of dchain atpg' }));
  const totals = (measure: (it: Instance) => number): { before: number; after: number } => {
    const [before, after] = [original, netlist].map(({ instances }) =>
      instances.reduce((sum, it) => sum + measure(it), 0),
    );
    return { before: Number(before.toFixed(3)), after: Number(after.toFixed(3)) };
  };
  const summary: ScanInsertionSummary = {
    format: 1,
    design: circuit.name,
    chains: scanned.scan.chains,
    ...facts,
    leftOut: [...leftOut, ...stuck],
    testPoints: points,
    ...(points.length > 0 && {
      patterns: { before: await patternsOf(plain.circuit), after: await patternsOf(scanned) },
    }),
    cells: totals(({ name }) => Number(name !== undefined)),
    area: totals(({ type }) => type.area ?? 0),
    unproven,
  };
  return { circuit: scanned, summary };
}

/** A layout's names have their brackets escaped, and may part the levels of hierarchy with dots. */
function readPlacement(file: string, netlist: Netlist): Map<string, readonly [number, number]> {
  const plain = (name: string): string => name.replaceAll('\\', '').replaceAll('.', '/');
  const { components } = parseDef(readText(file), file);
  const points = new Map(components.map(({ name, placement }) => [plain(name), placement?.at]));
  const placed = netlist.instances.flatMap((instance) => {
    const name = instanceName(netlist, instance);
    const at = instance.type.storage && points.get(plain(name));
    return at ? [[name, [at[0] / GRID, at[1] / GRID]] as const] : [];
  });
  if (placed.length === 0) throw new InputError('it places no flip-flop of the design', { file });
  return new Map(placed);
}
