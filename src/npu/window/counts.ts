/** Reads count elements. */
export interface WindowCounts {
  /** The sum of the next three. */
  cycles: number;
  /** Those in which the arrays multiply: one for each window. */
  computeCycles: number;
  /** Those in which the first row and column of blocks only fill the plane buffer and the registers. */
  fillCycles: number;
  /** Those spent waiting for weights. */
  stallCycles: number;
  /** What the multipliers take, which is what four separate 3x3 windows would read. */
  operandReads: number;
  /** What the 4x4 windows hold. */
  windowReads: number;
  /** What comes from the feature RAM: elements of the map, and those of the border around it. */
  ramReads: number;
  borderReads: number;
  weightReads: number;
}

export interface WindowSavings {
  /** The share of operand reads that the 4x4 window saves. */
  readonly window: number;
  /** The share of window reads that the plane buffer saves, the border apart. */
  readonly planeBuffer: number;
}

export function noCounts(): WindowCounts {
  return {
    cycles: 0,
    computeCycles: 0,
    fillCycles: 0,
    stallCycles: 0,
    operandReads: 0,
    windowReads: 0,
    ramReads: 0,
    borderReads: 0,
    weightReads: 0,
  };
}

export const COUNTERS = Object.keys(noCounts()) as (keyof WindowCounts)[];

export function savingsOf({ operandReads, windowReads, ramReads }: WindowCounts): WindowSavings {
  if (windowReads === 0) return { window: 0, planeBuffer: 0 };
  return { window: 1 - windowReads / operandReads, planeBuffer: 1 - ramReads / windowReads };
}
