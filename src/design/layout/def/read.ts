import { InputError } from '../../../base/io/errors.js';
import { excerpt } from '../../../base/io/lines.js';
import { suggestion } from '../../../base/util/nearest-name.js';
import { supplyLevel } from '../../netlist/verilog/supply-names.js';
import { boundsOf, GRID, type Rect } from '../geometry.js';
import { directionOf, isPattern, matchesPattern, Spelling, supplyOf } from '../names.js';
import { type Mark, Words } from '../words.js';
import type { Component, Def, DefNet, DefPort, Placement } from './design.js';
import { isPlacement, nextOption, readPlacement, readPoints } from './syntax.js';

const SKIPPED_SECTIONS =
  /^(PROPERTYDEFINITIONS|STYLES|REGIONS|PINPROPERTIES|BLOCKAGES|SLOTS|FILLS|SCANCHAINS|GROUPS|IOTIMINGS|CONSTRAINTS|ASSERTIONS)$/;

export function parseDef(text: string, file: string): Def {
  return new DefReader(new Words(text, file)).read();
}

class DefReader {
  private readonly spelling = new Spelling();
  private readonly components = new Map<string, Component>();
  private readonly ports = new Map<string, DefPort>();
  private readonly nets: DefNet[] = [];
  /** By the name as written, since `a[0]` and `a\[0\]` are two nets. */
  private readonly netByName = new Map<string, number>();
  private readonly netOfEvery = new Map<string, number>();
  private readonly warnings: string[] = [];
  private scale: number | undefined;

  constructor(private readonly words: Words) {}

  read(): Def {
    const { words, spelling, nets, netOfEvery } = this;
    const vias: Mark[] = [];
    const rules: Mark[] = [];
    let name: string | undefined;
    let die: Rect | undefined;
    for (let keyword = this.nextStatement(); keyword !== 'END'; keyword = this.nextStatement()) {
      if (keyword === 'COMPONENTS') this.eachItem(keyword, () => this.readComponent());
      else if (keyword === 'PINS') this.eachItem(keyword, () => this.readPort());
      else if (keyword === 'NETS' || keyword === 'SPECIALNETS')
        this.eachItem(keyword, () => this.readNet(keyword === 'SPECIALNETS'));
      else if (keyword === 'VIAS') this.eachItem(keyword, () => this.markItem(vias));
      else if (keyword === 'NONDEFAULTRULES') this.eachItem(keyword, () => this.markItem(rules));
      else if (SKIPPED_SECTIONS.test(keyword)) words.skipSection(keyword);
      else if (keyword === 'BEGINEXT') while (words.keyword() !== 'ENDEXT');
      else if (keyword !== ';') {
        if (keyword === 'DESIGN') name = spelling.plain(words.name());
        else if (keyword === 'UNITS') this.readUnits();
        else if (keyword === 'DIEAREA') die = boundsOf(readPoints(words, this.scale ?? 1, 2));
        else spelling.set(keyword, words.next);
        words.skipStatement();
      }
    }
    words.expect('DESIGN');
    if (name === undefined) throw new InputError('there is no DESIGN statement', { file: words.file, line: 1 });
    this.separateNames();
    const [components, ports] = [[...this.components.values()], [...this.ports.values()]];
    return {
      name,
      words,
      scale: this.scale,
      die,
      vias,
      rules,
      components,
      ports,
      nets,
      netOfEvery,
      warnings: this.warnings,
    };
  }

  private nextStatement(): string {
    const { words } = this;
    if (words.next === '') throw words.error('the DEF ends without "END DESIGN": it may be cut short');
    const keyword = words.keyword();
    if (['LAYER', 'MACRO', 'SITE'].includes(keyword)) throw words.error('this is a LEF file, not a DEF file');
    if (!/^([A-Z&]\w*|;)$/.test(keyword)) throw words.error(`${excerpt(keyword)} does not start a DEF statement`);
    return keyword;
  }

  private readUnits(): void {
    const { words } = this;
    if (words.sees('DATABASE') || words.sees('TIME')) throw words.error('this is a LEF file, not a DEF file');
    words.expect('DISTANCE');
    words.expect('MICRONS');
    this.scale = GRID / words.count(GRID);
  }

  /** The count after the keyword is often wrong, and is not needed. */
  private eachItem(section: string, read: () => void): void {
    const { words } = this;
    words.number();
    words.expect(';');
    while (!words.accept('END')) {
      if (words.accept(';')) continue;
      words.expect('-');
      read();
    }
    words.expect(section);
  }

  private markItem(marks: Mark[]): void {
    marks.push(this.words.mark());
    while (nextOption(this.words));
  }

