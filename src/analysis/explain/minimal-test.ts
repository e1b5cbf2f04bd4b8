import { Bit } from '../../design/circuit/gate-graph.js';
import type { Problem } from '../../faults/lists/fault-list.js';
import { BlockSimulator } from '../../sim/block-simulator.js';

/**
 * Makes inputs of a test unknown for as long as three-valued simulation still detects one of the `listed` faults.
 * Returns what is left, and the first of those faults that it detects.
 */
export function minimizeTest(
  { circuit, faults }: Problem,
  listed: Int32Array,
  test: Uint8Array,
): { cube: Uint8Array; detected: number } {
  const simulator = new BlockSimulator(circuit, faults, 'ternary');
  const { lanes, words, inputOnes, inputUnknown, detectedLanes } = simulator;
  const cube = test.slice();
  cube.forEach((bit, input) => {
    inputOnes.fill(bit === Bit.One ? -1 : 0, input * words, (input + 1) * words);
  });

  /** Lane `k` lacks `inputs[k]`. Says by lane whether it still detects. */
  function canEachGo(inputs: readonly number[]): boolean[] {
    for (let at = 0; at < inputUnknown.length; at++) inputUnknown[at] = -(cube[Math.floor(at / words)] >> 1);
    inputs.forEach((input, lane) => {
      inputUnknown[input * words + (lane >> 5)] |= 1 << lane;
    });
    simulator.simulateGood(lanes);
    const detecting = new Int32Array(words);
    for (let at = simulator.detect(listed) * words - 1; at >= 0; at--) detecting[at % words] |= detectedLanes[at];
    return inputs.map((_, lane) => ((detecting[lane >> 5] >> lane) & 1) === 1);
  }

  const specified = [...cube.keys()].filter((input) => cube[input] !== Bit.Unknown);
  for (let first = 0; first < specified.length; first += lanes) {
    // An input that is needed now stays needed as others go.
    for (let open = specified.slice(first, first + lanes); open.length > 0; ) {
      const canGo = canEachGo(open);
      const [spare, ...others] = open.filter((_, lane) => canGo[lane]);
      if (spare !== undefined) cube[spare] = Bit.Unknown;
      open = others;
    }
  }
  simulator.setPatterns([cube]);
  simulator.simulateGood(1);
  if (simulator.detect(listed) === 0) throw new Error('the simulator does not confirm the test');
  return { cube, detected: simulator.detectedFaults[0] };
}
