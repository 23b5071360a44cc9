// Brings quantized inputs to the scale that both share. This is `requantize` of `(x + bias) << leftShift`, but as
// x + bias has only 16 bits and a sign, it needs no 64-bit lanes. In both rounding modes the result's magnitude is
//
//   floor(|x + bias| * factor + nudge), less one if the sum is whole and x + bias is negative,
//
// where the nudge is 1/2, plus 2^(shift - 1) when rounding twice. The factor and the nudge are written as integers
// over 2^(16 + rightShift), and split at bit 16.

import { ElementType, at, load8 } from "../../arithmetic/lanes";
import { roundsTwice } from "../../arithmetic/requantize";

/** Eight quantized values from element `index`, as 16-bit lanes. */
@inline
export function loadQuantized8(type: ElementType, base: usize, index: i32): v128 {
  if (type == ElementType.Int8) return load8<i8>(base + index);
  return type == ElementType.Uint8 ? load8<u8>(base + index) : load8<i16>(at<i16>(base, index));
}


@inline
function scale(values: v128, factorHigh: v128, factorLow: v128, nudgeHigh: v128, nudgeLow: v128, shift: i32): v128 {
  const negative = i32x4.shr_s(values, 31);
  const magnitudes = i32x4.abs(values);
  const low = i32x4.add(i32x4.mul(magnitudes, factorLow), i32x4.add(nudgeLow, negative));
  const high = i32x4.add(i32x4.mul(magnitudes, factorHigh), nudgeHigh);
  return i32x4.sub(v128.xor(i32x4.shr_u(i32x4.add(high, i32x4.shr_u(low, 16)), shift), negative), negative);
}

/** Writes 32-bit values, in whole groups of eight. */
export function rescaleRow(
  type: ElementType,
  target: usize,
  source: usize,
  count: i32,
  bias: i32,
  leftShift: i32,
  multiplier: i32,
  shift: i32,
): void {
  const fractionBits = 31 - shift - leftShift;
  const rightShift = min(max(fractionBits - 16, 0), 31);
  // With more than 47 fraction bits, every input rounds to 0.
  const factor: i64 = fractionBits > 47 ? 0 : (<i64>multiplier) << (16 + rightShift - fractionBits);
  const half = (<i64>1) << (15 + rightShift);
  const nudge = half + (roundsTwice && shift < 0 ? max<i64>(half >> -shift, 1) : 0);
  // The low part is at least 1, so that a negative value can take one away.
  const nudgeHigh = i32x4.splat(<i32>((nudge - 1) >> 16));
  const nudgeLow = i32x4.splat(<i32>((nudge - 1) & 0xffff) + 1);
  const factorHigh = i32x4.splat(<i32>(factor >> 16));
  const factorLow = i32x4.splat(<i32>(factor & 0xffff));
  const biases = i32x4.splat(bias);
  let i = 0;
  do {
    const words = loadQuantized8(type, source, i);
    const low = i32x4.add(i32x4.extend_low_i16x8_s(words), biases);
    const high = i32x4.add(i32x4.extend_high_i16x8_s(words), biases);
    v128.store(at<i32>(target, i), scale(low, factorHigh, factorLow, nudgeHigh, nudgeLow, rightShift));
    v128.store(at<i32>(target, i), scale(high, factorHigh, factorLow, nudgeHigh, nudgeLow, rightShift), 16);
    i += 8;
  } while (i < count);
}
