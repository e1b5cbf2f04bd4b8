// Fills test cubes within the limits on toggling. The chains get long runs of random length, and where too many cells
// then change at the capture, open cells are loaded with what they would capture.

import { TUNING, type Tuning } from '../../base/tuning.js';
import type { Random } from '../../base/util/random.js';
import { Bit } from '../../design/circuit/gate-graph.js';
import { PowerMeter } from '../../tester/power/meter.js';
import { fillChains, fillFixed } from '../../tester/protocol/fill.js';
import type { Settings } from '../settings.js';

export class PowerLimiter {
  private readonly meter: PowerMeter;
  private readonly shiftLimit: number;
  private readonly captureLimit: number;
  private readonly tuning: Tuning;
  /** By scan cell: its free bit, or a negative number. */
  private readonly cellBits: Int32Array;

  private constructor(
    private readonly settings: Settings,
    power: NonNullable<Settings['power']>,
  ) {
    const { shiftToggle = 100, captureToggle = 100 } = settings;
    this.meter = new PowerMeter(power);
    this.shiftLimit = Math.floor((shiftToggle * this.meter.pairCount) / 100);
    this.captureLimit = Math.floor((captureToggle * this.meter.cellCount) / 100);
    this.tuning = settings.tuning ?? TUNING;
    this.cellBits = power.states[0].map((gate) => (gate < power.circuit.inputCount ? gate : -1));
  }

  /** Nothing where there is no limit. */
  static of(settings: Settings): PowerLimiter | undefined {
    return settings.power && new PowerLimiter(settings, settings.power);
  }

  /** By pattern: whether it keeps both limits. */
  allows(patterns: readonly Uint8Array[]): boolean[] {
    const captures = this.captureToggles(patterns);
    return patterns.map(
      (it, at) => captures[at] <= this.captureLimit && this.meter.shiftToggles(it) <= this.shiftLimit,
    );
  }

  /** Whether the care bits alone leave enough of the shift's toggles for the fill. */
  hasRoom(cube: Uint8Array): boolean {
    return this.leastToggles(cube) <= this.shiftLimit * this.tuning.careToggleShare;
  }

  /** Patterns that hold the cube and keep both limits. There may be none. */
  fills(cube: Uint8Array, random: Random): Uint8Array[] {
    const { meter, tuning, settings } = this;
    const { fill } = settings;
    const spare = this.shiftLimit - this.leastToggles(cube);
    if (spare < 0) return [];
    const fixed = fill === 'random' ? undefined : fillFixed(cube, fill, meter.activity.loads);
    if (fixed && this.allows([fixed])[0]) return [fixed];
    const open = Math.max(1, this.cellBits.filter((bit) => cube[bit] === Bit.Unknown).length);
    const count = tuning.powerCandidates;
    let candidates: Uint8Array[] = Array.from({ length: count }, (_, at) => {
      const filled = cube.map((bit) => (bit === Bit.Unknown ? random.bits() & 1 : bit));
      // The last ones come nearest to the limit, and detect most by chance.
      for (let chance = Math.min(0.5, ((spare / open) * at) / count); ; chance = chance < 0.01 ? 0 : chance / 2) {
        fillChains(cube, meter.activity.loads, filled, () => Number(random.bits() >>> 0 < chance * 2 ** 32));
        if (meter.shiftToggles(filled) <= this.shiftLimit) return filled;
      }
    });
    for (let round = 0; ; round++) {
      const captures = this.captureToggles(candidates);
      const kept = candidates.filter((_, at) => captures[at] <= this.captureLimit);
      if (kept.length * 4 >= count || (kept.length > 0 && round > 0) || round === tuning.powerRounds)
        return kept.reverse();
      const ranked = [...candidates.keys()].sort((first, second) => captures[first] - captures[second]);
      const parents = candidates;
      candidates = parents.map((_, at) => {
        const lane = ranked[at >> 2];
        return at % 4 === 0 ? parents[lane] : this.calmed(cube, parents[lane], lane, at % 4 === 1, random);
      });
    }
  }

  /** A neighbour of the pattern in a lane, with some cells that change loaded the other way, or with some other inputs. */
  private calmed(
    cube: Uint8Array,
    pattern: Uint8Array,
    lane: number,
    movesInputs: boolean,
    random: Random,
  ): Uint8Array {
    const { meter, cellBits } = this;
    if (movesInputs) {
      const changed = pattern.map((bit, at) => (cube[at] === Bit.Unknown && random.below(4) === 0 ? bit ^ 1 : bit));
      for (const bit of cellBits) if (bit >= 0) changed[bit] = pattern[bit];
      return changed;
    }
    const changing = cellBits.filter(
      (bit, cell) => cube[bit] === Bit.Unknown && meter.captured(cell, lane) === 1 - pattern[bit],
    );
    random.shuffle(changing);
    for (let count = 1 + random.below(Math.max(1, changing.length)); count > 0; count >>= 1) {
      const changed = pattern.slice();
      for (const bit of changing.subarray(0, count)) changed[bit] ^= 1;
      if (meter.shiftToggles(changed) <= this.shiftLimit) return changed;
    }
    return pattern;
  }

  private leastToggles(cube: Uint8Array): number {
    const filled = cube.slice();
    fillChains(cube, this.meter.activity.loads, filled);
    return this.meter.shiftToggles(filled);
  }

  private captureToggles(patterns: readonly Uint8Array[]): number[] {
    return this.captureLimit < this.meter.cellCount ? this.meter.captureToggles(patterns) : patterns.map(() => 0);
  }
}
