// Reads the MOS transistors of SPICE and CDL subcircuits. Other devices are left out, since no static value depends
// on them; a cell that needs one fails the later check against its logic function.
import { InputError, type SourceLocation } from '../../base/io/errors.js';
import { excerpt, filledLines } from '../../base/io/lines.js';
import { GND, mergeFingers, type Subcircuit, type Subcircuits, type Transistor, VDD } from './transistor.js';

const VDD_NAME = /^(vdd|vcc|vpwr|kapwr|vpb)[a-z\d_]{0,3}!?$/;
const GND_NAME = /^(0|(gnd|vss|vgnd|vnb)[a-z\d_]{0,3}!?)$/;
const P_MODEL = /pfet|pmos|pch|^p/;
const N_MODEL = /nfet|nmos|nch|^n/;
const SCALES: Readonly<Record<string, number>> = { '': 1, m: 1e-3, u: 1e-6, n: 1e-9, p: 1e-12 };
/** A size above this many metres is one in micrometres, as libraries that count on `.option scale` write it. */
const LARGEST_METRES = 1e-3;
const MOST_DEPTH = 32;
const MOST_DEVICES = 1_000_000;

interface Card {
  readonly words: string[];
  readonly where: SourceLocation;
}

interface Definition extends Card {
  readonly cards: Card[];
}

/** Of two subcircuits with one name, the first counts. */
export function readSpice(sources: readonly { text: string; file: string }[]): Subcircuits {
  const definitions = new Map<string, Definition>();
  const isPModel = new Map<string, boolean>();
  for (const { text, file } of sources) {
    let open: Definition | undefined;
    let found = 0;
    for (const card of cardsOf(text, file)) {
      const [keyword, name, type] = card.words.map((word) => word.toLowerCase());
      if (keyword === '.model' && /^[np]mos/.test(type ?? '')) isPModel.set(name, type[0] === 'p');
      else if (keyword === '.subckt') {
        if (open || !name)
          throw new InputError(
            open ? `subcircuit "${open.words[1]}" has no .ends` : '.subckt needs a name',
            card.where,
          );
        open = { ...card, cards: [] };
        found++;
        if (!definitions.has(name)) definitions.set(name, open);
      } else if (keyword === '.ends') open = undefined;
      else if (/^[mx]/.test(keyword)) open?.cards.push(card);
    }
    if (open) throw new InputError(`subcircuit "${open.words[1]}" has no .ends`, open.where);
    if (found === 0) throw new InputError('there is no .subckt in the file', { file, line: 1 });
  }
  const flattener = new Flattener(definitions, isPModel);
  return new Map(
    Array.from(definitions, ([name, definition]): [string, Subcircuit] => [name, flattener.subcircuit(definition)]),
  );
}

function cardsOf(text: string, file: string): Card[] {
  const cards: Card[] = [];
  for (const { text: content, line } of filledLines(text)) {
    if (content.startsWith('*')) continue;
    const words = content
      .replace(/^\+|(\s\$|;).*/gs, '')
      .replaceAll('=', ' = ')
      .trim()
      .split(/[\s,()]+/)
      .join(' ')
      .replace(/ ?= ?/g, '=')
      .split(' ')
      .filter(Boolean);
    if (content.startsWith('+')) for (const word of words) cards.at(-1)?.words.push(word);
    else if (words.length > 0) cards.push({ words, where: { file, line } });
  }
  return cards;
}

class Flattener {
  private deviceCount = 0;

  constructor(
    private readonly definitions: ReadonlyMap<string, Definition>,
    private readonly isPModel: ReadonlyMap<string, boolean>,
  ) {}

  subcircuit(definition: Definition): Subcircuit {
    return { name: definition.words[1], transistors: mergeFingers(this.devices(definition, [], new Map())) };
  }

  private devices({ cards }: Definition, path: readonly string[], outer: ReadonlyMap<string, string>): Transistor[] {
    const nodeOf = (node: string): string =>
      outer.get(node) ??
      (VDD_NAME.test(node) ? VDD : GND_NAME.test(node) ? GND : [...path, node].join('/').toLowerCase());
    return cards.flatMap((card) => {
      const { words, where } = card;
      if (++this.deviceCount > MOST_DEVICES)
        throw new InputError(`the subcircuits hold more than the limit of ${MOST_DEVICES} devices`, where);
      const [name, ...plain] = positional(words).map((word) => word.toLowerCase());
      const model = name[0] === 'm' ? plain[4] : plain.at(-1);
      if (model === undefined) throw new InputError(`"${words[0]}" needs its nodes and then its model`, where);
      const inner = name[0] === 'x' ? this.definitions.get(model) : undefined;
      if (inner) {
        if (path.length >= MOST_DEPTH)
          throw new InputError(`subcircuits nest deeper than the limit of ${MOST_DEPTH}`, where);
        const ports = positional(inner.words).slice(2);
        if (ports.length !== plain.length - 1)
          throw new InputError(`"${inner.words[1]}" has ${ports.length} ports, not ${plain.length - 1}`, where);
        return this.devices(
          inner,
          [...path, words[0]],
          new Map(ports.map((port, at) => [port.toLowerCase(), nodeOf(plain[at])])),
        );
      }
      // Process kits wrap their transistors in subcircuits, which the file need not define.
      if (name[0] === 'x' && (plain.length !== 5 || !/fet|mos/.test(model))) return [];
      const isP = this.isPModel.get(model) ?? (/[np](fet|mos|ch)/.exec(model)?.[0] ?? model).startsWith('p');
      if (!this.isPModel.has(model) && !P_MODEL.test(model) && !N_MODEL.test(model)) {
        throw new InputError(`cannot tell whether model "${model}" is NMOS or PMOS: add a .model line for it`, where);
      }
      const [drain, gate, source] = plain.map(nodeOf);
      const width = micrometres(card, 'w') * parameter(card, 'm', 1) * parameter(card, 'mult', 1);
      return {
        name: [...path, words[0]].join('/'),
        isP,
        gate,
        ends: [drain, source] as const,
        width,
        length: micrometres(card, 'l'),
      };
    });
  }
}

function positional(words: readonly string[]): string[] {
  return words.filter((word, at) => at === 0 || !(word.includes('=') || /^(\/|params:)$/i.test(word)));
}

function micrometres(card: Card, name: string): number {
  const value = parameter(card, name);
  return value > LARGEST_METRES ? value : value * 1e6;
}

function parameter({ words, where }: Card, name: string, otherwise?: number): number {
  const text = words.find((word) => word.toLowerCase().startsWith(`${name}=`))?.slice(name.length + 1);
  const [, digits, scale] = /^([\d.]+(?:e[+-]?\d+)?)([munp]?)m?$/.exec(text?.toLowerCase() ?? '') ?? [];
  const value = text === undefined ? otherwise : Number(digits) * SCALES[scale];
  if (value !== undefined && value > 0 && Number.isFinite(value)) return value;
  throw new InputError(
    `transistor "${words[0]}" needs a positive number for ${name}${text === undefined ? '' : `, not ${excerpt(text)}`}`,
    where,
  );
}
