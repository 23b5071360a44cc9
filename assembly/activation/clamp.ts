// Holding elements between two limits. Both entry points may work in place.

import { roundingShiftRight } from "../arithmetic/fixed-point";
import { ElementType, at, clamp, storeBytes } from "../arithmetic/lanes";

/** IEEE's minimum and maximum, for which -0 is below +0. Each pseudo-operation returns its first operand on a tie. */
@inline
function clampFloats(x: v128, lowest: v128, highest: v128): v128 {
  const capped = v128.or(f32x4.pmin(x, highest), f32x4.pmin(highest, x));
  return v128.and(f32x4.pmax(capped, lowest), f32x4.pmax(lowest, capped));
}

function clampAll<T>(output: usize, input: usize, count: i32, lowest: f32, highest: f32): void {
  const lows = v128.splat<T>(<T>lowest);
  const highs = v128.splat<T>(<T>highest);
  const byteLength = count << alignof<T>();
  let i = 0;
  do {
    const x = v128.load(input + i);
    storeBytes(output + i, isFloat<T>() ? clampFloats(x, lows, highs) : clamp<T>(x, lows, highs), byteLength - i);
    i += 16;
  } while (i < byteLength);
}

/** For Int8, Uint8, Int16 and Float32. The limits are values of the type, in order. */
export function clampElements(
  type: ElementType,
  output: usize,
  input: usize,
  count: i32,
  lowest: f32,
  highest: f32,
): void {
  if (type == ElementType.Int8) clampAll<i8>(output, input, count, lowest, highest);
  else if (type == ElementType.Uint8) clampAll<u8>(output, input, count, lowest, highest);
  else if (type == ElementType.Int16) clampAll<i16>(output, input, count, lowest, highest);
  else clampAll<f32>(output, input, count, lowest, highest);
}

/** Q6.25 to Q16.15, between 0 and `highest`. */
export function clampQ25(output: usize, input: usize, count: i32, highest: i32): void {
  let i = 0;
  do {
    const x = roundingShiftRight<i32>(v128.load(at<i32>(input, i)), 10);
    storeBytes(at<i32>(output, i), clamp<i32>(x, i32x4.splat(0), i32x4.splat(highest)), min(count - i, 4) << 2);
    i += 4;
  } while (i < count);
}
