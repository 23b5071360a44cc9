// Packed weights are panels of eight filters. A panel is a list of steps, and a step is one lane for each filter.

export const PANEL_FILTERS = 8;
export const STEP_BYTES = 32;

/** The last panel overlaps the one before it rather than pass the end, so that sums need no padding. */
@inline
export function firstFilterOf(panel: i32, filters: i32): i32 {
  return max(min(panel * PANEL_FILTERS, filters - PANEL_FILTERS), 0);
}


@inline
export function panelCount(filters: i32): i32 {
  return (filters + PANEL_FILTERS - 1) >> 3;
}

/** What a multiply needs besides its operands. Two tables of byte offsets give it any window without a copy. */
@unmanaged
export class Product {
  filters: i32;
  /** From one panel of weights to the next. */
  panelBytes: usize;
  /** Where each pixel's window starts in the input. */
  pixelOffsets: usize;
  /** From one pixel's sums to the next. */
  sumStride: usize;
  /** What the sums start from: one step for each panel. */
  initial: usize;
  /** Whether 16-bit lanes are stored as bytes, in steps of half the size. Only for a single pixel. */
  isCompact: i32;
}
