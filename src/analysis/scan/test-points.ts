// Chooses test points that cut the number of patterns. The faults that need a pattern almost to themselves exclude each
// other. Where the paths of many meet, an observe point lets them leave early; where many need one rare value on a side
// input, a control point gives it to them without what it takes otherwise. Rounds of ATPG decide between the two kinds.

import type { ClassifySettings } from '../../atpg/classify-all.js';
import type { RunControl } from '../../atpg/generate/task.js';
import { type Generated, generateTests } from '../../atpg/run.js';
import type { Settings } from '../../atpg/settings.js';
import { TUNING } from '../../base/tuning.js';
import { isTurnDue, nextTurn } from '../../base/util/turn.js';
import { bitsToText } from '../../design/circuit/bit-text.js';
import { constantValues } from '../../design/circuit/evaluate.js';
import { GateFlag } from '../../design/circuit/gate-flag.js';
import { faninCount, type GateGraph, isNet, siteDriver } from '../../design/circuit/gate-graph.js';
import { faninCone } from '../../design/circuit/reach.js';
import { cutScan, type ScanView } from '../../design/circuit/scan-cut.js';
import { NetlistEditor } from '../../design/netlist/edit/editor.js';
import { elaborate } from '../../design/netlist/elaborate.js';
import type { Netlist } from '../../design/netlist/netlist.js';
import { gateType } from '../../design/netlist/verilog/primitives.js';
import { type FaultList, forcesOf } from '../../faults/lists/fault-list.js';
import { selectFaults } from '../../faults/select.js';
import { grade } from '../../sim/grade.js';
import { givenStimuli } from '../../sim/stimuli.js';
import { survey } from '../rank/survey.js';
import type { TestPoint } from './result.js';

const ROUNDS = 4;
/** The patterns whose faults are traced in a round: those with the fewest essential faults. */
const MOST_TRACED = 400;

/** A test set for the netlist with some points, under ideal full scan. */
interface Trial {
  readonly points: readonly TestPoint[];
  readonly view: ScanView;
  readonly faults: FaultList;
  readonly run: Generated;
}

/** By fault that was traced: the candidates that would help it, as `gate * 2 + value`. */
type Needs = number[][];

export async function chooseTestPoints(
  netlist: Netlist,
  count: number,
  search: ClassifySettings,
  control: RunControl,
): Promise<readonly TestPoint[]> {
  const settings: Settings = {
    ...search,
    budget: Math.min(search.budget, TUNING.sequenceConflicts),
    effort: 'normal',
    fill: 'random',
    detect: 1,
  };
  async function attempt(points: readonly TestPoint[]): Promise<Trial> {
    const view = cutScan(elaborate(withIdealPoints(netlist, points)));
    const faults = selectFaults(view, {}).list;
    return { points, view, faults, run: await generateTests(view.circuit, faults, settings, control) };
  }
  let best = await attempt([]);
  for (let round = 0; round < ROUNDS && !control.signal?.aborted; round++) {
    const size = Math.ceil((count - best.points.length) / (ROUNDS - round));
    const trials: Trial[] = [];
    for (const batch of size > 0 ? await candidates(best, netlist, size) : [])
      if (batch.length > 0) trials.push(await attempt([...best.points, ...batch]));
    best = trials.sort((first, second) => first.run.patterns.length - second.run.patterns.length)[0] ?? best;
  }
  return best.points;
}

/** Each point is a port. */
function withIdealPoints(netlist: Netlist, points: readonly TestPoint[]): Netlist {
  const editor = new NetlistEditor(netlist);
  for (const [at, { kind, net: name }] of points.entries()) {
    const net = netlist.netByName.get(name) as number;
    const port = editor.addPort(`test point ${at}`, kind === 'observe' ? net : undefined);
    const sinks = kind === 'observe' ? [] : editor.sinks(net);
    if (sinks.length === 0) continue;
    const place = editor.at(sinks[0].instance, 'test_point');
    const forced = editor.addNet(place);
    editor.addCell(gateType(kind === 'control-1' ? 'or' : 'and', 2), [forced, net, port], place);
    for (const sink of sinks) editor.connect(sink, forced);
  }
  return editor.netlist;
}

