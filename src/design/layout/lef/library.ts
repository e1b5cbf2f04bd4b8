import { InputError, type SourceLocation } from '../../../base/io/errors.js';
import type { Figure, Point } from '../geometry.js';

/** A definition that lacks something stands as its error, which matters only to a layout that uses it. */
export type Defined<T> = T | InputError;

export function used<T>(definition: Defined<T>): T {
  if (definition instanceof InputError) throw definition;
  return definition;
}

export interface WireRule {
  readonly width: number;
  /** How far a wire reaches beyond a via. Default: half its width, as at any other end. */
  readonly extension?: number;
}

export interface LefLayer extends Partial<WireRule> {
  readonly name: string;
  readonly kind: 'routing' | 'cut' | 'other' | undefined;
}

export interface MacroPin {
  readonly name: string;
  readonly direction: 'input' | 'output' | 'inout';
  /** The level of a power or ground pin. */
  readonly supply?: 0 | 1;
  readonly figures: Defined<readonly Figure[]>;
}

export interface Macro {
  readonly name: string;
  readonly size: Point;
  /** Is added to the coordinates of its pins. */
  readonly origin: Point;
  /** An antenna diode hangs on a net without reading it. */
  readonly isDiode: boolean;
  /** A pad or a bump, where the chip's ports are bonded. */
  readonly isPad: boolean;
  readonly pins: ReadonlyMap<string, MacroPin>;
  readonly where: SourceLocation;
}

/** What LEF files define, in grid steps. Layers are in order from the bottom. */
export class LefLibrary {
  readonly layers = new Map<string, LefLayer>();
  readonly vias = new Map<string, Defined<readonly Figure[]>>();
  /** Non-default rules, each by layer. */
  readonly rules = new Map<string, ReadonlyMap<string, WireRule>>();
  readonly macros = new Map<string, Defined<Macro>>();
}
