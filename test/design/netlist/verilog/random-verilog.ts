import { Random } from '../../../../src/base/util/random.js';

interface Bus {
  name: string;
  left: number;
  right: number;
}

const widthOf = ({ left, right }: Bus) => Math.abs(left - right) + 1;

/** Modules with buses of either direction, every operator, and instances of earlier modules. The last is the top. */
export function randomDesign(seed: number, withUnknowns: boolean): string {
  const random = new Random(seed);
  const pick = <T>(items: readonly T[]): T => items[random.below(items.length)];
  const word = (words: string) => pick(words.split(' '));

  const literal = (isSized: boolean): string => {
    const width = 1 + random.below(6);
    const value = random.below(2 ** width);
    const size = `${isSized || random.below(3) > 0 ? width : ''}'${word('s  ')}`;
    if (withUnknowns && random.below(3) === 0) {
      return `${width}'b${Array.from({ length: 1 + random.below(width) }, () => word('0 1 x')).join('')}`;
    }
    if (!isSized && random.below(4) === 0) return String(value);
    // Tools differ on the sign of an unsized number whose first digit has its high bit set.
    const lead = size[0] === "'" ? '0' : '';
    const [base, radix] = pick([
      ['b', 2],
      ['o', 8],
      ['d', 10],
      ['H', 16],
    ] as const);
    return `${size}${base}${lead}${value.toString(radix)}`;
  };

  const constant = (depth: number): string => {
    if (depth === 0) return literal(true);
    if (random.below(5) === 0) return `(-${constant(depth - 1)})`;
    return `(${constant(depth - 1)} ${word('+ - * < <= > >= << >>> & ^ == !=')} ${constant(depth - 1)})`;
  };

  const reference = (bus: Bus): string => {
    const low = Math.min(bus.left, bus.right);
    const [a, b] = [low + random.below(widthOf(bus)), low + random.below(widthOf(bus))].sort((x, y) => x - y);
    const slice = bus.left < bus.right ? `${a}:${b}` : `${b}:${a}`;
    return bus.name + pick(['', '', `[${a}]`, `[${slice}]`, `[${a} +: ${b - a + 1}]`, `[${b}-:${b - a + 1}]`]);
  };

  const expression = (known: Bus[], depth: number, isSized = false): string => {
    const inner = (sized = isSized) => expression(known, depth - 1, sized);
    const operator = () => word('& | ^ ~^ ^~ & | ^ && || == !=');
    if (depth === 0) return random.below(5) === 0 ? literal(isSized) : reference(pick(known));
    return pick([
      () => `${inner()} ${operator()} (${inner()})`,
      () => `(${inner()}) ${operator()} (${inner()}) ${operator()} (${inner()})`,
      () => `${word('~ ~ ~ ! & ~& | ~| ^ ~^')}(${inner()})`,
      () => `${inner()} ? ${inner()} : ${inner()}`,
      () => `{${inner(true)}, ${inner(true)}}`,
      () => `{${1 + random.below(3)}{${inner(true)}}}`,
      () => `${word('$signed $unsigned')}(${inner()})`,
      () => `((${inner()}) ${word('<< >> <<< >>>')} ${random.below(4)})`,
      () => constant(2),
      () => expression(known, 0, isSized),
    ])();
  };

  const modules: { name: string; inputs: Bus[]; outputs: Bus[] }[] = [];
  const texts: string[] = [];
  for (const name of ['leaf', 'middle', 'top']) {
    let count = 0;
    const newBus = (width = 1 + random.below(7)): Bus => {
      const low = random.below(7) - 2;
      const [left, right] = random.below(2) ? [low + width - 1, low] : [low, low + width - 1];
      return { name: pick([`n${count++}`, `\\n${count++}[0] `, `\\u/${count++} `]), left, right };
    };
    const declare = (kind: string, bus: Bus) => `${kind} ${word('signed  ')} [${bus.left}:${bus.right}] ${bus.name}`;
    const inputs = [newBus(), newBus(), newBus()];
    const outputs = Array.from({ length: name === 'top' ? 24 : 2 }, () => newBus());
    const ports = [...inputs.map((bus) => declare('input', bus)), ...outputs.map((bus) => declare('output', bus))];
    const names = [...inputs, ...outputs].map((bus) => bus.name);
    const lines = random.below(2)
      ? [`module ${name}(${ports.join(', ')});`]
      : [`module ${name}(${names.join(', ')});`, ...ports.toReversed().map((port) => `${port};`)];
    const known = [...inputs];
    for (const [at, module] of modules.entries()) {
      // Icarus sizes an expression on a port by itself, so each goes through a wire.
      const wires = [...module.inputs, ...module.outputs].map((port) => ({ port, bus: newBus(widthOf(port)) }));
      for (const { port, bus } of wires) {
        lines.push(`${declare('wire', bus)}${module.inputs.includes(port) ? ` = ${expression(known, 2)}` : ''};`);
      }
      const byName = wires.toReversed().map(({ port, bus }) => `.${port.name}(${bus.name})`);
      lines.push(`${module.name} u${at} (${pick([byName, wires.map(({ bus }) => bus.name)]).join(', ')});`);
      known.push(...wires.map(({ bus }) => bus));
    }
    for (let at = 0; at < outputs.length; at += 2) {
      const [one, other] = [outputs[at].name, outputs[at + 1].name];
      if (random.below(3) === 0) lines.push(`assign {${one}, ${other}} = ${expression(known, 3)};`);
      else lines.push(`assign ${one} = ${expression(known, 3)}, ${other} = ${expression(known, 1)};`);
    }
    modules.push({ name, inputs, outputs });
    texts.push(`${lines.join('\n  ')}\nendmodule\n`);
  }
  return texts.join('');
}
