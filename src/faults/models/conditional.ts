import { InputError } from '../../base/io/errors.js';
import { excerpt } from '../../base/io/lines.js';
import { siteDriver } from '../../design/circuit/gate-graph.js';
import type { SiteNames } from '../lists/sites.js';
import { defineModel } from '../model.js';

/** A name may hold colons, if a space follows the one that ends it. */
const NAMED_CASES = /^([^\s=]+?)\s*:(?=\s|$)(.*)$/;
const TIGHTLY_NAMED_CASES = /^([^\s=:]+)\s*:(.*)$/;

interface Conditional {
  readonly name: string;
  readonly cases: readonly Case[];
}

/** Each is `site * 2 + value`. */
type Case = readonly [conditions: readonly number[], forces: readonly number[]];

/** The user's own faults, one a line: `f1: a=0 b=1 -> v=1 g/2=0 | a=1 -> v=0`. */
export const conditional = defineModel({
  name: 'conditional',
  version: 1,
  prepare: () => ({ lineOfName: new Map<string, number | undefined>() }),
  enumerate(): Conditional[] {
    throw new InputError('the conditional model has no faults of its own: give a list with --faults FILE');
  },
  matches: (line) => line.includes('->'),
  parse(line, { sites, state: { lineOfName } }, { where }): Conditional {
    const [, name, cases] = NAMED_CASES.exec(line) ?? TIGHTLY_NAMED_CASES.exec(line) ?? [];
    if (name === undefined)
      throw new InputError(`${excerpt(line)} is not a conditional fault: write "NAME: NET=0 -> SITE=1"`);
    if (lineOfName.has(name)) throw new InputError(`"${name}" already names line ${lineOfName.get(name)}`);
    lineOfName.set(name, where?.line);
    return { name, cases: cases.split('|').map((text) => parseCase(text.trim(), sites)) };
  },
  format: ({ name }) => name,
  cases({ cases }, builder, { graph }): void {
    for (const [conditions, forces] of cases) {
      // Conditions that contradict each other are legal: the case is never excited.
      for (const code of conditions) builder.require(siteDriver(graph, code >> 1), code & 1);
      for (const code of forces) builder.force(code >> 1, code & 1);
      builder.endCase();
    }
  },
});

function parseCase(text: string, sites: SiteNames): Case {
  const sides = text.split('->');
  if (sides.length !== 2) {
    const found = text === '' ? 'one is empty' : `${excerpt(text)} has ${sides.length - 1}`;
    throw new InputError(`each case needs one "->" between its conditions and its forced sites, but ${found}`);
  }
  const [conditions, forces] = sides.map((side) => parseValues(side, sites));
  if (forces.size === 0) throw new InputError(`the case ${excerpt(text)} forces no site`);
  for (const code of forces)
    if (forces.has(code ^ 1)) throw new InputError(`"${sites.name(code >> 1)}" is forced to both 0 and 1`);
  return [[...conditions], [...forces]];
}

/** Reads `SITE=VALUE` words as `site * 2 + value`. */
function parseValues(text: string, sites: SiteNames): Set<number> {
  const codes = new Set<number>();
  for (const word of text.replace(/\s+/g, ' ').replace(/ ?= ?/g, '=').split(/[ ,]/)) {
    if (word === '') continue;
    if (!/^[^=]+=[01]$/.test(word)) throw new InputError(`expected SITE=0 or SITE=1, not ${excerpt(word)}`);
    codes.add(sites.site(word.slice(0, -2)) * 2 + Number(word.at(-1)));
  }
  return codes;
}