  private readComponent(): void {
    const { words, spelling, components } = this;
    const name = spelling.plain(words.name());
    const { line } = words;
    const earlier = components.get(name);
    if (earlier) throw words.error(`component "${name}" is already listed on line ${earlier.line}`);
    const macro = spelling.plain(words.name());
    let placement: Placement | undefined;
    for (let option = nextOption(words); option; option = nextOption(words))
      if (isPlacement(option)) placement = readPlacement(words, this.scale ?? 1);
    components.set(name, { name, macro, line, placement, pins: undefined, matchedPins: undefined });
  }

  /** Old files give a port's further shapes as `name.extra1`. */
  private portName(written: string): string {
    return this.spelling.plain(written.replace(/\.extra\d+(?=$|\W\d+\W$)/, ''));
  }

  private readPort(): void {
    const { words } = this;
    const name = this.portName(words.name());
    const { line } = words;
    const mark = words.mark();
    let net: number | undefined;
    let direction: DefPort['direction'];
    let supply: DefNet['supply'];
    for (let option = nextOption(words); option; option = nextOption(words)) {
      if (option === 'NET') net = this.netCalled(words.name());
      else if (option === 'DIRECTION') direction = directionOf(words.keyword());
      else if (option === 'USE') supply = supplyOf(words.keyword());
    }
    if (net === undefined) throw new InputError(`pin "${name}" has no NET`, { file: words.file, line });
    this.nets[net].supply ??= supply;
    if (!this.ports.get(name)?.marks.push(mark)) this.ports.set(name, { name, net, direction, line, marks: [mark] });
  }

  private netCalled(written: string): number {
    const known = this.netByName.get(written);
    if (known !== undefined) return known;
    const name = this.spelling.plain(written);
    this.netByName.set(written, this.nets.length);
    return (
      this.nets.push({ name, line: this.words.line, supply: undefined, isSpecial: false, rule: undefined, marks: [] }) -
      1
    );
  }

  private readNet(isSpecial: boolean): void {
    const { words } = this;
    if (words.accept('MUSTJOIN')) {
      words.skipStatement();
      return;
    }
    const index = this.netCalled(words.name());
    const net = this.nets[index];
    net.line = words.line;
    net.isSpecial ||= isSpecial;
    this.readConnections(index);
    if (!words.sees('+') && !words.sees(';')) words.expect(';');
    const { offset, line } = words.mark();
    net.marks.push({ offset, line, isSpecial });
    let use: string | undefined;
    for (let option = nextOption(words); option; option = nextOption(words)) {
      if (option === 'USE') use = words.keyword();
      else if (option === 'NONDEFAULTRULE') net.rule = words.name();
      else if (option === 'SUBNET') {
        words.name();
        this.readConnections(index);
      }
    }
    net.supply ??= use !== undefined ? supplyOf(use) : isSpecial ? supplyLevel(net.name) : undefined;
  }

  private readConnections(net: number): void {
    const { words, spelling, components, ports } = this;
    while (words.accept('(')) {
      const [owner, written] = [words.name(), words.name()];
      if (owner === 'PIN') {
        const name = this.portName(written);
        const port = ports.get(name);
        if (!port) throw words.error(`PINS lists no "${name}"${suggestion(name, ports.keys())}`);
        port.net = net;
      } else if (owner === '*') this.netOfEvery.set(spelling.plain(written), net);
      else if (owner !== 'VPIN') {
        const name = spelling.plain(owner);
        const component = components.get(name);
        if (component) this.connect(component, spelling.plain(written), net);
        else if (this.nets[net].isSpecial && isPattern(owner)) this.connectMatches(name, spelling.plain(written), net);
        else throw words.error(`COMPONENTS lists no "${name}"${suggestion(name, components.keys())}`);
      }
      if (words.accept('+')) words.expect('SYNTHESIZED');
      words.expect(')');
    }
  }

  private connect(component: Component, pin: string, net: number): void {
    component.pins ??= new Map();
    const earlier = component.pins.get(pin) ?? net;
    if (earlier !== net) {
      const [first, second] = [this.nets[earlier].name, this.nets[net].name];
      throw this.words.error(`pin "${component.name}/${pin}" is on two nets: "${first}" and "${second}"`);
    }
    component.pins.set(pin, net);
  }

  private connectMatches(pattern: string, pin: string, net: number): void {
    const matches = [...this.components.values()].filter(({ name }) => matchesPattern(pattern, name));
    if (matches.length === 0) this.warnings.push(this.words.error(`no component matches "${pattern}"`).message);
    for (const component of matches) {
      component.matchedPins ??= new Map();
      component.matchedPins.set(pin, net);
    }
  }

  /** As in Verilog, an escaped name that would be spelled like another net or a port keeps a backslash. */
  private separateNames(): void {
    const owners = new Map([...this.ports.values()].map(({ name, net }) => [name, net]));
    for (const isEscaped of [false, true]) {
      for (const [written, index] of this.netByName) {
        if (written.includes('\\') !== isEscaped) continue;
        const net = this.nets[index];
        while ((owners.get(net.name) ?? index) !== index) net.name = `\\${net.name}`;
        owners.set(net.name, index);
      }
    }
  }
}
