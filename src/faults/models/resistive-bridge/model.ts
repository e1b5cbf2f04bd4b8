// A short whose resistance is not known. It is one fault for each of its sections, named `NET_A NET_B rb FROM..TO`.

import { InputError } from '../../../base/io/errors.js';
import { defineModel, type Indexed, type ModelContext, type Variant } from '../../model.js';
import { isKindless, parseBridges, WITH_KIND } from '../bridge/list.js';
import { FEEDBACK } from '../bridge/model.js';
import { allBridges } from '../bridge/pairs.js';
import { TRANSISTOR_OPTIONS } from '../transistors.js';
import { reportBridges } from './coverage.js';
import { explainBridge } from './explain.js';
import { type ResistiveFault, rangeText, Sections, selectSections } from './select.js';

const SECTION = /^(\S+\s+\S+)\s+rb\s+(\S+)$/i;

export const OPTIONS = {
  ...FEEDBACK,
  ...TRANSISTOR_OPTIONS,
  vdd: { type: 'volts', help: "the supply during the test (default: the technology's)" },
  resistances: { type: 'path', help: 'a table of critical resistances' },
  twoThresholds: {
    type: 'flag',
    commands: ['atpg', 'compact', 'simulate'],
    help: 'a pin may read either value between two thresholds',
  },
  detectable: {
    type: 'flag',
    commands: ['simulate'],
    decides: false,
    help: 'search for the detectable ranges, to give G-FC',
  },
  deck: {
    type: 'path',
    isOutput: true,
    commands: ['explain'],
    help: 'also write an ngspice deck of the bridge under a test',
  },
  ohms: {
    type: 'number',
    above: 0,
    argument: 'r',
    commands: ['explain'],
    help: 'the resistance in the deck (default: the middle of the highest testable section)',
  },
} as const;

export type ResistiveContext = ModelContext<typeof OPTIONS, Sections>;

export const resistiveBridge = defineModel({
  name: 'resistive-bridge',
  version: 1,
  options: OPTIONS,
  sections: { of: 'resistive bridges', isWhole: (line) => !SECTION.test(line), file: 'bridges.csv' },
  noInjection: 'a netlist of gates cannot hold a resistance: use --deck in place of --inject',
  check({ twoThresholds, deck, ohms, confidence }, isAlone): void {
    if (twoThresholds && !isAlone)
      throw new InputError('--two-thresholds needs --model resistive-bridge, and no other model');
    if (ohms !== undefined && deck === undefined)
      throw new InputError('--ohms is the resistance in a deck: add --deck FILE');
    if (confidence !== undefined)
      throw new InputError('--confidence gives no interval for the sections of resistive bridges');
  },
  prepare: (context) => new Sections(context),
  enumerate: ({ graph, sample }): Indexed<ResistiveFault> => allBridges(graph, 'and', sample),
  matches: (line) => SECTION.test(line),
  accepts: (line, sites) => WITH_KIND.test(line) || isKindless(line, sites),
  parse(line, { sites }, source): ResistiveFault {
    const [, text = line, range] = SECTION.exec(line) ?? [];
    return {
      ...parseBridges({ ...source, text }, sites, 'and')[0],
      ...(range && { only: new Map([[range, source]]) }),
    };
  },
  select: selectSections,
  format({ a, b, kind, defect, section }, { sites }): string {
    if (section) return `${sites.name(a)} ${sites.name(b)} rb ${rangeText(section)}`;
    return defect?.obstacle ? defect.name : `${sites.name(a)} ${kind}`;
  },
  weigh: (fault) => fault,
  cases: (fault, builder, { state }) => void state.addCases(fault, builder, ({ cases }) => cases),
  withUnknowns({ options, state }): Variant<ResistiveFault> | undefined {
    if (!options.twoThresholds) return undefined;
    return (fault, builder) =>
      state.addCases(fault, builder, ({ cases, doubtfulCases = [] }) => [...cases, ...doubtfulCases]);
  },
  refineVerdicts({ options, state }): Variant<ResistiveFault> | undefined {
    return options.twoThresholds
      ? (fault, builder) => state.addCases(fault, builder, (it) => it.readings?.())
      : undefined;
  },
  searchesMissed: ({ options }) => options.detectable === true,
  explain: (faults, context, line) => explainBridge(faults, context, !SECTION.test(line)),
  report: reportBridges,
});
