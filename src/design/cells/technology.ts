import { InputError, type SourceLocation } from '../../base/io/errors.js';
import { suggestion } from '../../base/util/nearest-name.js';

/** The process, in volts, amperes, ohms and farads. Transistor and defect sizes are in micrometres. */
export interface Technology {
  readonly vdd: number;
  /** Threshold voltages, as magnitudes. */
  readonly vtn: number;
  readonly vtp: number;
  /** Transconductances of a square transistor: SPICE's KP. */
  readonly kn: number;
  readonly kp: number;
  /** The transistors of the built-in networks. */
  readonly nWidth: number;
  readonly pWidth: number;
  readonly length: number;
  /** Of a source or drain, for each micrometre of width. */
  readonly diffusionCapacitance: number;
  /** A primary input drives like so many built-in inverters in parallel. */
  readonly inputDrive: number;
  /** Where a primary output is read, as a share of the supply. */
  readonly outputThreshold: number;
  /** How far the band of unknown readings reaches beyond a pin's thresholds, as a share of the supply. */
  readonly thresholdMargin: number;
  /** Rising resistances, each with the share of all bridges that lie below it. */
  readonly bridgeResistances: readonly (readonly [ohms: number, share: number])[];
  /** Half the side of the commonest defect. Above it, defects thin out as the cube of their size. */
  readonly defectRadius: number;
  /** Larger defects are not counted. */
  readonly maxDefectRadius: number;
  /** Defects of extra and of missing material. */
  readonly shortDensity: Density;
  readonly openDensity: Density;
}

/** Defects to a square centimetre: on every layer, or by layer name, where `*` stands for the other layers. */
export type Density = number | Readonly<Record<string, number>>;

/** The work of extraction grows with the square of the largest defect. */
const MAX_DEFECT_RADIUS = 20;
const MOST_VALUES_SHOWN = 50;
/** In the text that a JSON error quotes. */
const CHARACTERS_BEFORE_TOKEN = 10;

/** docs/technology.md says where these come from. */
export const DEFAULT_TECHNOLOGY: Technology = {
  vdd: 1.8,
  vtn: 0.45,
  vtp: 0.45,
  kn: 270e-6,
  kp: 70e-6,
  nWidth: 1,
  pWidth: 2,
  length: 0.18,
  diffusionCapacitance: 1e-15,
  inputDrive: 1,
  outputThreshold: 0.5,
  thresholdMargin: 0.05,
  bridgeResistances: [
    [500, 0.7],
    [1000, 0.95],
    [5000, 0.98],
    [20000, 0.995],
  ],
  defectRadius: 0.05,
  maxDefectRadius: 2,
  shortDensity: 1,
  openDensity: 1,
};

/** Reads a JSON object of any of the fields. The rest keep their defaults. */
export function parseTechnology(text: string, file: string): Technology {
  let given: unknown;
  try {
    given = JSON.parse(text);
  } catch (error) {
    const { message } = error as Error;
    const line = text.slice(0, errorPosition(text, message)).split('\n').length;
    throw new InputError(`this is not JSON: ${message.replace(/\s+/g, ' ')}`, { file, line });
  }
  if (typeof given !== 'object' || given === null || Array.isArray(given))
    throw new InputError('a technology is a JSON object', { file, line: 1 });
  const placeOf = (field: string): SourceLocation => ({
    file,
    line: text.slice(0, Math.max(0, text.indexOf(`"${field}"`))).split('\n').length,
  });
  for (const [field, value] of Object.entries(given)) {
    if (!Object.hasOwn(DEFAULT_TECHNOLOGY, field)) {
      const hint = suggestion(field, Object.keys(DEFAULT_TECHNOLOGY));
      throw new InputError(`unknown field "${field}"${hint}`, placeOf(field));
    }
    const wanted = unmetDemand(field, value);
    if (wanted) throw new InputError(`field "${field}" must be ${wanted}, not ${shown(value)}`, placeOf(field));
  }
  const technology = { ...DEFAULT_TECHNOLOGY, ...given };
  checkSupply(technology, 'field "vdd"', placeOf(['vdd', 'vtn'].find((field) => field in given) ?? 'vtp'));
  const { defectRadius, maxDefectRadius } = technology;
  if (defectRadius >= maxDefectRadius) {
    const problem = `field "maxDefectRadius" (${maxDefectRadius}) must be above "defectRadius" (${defectRadius})`;
    throw new InputError(problem, placeOf('maxDefectRadius' in given ? 'maxDefectRadius' : 'defectRadius'));
  }
  return technology;
}

