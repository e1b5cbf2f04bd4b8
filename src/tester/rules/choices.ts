// From the names that a user gives to the choices of scan analysis.

import { InputError } from '../../base/io/errors.js';
import { isNameList } from '../../base/options/check.js';
import { collectList } from '../../base/options/parse.js';
import { custom, group, type Values } from '../../base/options/row.js';
import { suggestion } from '../../base/util/nearest-name.js';
import { inputNames, type ScanView } from '../../design/circuit/scan-cut.js';
import { storageGates } from '../../design/clocking/registers.js';
import { Hold, type OpenSetting, type ScanChoices } from './plan.js';
import { holdsSupply, powerHolds } from './power.js';

/** How the tester drives the design. A name is a port's bit or a whole bus. */
export const TESTER_ROWS = group('Tester options (comma-separated or repeated; a bus stands for all its bits):', {
  hold: {
    type: 'names',
    argument: 'name=value',
    decides: 'result',
    help: 'hold inputs or scan cells at 0 or 1, or X if they cannot be driven',
  },
  mask: { type: 'names', decides: 'result', help: 'outputs and flip-flops that are not read' },
  clocks: {
    type: 'names',
    flag: '--clock',
    argument: 'input[=off]',
    decides: 'result',
    help: 'the clocks (default: found)',
  },
  resets: {
    type: 'names',
    flag: '--reset',
    argument: 'input[=active]',
    decides: 'result',
    help: 'the asynchronous resets and sets (default: found)',
  },
  scanEnables: {
    type: 'names',
    flag: '--scan-enable',
    argument: 'input[=active]',
    decides: 'result',
    help: 'the inputs that make the chains shift (default: found)',
  },
  balanced: custom<readonly (readonly string[])[]>({
    argument: 'clocks',
    decides: 'result',
    help: 'clocks with no skew between them, which may pulse together; repeat it for each group',
    parse: (text, earlier = []) => [...(earlier as string[][]), collectList(text)],
    check(value, name) {
      if (!Array.isArray(value) || !value.every(isNameList))
        throw new InputError(`${name} must be a list of groups, each a list of clocks`);
    },
  }),
  protocol: {
    type: 'path',
    decides: 'result',
    conflicts: ['setup', 'fullScan'],
    help: 'a STIL procedure file, with the chains, set-up, holds, procedures and timing',
  },
  setup: {
    type: 'path',
    decides: 'result',
    conflicts: ['fullScan'],
    help: 'rows as in vectors.csv, which are applied once before the first load',
  },
  sdc: {
    type: 'path',
    decides: 'result',
    help: 'timing constraints: clock periods and groups, case analysis, and false and multicycle paths',
  },
  fullScan: {
    type: 'flag',
    decides: 'result',
    help: 'ignore the scan chains, and take every flip-flop as ideally scanned',
  },
});

export type ScanOptions = Values<typeof TESTER_ROWS>;

export function scanChoices(view: ScanView, options: ScanOptions): ScanChoices {
  const { hold = [], mask = [], clocks, resets, scanEnables, fullScan } = options;
  const { inputs, outputs, netNames, file } = view.design;
  const namesOf = (nets: Int32Array): string[] => Array.from(nets, (net) => netNames[net]);
  const hasNames = hold.length + mask.length > 0;
  const states = hasNames ? inputNames(view).slice(inputs.length, inputs.length + view.flipFlops.length) : [];
  const instances = hasNames ? storageGates(view).map((cell) => cell.name) : [];
  function find(name: string, what: string, ...lists: (readonly string[])[]): number[] {
    const found = lists.flatMap((list) => list.flatMap((it, index) => (isNamed(it, name) ? index : [])));
    if (found.length > 0) return found;
    throw new InputError(`the design has no ${what} "${name}"${suggestion(name, lists.flat())}`, { file });
  }
  function settings(texts: readonly string[], mayBeUnknown: boolean): OpenSetting[] {
    return texts.flatMap((text) => {
      const [, name, bit] = /^(.*?)(?:=([^=]*))?$/s.exec(text) as RegExpExecArray;
      const value = bit === undefined ? undefined : ['0', '1', 'X'].indexOf(bit.toUpperCase());
      if (mayBeUnknown ? value === undefined || value < 0 : value === -1 || value === Hold.Unknown) {
        throw new InputError(
          `"${text}" must be ${mayBeUnknown ? 'NAME=0, NAME=1 or NAME=X' : 'NAME, NAME=0 or NAME=1'}`,
        );
      }
      if (mayBeUnknown && holdsSupply(view.design, name, value)) return [];
      const ports = namesOf(inputs);
      if (!mayBeUnknown || states.length === 0 || ports.some((it) => isNamed(it, name)))
        return find(name, 'input', ports).map((input) => ({ input, value }));
      const found = find(name, 'input or scan cell', [...ports, ...states], [...ports, ...instances]);
      return Array.from(new Set(found), (input) => ({ input, value }));
    });
  }
  const held = settings(hold, true).map(({ input, value = Hold.Free }) => ({ input, value }));
  const heldCells = held.filter(({ input }) => input >= inputs.length);
  const clash = heldCells.find((one) =>
    heldCells.some(({ input, value }) => input === one.input && value !== one.value),
  );
  if (clash) throw new InputError(`scan cell "${instances[clash.input - inputs.length]}" is given two values`);
  const choices = {
    holds: held.filter(({ input }) => input < inputs.length),
    clocks: clocks && settings(clocks, false),
    resets: resets && settings(resets, false),
    scanEnables: scanEnables && settings(scanEnables, false),
  };
  // Only a scan enable may be held as well.
  const [twice] = [choices.holds, choices.scanEnables].flatMap((list) => {
    const named = [list, choices.clocks, choices.resets].flatMap((each) => each?.map(({ input }) => input) ?? []);
    return named.filter((input, at) => named.indexOf(input) < at);
  });
  if (twice !== undefined) throw new InputError(`input "${netNames[inputs[twice]]}" is given two roles or values`);
  for (const { input, value, reason } of powerHolds(view.design)) {
    const given = choices.holds.find((it) => it.input === input);
    const hasRole = [choices.clocks, choices.resets, choices.scanEnables].some((list) =>
      list?.some((it) => it.input === input),
    );
    if (hasRole || (given && given.value !== value && value !== Hold.Unknown))
      throw new InputError(`input "${netNames[inputs[input]]}" must stay at ${'01X'[value]}, since ${reason}`, {
        file,
      });
    if (!given) choices.holds.push({ input, value });
  }

  const masks = mask.flatMap((name) => {
    const ports = namesOf(outputs);
    // A name that an output shares with the flip-flop that drives it means the output.
    const found = find(name, 'output or flip-flop', [...ports, ...states], [...ports, ...instances]);
    return found.some((index) => index < ports.length) ? found.filter((index) => index < ports.length) : found;
  });
  const balanced = options.balanced?.map((group) => group.flatMap((name) => find(name, 'input', namesOf(inputs))));
  const shared = balanced?.flat().find((input, at, all) => all.indexOf(input) < at);
  if (shared !== undefined)
    throw new InputError(`clock "${netNames[inputs[shared]]}" is balanced twice: give its whole group once`);
  return { ...choices, masks, balanced, fullScan, heldCells };
}

/** A bus's name stands for each of its bits. */
function isNamed(bit: string, name: string): boolean {
  return bit === name || (bit.startsWith(name) && /^\[-?\d+\]$/.test(bit.slice(name.length)));
}
