import { InputError } from '../base/io/errors.js';
import type { ScanView } from '../design/circuit/scan-cut.js';
import { chosenModels, DEFAULT_MODEL, knownModels } from './catalog.js';
import { buildFaults } from './lists/build.js';
import type { NamedFaults } from './lists/named-faults.js';
import { SiteNames } from './lists/sites.js';
import { checkModels, type FaultLineOptions } from './options.js';
import { modelOfLine, selectOf } from './select.js';

/** The faults of one line of a list, such as `n12 sa0` or `n12 n7 dom0`. */
export function parseFaultLine(
  view: ScanView,
  line: string,
  options: FaultLineOptions,
): { faults: NamedFaults; text: string } {
  if (typeof line !== 'string') throw new InputError('the fault must be a name such as "n12 sa0"');
  // A line may be pasted from a list with its place, which is dropped so that a wrong name stays an error.
  const text = line.replace(/\s#\s*at\s.*/is, '').trim();
  const sites = new SiteNames(view);
  const [model] =
    options.model === undefined
      ? [modelOfLine(text, knownModels(options), sites) ?? DEFAULT_MODEL]
      : chosenModels(options);
  checkModels(options, [model]);
  return {
    faults: buildFaults([selectOf(model, view, sites, options, [{ text, where: { file: view.design.file } }])]),
    text,
  };
}

/** The same, for a line that must be one fault. */
export function parseFault(view: ScanView, line: string, options: FaultLineOptions): NamedFaults {
  return oneFault(parseFaultLine(view, line, options));
}

export function refuseTwoCycles({ parts: [{ model }] }: NamedFaults, what: string): void {
  if (model.frames === 2) throw new InputError(`${what} works on one cycle, and a ${model.name} fault takes two`);
}

export function oneFault({ faults, text }: ReturnType<typeof parseFaultLine>): NamedFaults {
  const { faultCount } = faults.list;
  if (faultCount === 1) return faults;
  if (faultCount === 0) throw new InputError(`"${text}" stands for no fault: it changes no logic value`);
  const [{ model, context }] = faults.parts;
  const other = knownModels().find((it) => it !== model && it.sections && it.accepts?.(text, context.sites));
  const advice = `name one, such as "${faults.name(0)}"${other ? `, or give --model ${other.name}` : ''}`;
  throw new InputError(`"${text}" stands for ${faultCount} faults: ${advice}`);
}
