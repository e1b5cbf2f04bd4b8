// The pieces that the page's sections are made of.
import { type Content, type Markup, markup } from '../../base/io/markup.js';
import type { FaultClasses } from '../result.js';
import { CLASSES } from '../tally.js';
import { grouped } from '../wording.js';

export function section(id: string, title: string, body: Content, width: 'half' | 'full' = 'full'): Markup {
  return markup`<section id="${id}" class="${width}"><h2>${title}</h2>${body}</section>\n`;
}

export function remark(text: Content): Markup {
  return markup`<p class="remark">${text}</p>`;
}

/** The first `textColumns` are set left, and the figures after them right. */
export function table(head: readonly Content[], rows: readonly (readonly Content[])[], textColumns = 1): Markup {
  const side = (column: number): string => (column < textColumns ? 'text' : 'figure');
  const heads = head.map((cell, at) => markup`<th class="${side(at)}">${cell}</th>`);
  const body = rows.map(
    (row) => markup`<tr>${row.map((cell, at) => markup`<td class="${side(at)}">${cell}</td>`)}</tr>`,
  );
  return markup`<div class="scroll"><table><thead><tr>${heads}</tr></thead><tbody>${body}</tbody></table></div>`;
}

export function name(text: string): Markup {
  return markup`<span class="name">${text}</span>`;
}

export function keyed(status: string, label = status): Markup {
  return markup`<span class="key ${status}">${label}</span>`;
}

export function classBar(classes: FaultClasses): Markup {
  const total = CLASSES.reduce((sum, { field }) => sum + classes[field], 0);
  const parts = CLASSES.filter(({ field }) => classes[field] > 0).map(
    ({ code, field, label }) =>
      markup`<i class="${code}" title="${label}" style="flex:${(100 * classes[field]) / total}"></i>`,
  );
  return markup`<div class="bar">${parts}</div>`;
}

export function ppm(parts: number): string {
  return Number.isInteger(parts) ? grouped(parts) : String(parts);
}

export function pager(): Markup {
  return markup`<div class="pager"><output></output><button type="button" name="back">Previous</button><button type="button" name="next">Next</button></div>`;
}
