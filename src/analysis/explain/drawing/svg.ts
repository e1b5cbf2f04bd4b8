import { type Content, type Markup, markup } from '../../../base/io/markup.js';
import type { DrawnGate, Neighbourhood, Signal } from './neighbourhood.js';
import { BODY_WIDTH, CHAR_WIDTH, PIN_PITCH, pinLabel, pinOffset, place, type Slot, shortName } from './place.js';
import { symbol } from './symbols.js';

const MARGIN = 20;
const LINE = 20;
const STYLE = markup`
svg { --page: #fff; --ink: #1b2330; --faint: #5d6878; --path: #1565c0; --site: #cf3546 }
@media (prefers-color-scheme: dark) { svg { --page: #11151b; --ink: #e4e8ee; --faint: #9aa6b6; --path: #6cb2ff; --site: #ff7580 } }
`;
/** A viewer that knows no custom properties gets the light colours. */
const LIGHT = { page: '#fff', ink: '#1b2330', faint: '#5d6878', path: '#1565c0', site: '#cf3546' };

function paint(property: 'fill' | 'stroke', colour: keyof typeof LIGHT): string {
  return `${property}: ${LIGHT[colour]}; ${property}: var(--${colour});`;
}

const RULES = `
text { font-family: ui-monospace, monospace; font-size: 12px; ${paint('fill', 'ink')} }
.page { ${paint('fill', 'page')} }
.note, .name { ${paint('fill', 'faint')} }
.value, .title { font-weight: bold }
.value.path { ${paint('fill', 'path')} }
.value.forced, .site { ${paint('fill', 'site')} }
.wire { fill: none; stroke-width: 1.2; ${paint('stroke', 'faint')} }
.body { stroke-width: 1.5; ${paint('fill', 'page')} ${paint('stroke', 'ink')} }
.wire.path, .wire.gap, .on-path .body { stroke-width: 2.4; ${paint('stroke', 'path')} }
.wire.gap { stroke-dasharray: 2 5 }
`;

/** `notes` go under the title, a line each. */
export function neighbourhoodSvg(around: Neighbourhood, title: string, notes: readonly string[]): string {
  const { slots, width, height } = place(around);
  const drawn = new Set(around.gates.map(({ gate }) => gate));
  const lines = [title, ...notes];
  const top = MARGIN + lines.length * LINE + 8;
  const across = Math.ceil(Math.max(width, ...lines.map((line) => line.length * CHAR_WIDTH))) + 2 * MARGIN;
  const down = Math.ceil(top + height + MARGIN);
  const heading = lines.map(
    (line, at) =>
      markup`<text class="${at ? 'note' : 'title'}" x="${MARGIN}" y="${MARGIN + 10 + at * LINE}">${line}</text>\n`,
  );
  return markup`<svg xmlns="http://www.w3.org/2000/svg" width="${across}" height="${down}" viewBox="0 0 ${across} ${down}" role="img">
<title>${title}</title><style>${STYLE}${RULES}</style><rect class="page" width="${across}" height="${down}"/>
${heading}<g transform="translate(${MARGIN} ${top})">
${slots.map((slot) => wires(slot, drawn))}
${slots.map((slot) => slot.gate && gateAt(slot, slot.gate, drawn))}</g></svg>
`.text;
}

function rounded(length: number): number {
  return Number(length.toFixed(1));
}

function wires({ gate, sinks, left, body, right, y }: Slot, drawn: ReadonlySet<number>): Content {
  const wire = (tone: string, line: string): Markup => markup`<path class="wire ${tone}" d="${line}"/>`;
  const own = sinks.find(({ tone }) => tone !== 'plain')?.tone ?? 'plain';
  const onward = sinks.map(({ slot, offset, tone }) => {
    const [from, middle, end] = [y, (right + slot.left) / 2, slot.y + offset].map(rounded);
    const isWired = !slot.gate || tone !== 'gap' || slot.gate.pins.every((pin) => drawn.has(pin.driver));
    const to = rounded(slot.gate && isWired ? slot.body : slot.left);
    return wire(
      tone,
      `M${rounded(right)} ${from}C${middle} ${from} ${middle} ${end} ${rounded(slot.left)} ${end}H${to}`,
    );
  });
  if (gate?.type === 'OUTPUT') return [];
  const start = gate ? body + BODY_WIDTH : left;
  return [wire(gate?.isOnPath ? 'path' : own, `M${rounded(start)} ${rounded(y)}H${rounded(right)}`), onward];
}

function valueSpan({ isForced, isOnPath }: Signal, value: string): Markup {
  const tone = isForced || value.includes('and') ? 'forced' : isOnPath ? 'path' : '';
  return markup`<tspan class="value ${tone}">${value}</tspan>`;
}

function gateAt({ body, y }: Slot, gate: DrawnGate, drawn: ReadonlySet<number>): Markup {
  const site = (x: number, at: number): Markup => markup`<circle class="site" cx="${x}" cy="${at}" r="4.5"/>`;
  const pins = gate.pins.map((pin, at) => {
    const offset = pinOffset(gate, at);
    const isWired = drawn.has(pin.driver);
    const { name, value } = pinLabel(pin, isWired);
    const label = markup`<text x="-16" y="${offset + 4}" text-anchor="end"><title>${pin.name}</title><tspan class="name">${name}</tspan> ${valueSpan(pin, value)}</text>`;
    // A forced pin's value stands in a break of its wire, since the pin above has its own label.
    const room = rounded(value.length * CHAR_WIDTH + 8);
    const blank =
      isWired &&
      pin.isForced &&
      markup`<rect class="page" x="${-12 - room}" y="${offset - 3}" width="${room}" height="6"/>`;
    return markup`${blank}<path class="wire ${pin.isOnPath && 'path'}" d="M${isWired && !pin.isForced ? 0 : -12} ${offset}H14"/>${label}${pin.isForced && site(-8, offset)}`;
  });
  const below = (gate.pins.length * PIN_PITCH) / 2 + 12;
  const more = gate.hiddenPins > 0 && markup`<text class="note" y="${below}">${gate.hiddenPins} more pins</text>`;
  const x = BODY_WIDTH + 16;
  const labels = markup`<text x="${x}" y="-6"><title>${gate.name}</title>${shortName(gate.name)}</text><text x="${x}" y="15">${valueSpan(gate, gate.value)}</text>`;
  return markup`<g class="${gate.isOnPath && 'on-path'}" transform="translate(${rounded(body)} ${rounded(y)})"><title>${gate.type}</title>${pins}${symbol(gate)}${more}${labels}${gate.isForced && site(BODY_WIDTH + 8, 0)}</g>\n`;
}
