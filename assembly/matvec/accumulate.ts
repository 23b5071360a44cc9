// The output stage of the one matrix kernel that adds to its output.

import { at, clamp, load4, storeBytes } from "../arithmetic/lanes";
import { requantize } from "../arithmetic/requantize";

/** `output = sat16(output + requantize(sums + bias) + zeroPoint)`, for the `rows` sums of one vector. */
export function accumulateRequantized(
  output: usize,
  sums: usize,
  bias: usize,
  rows: i32,
  multiplier: i32,
  shift: i32,
  zeroPoint: i32,
): void {
  const zeroPoints = i32x4.splat(zeroPoint);
  // Beyond these the result saturates whatever is added, and within them no addition wraps.
  const lowest = i32x4.splat(-1 << 17);
  const highest = i32x4.splat(1 << 17);
  for (let row = 0; row < rows; row += 4) {
    const biased = i32x4.add(load4<i32>(at<i32>(sums, row)), load4<i32>(at<i32>(bias, row)));
    const scaled = clamp<i32>(requantize(biased, multiplier, shift), lowest, highest);
    const total = i32x4.add(i32x4.add(scaled, zeroPoints), load4<i16>(at<i16>(output, row)));
    storeBytes(at<i16>(output, row), i16x8.narrow_i32x4_s(total, total), min(rows - row, 4) << 1);
  }
}
