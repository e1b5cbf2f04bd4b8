import { InputError } from '../../../base/io/errors.js';
import { excerpt } from '../../../base/io/lines.js';
import { GeneratedVia } from '../generated-via.js';
import type { Point } from '../geometry.js';
import { directionOf, Spelling, supplyOf } from '../names.js';
import { Words } from '../words.js';
import { FigureReader, lefLength } from './figures.js';
import { type LefLayer, LefLibrary, type MacroPin, type WireRule } from './library.js';

/** Passed over: the first end with their keyword, the second with the name that follows it. */
const SECTIONS = ['UNITS', 'PROPERTYDEFINITIONS', 'SPACING', 'IRDROP', 'NOISETABLE', 'CORRECTIONTABLE'];
const NAMED_SECTIONS = ['SITE', 'VIARULE', 'ARRAY'];

/** Reads LEF files into one library. Of two definitions with one name, the first complete one counts. */
export function parseLef(sources: readonly { text: string; file: string }[]): LefLibrary {
  const library = new LefLibrary();
  for (const { text, file } of sources) new LefReader(new Words(text, file), library).read();
  return library;
}

function define<T>(table: Map<string, T>, name: string, definition: T): void {
  const earlier = table.get(name);
  if (!earlier || (earlier instanceof InputError && !(definition instanceof InputError))) table.set(name, definition);
}

class LefReader {
  private readonly spelling = new Spelling();

  constructor(
    private readonly words: Words,
    private readonly library: LefLibrary,
  ) {}

  read(): void {
    const { words } = this;
    if (words.next === '') throw words.error('the LEF file is empty');
    while (words.next !== '') {
      const keyword = words.keyword();
      if (keyword === 'LAYER') this.readLayer();
      else if (keyword === 'VIA') this.readVia();
      else if (keyword === 'NONDEFAULTRULE') this.readRule();
      else if (keyword === 'MACRO') this.readMacro();
      else if (SECTIONS.includes(keyword)) words.skipSection(keyword);
      else if (NAMED_SECTIONS.includes(keyword)) words.skipSection(words.name());
      else if (keyword === 'BEGINEXT') while (words.keyword() !== 'ENDEXT');
      else if (keyword === 'END') words.expect('LIBRARY');
      else if (keyword === 'DESIGN') throw words.error('this is a DEF file, not a LEF file');
      else if (keyword !== ';') {
        if (!/^[A-Z&]\w*$/.test(keyword)) throw words.error(`${excerpt(keyword)} does not start a LEF statement`);
        this.spelling.set(keyword, words.next);
        words.skipStatement();
      }
    }
  }

  /** Calls back with the first word of each statement, up to `END name`. */
  private eachStatement(name: string | undefined, read: (keyword: string) => void): void {
    const { words } = this;
    for (let keyword = words.keyword(); keyword !== 'END'; keyword = words.keyword())
      if (keyword !== ';') read(keyword);
    if (name === undefined) return;
    const closed = words.take();
    if (closed !== name) throw words.error(`expected "END ${name}", not ${excerpt(`END ${closed}`)}`);
  }

  private readLayerBody(name: string): LefLayer {
    const { words } = this;
    let type = '';
    let width: number | undefined;
    let extension: number | undefined;
    this.eachStatement(name, (keyword) => {
      if (keyword === 'TYPE') type = words.keyword();
      else if (keyword === 'WIDTH') width = lefLength(words);
      else if (keyword === 'WIREEXTENSION') extension = lefLength(words);
      else if (keyword.endsWith('CURRENTDENSITY')) {
        words.take();
        // A table has a WIDTH statement of its own.
        if (!words.seesNumber()) while (words.keyword() !== 'TABLEENTRIES');
      }
      words.skipStatement();
    });
    const kind = type === 'ROUTING' ? 'routing' : type === 'CUT' ? 'cut' : 'other';
    return { name, kind: type === '' ? undefined : kind, width, extension };
  }

  private readLayer(): void {
    const name = this.words.name();
    const { layers } = this.library;
    const layer = this.readLayerBody(name);
    // One with no TYPE only adds rules, and says nothing of the layer's place in the stack.
    if (!layers.get(name)?.kind) layers.delete(name);
    define(layers, name, layer);
  }

  private readVia(): void {
    const { words, library } = this;
    const name = words.name();
    const { where } = words;
    const generated = new GeneratedVia(words, () => lefLength(words));
    const fixed = new FigureReader(words, library);
    this.eachStatement(name, (keyword) => {
      if (generated.read(keyword)) words.expect(';');
      else if (!['DEFAULT', 'GENERATED', 'TOPOFSTACKONLY'].includes(keyword)) fixed.read(keyword);
    });
    define(library.vias, name, generated.figures(name, where, fixed.figures));
  }

  private readRule(): void {
    const { words } = this;
    const name = words.name();
    const rule = new Map<string, WireRule>();
    this.eachStatement(name, (keyword) => {
      if (keyword === 'LAYER') {
        const { name: layer, width, extension } = this.readLayerBody(words.name());
        if (width !== undefined) rule.set(layer, { width, extension });
      } else if (keyword === 'VIA') this.readVia();
      else if (keyword === 'SPACING') words.skipSection(keyword);
      else words.skipStatement();
    });
    define(this.library.rules, name, rule);
  }

  private readMacro(): void {
    const { words } = this;
    const written = words.name();
    const { where } = words;
    const pins = new Map<string, MacroPin>();
    let size: Point | undefined;
    let origin: Point = [0, 0];
    let isDiode = false;
    let isPad = false;
    this.eachStatement(written, (keyword) => {
      if (keyword === 'PIN') {
        const pin = this.readPin();
        define(pins, pin.name, pin);
      } else if (keyword === 'OBS' || keyword === 'DENSITY') this.eachStatement(undefined, () => words.skipStatement());
      else if (keyword === 'TIMING') words.skipSection(keyword);
      else {
        if (keyword === 'SIZE') {
          const width = lefLength(words);
          words.expect('BY');
          size = [width, lefLength(words)];
        } else if (keyword === 'ORIGIN') {
          words.accept('(');
          origin = [lefLength(words), lefLength(words)];
        } else if (keyword === 'CLASS') {
          isPad = words.sees('PAD') || words.sees('COVER');
          isDiode = words.accept('CORE') && words.accept('ANTENNACELL');
        }
        words.skipStatement();
      }
    });
    const name = this.spelling.plain(written);
    const macro = size && { name, size, origin, isDiode, isPad, pins, where };
    define(this.library.macros, name, macro ?? new InputError(`macro "${written}" has no SIZE`, where));
  }

  private readPin(): MacroPin {
    const { words } = this;
    const written = words.name();
    const shapes = new FigureReader(words, this.library);
    let direction: MacroPin['direction'] = 'input';
    let supply: MacroPin['supply'];
    this.eachStatement(written, (keyword) => {
      if (keyword === 'PORT') this.eachStatement(undefined, (inner) => shapes.read(inner));
      else {
        if (keyword === 'DIRECTION') direction = directionOf(words.keyword());
        else if (keyword === 'USE') supply = supplyOf(words.keyword());
        words.skipStatement();
      }
    });
    return { name: this.spelling.plain(written), direction, supply, figures: shapes.figures };
  }
}
