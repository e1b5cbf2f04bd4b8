import { type Markup, markup } from '../../../base/io/markup.js';
import type { DrawnGate } from './neighbourhood.js';
import { BODY_WIDTH, PIN_PITCH } from './place.js';

const BUBBLE = 4;

/** The usual shape of a gate, with the middle of its left side at the origin. */
export function symbol({ type, pins }: DrawnGate): Markup {
  const isInverting = ['NAND', 'NOR', 'XNOR', 'NOT'].includes(type);
  const tip = BODY_WIDTH - (isInverting ? 2 * BUBBLE : 0);
  const half = (Math.max(2, pins.length) * PIN_PITCH) / 2 - 2;
  const back = (x: number): string => `M${x} ${-half}Q${x + 12} 0 ${x} ${half}`;
  const shield = (x: number): string => `${back(x)}Q${tip - 12} ${half} ${tip} 0Q${tip - 12} ${-half} ${x} ${-half}Z`;
  let outline = `M12 -9H${tip - 9}L${tip} 0L${tip - 9} 9H12Z`;
  if (type.endsWith('AND')) outline = `M0 ${-half}H${tip - 20}A20 ${half} 0 0 1 ${tip - 20} ${half}H0Z`;
  else if (type.endsWith('OR')) outline = shield(type.startsWith('X') ? 6 : 0);
  else if (type === 'NOT' || type.startsWith('BUF')) outline = `M6 -14L${tip} 0L6 14Z`;
  return markup`${type.startsWith('X') && markup`<path class="wire" d="${back(0)}"/>`}<path class="body" d="${outline}"/>${
    isInverting && markup`<circle class="body" cx="${tip + BUBBLE}" r="${BUBBLE}"/>`
  }`;
}
