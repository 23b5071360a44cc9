// One output row of a bilinear resize. `above` and `below` each hold `count` left neighbours, then `count` right ones.
// Fractions are floats: `across` has one for each element, and `down` points to the row's.

import { at, load4, store8, storeBytes } from "../arithmetic/lanes";
import { roundsTwice } from "../arithmetic/requantize";

/** In TFLM's order of operations, so that the results are the same to the bit. */
export function blendFloatRows(
  output: usize,
  above: usize,
  below: usize,
  across: usize,
  down: usize,
  count: i32,
): void {
  const ones = f32x4.splat(1);
  const lower = v128.load32_splat(down);
  const upper = f32x4.sub(ones, lower);
  for (let i = 0; i < count; i += 4) {
    const right = v128.load(at<f32>(across, i));
    const left = f32x4.sub(ones, right);
    let sum = f32x4.splat(0);
    sum = f32x4.add(sum, weighted(at<f32>(above, i), upper, left));
    sum = f32x4.add(sum, weighted(at<f32>(below, i), lower, left));
    sum = f32x4.add(sum, weighted(at<f32>(above, count + i), upper, right));
    sum = f32x4.add(sum, weighted(at<f32>(below, count + i), lower, right));
    storeBytes(at<f32>(output, i), sum, min(count - i, 4) << 2);
  }
}


@inline
function weighted(pixels: usize, vertical: v128, horizontal: v128): v128 {
  return f32x4.mul(f32x4.mul(v128.load(pixels), vertical), horizontal);
}

const FRACTION_BITS = 10;

/** Fractions are multiples of 2^-10. Halves round away from zero, or upward in single rounding. */
export function blendInt8Rows(output: usize, above: usize, below: usize, across: usize, down: usize, count: i32): void {
  const downs = i32x4.splat(<i32>(load<f32>(down) * <f32>(1 << FRACTION_BITS)));
  const halves = i32x4.splat(1 << (2 * FRACTION_BITS - 1));
  const tieBreaks = i32x4.splat(roundsTwice ? -1 : 0);
  // Adding this leaves a fraction's multiple of 2^-10 in the low bits.
  const magic = f32x4.splat(1.5 * <f32>(1 << (23 - FRACTION_BITS)));
  for (let i = 0; i < count; i += 4) {
    const rights = i32x4.sub(f32x4.add(v128.load(at<f32>(across, i)), magic), magic);
    const top = interpolate(load4<i8>(above + i), load4<i8>(above + count + i), rights);
    const bottom = interpolate(load4<i8>(below + i), load4<i8>(below + count + i), rights);
    const sum = interpolate(top, bottom, downs);
    const nudges = i32x4.add(halves, v128.and(i32x4.shr_s(sum, 31), tieBreaks));
    const rounded = i32x4.shr_s(i32x4.add(sum, nudges), 2 * FRACTION_BITS);
    store8<i8>(output + i, rounded, rounded, min(count - i, 4));
  }
}


@inline
function interpolate(from: v128, to: v128, fractions: v128): v128 {
  return i32x4.add(i32x4.shl(from, FRACTION_BITS), i32x4.mul(i32x4.sub(to, from), fractions));
}
