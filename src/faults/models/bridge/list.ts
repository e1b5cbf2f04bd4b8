import { InputError } from '../../../base/io/errors.js';
import { excerpt } from '../../../base/io/lines.js';
import { suggestion } from '../../../base/util/nearest-name.js';
import { checkMostResolve, resolveOn } from '../../lists/defect.js';
import { type FaultLine, parseWeight, readFaultLines } from '../../lists/list-file.js';
import type { SiteNames } from '../../lists/sites.js';
import { BRIDGE_KINDS, type Bridge, type BridgeKind, expandPair, type PairKind } from './bridge.js';

export const WITH_KIND = /^\S+\s+\S+\s+(and|or|dom[01]?)(\s|$)/i;
const STARTS_A_NUMBER = /^[\d.+-]/;

/** Reads a file of `NET_A NET_B [KIND] [WEIGHT]` and `NET sa0 [WEIGHT]` lines. */
export function readBridges(file: string, sites: SiteNames): Bridge[] {
  const bridges = readFaultLines(file, sites).flatMap((line) => parseBridges(line, sites));
  checkMostResolve(bridges);
  return bridges;
}

/** Whether a line is two nets or a short to a supply, and perhaps a weight. */
export function isKindless(line: string, sites: SiteNames): boolean {
  const [, first, second] = /^(\S+)\s+(\S+)(?:\s+[\d.][\d.e+-]*)?$/i.exec(line) ?? [];
  return second !== undefined && (/^sa[01]$/i.test(second) || (sites.has(first) && sites.has(second)));
}

/** The bridge on a line, or those that its bare pair stands for, which share the pair's weight. */
export function parseBridges(line: FaultLine, sites: SiteNames, bareKind: PairKind = 'four-way'): Bridge[] {
  const { text, where, place } = line;
  const words = text.split(/\s+/);
  if (words.length < 2 || words.length > 4) {
    throw new InputError(`${excerpt(text)} is not a bridge: write "NET_A NET_B KIND [WEIGHT]"`, where);
  }
  const hasWeight = words.length === 4 || (words.length === 3 && STARTS_A_NUMBER.test(words[2]));
  const named = hasWeight ? words.slice(0, -1) : words;
  const kind = named.length === 3 ? parseKind(named[2], line) : undefined;
  const weight = hasWeight ? parseWeight(words[words.length - 1], where) : undefined;

  const bridges = resolveOn(line, (): Bridge[] => {
    const a = sites.net(named[0], where);
    if (!kind && /^sa[01]$/i.test(named[1])) return [{ a, b: a, kind: named[1].endsWith('0') ? 'sa0' : 'sa1' }];
    const b = sites.net(named[1], where);
    if (a === b) throw new InputError(`net "${named[0]}" is bridged to itself`, where);
    return kind ? [{ a, b, kind }] : expandPair(a, b, bareKind);
  });
  const name = named.join(' ');
  if (bridges instanceof InputError)
    return [{ a: 0, b: 0, kind: 'dom', weight, defect: { name, place, obstacle: bridges } }];
  if (weight === undefined && !place) return bridges;
  const defect = { name, place };
  return bridges.map((bridge) => ({ ...bridge, weight: weight && weight / bridges.length, defect }));
}

function parseKind(word: string, { where }: FaultLine): BridgeKind {
  const kind = BRIDGE_KINDS.find((known) => known === word.toLowerCase());
  if (kind) return kind;
  const problem = `a bridge's kind is one of ${BRIDGE_KINDS.join(', ')}, not ${excerpt(word)}`;
  throw new InputError(`${problem}${suggestion(word, BRIDGE_KINDS)}`, where);
}
