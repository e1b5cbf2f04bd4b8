import { InputError } from '../../../base/io/errors.js';
import { gateValue } from '../../../design/circuit/evaluate.js';
import { faninCount, type GateGraph } from '../../../design/circuit/gate-graph.js';
import type { SiteNames } from '../../lists/sites.js';
import { defineModel } from '../../model.js';
import { bitOf, type Combinations, netHooks } from '../net-model.js';
import { Cones, type Cut } from './cones.js';

/** A net is flipped under one combination of the inputs of the largest narrow cone behind it: `n12 pf a=0 n7=1`. */
export const pseudoFunctional = defineModel({
  name: 'pseudo-functional',
  version: 1,
  options: { coneInputs: { type: 'integer', least: 1, most: 12, default: 4, help: 'the most inputs of a cone' } },
  prepare: ({ graph, sites, options }) => combinations(graph, sites, options.coneInputs),
  matches: (line) => /^\S+\s+pf(\s+\S+=[01])*$/i.test(line),
  ...netHooks('pseudo-functional', 'pf', 'NET=VALUE...'),
});

function combinations(circuit: GateGraph, sites: SiteNames, coneInputs: number): Combinations {
  const { kind, faninStart, fanin } = circuit;
  const cones = new Cones(circuit, coneInputs);
  const inputsOf = (root: number): Cut => cones.largest[root] ?? [];
  const values = new Uint8Array(circuit.gateCount);
  // A net's combinations come in a row, so one cone is enough to remember.
  let cone: { root: number; gates: Int32Array } | undefined;

  function evaluate(root: number): number {
    if (cone?.root !== root) cone = { root, gates: cones.gates(root, inputsOf(root)) };
    for (let at = 0; at < cone.gates.length; at++) {
      const gate = cone.gates[at];
      let ones = 0;
      for (let pin = faninStart[gate]; pin < faninStart[gate + 1]; pin++) ones += values[fanin[pin]];
      values[gate] = gateValue(kind[gate], faninCount(circuit, gate), ones);
    }
    return values[root];
  }

  return {
    option: '--cone-inputs',
    limit: coneInputs,
    width: (root) => cones.largest[root]?.length ?? Number.POSITIVE_INFINITY,
    count: (root) => 1 << inputsOf(root).length,
    addCases(builder, root, combination): void {
      const inputs = inputsOf(root);
      for (let at = 0; at < inputs.length; at++) {
        values[inputs[at]] = bitOf(combination, at, inputs.length);
        if (inputs[at] !== root) builder.require(inputs[at], values[inputs[at]]);
      }
      builder.force(root, evaluate(root) ^ 1);
      builder.endCase();
    },
    words: (root, combination) =>
      inputsOf(root).map((input, at, { length }) => `${sites.name(input)}=${bitOf(combination, at, length)}`),
    parse(root, words): number {
      const names = inputsOf(root).map((input) => sites.name(input));
      const bits = names.map((name) => [0, 1].findIndex((value) => words.includes(`${name}=${value}`)));
      if (words.length === names.length && !bits.includes(-1)) return bits.reduce((high, bit) => high * 2 + bit, 0);
      const problem = `give 0 or 1 once to each input of the cone of "${sites.name(root)}"`;
      throw new InputError(`${problem}; with at most ${coneInputs}, they are: ${names.join(', ') || 'none'}`);
    },
  };
}
