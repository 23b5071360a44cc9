// Sigmoid and tanh of integers. All of these may work in place, where input and output have one width.

import { roundingShiftRight } from "../arithmetic/fixed-point";
import { fixedSigmoid, fixedTanh } from "../arithmetic/fixed-point-functions";
import { floatSigmoid, floatTanh, nearestIntegers } from "../arithmetic/float-functions";
import { ElementType, at, load4, loadAny4, storeAny8, storeBytes } from "../arithmetic/lanes";
import { requantize } from "../arithmetic/requantize";

/** The two functions that squash all numbers into a bounded range. */
export const enum Squash {
  Sigmoid,
  Tanh,
}

/** The function in float, of fixed-point lanes whose step is `inputUnit`, in steps of `1 / outputOne`. */
@inline
function squashInFloat(squash: Squash, lanes: v128, inputUnit: f32, outputOne: f32): v128 {
  const x = f32x4.mul(f32x4.convert_i32x4_s(lanes), f32x4.splat(inputUnit));
  return f32x4.mul(squash == Squash.Tanh ? floatTanh(x) : floatSigmoid(x), f32x4.splat(outputOne));
}

function squashQ25Lanes(squash: Squash, lanes: v128, outputOne: f32): v128 {
  return nearestIntegers(squashInFloat(squash, lanes, 1.0 / f32(1 << 25), outputOne));
}

/** Q6.25 to Q16.15 (Int32), Q15 (Int16) or Q7 (Int8), rounded and saturated. */
export function squashQ25(squash: Squash, outputType: ElementType, output: usize, input: usize, count: i32): void {
  const one: f32 = outputType == ElementType.Int8 ? 128 : 32768;
  for (let i = 0; i < count; i += 8) {
    const low = squashQ25Lanes(squash, load4<i32>(at<i32>(input, i)), one);
    const high = squashQ25Lanes(squash, load4<i32>(at<i32>(input, i + 4)), one);
    storeAny8(outputType, output, i, low, high, count - i);
  }
}

/** 16 bits, of which `integerBits` are whole, to Q15, in gemmlowp's 16-bit arithmetic. */
export function squashWords(squash: Squash, output: usize, input: usize, count: i32, integerBits: i32): void {
  for (let i = 0; i < count; i += 8) {
    const x = v128.load(at<i16>(input, i));
    const results = squash == Squash.Tanh ? fixedTanh<i16>(x, integerBits) : fixedSigmoid<i16>(x, integerBits);
    storeBytes(at<i16>(output, i), results, min(count - i, 8) << 1);
  }
}

/** Q4.27 to steps of 1/128 (tanh) or 1/256 (sigmoid), as gemmlowp has it. */
function squashQ27Exactly(squash: Squash, x: v128): v128 {
  if (squash == Squash.Tanh) return roundingShiftRight<i32>(fixedTanh<i32>(x, 4), 24);
  return roundingShiftRight<i32>(fixedSigmoid<i32>(x, 4), 23);
}

/**
 * The same, mostly at a tenth of the cost. gemmlowp and the float functions each stay within 2^-21 of the real
 * function, which is 2^-13 of a step. So they round alike unless the float lies within 2^-12 of a tie.
 */
@inline
function squashQ27(squash: Squash, x: v128): v128 {
  const steps = squashInFloat(squash, x, 1.0 / f32(1 << 27), squash == Squash.Tanh ? 128 : 256);
  const rounded = nearestIntegers(steps);
  const distance = f32x4.abs(f32x4.sub(steps, f32x4.convert_i32x4_s(rounded)));
  return v128.any_true(f32x4.gt(distance, f32x4.splat(0.5 - 1.0 / 1024))) ? squashQ27Exactly(squash, x) : rounded;
}

/** TFLM's 8-bit Logistic and Tanh. Inputs that are `radius` or more from the zero point saturate. */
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
  const signedZero = i32x4.splat(squash == Squash.Tanh ? 0 : -128);
  const signFlip = i8x16.splat(type == ElementType.Uint8 ? -128 : 0);
  for (let i = 0; i < count; i += 4) {
    const x = i32x4.sub(loadAny4(type, input, i), i32x4.splat(zeroPoint));
    let results = i32x4.add(squashQ27(squash, requantize(x, multiplier, shift)), signedZero);
    results = v128.bitselect(results, i32x4.splat(127), i32x4.lt_s(x, i32x4.splat(radius)));
    results = v128.bitselect(results, i32x4.splat(-128), i32x4.gt_s(x, i32x4.splat(-radius)));
    const words = i16x8.narrow_i32x4_s(results, results);
    storeBytes(output + i, v128.xor(i8x16.narrow_i16x8_s(words, words), signFlip), min(count - i, 4));
  }
}
