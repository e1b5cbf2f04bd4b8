// A defect is a square of half-side r, with density r0²/r³ from r0 up to a cut-off. Sizes here are sides, 2r.

/** In grid steps. */
export interface DefectSizes {
  readonly least: number;
  readonly most: number;
}

/**
 * The critical area of the points whose smallest harmful square has its left side between `left0` and `left1`, its
 * right side between `right0` and `right1`, and a size between `size0` and `size1`, while its base rests on one line.
 */
export function criticalArea(
  sizes: DefectSizes,
  left0: number,
  left1: number,
  right0: number,
  right1: number,
  size0: number,
  size1: number,
): number {
  // The room that a square has to slide in rises with its size, stays level, and falls.
  const first = right0 - left1;
  const last = right1 - left0;
  const room = Math.min(left1 - left0, right1 - right0);
  return (
    weighted(sizes, Math.max(size0, first), Math.min(size1, first + room), -first, 1) +
    weighted(sizes, Math.max(size0, first + room), Math.min(size1, last - room), room, 0) +
    weighted(sizes, Math.max(size0, last - room), Math.min(size1, last), last, -1)
  );
}

/** The integral over sizes s of (base + slope·s), times the share of defects above s, times 1/2 as centres move. */
function weighted({ least, most }: DefectSizes, from: number, to: number, base: number, slope: number): number {
  if (to <= from) return 0;
  const knee = Math.min(to, Math.max(from, least));
  const below = ((knee - from) * (base + (slope * (from + knee)) / 2)) / (least * least);
  const above = knee < to ? (base * (to - knee)) / (knee * to) + (slope === 0 ? 0 : slope * Math.log(to / knee)) : 0;
  const beyond = ((to - from) * (base + (slope * (from + to)) / 2)) / (most * most);
  return ((least * least) / 4) * (below + above - beyond);
}
