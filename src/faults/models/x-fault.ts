import { InputError } from '../../base/io/errors.js';
import { fanoutCount, type GateGraph, pinSite } from '../../design/circuit/gate-graph.js';
import type { SiteNames } from '../lists/sites.js';
import { defineModel } from '../model.js';
import { type Combinations, LISTING, MAX_WIDTH, netHooks } from './net-model.js';

/** Some branches of a stem read the wrong value, whichever value the stem has: `n12 x n20/1 n31/2`. */
export const xFault = defineModel({
  name: 'x-fault',
  version: 1,
  options: {
    maxFanout: {
      type: 'integer',
      least: 2,
      most: MAX_WIDTH,
      default: 6,
      commands: LISTING,
      help: 'the widest stem enumerated',
    },
  },
  prepare: ({ graph, sites, options }) => combinations(graph, sites, options.maxFanout),
  matches: (line) => /^\S+\s+x\s+\S+\//i.test(line),
  ...netHooks('x-fault', 'x', 'BRANCH...'),
});

function combinations(circuit: GateGraph, sites: SiteNames, maxFanout: number): Combinations {
  const { fanoutStart, fanoutPin } = circuit;
  const width = (stem: number): number => fanoutCount(circuit, stem);
  const branch = (stem: number, at: number): number => pinSite(circuit, fanoutPin[fanoutStart[stem] + at]);
  const branches = (stem: number): number[] => Array.from({ length: width(stem) }, (_, at) => branch(stem, at));
  // Combinations count from 0, and the empty subset is no fault.
  const isWrong = (combination: number, at: number): boolean => (((combination + 1) >> at) & 1) === 1;
  return {
    option: '--max-fanout',
    limit: maxFanout,
    width,
    count: (gate) => (width(gate) < 2 ? 0 : (1 << width(gate)) - 1),
    addCases(builder, stem, combination): void {
      for (let value = 0; value < 2; value++) {
        builder.require(stem, value);
        for (let at = 0; at < width(stem); at++)
          if (isWrong(combination, at)) builder.force(branch(stem, at), value ^ 1);
        builder.endCase();
      }
    },
    words: (stem, combination) =>
      branches(stem)
        .filter((_, at) => isWrong(combination, at))
        .map((site) => sites.name(site)),
    parse(stem, words): number {
      const all = branches(stem);
      // A branch inside a cell has no name but the one that this model gives it.
      const names = all.map((site) => sites.name(site));
      const places = words.map((word) => (names.includes(word) ? names.indexOf(word) : all.indexOf(sites.site(word))));
      if (places.length > 0 && !places.includes(-1)) return places.reduce((subset, at) => subset | (1 << at), 0) - 1;
      const problem = places.length === 0 ? 'no branch is named' : `"${words[places.indexOf(-1)]}" is not a branch`;
      const known = names.join(', ') || 'nothing';
      throw new InputError(`${problem}: "${sites.name(stem)}" goes to ${known}`);
    },
  };
}
