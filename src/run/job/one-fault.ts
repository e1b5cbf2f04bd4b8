import { InputError } from '../../base/io/errors.js';
import type { ScanView } from '../../design/circuit/scan-cut.js';
import { CATALOG, modelOfLine } from '../../faults/catalog.js';
import type { NamedFaults } from '../../faults/lists/named-faults.js';
import { isBarePair, modelContext, parseList } from './faults.js';
import type { FaultLineOptions } from './options.js';
import { checkChoice, checkFaultOptions, MODELS } from './validate.js';

const ELECTRICAL_OPTIONS = ['spice', 'tech', 'vdd', 'resistances'] as const;

/** Reads one line of a fault list, such as `n12 sa0` or `n12 n7 dom0`. */
export function parseFault(view: ScanView, fault: string, options: FaultLineOptions): NamedFaults {
  if (typeof fault !== 'string') throw new InputError('the fault must be a name such as "n12 sa0"');
  // A line may be pasted from a list with its place, which is dropped so that a wrong name stays an error.
  const text = fault.replace(/\s#\s*at\s.*/is, '').trim();
  const { model = modelOfLine(text) ?? 'stuck-at', coneInputs, spice, tech, vdd, resistances } = options;
  checkChoice('--model', model, MODELS);
  if (CATALOG[model].isTwoCycle)
    throw new InputError(`this command works on one cycle, and a ${model} fault takes two`);
  const misplaced = model !== 'resistive-bridge' && ELECTRICAL_OPTIONS.find((name) => options[name] !== undefined);
  if (misplaced) throw new InputError(`--${misplaced} needs --model resistive-bridge`);
  const chosen = { model, coneInputs, spice, tech, vdd, resistances, onWarning: options.onWarning };
  checkFaultOptions(chosen);
  const context = modelContext(view, chosen);
  const barePair = `"${text}" is a bare pair: add a kind, such as dom0, or give --model resistive-bridge`;
  if (options.model === undefined && model === 'stuck-at' && isBarePair(text, context.sites))
    throw new InputError(barePair);
  const faults = parseList(model, context, [{ text, where: { file: view.design.file } }]);
  const { faultCount } = faults.list;
  if (faultCount === 1) return faults;
  if (model === 'open') throw new InputError(`"${text}" is two faults: put sa0 or sa1 after its sinks`);
  if (model === 'bridge') throw new InputError(barePair);
  if (faultCount === 0) throw new InputError(`"${text}" stands for no fault: it changes no logic value`);
  throw new InputError(`"${text}" stands for ${faultCount} faults: name one, such as "${faults.name(0)}"`);
}
