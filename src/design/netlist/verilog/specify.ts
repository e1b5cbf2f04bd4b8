// A cell's model may read delayed copies of its inputs, which only its timing checks drive.
import type { Body } from './body.js';
import type { Cursor } from './cursor.js';

/** `$setuphold` and `$recrem` have their two events first, and the delayed copy of each from this argument on. */
const FIRST_COPY = 7;

/** The positions of a delayed signal, and of the signal that it follows. */
export type DelayedSignal = readonly [number, number];

/** Moves past a `specify` block. */
export function readSpecify(cursor: Cursor): DelayedSignal[] {
  const found: DelayedSignal[] = [];
  while (!cursor.is('endspecify') && !cursor.is('endmodule')) {
    const isCheck = cursor.is('<system>') && /^\$(setuphold|recrem)$/.test(cursor.spelling);
    cursor.advance();
    if (!isCheck || !cursor.accept('(')) continue;
    const signals: (number | undefined)[] = [];
    do {
      if (cursor.is('posedge') || cursor.is('negedge')) cursor.advance();
      else if (cursor.spelling === 'edge' && cursor.peek() === '[') cursor.skipPast(']');
      signals.push(cursor.is('<name>') ? cursor.position : undefined);
      cursor.skipExpression();
    } while (cursor.accept(','));
    for (const event of [0, 1]) {
      const [copy, source] = [signals[FIRST_COPY + event], signals[event]];
      if (copy !== undefined && source !== undefined) found.push([copy, source]);
    }
  }
  cursor.expect('endspecify');
  return found;
}

/** `copies` are pairs of a delayed net and its source. A net that has a driver keeps it. */
export function driveDelayedNets(body: Body, copies: readonly (readonly [number, number])[], cursor: Cursor): void {
  const { nets, declarations } = body;
  const { isCellModel, hasPrimitive, start } = declarations.module;
  const namesakes = isCellModel || hasPrimitive ? namedAsDelayed(body) : [];
  if (copies.length + namesakes.length === 0) return;
  const driven = drivenNets(body);
  const drive = (copy: number, source: number): boolean => {
    if (driven.has(copy)) return false;
    driven.add(copy);
    body.assign(copy, source);
    return true;
  };
  for (const [copy, source] of copies) drive(copy, source);
  for (const [copy, source] of namesakes) {
    if (!body.pinNets.view().includes(copy) || !drive(copy, source)) continue;
    const assumed = `no timing check drives "${nets.nameOf(copy)}", so it is taken to follow "${nets.nameOf(source)}"`;
    cursor.reading.warnOnce('delayed signals', `${assumed}, and likewise in other cell models`, start);
  }
}

/** Some libraries keep their `specify` blocks in other files. */
function namedAsDelayed({ nets, declarations }: Body): [number, number][] {
  return nets.signals.flatMap(({ name, range, firstNet }): [number, number][] => {
    const stem = name.replace(/^delayed_|_delayed$/, '');
    const port = stem !== name && !range && declarations.ports.find((it) => it.name === stem);
    return port && port.direction === 'input' && port.nets.length === 1 ? [[firstNet, port.nets[0]]] : [];
  });
}

function drivenNets(body: Body): Set<number> {
  const driven = new Set(body.merges.view().filter((_, at) => at % 3 === 0));
  for (const { nets } of body.declarations.ports) for (const net of nets) driven.add(net);
  for (const [cell, type] of body.types.entries()) {
    const pins = 'pins' in type ? type.pins : type.ports.flatMap((port) => port.nets.map(() => port));
    for (const [pin, net] of body.netsOf(cell).entries()) if (pins[pin].direction !== 'input') driven.add(net);
  }
  return driven;
}
