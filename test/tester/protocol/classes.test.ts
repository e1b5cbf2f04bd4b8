import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { atpg, type LoadedCircuit, parseCircuit, untestable } from '../../../src/index.js';
import { ROOT, scratchFolder } from '../../support/files.js';
import { forSeedsAsync } from '../../support/seeds.js';
import { assignments, type Pins, X } from './cell-designs.js';
import {
  allSites,
  leadsAnywhere,
  type RestrictedDesign,
  restrictedDesign,
  SET_RESET_LIBRARY,
  simulate,
  type Values,
  verilogOf,
} from './restricted-designs.js';

const USUAL = { threads: 1, singleProcedure: true };
const HIDDEN_PIN = /^(box\/A|r\d\/(CLK|G|RN|SN))$/;
const settings = (list: readonly string[]): Pins =>
  Object.fromEntries(list.map((it) => it.split('=')).map(([name, value]) => [name, '01X'.indexOf(value)]));
const opposite = (good: number, faulty: number) => good !== X && faulty === 1 - good;

/** Tries every vector, on the tester that the circuit's summary describes and on the unrestricted design. */
class Judge {
  private readonly held: Pins;
  private readonly scanned: RestrictedDesign['storage'];
  private readonly unknowns: string[];
  private readonly trials: Record<'tester' | 'unknownsSet' | 'free', { vector: Pins; good: Values }[]>;

  constructor(
    private readonly design: RestrictedDesign,
    circuit: LoadedCircuit,
    private readonly masked: string[],
  ) {
    const { held, clocks, resets } = circuit.scan;
    const inactive = Object.entries(settings(resets)).map(([name, active]) => [name, 1 - active]);
    this.held = { ...settings(held), ...settings(clocks), ...Object.fromEntries(inactive) };
    this.scanned = design.storage.filter(({ nets }) => circuit.inputs.includes(nets.Q));
    const states = design.storage.map(({ nets }) => nets.Q);
    const sources = [
      ...design.inputs,
      ...states,
      ...design.boxes.map(({ nets }) => nets.Y),
      ...design.undriven,
      ...design.buses,
    ];
    const free = circuit.inputs.filter((net) => !(net in this.held));
    this.unknowns = sources.filter((net) => !free.includes(net) && (this.held[net] ?? X) === X);
    const tried = (names: string[], fixed: Pins) =>
      assignments(names).map((it) => ({ vector: { ...fixed, ...it }, good: simulate(design, { ...fixed, ...it }) }));
    this.trials = {
      tester: tried(free, this.held).filter(({ vector, good }) => this.isSafe(vector, good, [{}])),
      unknownsSet: tried([...free, ...this.unknowns], this.held).filter(({ vector, good }) =>
        this.isSafe(vector, good, assignments(this.unknowns.filter((net) => !design.inputs.includes(net)))),
      ),
      free: tried(sources, {}),
    };
  }

  /** With a chain the clock really pulses, so no bus may clash after it either. `later` are the unknowns' values then. */
  private isSafe(vector: Pins, good: Values, later: Pins[]): boolean {
    const { design, scanned } = this;
    const pins = scanned.flatMap(({ name }) => [`${name}/RN`, `${name}/SN`]);
    if (good.mayClash || pins.some((pin) => (good.sites[pin] ?? 1) !== 1)) return false;
    const inputs = Object.fromEntries(design.inputs.map((net) => [net, vector[net]]));
    const state = Object.fromEntries(scanned.map(({ name, nets }) => [nets.Q, good.next[name]]));
    return !design.hasChain || later.some((it) => !simulate(design, { ...it, ...inputs, ...state }).mayClash);
  }

  /** Without a chain no clock pulses, and the tester reads the data pins. */
  response({ outputs, data, next }: Values): number[] {
    const ports = this.design.outputs.map((net) => (this.masked.includes(net) ? X : outputs[net]));
    return [...ports, ...this.scanned.map(({ name }) => (this.design.hasChain ? next : data)[name])];
  }

  compare(vector: Pins, stuck: Pins, differs = opposite, good = simulate(this.design, vector)): boolean {
    const faulty = this.response(simulate(this.design, vector, stuck));
    return this.response(good).some((bit, at) => differs(bit, faulty[at]));
  }

  hasTest(stuck: Pins, kind: 'tester' | 'unknownsSet'): boolean {
    return this.trials[kind].some(({ vector, good }) => this.compare(vector, stuck, opposite, good));
  }

  /** For each test on the unrestricted design: the held inputs that it breaks, and what hides the place where it shows. */
  needs(stuck: Pins): string[][] {
    const { design, held, masked, scanned } = this;
    const cellOf = (name: string) => (scanned.some((cell) => cell.name === name) ? [] : [name]);
    return this.trials.free.flatMap(({ vector, good }) => {
      const faulty = simulate(design, vector, stuck);
      const differing = (part: 'outputs' | 'data' | 'sites') =>
        Object.keys(good[part]).filter((key) => good[part][key] !== faulty[part][key]);
      const pins = differing('sites').filter((site) => HIDDEN_PIN.test(site));
      const broken = Object.keys(held).filter((net) => vector[net] === 1 - held[net]);
      return [
        ...differing('outputs').map((net) => (masked.includes(net) ? [net] : [])),
        ...differing('data').map(cellOf),
        ...pins.map((pin) => cellOf(pin.split('/')[0])),
      ].map((hider) => [...broken, ...hider]);
    });
  }

