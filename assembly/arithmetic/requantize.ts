// TFLM's MultiplyByQuantizedMultiplier. Both of its modes are one floor division:
//
//   ((x << preShift) * multiplier + nudge - (x < 0 ? negativeNudge : 0)) >> postShift
//
// Rounding twice first adds half of 2^31, then half of the remaining divisor, less one step for negative values,
// whose ties go away from zero. Floors of floors merge, so the two additions do too.

import { lowHalves } from "./lanes";

/** The instance's rounding mode. */
@external("env", "roundsTwice")
export declare const roundsTwice: bool;


@inline
export function preShift(shift: i32, twice: bool): i32 {
  return select(max(shift, 0), 0, twice);
}


@inline
export function postShift(shift: i32, twice: bool): i32 {
  return 31 - shift + preShift(shift, twice);
}


@inline
export function negativeNudge(shift: i32, twice: bool): i64 {
  return (<i64>((<i32>twice) & (<i32>(shift < 0)))) << 31;
}


@inline
export function nudge(shift: i32, twice: bool): i64 {
  return (((<i64>1) << postShift(shift, twice)) + negativeNudge(shift, twice)) >> 1;
}

/** One value, for a shift of at most 0. */
@inline
export function requantizeOne(x: i32, multiplier: i32, shift: i32, twice: bool): i64 {
  return (<i64>x * multiplier + nudge(shift, twice) - ((<i64>(x >> 31)) & negativeNudge(shift, twice))) >> (31 - shift);
}

/** Four lanes times `multiplier * 2^(shift - 31)`. */
@inline
export function requantize(lanes: v128, multiplier: i32, shift: i32, twice: bool = roundsTwice): v128 {
  const x = i32x4.shl(lanes, preShift(shift, twice));
  const multipliers = i32x4.splat(multiplier);
  const nudges = i64x2.splat(nudge(shift, twice));
  const corrections = v128.and(x, i32x4.splat(<i32>negativeNudge(shift, twice)));
  const low = i64x2.sub(i64x2.extmul_low_i32x4_s(x, multipliers), i64x2.extend_low_i32x4_u(corrections));
  const high = i64x2.sub(i64x2.extmul_high_i32x4_s(x, multipliers), i64x2.extend_high_i32x4_u(corrections));
  // x86 has no signed 64-bit shift. Up to 32 bits the unsigned one leaves the same low half.
  const wideShift = min(postShift(shift, twice), 32);
  const halves = lowHalves(
    i64x2.shr_u(i64x2.add(low, nudges), wideShift),
    i64x2.shr_u(i64x2.add(high, nudges), wideShift),
  );
  return i32x4.shr_s(halves, postShift(shift, twice) - wideShift);
}