/** A batch of observe points, and one of control points. */
async function candidates(
  { view, faults, run, points }: Trial,
  netlist: Netlist,
  size: number,
): Promise<TestPoint[][]> {
  const { circuit, design, gateNet, flipFlops } = view;
  const stimuli = givenStimuli(run.patterns.map(bitsToText));
  const { firstDetections } = await grade(circuit, faults, stimuli, { drop: true });
  const essentials = run.patterns.map((): number[] => []);
  for (const [fault, first] of firstDetections.entries())
    if (run.detections[fault] === 1) essentials[first - 1]?.push(fault);
  const weakest = [...essentials.keys()]
    .filter((at) => essentials[at].length > 0)
    .sort((first, second) => essentials[first].length - essentials[second].length);
  const traced = weakest.filter((_, at) => at % Math.ceil(weakest.length / MOST_TRACED) === 0);
  const [paths, sides]: Needs[] = [[], []];
  for (const pattern of traced) {
    const own = essentials[pattern];
    const found = sensitizedPath(circuit, run.patterns[pattern], forcesOf(faults, own[own.length >> 1])[0]);
    paths.push(found.path.map((gate) => gate * 2));
    sides.push(found.sides);
    if (isTurnDue()) await nextTurn();
  }

  const { holds, observed } = await survey(circuit, stimuli, 'observability', {});
  const [held, seen] = [holds.sizes(), observed.sizes()];
  const total = run.patterns.length;
  // Clocks, resets and the pins of black boxes are left alone, and so are nets that several cells drive.
  const isOffLimits = faninCone(circuit, circuit.outputs.subarray(design.outputs.length + flipFlops.length));
  for (const { net } of design.layer?.drivers ?? []) isOffLimits[view.netGate[net]] = 1;
  const nameOf = (code: number): string => design.netNames[gateNet[code >> 1]];
  function batch(
    needs: Needs,
    worth: (code: number) => number,
    kindOf: (code: number) => TestPoint['kind'],
  ): TestPoint[] {
    const has = new Set(points.map(({ kind, net }) => `${kind === 'observe'} ${net}`));
    const isFree = (code: number): boolean =>
      isNet(circuit.kind[code >> 1]) &&
      !isOffLimits[code >> 1] &&
      gateNet[code >> 1] < netlist.netNames.length &&
      !has.has(`${kindOf(code) === 'observe'} ${nameOf(code)}`);
    const weights = needs.map(() => 1);
    const chosen: TestPoint[] = [];
    while (chosen.length < size) {
      const scores = new Map<number, number>();
      for (const [at, codes] of needs.entries())
        for (const code of new Set(codes)) scores.set(code, (scores.get(code) ?? 0) + weights[at] * worth(code));
      const [[best, score] = [0, 0]] = [...scores]
        .filter(([code]) => isFree(code))
        .sort((first, second) => second[1] - first[1]);
      if (score <= 0) break;
      chosen.push({ kind: kindOf(best), net: nameOf(best) });
      has.add(`${kindOf(best) === 'observe'} ${nameOf(best)}`);
      for (const [at, codes] of needs.entries()) if (codes.includes(best)) weights[at] *= 1 - worth(best) * HELP;
    }
    return chosen;
  }
  return [
    batch(
      paths,
      (code) => (1 - (seen[code] + seen[code + 1]) / total) ** SHARPNESS,
      () => 'observe',
    ),
    batch(
      sides,
      (code) => (code >> 1 < circuit.inputCount ? 0 : (1 - held[code] / total) ** SHARPNESS),
      (code) => (code & 1 ? 'control-1' : 'control-0'),
    ),
  ];
}

/** A point is worth the share of the patterns that lack what it gives, to this power. One leaves its faults 1 - HELP of their weight. */
const SHARPNESS = 4;
const HELP = 0.9;

/** One path on which a pattern shows a fault, and the values of its side inputs, taken back through buffers and forced gates. */
function sensitizedPath(circuit: GateGraph, pattern: Uint8Array, force: number): { path: number[]; sides: number[] } {
  const { outputs, kind, faninStart, fanin } = circuit;
  const [good, faulty] = [undefined, new Map([[force >> 1, force & 1]])].map((it) =>
    constantValues(circuit, pattern, it),
  );
  const differs = (gate: number): boolean => good[gate] + faulty[gate] === 1;
  const [path, needed] = [[] as number[], new Set([siteDriver(circuit, force >> 1)])];
  for (let gate = outputs.find(differs); gate !== undefined; ) {
    const drivers = fanin.subarray(faninStart[gate], faninStart[gate + 1]);
    path.push(gate);
    if (!(kind[gate] & GateFlag.Parity)) for (const driver of drivers) if (!differs(driver)) needed.add(driver);
    gate = drivers.find(differs);
  }
  for (const gate of needed) {
    const needsAll =
      faninCount(circuit, gate) === 1 ||
      (!(kind[gate] & GateFlag.Parity) && good[gate] !== (kind[gate] & GateFlag.InvertOutput));
    if (needsAll) for (const driver of fanin.subarray(faninStart[gate], faninStart[gate + 1])) needed.add(driver);
  }
  return { path, sides: [...needed].map((gate) => gate * 2 + good[gate]) };
}