  /** The unknown sources of which some test would need one, under the names that dchain blames. */
  get unknownNames(): string[] {
    return this.unknowns.map((net) => (net === 'x' ? 'box' : net.replace(/^q/, 'r')));
  }
}

/** A chain cannot shift with its clock, or any place on its path, stuck. */
function stopsChain({ hasChain, storage }: RestrictedDesign, site: string): boolean {
  const cells = storage.filter(({ type }) => type.startsWith('S')).map(({ name }) => name);
  const path = [
    'si',
    'clk',
    'out/A',
    'out/Y',
    'so/out',
    ...cells.flatMap((it) => [`${it}/SI`, `${it}/Q`, `${it}/CLK`]),
  ];
  return hasChain && path.includes(site);
}

describe('fault classes', () => {
  it('agree with enumeration under holds, masks, unknowns, buses, chains and set/reset cells', async () => {
    const folder = scratchFolder();
    const [lib, faults] = [join(folder, 'set-reset.lib'), join(folder, 'faults.txt')];
    writeFileSync(lib, SET_RESET_LIBRARY);
    const seen = new Set<string>();
    await forSeedsAsync(Number(process.env.DCHAIN_SEEDS ?? 100), async (seed) => {
      const design = restrictedDesign(seed);
      const hold = [...(seed & 1 ? [`i0=${'01X'[seed % 3]}`] : []), ...(seed & 2 ? [`i1=${(seed >> 4) & 1}`] : [])];
      const mask = seed & 8 && design.outputs.length > 1 ? [design.outputs[0]] : [];
      const libraries = [join(ROOT, 'circuits', 'cells.lib'), lib];
      const circuit = parseCircuit(verilogOf(design), { format: 'verilog', top: 'top', lib: libraries, hold, mask });
      expect(circuit.scan.chains.length).toBe(Number(design.hasChain));
      const all = allSites(design).flatMap((site) => [0, 1].map((value) => ({ site, value })));
      writeFileSync(faults, all.map(({ site, value }) => `${site} sa${value}`).join('\n'));
      const result = await atpg(circuit, { faults, seed, ...USUAL });
      const proofs = await untestable(circuit, { faults, ...USUAL });

      const judge = new Judge(design, circuit, mask);
      const written = result.patterns.patterns.map(({ stimulus }) =>
        Object.fromEntries(circuit.inputs.map((name, at) => [name, '01X'.indexOf(stimulus[at])])),
      );
      const counts = { DT: 0, UU: 0, UR: 0, AU: 0, ND: 0 };
      for (const [at, { site, value }] of all.entries()) {
        const [record, stuck] = [result.faults.get(at), { [site]: value }];
        const needs = judge.needs(stuck);
        const isDetected = stopsChain(design, site) || judge.hasTest(stuck, 'tester');
        const code = isDetected ? 'DT' : needs.length > 0 ? 'AU' : leadsAnywhere(design, site) ? 'UR' : 'UU';
        expect([record.fault, record.class, proofs.faults.get(at).class]).toEqual([`${site} sa${value}`, code, code]);
        counts[code]++;
        seen.add(code);
        if (code === 'DT' && !stopsChain(design, site))
          expect(written.some((it) => judge.compare(it, stuck))).toBe(true);
        if (code !== 'AU') continue;

        const isOnClock = /clk|CLK|G$/.test(site);
        const reason = isOnClock ? 'clock' : judge.hasTest(stuck, 'unknownsSet') ? 'blocked-by-x' : 'constrained';
        const isPossible = written.some((it) => judge.compare(it, stuck, (good, faulty) => good !== X && faulty === X));
        expect(record).toMatchObject({ fault: record.fault, reason });
        expect([record.fault, record.possiblyDetected ?? false]).toEqual([record.fault, isPossible]);
        seen.add(reason).add(isPossible ? 'possibly' : reason);
        if (reason === 'blocked-by-x') expect(judge.unknownNames, record.fault).toContain(record.blame);
        const unclocked = needs.map((it) => it.filter((name) => name !== 'clk'));
        if (reason !== 'constrained' || unclocked.some((it) => it.length === 0)) continue;
        // Some test needs what is blamed, and none needs only the rest of what that test does.
        const isWithin = (few: string[], many: string[]) => few.every((it) => it !== record.blame && many.includes(it));
        const isPivotal = unclocked.some(
          (it) => it.includes(record.blame ?? '') && !unclocked.some((few) => isWithin(few, it)),
        );
        expect([record.fault, record.blame, isPivotal]).toEqual([record.fault, record.blame, true]);
      }
      const { classes, testCoverage, causes = [] } = result.summary;
      expect(Object.values(classes)).toEqual(Object.values(counts));
      expect(testCoverage).toBeCloseTo((100 * counts.DT) / (counts.DT + counts.AU), 1);
      expect(causes.reduce((sum, { faults }) => sum + faults, 0)).toBe(counts.AU);
      for (const { kind } of causes) seen.add(kind);

      // Collapsing joins only faults of one class.
      expect((await atpg(circuit, USUAL)).summary.uncollapsed?.classes).toEqual(classes);
    });
    const reasons = ['blocked-by-x', 'clock', 'constrained', 'possibly'];
    const unknowns = ['black-box', 'floating-net', 'latch', 'non-scan-cell', 'three-state-bus'];
    const limits = ['asynchronous-pin', 'contention', 'held-input', 'masked-output', 'reset'];
    expect([...seen]).toEqual(expect.arrayContaining(['DT', 'UU', 'UR', 'AU', ...reasons, ...unknowns, ...limits]));
  });
});
