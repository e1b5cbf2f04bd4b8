// Numbers in a list whose decimal sign may be a point or a comma, and whose thousands may be set off by the other.
import { InputError, type SourceLocation } from './errors.js';

export const DECIMAL_COMMA = /^(weight=)?\+?\d+,\d+(e[+-]?\d+)?$/i;
const DECIMAL_POINT = /^(weight=)?\+?\d+\.\d+(e[+-]?\d+)?$/i;
const COULD_BE_THOUSANDS = /^(weight=)?[1-9]\d{0,2}[.,]\d{3}$/i;

export class DecimalSigns {
  /** Whether `1,250` and `1.250` are surely fractions in this list. */
  private readonly isDecimal: Readonly<Record<',' | '.', boolean>>;

  constructor(
    rows: readonly { readonly cells: readonly string[] }[],
    separator: string,
    private readonly isName: (word: string) => boolean,
  ) {
    const uses = (sign: string, number: RegExp): boolean => {
      const shows = (word: string): boolean => number.test(word) && !COULD_BE_THOUSANDS.test(word) && !isName(word);
      return rows.some(({ cells }) => cells.some((cell) => cell.includes(sign) && cell.split(/\s+/).some(shows)));
    };
    const usesPoints = uses('.', DECIMAL_POINT);
    // Semicolons are what a spreadsheet separates with where the comma is the decimal sign.
    const isCommaCountry = separator === ';' && !usesPoints;
    this.isDecimal = { ',': isCommaCountry, '.': !isCommaCountry && !uses(',', DECIMAL_COMMA) };
  }

  withPoints(cell: string, where: SourceLocation): string {
    if (this.isDecimal['.'] && !cell.includes(',')) return cell;
    return cell.replace(/\S+/g, (word) => {
      const sign = DECIMAL_COMMA.test(word) ? ',' : DECIMAL_POINT.test(word) ? '.' : undefined;
      if (!sign || this.isName(word)) return word;
      const fraction = word.replace(sign, '.');
      if (this.isDecimal[sign] || !COULD_BE_THOUSANDS.test(word)) return fraction;
      const choices = `${fraction}0 or ${word.replace(sign, '')}`;
      throw new InputError(`"${word}" could be ${choices}: write the one that is meant`, where);
    });
  }
}
