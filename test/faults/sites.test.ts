import { describe, expect, it } from 'vitest';
import { InputError } from '../../src/base/io/errors.js';
import { GateFlag, siteDriver } from '../../src/design/circuit/gate-graph.js';
import { viewOf } from '../../src/design/circuit/structure.js';
import { SiteNames } from '../../src/faults/lists/sites.js';
import { parseCircuit } from '../../src/run/job/load.js';
import { randomBench } from '../support/random-circuits.js';
import { forSeeds } from '../support/seeds.js';

describe('site names', () => {
  const view = viewOf(
    parseCircuit(`
      INPUT(a)
      INPUT(enable)
      OUTPUT(z)
      q = DFF(z)
      z = AND(a, q, y)
      y = OR(y/1, a)
      y/1 = NOT(enable)`),
  );
  const sites = new SiteNames(view);

  it('read back as the same site, for every net and pin', () => {
    forSeeds(200, (seed) => {
      const random = viewOf(parseCircuit(randomBench(seed)));
      const { gateCount, fanin, kind } = random.circuit;
      const names = new SiteNames(random);
      const all = Array.from({ length: gateCount + fanin.length }, (_, site) => site);
      const named = all.filter((site) => site >= gateCount || !(kind[site] & GateFlag.Output));
      expect(named.map((site) => names.site(names.name(site)))).toEqual(named);
    });
  });

  it.each([
    ['z/1', 'a'],
    ['z/2', 'q'],
    ['z/out', 'z'],
    ['q/1', 'z'],
    ['y/1/1', 'enable'],
  ])('know %s as a pin on the net %s', (pin, net) => {
    const site = sites.site(pin);
    expect(site).toBeGreaterThanOrEqual(view.circuit.gateCount);
    expect(siteDriver(view.circuit, site)).toBe(sites.net(net));
    expect(sites.name(site)).toBe(pin);
  });

  it('prefer a net to a pin that is spelled the same', () => {
    expect(sites.site('y/1')).toBe(sites.net('y/1'));
  });

  it.each([
    ['enabel', 'did you mean "enable"'],
    ['z/0', 'inputs 1 to 3'],
    ['z/4', 'inputs 1 to 3'],
    ['q/2', 'only input 1'],
    ['a/1', 'no inputs'],
    ['y/out', 'not a primary output'],
  ])('reject %s', (name, reason) => {
    expect(() => sites.site(name)).toThrow(InputError);
    expect(() => sites.site(name)).toThrow(reason);
  });
});
