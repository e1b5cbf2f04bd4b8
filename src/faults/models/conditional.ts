import { InputError, type SourceLocation } from '../../base/io/errors.js';
import { excerpt } from '../../base/io/lines.js';
import { type GateGraph, siteDriver } from '../../design/circuit/gate-graph.js';
import { FaultListBuilder } from '../lists/fault-list.js';
import type { FaultLine } from '../lists/list-file.js';
import type { NamedFaults } from '../lists/named-faults.js';
import type { SiteNames } from '../lists/sites.js';

/** A name may hold colons, if a space follows the one that ends it. */
const NAMED_CASES = /^([^\s=]+?)\s*:(?=\s|$)(.*)$/;
const TIGHTLY_NAMED_CASES = /^([^\s=:]+)\s*:(.*)$/;

/** The user's own faults, one a line: `f1: a=0 b=1 -> v=1 g/2=0 | a=1 -> v=0`. */
export function conditionalFaults(circuit: GateGraph, lines: readonly FaultLine[], sites: SiteNames): NamedFaults {
  const builder = new FaultListBuilder();
  const lineOfName = new Map<string, number | undefined>();
  for (const { text, where } of lines) {
    const [, name, cases] = NAMED_CASES.exec(text) ?? TIGHTLY_NAMED_CASES.exec(text) ?? [];
    if (name === undefined) {
      throw new InputError(`${excerpt(text)} is not a conditional fault: write "NAME: NET=0 -> SITE=1"`, where);
    }
    if (lineOfName.has(name)) throw new InputError(`"${name}" already names line ${lineOfName.get(name)}`, where);
    lineOfName.set(name, where?.line);
    for (const faultCase of cases.split('|')) addCase(builder, circuit, sites, { text: faultCase.trim(), where });
    builder.endFault();
  }
  const names = [...lineOfName.keys()];
  return { model: 'conditional', list: builder.finish(), name: (fault) => names[fault] };
}

function addCase(builder: FaultListBuilder, circuit: GateGraph, sites: SiteNames, { text, where }: FaultLine): void {
  const sides = text.split('->');
  if (sides.length !== 2) {
    const found = text === '' ? 'one is empty' : `${excerpt(text)} has ${sides.length - 1}`;
    throw new InputError(`each case needs one "->" between its conditions and its forced sites, but ${found}`, where);
  }
  // Conditions that contradict each other are legal: the case is never excited.
  for (const code of parseValues(sides[0], sites, where)) builder.require(siteDriver(circuit, code >> 1), code & 1);
  const forces = parseValues(sides[1], sites, where);
  if (forces.size === 0) throw new InputError(`the case ${excerpt(text)} forces no site`, where);
  for (const code of forces) {
    if (forces.has(code ^ 1)) throw new InputError(`"${sites.name(code >> 1)}" is forced to both 0 and 1`, where);
    builder.force(code >> 1, code & 1);
  }
  builder.endCase();
}

/** Reads `SITE=VALUE` words as `site * 2 + value`. */
function parseValues(text: string, sites: SiteNames, where: SourceLocation | undefined): Set<number> {
  const codes = new Set<number>();
  for (const word of text.replace(/\s+/g, ' ').replace(/ ?= ?/g, '=').split(/[ ,]/)) {
    if (word === '') continue;
    if (!/^[^=]+=[01]$/.test(word)) throw new InputError(`expected SITE=0 or SITE=1, not ${excerpt(word)}`, where);
    codes.add(sites.site(word.slice(0, -2), where) * 2 + Number(word.at(-1)));
  }
  return codes;
}
