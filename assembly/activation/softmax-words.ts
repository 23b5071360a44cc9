// TFLM's softmax of int16 rows, which interpolates two tables of 513 Q15 entries.

import { interpolate } from "../arithmetic/gather";
import { addWide, at, clamp, load4, storeBytes } from "../arithmetic/lanes";
import { firstLanes } from "../arithmetic/partial-vectors";
import { requantize } from "../arithmetic/requantize";
import { rowMaximum } from "./row-maximum";

const STEP_BITS = 7;
const LAST_POSITION = 65535;


@unmanaged
export class WordSoftmax {
  rows: i32 = 0;
  length: i32 = 0;
  /** From a difference to an exponent, in which -65535 stands for -10. */
  multiplier: i32 = 0;
  shift: i32 = 0;
  /** exp on [-10, 0]. */
  expTable: usize = 0;
  /** 1 / (1 + x) on [0, 1]. */
  reciprocalTable: usize = 0;
}


@inline
function lookUp(table: usize, positions: v128): v128 {
  const value = interpolate(table, clamp<i32>(positions, i32x4.splat(0), i32x4.splat(LAST_POSITION)), STEP_BITS);
  return i32x4.shr_u(i32x4.add(value, i32x4.splat(1 << (STEP_BITS - 1))), STEP_BITS);
}


@inline
function storeWords(row: usize, index: i32, lanes: v128, length: i32): void {
  storeBytes(at<i16>(row, index), i16x8.narrow_i32x4_s(lanes, lanes), min(length - index, 4) << 1);
}

function softmaxRow(softmax: WordSoftmax, output: usize, row: usize): void {
  const length = softmax.length;
  const multiplier = softmax.multiplier;
  const shift = softmax.shift;
  const maximum = i32x4.extend_low_i16x8_s(rowMaximum<i16>(row, length));
  let sums = i64x2.splat(0);
  let i = 0;
  do {
    const exponents = requantize(i32x4.sub(load4<i16>(at<i16>(row, i)), maximum), multiplier, shift);
    const exponentials = lookUp(softmax.expTable, i32x4.add(exponents, i32x4.splat(LAST_POSITION)));
    storeWords(output, i, exponentials, length);
    sums = addWide(sums, v128.and(exponentials, firstLanes<i32>(length - i)));
    i += 4;
  } while (i < length);

  // The sum is 2^power times one and a 16-bit fraction.
  const sum = i64x2.extract_lane(sums, 0) + i64x2.extract_lane(sums, 1);
  const power = 63 - <i32>clz(sum);
  const fraction = <i32>((((sum << 17) >> power) + 1) >> 1) - 65536;
  const reciprocal = lookUp(softmax.reciprocalTable, i32x4.splat(fraction));
  const droppedBits = min(power, 31);
  for (i = 0; i < length; i += 4) {
    const products = i32x4.mul(load4<i16>(at<i16>(output, i)), reciprocal);
    storeWords(output, i, i32x4.shr_u(i32x4.add(products, i32x4.splat(1 << (droppedBits - 1))), droppedBits), length);
  }
}

export function softmaxWords(softmax: WordSoftmax, output: usize, input: usize): void {
  for (let start = 0; start < softmax.rows * softmax.length; start += softmax.length) {
    softmaxRow(softmax, at<i16>(output, start), at<i16>(input, start));
  }
}
