import { InputError } from '../../base/io/errors.js';
import { excerpt } from '../../base/io/lines.js';
import { gateValue } from '../../design/circuit/evaluate.js';
import { faninCount, type GateGraph, siteDriver } from '../../design/circuit/gate-graph.js';
import type { CellPins } from '../lists/cell-pins.js';
import type { SiteNames } from '../lists/sites.js';
import { defineModel } from '../model.js';
import { bitOf, type Combinations, LISTING, MAX_WIDTH, netHooks } from './net-model.js';

/**
 * The output of a gate or cell is flipped under one combination of its inputs: `n12 ge 011`.
 * An input of the logic is flipped under each of its own values, which are its two stuck-at faults.
 */
export const gateExhaustive = defineModel({
  name: 'gate-exhaustive',
  version: 1,
  options: {
    maxFanin: {
      type: 'integer',
      least: 1,
      most: MAX_WIDTH,
      default: 12,
      commands: LISTING,
      help: 'the widest gate enumerated',
    },
  },
  prepare: ({ graph, sites, options }) => combinations(graph, sites, options.maxFanin),
  matches: (line) => /^\S+\s+ge(\s+[01]+)?$/i.test(line),
  ...netHooks('gate-exhaustive', 'ge', 'BITS'),
});

function combinations(circuit: GateGraph, sites: SiteNames, maxFanin: number): Combinations {
  const { width, addCases } = sites.cells ? overCells(circuit, sites.cells) : overGates(circuit);
  return {
    option: '--max-fanin',
    limit: maxFanin,
    width,
    count: (gate) => 1 << width(gate),
    addCases,
    words: (gate, combination) => (width(gate) === 0 ? [] : [combination.toString(2).padStart(width(gate), '0')]),
    parse(gate, words): number {
      const bits = words.join('');
      if (/^[01]*$/.test(bits) && bits.length === width(gate)) return Number.parseInt(`0${bits}`, 2);
      const wanted = `${width(gate)} ${width(gate) === 1 ? 'bit' : 'bits'}`;
      throw new InputError(`a combination of "${sites.name(gate)}" is ${wanted}, not ${excerpt(bits)}`);
    },
  };
}

function overGates(circuit: GateGraph): Pick<Combinations, 'width' | 'addCases'> {
  const { inputCount, kind, faninStart, fanin } = circuit;
  return {
    width: (gate) => (gate < inputCount ? 1 : faninCount(circuit, gate)),
    addCases(builder, gate, combination): void {
      const pins = faninCount(circuit, gate);
      let ones = 0;
      for (let at = 0; at < pins; at++) {
        const value = bitOf(combination, at, pins);
        builder.require(fanin[faninStart[gate] + at], value);
        ones += value;
      }
      builder.force(gate, (gate < inputCount ? combination : gateValue(kind[gate], pins, ones)) ^ 1);
      builder.endCase();
    },
  };
}

function overCells(circuit: GateGraph, cells: CellPins): Pick<Combinations, 'width' | 'addCases'> {
  // A net's combinations come in a row.
  let last = { gate: 0, driver: cells.driverOf(0) };
  function driverOf(gate: number): ReturnType<CellPins['driverOf']> {
    if (last.gate !== gate) last = { gate, driver: cells.driverOf(gate) };
    return last.driver;
  }
  return {
    width: (gate) => driverOf(gate)?.pins.length ?? 1,
    addCases(builder, gate, combination): void {
      const { pins = [], value } = driverOf(gate) ?? {};
      const bits = pins.map((_, at) => bitOf(combination, at, pins.length));
      for (const [at, pin] of pins.entries()) builder.require(siteDriver(circuit, pin), bits[at]);
      builder.force(gate, (value?.(bits) ?? combination) ^ 1);
      builder.endCase();
    },
  };
}