/** Node gives a position, or the text around the token that it did not expect, or says that the text ends. */
function errorPosition(text: string, message: string): number {
  const position = /position (\d+)/.exec(message)?.[1];
  if (position !== undefined) return Number(position);
  const [, token, cut, around] = /^Unexpected token '(.)', (\.{3})?"(.*)"(?:\.{3})? is not/s.exec(message) ?? [];
  if (around === undefined) return text.trimEnd().length;
  return text.indexOf(around) + (cut ? CHARACTERS_BEFORE_TOKEN : around.indexOf(token));
}

/** Only the start, since nesting of any depth would overflow the stack. */
function shown(value: unknown): string {
  let count = 0;
  return JSON.stringify(value, (_, item) => (++count > MOST_VALUES_SHOWN ? '...' : item));
}

/** The same process at another supply voltage. */
export function withSupply(technology: Technology, vdd: number): Technology {
  const changed = { ...technology, vdd };
  checkSupply(changed, '--vdd');
  return changed;
}

/** The share of all bridges whose resistance lies in a range, which may end at infinity. */
export function mass(technology: Technology, fromOhms: number, toOhms: number): number {
  return shareBelow(technology, toOhms) - shareBelow(technology, fromOhms);
}

/** The density is even between two points, and falls as 1/R² after the last. */
function shareBelow({ bridgeResistances }: Technology, ohms: number): number {
  let lastOhms = 0;
  let lastShare = 0;
  for (const [nextOhms, share] of bridgeResistances) {
    if (ohms <= nextOhms) return lastShare + ((share - lastShare) * (ohms - lastOhms)) / (nextOhms - lastOhms);
    lastOhms = nextOhms;
    lastShare = share;
  }
  return 1 - ((1 - lastShare) * lastOhms) / ohms;
}

/** At a lower supply both halves of a gate are off around its threshold, and the square law says nothing. */
function checkSupply({ vdd, vtn, vtp }: Technology, name: string, where?: SourceLocation): void {
  if (!(vdd > vtn + vtp && Number.isFinite(vdd)))
    throw new InputError(`${name} must be above "vtn" + "vtp" (${vtn} + ${vtp} V), not ${vdd}`, where);
}

function unmetDemand(field: string, value: unknown): string | undefined {
  if (field === 'bridgeResistances')
    return isDistribution(value) ? undefined : 'a list of [ohms, share below], both rising, with shares up to 1';
  if (field === 'shortDensity' || field === 'openDensity')
    return isDensity(value) ? undefined : 'a number of at least 0, or an object of such numbers by layer';
  const number = typeof value === 'number' ? value : Number.NaN;
  if (field === 'maxDefectRadius' && number > MAX_DEFECT_RADIUS) return `at most ${MAX_DEFECT_RADIUS} micrometres`;
  if (field === 'thresholdMargin') return number >= 0 && number < 0.5 ? undefined : 'at least 0 and below 0.5';
  if (field === 'outputThreshold')
    return number > 0 && number < 1 ? undefined : 'a share of the supply, between 0 and 1';
  return number > 0 && Number.isFinite(number) ? undefined : 'a positive number';
}

function isDensity(value: unknown): boolean {
  const numbers = typeof value === 'object' && value !== null && !Array.isArray(value) ? Object.values(value) : [value];
  return numbers.length > 0 && numbers.every((number) => Number.isFinite(number) && number >= 0);
}

function isDistribution(value: unknown): boolean {
  if (!Array.isArray(value) || value.length === 0) return false;
  return value.every((point, at) => {
    const [lastOhms, lastShare] = value[at - 1] ?? [0, 0];
    if (!Array.isArray(point) || point.length !== 2 || !point.every(Number.isFinite)) return false;
    return point[0] > lastOhms && point[1] >= lastShare && point[1] <= 1;
  });
}
