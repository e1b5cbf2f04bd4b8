// Reads one tester cycle at the design's ports, and says where its levels or its timing break the protocol.
import { InputError } from '../../../base/io/errors.js';
import type { Protocol } from '../../protocol/protocol.js';
import { flipped } from '../schedule.js';
import type { Cycle } from './execute.js';
import { changeWithin, levelAt, strobeTimes } from './levels.js';
import type { Wiring } from './wiring.js';

const END_OF_CYCLE = Number.POSITIVE_INFINITY;

export class Pins {
  /** The inputs that must have a certain level for the chains to shift. */
  readonly shiftHolds: readonly number[];
  /** The inputs with a hold in the capture, and those of them that keep it while the chains shift. */
  private readonly captureHolds: readonly number[];
  private readonly lastingHolds: readonly number[];
  /** The signals of the scan inputs. */
  private readonly scanIns: readonly number[];

  constructor(
    private readonly protocol: Protocol,
    private readonly wiring: Wiring,
  ) {
    const { inputs, chains, held, shift } = protocol;
    this.shiftHolds = [...inputs.keys()].filter((input) => /[01]/.test(shift[input]));
    this.captureHolds = [...inputs.keys()].filter((input) => /[01]/.test(held[input]));
    this.lastingHolds = this.captureHolds.filter((input) => shift[input] === held[input]);
    this.scanIns = chains.map(({ input }) => wiring.inputs[input]);
  }

  inputsAt(cycle: Cycle, time: number): string {
    return this.wiring.inputs.map((signal) => levelAt(cycle, signal, time)).join('');
  }

  /** What the strobes that are due expect, and else what `earlier` ones did. */
  expected({ waveforms }: Cycle, isDue: (time: number) => boolean, earlier?: string): string {
    const bits = this.wiring.outputs.map((signal, output) => {
      const { expected, strobeTime = 0 } = waveforms[signal] ?? {};
      return (isDue(strobeTime) ? expected : undefined) ?? earlier?.[output] ?? 'X';
    });
    return bits.join('');
  }

  /** Groups rising times into spans in which no input changes. */
  steadySpans(cycle: Cycle, times: readonly number[]): { first: number; last: number }[] {
    const spans: { first: number; last: number }[] = [];
    for (const time of times) {
      const span = spans.at(-1);
      if (span && changeWithin(cycle, this.wiring.inputs, span.last, time) < 0) span.last = time;
      else spans.push({ first: time, last: time });
    }
    return spans;
  }

  /** Throws unless the pulses of this cycle, which last from `start` to `end`, surely shift the chains by one. */
  checkShift(cycle: Cycle, start: number, end: number): void {
    const { inputs, chains, held, shift } = this.protocol;
    for (const input of this.shiftHolds) {
      const signal = this.wiring.inputs[input];
      const [name, level, change] = [inputs[input], levelAt(cycle, signal, start), cycle.changes.get(signal)];
      // Only what the capture sets otherwise, such as a scan enable, may go once the clocks are off.
      const mayGo = level === shift[input] && held[input] !== level;
      if (change && change.time >= start && !(mayGo && change.time > end)) {
        const problem = `input "${name}" changes at or after the clock edge of a shift`;
        throw new InputError(`${problem}, but the chains need ${shift[input]} all the while`, cycle.where);
      }
      if (level !== shift[input])
        throw new InputError(
          `input "${name}" is ${level} in a shift, but the chains need ${shift[input]}`,
          cycle.where,
        );
    }
    const idle = this.protocol.shiftClocks.find(({ input }) => !cycle.pulsing.has(this.wiring.inputs[input]));
    const problem =
      this.wrongPulses(cycle, this.protocol.clocks) ?? (idle && `clock "${inputs[idle.input]}" does not pulse`);
    if (problem) throw new InputError(`this is no shift of the design's chains: ${problem}`, cycle.where);
    const racing = changeWithin(cycle, this.scanIns, start, end);
    if (racing >= 0)
      throw new InputError(`scan input "${inputs[chains[racing].input]}" changes while a clock is on`, cycle.where);
  }

  /** Whether the inputs put the chains' ends on the scan outputs at a strobe. Throws if that is only a matter of time. */
  showsChains(cycle: Cycle, time: number): boolean {
    const { inputs, shift } = this.protocol;
    return this.shiftHolds.every((input) => {
      const signal = this.wiring.inputs[input];
      const isSet = levelAt(cycle, signal, time) === shift[input];
      const changesAt = cycle.changes.get(signal)?.time ?? -1;
      if (changesAt < time || (changesAt > time && isSet)) return isSet;
      throw new InputError(`a scan output is read before input "${inputs[input]}" is set`, cycle.where);
    });
  }

  /** A bit for each clock and reset. */
  pulses({ pulsing }: Cycle): string {
    return this.protocol.pulsed.map(({ input }) => Number(pulsing.has(this.wiring.inputs[input]))).join('');
  }

  wrongPulses({ pulsing }: Cycle, allowed = this.protocol.pulsed): string | undefined {
    const signals = allowed.map(({ input }) => this.wiring.inputs[input]);
    const other = [...pulsing]
      .map((signal) => (signals.includes(signal) ? -1 : this.wiring.inputs.indexOf(signal)))
      .find((input) => input >= 0);
    return other === undefined ? undefined : `input "${this.protocol.inputs[other]}" pulses`;
  }

  raceWithClock(cycle: Cycle, start: number, end: number): string | undefined {
    const input = this.inputChanging(cycle, start, end);
    return input && `input "${input}" is not set before the clock`;
  }

  raceWithStrobe(cycle: Cycle, time: number): string | undefined {
    const input = this.inputChanging(cycle, time, time);
    return input && `input "${input}" changes just as an output is read`;
  }

  /** A pattern has one set of inputs for its strobes and for the moment `until`. */
  readTooEarly(cycle: Cycle, until: number): string | undefined {
    const [first] = strobeTimes(cycle, this.wiring.outputs);
    const input = first < until ? this.inputChanging(cycle, first, until) : undefined;
    return input && `an output is read before input "${input}" is set`;
  }

  /** Of the holds that apply to every cycle. One on a scan enable does not. */
  brokenHold(cycle: Cycle, time = END_OF_CYCLE): string | undefined {
    return this.firstBroken(cycle, this.lastingHolds, time);
  }

  brokenCaptureHold(cycle: Cycle, time: number): string | undefined {
    return this.firstBroken(cycle, this.captureHolds, time);
  }

  private firstBroken(cycle: Cycle, holds: readonly number[], time: number): string | undefined {
    const { inputs, outputs, held } = this.protocol;
    const { wiring } = this;
    const wrong = (input: number): string => flipped(held[input], true);
    const input = holds.find((each) => levelAt(cycle, wiring.inputs[each], time) === wrong(each));
    if (input !== undefined) return `input "${inputs[input]}" is ${wrong(input)}, but is held at ${held[input]}`;
    const late = holds.find(
      (each) => levelAt(cycle, wiring.inputs[each], time) === 'X' && cycle.levels[wiring.inputs[each]] !== 'X',
    );
    if (late !== undefined) return `input "${inputs[late]}" gets its held value too late`;
    const output = wiring.outputs.findIndex((signal) => levelAt(cycle, signal, time) !== 'X');
    return output < 0 ? undefined : `the tester drives "${outputs[output]}", which the design drives too`;
  }

  private inputChanging(cycle: Cycle, from: number, to: number): string | undefined {
    return this.protocol.inputs[changeWithin(cycle, this.wiring.inputs, from, to)];
  }
}
