// Division by a square root: the L2 normalization of rows, and the int8 inverse square root.

import { inverseSquareRoot } from "../arithmetic/fixed-point-scalars";
import { demote, promoteHigh } from "../arithmetic/float-functions";
import { ElementType, addWide, at, load8, storeBytes } from "../arithmetic/lanes";
import { firstLanes } from "../arithmetic/partial-vectors";
import { requantize } from "../arithmetic/requantize";
import { requantizeElements } from "../elementwise/convert";

/** Squares are summed in double, where those of the largest and the smallest floats fit. */
function normalizeFloatRow(output: usize, row: usize, length: i32, leastNorm: f64): void {
  let sums = f64x2.splat(0);
  for (let i = 0; i < length; i += 4) {
    const x = v128.and(v128.load(at<f32>(row, i)), firstLanes<f32>(length - i));
    const low = f64x2.promote_low_f32x4(x);
    const high = promoteHigh(x);
    sums = f64x2.add(sums, f64x2.add(f64x2.mul(low, low), f64x2.mul(high, high)));
  }
  const scale = f64x2.splat(1 / max(sqrt(f64x2.extract_lane(sums, 0) + f64x2.extract_lane(sums, 1)), leastNorm));
  for (let i = 0; i < length; i += 4) {
    const x = v128.load(at<f32>(row, i));
    const results = demote(f64x2.mul(f64x2.promote_low_f32x4(x), scale), f64x2.mul(promoteHigh(x), scale));
    storeBytes(at<f32>(output, i), results, min(length - i, 4) << 2);
  }
}

/** Divides each row by its norm, or by `leastNorm`, which is above 0, if that is larger. */
export function normalizeFloats(output: usize, input: usize, rows: i32, length: i32, leastNorm: f64): void {
  for (let start = 0; start < rows * length; start += length) {
    normalizeFloatRow(at<f32>(output, start), at<f32>(input, start), length, leastNorm);
  }
}

function sumOfSquares(row: usize, length: i32, zeroPoint: i32): u64 {
  let sums = i64x2.splat(0);
  for (let i = 0; i < length; i += 8) {
    const x = v128.and(i16x8.sub(load8<i8>(row + i), i16x8.splat(<i16>zeroPoint)), firstLanes<i16>(length - i));
    sums = addWide(sums, i32x4.dot_i16x8_s(x, x));
  }
  return i64x2.extract_lane(sums, 0) + i64x2.extract_lane(sums, 1);
}

/** int8 rows to Q7. */
export function normalizeBytes(output: usize, input: usize, rows: i32, length: i32, zeroPoint: i32): void {
  const type = ElementType.Int8;
  for (let start = 0; start < rows * length; start += length) {
    const factor = inverseSquareRoot(sumOfSquares(input + start, length, zeroPoint));
    const multiplier = i32x4.extract_lane(factor, 0);
    const shift = i32x4.extract_lane(factor, 1) + 7;
    requantizeElements(type, output + start, type, input + start, length, zeroPoint, multiplier, shift, 0);
  }
}

/** Whether some int8 element lies below `limit`, and so has no square root. */
export function hasByteBelow(input: usize, count: i32, limit: i32): bool {
  let below = i8x16.splat(0);
  for (let i = 0; i < count; i += 16) {
    below = v128.or(
      below,
      v128.and(i8x16.lt_s(v128.load(input + i), i8x16.splat(<i8>limit)), firstLanes<i8>(count - i)),
    );
  }
  return v128.any_true(below);
}

/** One entry of the table of int8 RSQRT: 2^20 / sqrt(value), which is above 0, requantized. */
export function scaledInverseSquareRoot(value: i32, multiplier: i32, shift: i32): i32 {
  const factor = inverseSquareRoot(value);
  const root = requantize(i32x4.splat(1), i32x4.extract_lane(factor, 0), i32x4.extract_lane(factor, 1) + 20);
  return i32x4.extract_lane(requantize(root, multiplier, shift), 0);
}
