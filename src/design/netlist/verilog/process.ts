import { type Bit, invert, truth } from './bits.js';
import type { Body } from './body.js';
import type { Cursor } from './cursor.js';
import type { Expressions } from './expression.js';
import { LIMITS } from './limits.js';
import { choice, type Registers, type Update } from './register.js';
import { BEHAVIOURAL } from './symbols.js';
import { assignedBits, ownBits } from './values.js';

/** By the net that is assigned. */
type Updates = Map<number, Update>;

/** Reads one `always` block of the kind that describes flip-flops or latches: nothing but `if` and assignments. */
export class Process {
  private readonly start: number;
  private hasBlocking = false;
  private hasSequence = false;

  constructor(
    private readonly cursor: Cursor,
    private readonly expressions: Expressions,
  ) {
    this.start = cursor.position;
  }

  read(body: Body, registers: Registers): void {
    const edges = this.readEdges();
    const updates = this.readStatement();
    // After `=`, a later statement would read the new value.
    if (this.hasBlocking && this.hasSequence) throw this.refusal();
    for (const [net, update] of updates) {
      this.cursor.spendBits(update?.terms ?? 0);
      const register = edges.length > 0 ? registers.flipFlop(update, edges) : registers.latch(update);
      if (!register) throw this.refusal();
      body.add(register.type, undefined, [body.driven(net), ...register.inputs.map((bit) => body.netFor(bit, net))]);
    }
  }

  /** The bits whose rise starts the process. None if it runs on any change. */
  private readEdges(): Bit[] {
    const { cursor } = this;
    const hasEvents = cursor.is('always') || cursor.is('always_ff');
    cursor.advance();
    if (!hasEvents) return [];
    if (!cursor.accept('@')) throw this.refusal();
    if (cursor.accept('*')) return [];
    if (cursor.peek() !== 'posedge' && cursor.peek() !== 'negedge') {
      cursor.skipParentheses();
      return [];
    }
    const edges: Bit[] = [];
    cursor.expect('(');
    do {
      const isRising = cursor.accept('posedge');
      if (!isRising && !cursor.accept('negedge')) throw this.refusal();
      const [bit] = assignedBits(this.expressions.value(), 1);
      edges.push(isRising ? bit : invert(bit));
    } while (cursor.accept(',') || cursor.accept('or'));
    cursor.expect(')');
    return edges;
  }

  private readStatement(): Updates {
    const { cursor } = this;
    cursor.skipDelay();
    if (cursor.accept(';')) return new Map();
    if (cursor.accept('begin')) return cursor.nested(() => this.readBlock());
    if (cursor.accept('if')) return cursor.nested(() => this.readIf());
    if (BEHAVIOURAL.has(cursor.word) || cursor.is('@') || cursor.is('assign')) throw this.refusal();
    const targets = this.expressions.target();
    if (cursor.accept('=')) this.hasBlocking = true;
    else if (!cursor.accept('<=')) throw this.refusal();
    cursor.skipDelay();
    const bits = assignedBits(this.expressions.value(), targets.length);
    cursor.expect(';');
    return new Map(targets.map((net, at): [number, Update] => [net, { value: bits[at], terms: 1 }]).reverse());
  }

  private readBlock(): Updates {
    const { cursor } = this;
    if (cursor.accept(':')) cursor.name('the name of a block');
    const updates: Updates = new Map();
    for (let count = 0; !cursor.accept('end'); count++) {
      if (cursor.is('endmodule')) throw cursor.unexpected('"end"');
      this.hasSequence ||= count > 0;
      for (const [net, later] of this.readStatement()) this.set(updates, net, after(updates.get(net), later));
    }
    return updates;
  }

  private readIf(): Updates {
    const { cursor } = this;
    cursor.expect('(');
    const condition = truth(ownBits(this.expressions.value()));
    cursor.expect(')');
    const whenTrue = this.readStatement();
    const whenFalse: Updates = cursor.accept('else') ? this.readStatement() : new Map();
    const updates: Updates = new Map();
    for (const net of new Set([...whenTrue.keys(), ...whenFalse.keys()])) {
      this.set(updates, net, choice(condition, whenTrue.get(net), whenFalse.get(net)));
    }
    return updates;
  }

  private set(updates: Updates, net: number, update: Update): void {
    const terms = update?.terms ?? 0;
    if (terms > LIMITS.registerTerms) throw this.refusal();
    this.cursor.spendBits(terms);
    updates.set(net, update);
  }

  private refusal(): Error {
    return this.cursor.behavioural('an "always" block that is not a plain flip-flop or latch', this.start);
  }
}

/** Where the later update leaves the bit alone, the earlier one holds. */
function after(earlier: Update, later: Update): Update {
  if (!later || !earlier) return later ?? earlier;
  return 'value' in later
    ? later
    : choice(later.condition, after(earlier, later.whenTrue), after(earlier, later.whenFalse));
}
