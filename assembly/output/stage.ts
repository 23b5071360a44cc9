// An output stage turns dense [pixel][channel] sums into output elements. It sees them as one flat list, and its
// tables of per-channel factors repeat with a period that is a multiple of 16, so any channel count fills vectors.

import { ElementType } from "../arithmetic/lanes";

export const enum StageKind {
  /** 32-bit sums to 8 bits: in floats, and exactly where floats could err. */
  Checked,
  /** 32-bit sums to any integer type. */
  Exact,
  /** 64-bit sums to any integer type. */
  Wide,
  Float,
  /** The sums are the output. */
  Copy,
  /** The sums are added to the output. */
  Accumulate,
}


@unmanaged
export class Stage {
  kind: StageKind;
  outputType: ElementType;
  period: i32;
  /** The terms of checked.ts or exact.ts; for Float, the biases. */
  table: usize;
  /** Checked: the table's last group. */
  lastTerms: usize;
  /** Of a quantized stage, for each entry. */
  multipliers: usize;
  shifts: usize;
  roundsTwice: i32;
  /** Wide: sums that would overflow when shifted left by this much saturate. */
  headroom: i32;
  zeroPoint: i32;
  min: i32;
  max: i32;
  floatMin: f32;
  floatMax: f32;
}
