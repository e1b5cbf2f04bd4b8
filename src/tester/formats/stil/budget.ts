import { InputError, type SourceLocation } from '../../../base/io/errors.js';

const BASE_STEPS = 2_000_000;
const STEPS_PER_CHARACTER = 200;

/** Loops, repeats, ranges and nested groups let a few characters ask for any amount of work. This bounds it. */
export class Budget {
  private left = BASE_STEPS;

  allowFor(text: string): void {
    this.left += text.length * STEPS_PER_CHARACTER;
  }

  spend(steps: number, where: SourceLocation): void {
    this.left -= steps;
    if (!(this.left >= 0)) throw new InputError('this expands to far more than a file of its size should hold', where);
  }
}
