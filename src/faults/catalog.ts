// The models by name: how each reads a list, and how it makes its own.
import { InputError } from '../base/io/errors.js';
import { sampleFaults } from './lists/combine.js';
import { leftOut } from './lists/defect.js';
import { enumerateFaults, type NetModel, parseNetFaults } from './lists/enumerate.js';
import type { FaultLine } from './lists/list-file.js';
import type { NamedFaults } from './lists/named-faults.js';
import { chooseIndices } from './lists/sample.js';
import { bridgeFaults, type PairKind } from './models/bridge/bridge.js';
import { Reachability } from './models/bridge/feedback.js';
import { parseBridgeList } from './models/bridge/list.js';
import { pairFaults } from './models/bridge/pairs.js';
import { conditionalFaults } from './models/conditional.js';
import { gateExhaustive } from './models/gate-exhaustive.js';
import { openFaults } from './models/open/model.js';
import { pseudoFunctional } from './models/pseudo-functional/model.js';
import { type ResistiveContext, resistiveBridgeFaults } from './models/resistive-bridge/model.js';
import { collapsedStuckAt, parseStuckAt, stuckAtFaults } from './models/stuck-at.js';
import { type BreakContext, stuckOpenFaults } from './models/stuck-open/model.js';
import { collapsedTransitions, parseTransition, transitionFaults } from './models/transition.js';
import { xFault } from './models/x-fault.js';

export type ModelName =
  | 'stuck-at'
  | 'gate-exhaustive'
  | 'pseudo-functional'
  | 'conditional'
  | 'bridge'
  | 'resistive-bridge'
  | 'x-fault'
  | 'open'
  | 'transition'
  | 'stuck-open';

/** A circuit, and the user's choices with their defaults filled in. */
export interface ModelContext extends BreakContext, ResistiveContext {
  readonly maxFanin: number;
  readonly coneInputs: number;
  readonly maxFanout: number;
  readonly bridgeKind: PairKind;
  readonly feedback: boolean;
}

interface Model {
  /** Matches the lines that only this model's lists hold. */
  readonly shape: RegExp;
  /** Whether its tests take two cycles. */
  readonly isTwoCycle?: boolean;
  listed(context: ModelContext, lines: readonly FaultLine[]): NamedFaults;
  own(context: ModelContext): NamedFaults;
}

export const CATALOG: Readonly<Record<ModelName, Model>> = {
  'stuck-at': {
    shape: /^\S+\s+sa[01]$/i,
    listed({ sites, sample }, lines): NamedFaults {
      const forces = Int32Array.from(lines, ({ text, where }) => parseStuckAt(text, sites, where));
      return sampleFaults(asListed(stuckAtFaults(forces, sites), lines), sample);
    },
    own: ({ circuit, sites, sample }) => sampleFaults(collapsedStuckAt(circuit, sites), sample),
  },
  'gate-exhaustive': netModel(/^\S+\s+ge(\s+[01]+)?$/i, ({ circuit, sites, maxFanin }) =>
    gateExhaustive(circuit, sites, maxFanin),
  ),
  'pseudo-functional': netModel(/^\S+\s+pf(\s+\S+=[01])*$/i, ({ circuit, sites, coneInputs }) =>
    pseudoFunctional(circuit, sites, coneInputs),
  ),
  conditional: {
    shape: /->/,
    listed: ({ circuit, sites, sample }, lines) => sampleFaults(conditionalFaults(circuit, lines, sites), sample),
    own(): never {
      throw new InputError('the conditional model has no faults of its own: give a list with --faults FILE');
    },
  },
  bridge: {
    shape: /^\S+\s+\S+\s+(and|or|dom[01]?)(\s|$)/i,
    listed: listedBridges,
    own: ({ circuit, sites, bridgeKind: kind, feedback, sample }) =>
      pairFaults(circuit, sites, { kind, feedback, sample }),
  },
  'resistive-bridge': { shape: /^\S+\s+\S+\s+rb\s+\S+$/i, listed: resistiveBridgeFaults, own: resistiveBridgeFaults },
  'x-fault': netModel(/^\S+\s+x\s+\S+\//i, ({ circuit, sites, maxFanout }) => xFault(circuit, sites, maxFanout)),
  open: { shape: /^\S+\s+open(\s|$)/i, listed: openFaults, own: openFaults },
  transition: {
    shape: /^\S+\s+st[rf]$/i,
    isTwoCycle: true,
    listed({ circuit, sites, sample }, lines): NamedFaults {
      const forces = Int32Array.from(lines, ({ text, where }) => parseTransition(text, sites, where));
      return sampleFaults(asListed(transitionFaults(circuit, forces, sites), lines), sample);
    },
    own: ({ circuit, sites, sample }) => sampleFaults(collapsedTransitions(circuit, sites), sample),
  },
  'stuck-open': { shape: /^\S+\s+so\s+\S+$/i, isTwoCycle: true, listed: stuckOpenFaults, own: stuckOpenFaults },
};

export const MODELS = Object.keys(CATALOG) as readonly ModelName[];

/** The model that a line is written for, if its form tells. A bare pair's does not. */
export function modelOfLine(text: string): ModelName | undefined {
  return MODELS.find((model) => CATALOG[model].shape.test(text));
}

/** A site can have several names, and a listed fault keeps the one that its line uses. */
function asListed(faults: NamedFaults, lines: readonly FaultLine[]): NamedFaults {
  return {
    ...faults,
    name: (fault) => `${lines[fault].text.trim().split(/\s/)[0]} ${faults.name(fault).split(' ').at(-1)}`,
  };
}

function netModel(shape: RegExp, define: (context: ModelContext) => NetModel): Model {
  return {
    shape,
    listed: (context, lines) => sampleFaults(parseNetFaults(define(context), context.sites, lines), context.sample),
    own: (context) => enumerateFaults(define(context), context.circuit, context.sites, context.sample),
  };
}

function listedBridges(context: ModelContext, lines: readonly FaultLine[]): NamedFaults {
  const { circuit, sites, bridgeKind, feedback, sample } = context;
  const loops = feedback ? undefined : new Reachability(circuit);
  const listed = parseBridgeList(lines, sites, bridgeKind);
  const bridges = listed.filter(({ a, b }) => !loops?.isFeedback(a, b));
  const chosen = sample ? Array.from(chooseIndices(bridges.length, sample), (index) => bridges[index]) : bridges;
  return {
    ...bridgeFaults(circuit, chosen, sites),
    ...leftOut(listed, chosen),
    ...(sample && { population: bridges.length }),
  };
}
