// Sigmoid and tanh of integers. All of these may work in place, where input and output have one width.

import { roundingShiftRight, roundingShiftUnsigned } from "../arithmetic/fixed-point";
import { fixedSigmoid, fixedTanh } from "../arithmetic/fixed-point-functions";
import { floatExpm1, nearestIntegers } from "../arithmetic/float-functions";
import { ElementType, at, load4, loadAny4, storeBytes } from "../arithmetic/lanes";
import { storeInPairs } from "../arithmetic/partial-vectors";
import { requantize } from "../arithmetic/requantize";

const TIE_MARGIN: f32 = 1.0 / 1024;

/** The two functions that squash all numbers into a bounded range. */
export const enum Squash {
  Sigmoid,
  Tanh,
}

/** `range * sigmoid(lanes * unit)` in float. It serves tanh too, which is 2 sigmoid 2x - 1. */
@inline
function scaledSigmoid(lanes: v128, unit: f32, range: f32): v128 {
  const change = floatExpm1(f32x4.mul(f32x4.convert_i32x4_s(lanes), f32x4.splat(-unit)));
  return f32x4.div(f32x4.splat(range), f32x4.add(change, f32x4.splat(2)));
}

/** Q6.25 to Q16.15 (Int32), Q15 (Int16) or Q7 (Int8), rounded and saturated. */
export function squashQ25(squash: Squash, outputType: ElementType, output: usize, input: usize, count: i32): void {
  const isTanh = i32(squash == Squash.Tanh);
  const one = outputType == ElementType.Int8 ? 128 : 32768;
  const unit = f32(1 << isTanh) / f32(1 << 25);
  const lowest = i32x4.splat(-one * isTanh);
  let previous = lowest;
  let i = 0;
  do {
    const rise = scaledSigmoid(load4<i32>(at<i32>(input, i)), unit, f32(one << isTanh));
    previous = storeInPairs(outputType, output, i, previous, i32x4.add(nearestIntegers(rise), lowest), count);
    i += 4;
  } while (i < count);
}

/** 16 bits, of which `integerBits` are whole, to Q15, in gemmlowp's 16-bit arithmetic. */
export function squashWords(squash: Squash, output: usize, input: usize, count: i32, integerBits: i32): void {
  for (let i = 0; i < count; i += 8) {
    const x = v128.load(at<i16>(input, i));
    const results = squash == Squash.Tanh ? fixedTanh<i16>(x, integerBits) : fixedSigmoid<i16>(x, integerBits);
    storeBytes(at<i16>(output, i), results, min(count - i, 8) << 1);
  }
}

/** To int8 through Q4.27, as gemmlowp has it, but not yet saturated. */
function squashExactly(squash: Squash, lanes: v128, multiplier: i32, shift: i32): v128 {
  const x = requantize(lanes, multiplier, shift);
  if (squash == Squash.Tanh) return roundingShiftRight<i32>(fixedTanh<i32>(x, 4), 24);
  return i32x4.sub(roundingShiftUnsigned<i32>(fixedSigmoid<i32>(x, 4), 23), i32x4.splat(128));
}

/**
 * TFLM's 8-bit Logistic and Tanh. Inputs that are `radius` or more from the zero point saturate.
 *
 * Float is several times faster than gemmlowp. Each stays within 2^-20 of the real curve, which is 2^-12 of a step,
 * so they round alike unless the float lies within TIE_MARGIN of a tie.
 */
export function squashBytes(
  squash: Squash,
  type: ElementType,
  output: usize,
  input: usize,
  count: i32,
  zeroPoint: i32,
  radius: i32,
  multiplier: i32,
  shift: i32,
): void {
  // The Q4.27 argument has 58 fraction bits before it is rounded. Tanh doubles it.
  const unit = f32(multiplier) * reinterpret<f32>((127 + shift - 58 + i32(squash == Squash.Tanh)) << 23);
  const outputOffset = i32x4.splat(type == ElementType.Uint8 ? 128 : 0);
  const lowest = i32x4.splat(-128);
  let previous = lowest;
  let i = 0;
  do {
    const x = i32x4.sub(loadAny4(type, input, i), i32x4.splat(zeroPoint));
    const rise = scaledSigmoid(x, unit, 256);
    const isNearTie = f32x4.gt(f32x4.abs(f32x4.sub(rise, f32x4.nearest(rise))), f32x4.splat(0.5 - TIE_MARGIN));
    let results = i32x4.add(nearestIntegers(rise), lowest);
    if (v128.any_true(isNearTie))
      results = v128.bitselect(squashExactly(squash, x, multiplier, shift), results, isNearTie);
    results = v128.bitselect(results, i32x4.splat(127), i32x4.lt_s(x, i32x4.splat(radius)));
    results = v128.bitselect(results, lowest, i32x4.gt_s(x, i32x4.splat(-radius)));
    previous = storeInPairs(type, output, i, previous, i32x4.add(results, outputOffset), count);
    i += 4;
  } while (i < count);
}
