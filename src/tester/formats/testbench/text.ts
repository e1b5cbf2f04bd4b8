// Pieces of Verilog-2001 text.
import type { Logic } from '../../../design/netlist/logic.js';

/** Simulators limit the length of a token, so long values are joined from literals of this many bits. */
const LITERAL_BITS = 384;
const OPERATORS = { and: ' & ', or: ' | ', xor: ' ^ ' };

/** A value of `0`, `1` and `X`, its first bit leftmost. An empty one stands as one unknown bit. */
export function literal(bits: string): string {
  const parts: string[] = [];
  for (let start = 0; start < bits.length; start += LITERAL_BITS)
    parts.push(shortLiteral(bits.slice(start, start + LITERAL_BITS)));
  return parts.length > 1 ? `{\n      ${parts.join(',\n      ')}}` : (parts[0] ?? "1'bx");
}

/** Hexadecimal, unless some digit would be partly unknown. */
function shortLiteral(bits: string): string {
  let digits = '';
  for (let end = bits.length; end > 0; end -= 4) {
    const nibble = bits.slice(Math.max(0, end - 4), end);
    const isKnown = !nibble.includes('X');
    if (!isKnown && /[01]/.test(nibble)) return `${bits.length}'b${bits.toLowerCase()}`;
    digits = (isKnown ? Number.parseInt(nibble, 2).toString(16) : 'x') + digits;
  }
  return `${bits.length}'h${digits}`;
}

/** The range of a vector whose first bit is leftmost. It has at least one. */
export function range(width: number): string {
  return `[0:${Math.max(1, width) - 1}]`;
}

/** For `$write`, where it must print as it is. */
export function formatString(text: string): string {
  return `"${text
    .replace(/[\\"]/g, '\\$&')
    .replaceAll('%', '%%')
    .replace(/[^ -_a-~]/g, '?')}"`;
}

export function expression(logic: Logic, spell: (name: string) => string): string {
  const operand = (inner: Logic): string =>
    inner.op === 'not' || 'operands' in inner ? `(${expression(inner, spell)})` : expression(inner, spell);
  if (logic.op === 'constant') return `1'b${logic.value}`;
  if (logic.op === 'unknown') return "1'bx";
  if (logic.op === 'name') return spell(logic.name);
  return logic.op === 'not' ? `~${operand(logic.operand)}` : logic.operands.map(operand).join(OPERATORS[logic.op]);
}
