// A set that does not go with the whole chain test shows a fault on a shift path only by its own comparisons.

import { Bit, pinSite } from '../../design/circuit/gate-graph.js';
import { withFixedState } from '../../design/circuit/scan-cut.js';
import { markPath, NO_SOURCE } from '../../design/circuit/trace.js';
import { type StorageGates, storageGates } from '../../design/clocking/registers.js';
import { forcesOf } from '../../faults/lists/fault-list.js';
import type { NamedFaults } from '../../faults/lists/named-faults.js';
import { Verdict } from '../../faults/verdict.js';
import { proveLinks } from '../rules/links.js';
import type { Chain } from '../rules/plan.js';
import { GivenSet } from './given.js';
import type { PatternSet } from './pattern-set.js';
import type { Tester } from './tester.js';

/** Where a bit comes from that is shifted through the whole chain. */
const SCAN_INPUT = -1;
/** Most sets show a wrong load in their first patterns. */
const PATTERNS_AT_ONCE = 512;

/** Takes back the chain test's credit for what a set does not show. Its responses must be true ones. */
export function limitChainTest(
  tester: Tester,
  { list, memberSites }: NamedFaults,
  verdicts: Uint8Array,
  set: PatternSet,
): void {
  if (tester.plan.chains.length === 0 || (!set.chainTest && set.patterns.length > 0)) return;
  const isShown = new ShownFaults(tester, set).find();
  const isShownEitherWay = (site: number): boolean => isShown[site * 2] + isShown[site * 2 + 1] === 2;
  for (let fault = 0; fault < verdicts.length; fault++) {
    if (verdicts[fault] !== Verdict.ChainTest) continue;
    if (forcesOf(list, fault).some((force) => isShown[force]) || memberSites(fault)?.some(isShownEitherWay)) continue;
    verdicts[fault] = Verdict.Undetected;
  }
}

class ShownFaults {
  private readonly isShown: Uint8Array;
  /** By site: whether it clocks a flip-flop, or a latch, through which both values are seen to pass. */
  private readonly clocksFlipFlop: Uint8Array;
  private readonly clocksLatch: Uint8Array;
  private readonly storage: readonly StorageGates[];
  private readonly shifting: Uint8Array;
  private readonly source: Int32Array;
  /** By flip-flop: its place among the scanned ones. */
  private readonly placeOf: number[] = [];
  private given: GivenSet | undefined;

  constructor(
    private readonly tester: Tester,
    private readonly set: PatternSet,
  ) {
    const { view, plan, columns } = tester;
    this.isShown = new Uint8Array(plan.isShiftSite.length * 2);
    this.clocksFlipFlop = new Uint8Array(plan.isShiftSite.length);
    this.clocksLatch = new Uint8Array(plan.isShiftSite.length);
    this.storage = storageGates(view);
    ({ shifting: this.shifting, source: this.source } = proveLinks(
      withFixedState(view, plan.fixed),
      this.storage,
      plan.clocks,
      plan.shift,
    ));
    for (const [place, flipFlop] of columns.scanned.entries()) this.placeOf[flipFlop] = place;
  }

  /** By `site * 2 + value`. */
  find(): Uint8Array {
    const { isShown, clocksFlipFlop, clocksLatch } = this;
    const { chains, closesLatch } = this.tester.plan;
    for (const [at, chain] of chains.entries()) this.walk(chain, this.set.chainTest?.[at] ?? '');
    for (const force of closesLatch) isShown[force] |= clocksLatch[force >> 1];
    return isShown.map((shown, force) => shown | clocksFlipFlop[force >> 1]);
  }

  /** Goes back from the scan output. A stuck site turns all the bits from before it into one value there. */
  private walk(chain: Chain, flushed: string): void {
    const { storage, source } = this;
    const { view, plan } = this.tester;
    const earliest = [0, 1].map((value) => (flushed.includes(`${value}`) ? SCAN_INPUT : this.firstStage(chain, value)));
    if (Math.min(...earliest) === chain.stages.length) return;
    const stageOf = new Map(chain.stages.map(({ flipFlop }, stage) => [flipFlop, stage]));
    let gate = view.circuit.outputs[chain.output];
    for (let inversion = 0, stage = chain.stages.length - 1; ; ) {
      // A link that holds by function alone has no one path, so nothing before it is credited.
      if (source[gate] === NO_SOURCE) return;
      inversion ^= source[gate] & 1;
      const cell = (source[gate] >> 1) - plan.held.length;
      const from = cell < 0 ? SCAN_INPUT : (stageOf.get(cell) ?? stage);
      for (const value of [0, 1]) {
        if (earliest[value ^ inversion ^ 1] <= from || (cell < 0 && this.showsLoadOf(chain, value)))
          this.markData(gate, value);
      }
      if (cell < 0) return;
      const { clock, data, isLatch } = storage[cell];
      if (Math.max(...earliest) <= from)
        markPath(view.circuit, this.shifting, clock, isLatch ? this.clocksLatch : this.clocksFlipFlop);
      [gate, stage] = [data, stageOf.has(cell) ? from - 1 : from];
    }
  }

  /** The first stage whose response is expected to give this value at the scan output; one past the last if none. */
  private firstStage({ stages, isInverted }: Chain, value: number): number {
    const first = this.tester.view.design.outputs.length;
    const found = stages.findIndex((stage) => {
      const [bit, held] = [first + this.placeOf[stage.flipFlop], `${value ^ Number(stage.isInverted !== isInverted)}`];
      return stage.flipFlop >= 0 && this.set.patterns.some(({ response }) => response?.[bit] === held);
    });
    return found < 0 ? stages.length : found;
  }

  /** Whether some comparison fails if the chain is loaded from a scan input that is stuck at this value. */
  private showsLoadOf({ input, stages }: Chain, value: number): boolean {
    const fails = (expected = '', actual = ''): boolean =>
      Array.from(expected).some((bit, place) => /01|10/.test(bit + actual[place]));
    this.given ??= new GivenSet(this.tester, this.set);
    return this.given.portions.some(({ tester, vectors, patterns }) => {
      const { loaded, cycles } = tester.columns.split(tester.columns.sources, () => []);
      const inputBits = cycles.map(({ inputs }) => inputs[input]).filter((it) => it >= 0);
      for (let first = 0; first < vectors.length; first += PATTERNS_AT_ONCE) {
        const block = vectors.slice(first, first + PATTERNS_AT_ONCE).map((it) => it.slice());
        for (const vector of block) {
          for (const bit of inputBits) vector[bit] = Bit.Unknown;
          for (const { flipFlop, isInverted } of stages)
            if (flipFlop >= 0) vector[loaded[this.placeOf[flipFlop]]] = value ^ Number(isInverted);
        }
        if (tester.responses(block).some((actual, at) => fails(patterns[first + at].response, actual))) return true;
      }
      return false;
    });
  }

  /** Marks the faults on the way back from a gate that act as if the cell or input that it follows were at this value. */
  private markData(from: number, value: number): void {
    const { isShown, source } = this;
    const { circuit } = this.tester.view;
    for (let gate = from; ; ) {
      isShown[gate * 2 + (value ^ (source[gate] & 1))] = 1;
      if (gate < circuit.inputCount) return;
      let pin = circuit.faninStart[gate];
      while (source[circuit.fanin[pin]] === NO_SOURCE) pin++;
      gate = circuit.fanin[pin];
      isShown[pinSite(circuit, pin) * 2 + (value ^ (source[gate] & 1))] = 1;
    }
  }
}
