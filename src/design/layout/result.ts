// What extraction gives its callers. Lengths are in micrometres, and areas in square micrometres.

/** Left, bottom, right and top. */
export type Box = readonly [left: number, bottom: number, right: number, top: number];

export interface LayoutPlace {
  readonly layer: string;
  readonly x: number;
  readonly y: number;
}

/** A short between two signal nets, or between one and a supply. */
export interface ExtractedBridge {
  readonly net: string;
  /** The other net, or the value at which a supply holds `net`. */
  readonly to: string | 0 | 1;
  /** The expected number of such defects on a die. From SPEF: the coupling capacitance in femtofarads. */
  readonly weight: number;
  /** Where it is likeliest. SPEF does not say. */
  readonly at?: LayoutPlace;
}

/** All the breaks of a net that cut off the same sinks. */
export interface ExtractedOpen {
  readonly net: string;
  /** Cell pins, and output ports. */
  readonly sinks: readonly string[];
  /** The expected number of such defects on a die. */
  readonly weight: number;
  /** Where it is likeliest. */
  readonly at: LayoutPlace;
  /** What a defect there must cover: a line across a wire, or the cuts of a via. */
  readonly gap: Box;
}

export interface FaultTotal {
  readonly count: number;
  readonly weight: number;
}

export interface LayerFigures {
  readonly layer: string;
  /** Critical areas, and the expected defects on a die that they give. Shorts include those between supplies. */
  readonly shortArea: number;
  readonly shortWeight: number;
  readonly openArea: number;
  readonly openWeight: number;
}

export interface ExtractionSummary {
  readonly format: 1;
  readonly source: 'def' | 'spef';
  /** Defects inside cells are not extracted. */
  readonly covers: 'interconnect only';
  readonly design: string;
  readonly weightUnit: 'defects per die' | 'fF';
  /** Signal nets. */
  readonly nets: number;
  /** Between two signal nets. */
  readonly bridges: FaultTotal;
  /** The rest is absent for SPEF. */
  readonly supplyShorts?: FaultTotal;
  /** Of shorts between power and ground, which need no pattern and are not listed. */
  readonly powerShortWeight?: number;
  readonly opens?: FaultTotal;
  /** The smallest and largest half-side of a defect that is counted. */
  readonly defectRadius?: readonly [number, number];
  readonly die?: Box;
  readonly layers?: readonly LayerFigures[];
}

export interface Extraction {
  readonly summary: ExtractionSummary;
  /** Heaviest first, as are the opens. */
  readonly bridges: readonly ExtractedBridge[];
  readonly opens: readonly ExtractedOpen[];
  readonly warnings: readonly string[];
  /** The files that were read, which writing will not replace. */
  readonly sources: readonly string[];
}

/** A layout as plain data, to draw it. */
export interface LayoutDrawing {
  readonly design: string;
  readonly die: Box;
  readonly nets: readonly { readonly name: string; readonly isSupply: boolean }[];
  /** From the bottom; only those with shapes. */
  readonly layers: readonly {
    readonly name: string;
    readonly isCut: boolean;
    /** Wires, vias and ports, but not the cells' own pins: left, bottom, right and top of each rectangle. */
    readonly boxes: Float64Array;
    /** For each rectangle, an index into `nets`. */
    readonly net: Int32Array;
  }[];
}
