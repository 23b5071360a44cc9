// TFLM's division of 8-bit values: the dividend, shifted to full width, times a fixed-point reciprocal of the divisor.
// Shifts differ from lane to lane, so they are done as products with powers of two.

import { multiply, withSignOf } from "../../arithmetic/fixed-point";
import { oneOverOnePlus } from "../../arithmetic/fixed-point-functions";
import { loadAny4, lowHalves, storeAny8 } from "../../arithmetic/lanes";
import { roundsTwice } from "../../arithmetic/requantize";
import { ElementwiseOperation } from "../operation";
import { toOutputRange } from "./quantized";

const SIGNIFICAND_BITS = 23;
const EXPONENT_BIAS = 127;

/** The floor of the logarithm of small positive integers. */
@inline
function log2(lanes: v128): v128 {
  return i32x4.sub(i32x4.shr_u(f32x4.convert_i32x4_s(lanes), SIGNIFICAND_BITS), i32x4.splat(EXPONENT_BIAS));
}

/** Exact for small integers, as long as the result fits. */
@inline
function shiftLeft(lanes: v128, shifts: v128): v128 {
  const powers = i32x4.shl(i32x4.add(shifts, i32x4.splat(EXPONENT_BIAS)), SIGNIFICAND_BITS);
  return i32x4.trunc_sat_f32x4_s(f32x4.mul(f32x4.convert_i32x4_s(lanes), powers));
}

/** `(a * b) >> 31` */
@inline
function multiplyDown(a: v128, b: v128): v128 {
  return lowHalves(i64x2.shr_u(i64x2.extmul_low_i32x4_s(a, b), 31), i64x2.shr_u(i64x2.extmul_high_i32x4_s(a, b), 31));
}

/** Requantizes with a right shift of at least 2 for each lane. Beyond 31, where TFLM is undefined, it gives 0. */
@inline
function requantizeEach(lanes: v128, multiplier: i32, rightShifts: v128): v128 {
  const ones = i32x4.splat(1);
  let product = roundsTwice
    ? multiply<i32>(lanes, i32x4.splat(multiplier))
    : multiplyDown(lanes, i32x4.splat(multiplier));
  if (roundsTwice) product = i32x4.add(product, i32x4.shr_s(product, 31));
  const headroom = i32x4.max_s(i32x4.sub(i32x4.splat(32), rightShifts), i32x4.splat(0));
  return i32x4.shr_s(i32x4.add(multiplyDown(product, shiftLeft(ones, headroom)), ones), 1);
}

function divide4(operation: ElementwiseOperation, first: usize, second: usize, index: i32): v128 {
  const signedDivisor = i32x4.add(loadAny4(operation.type, second, index), i32x4.splat(operation.secondBias));
  const signedDividend = i32x4.add(loadAny4(operation.type, first, index), i32x4.splat(operation.firstBias));
  const divisor = i32x4.abs(signedDivisor);
  const dividend = withSignOf<i32>(signedDividend, signedDivisor);

  // A float's significand is the divisor as 1 + x.
  const fraction = i32x4.shr_u(i32x4.shl(f32x4.convert_i32x4_s(divisor), 32 - SIGNIFICAND_BITS), 1);
  const valueBits = log2(v128.or(v128.xor(i32x4.shl(dividend, 1), i32x4.shr_s(dividend, 31)), i32x4.splat(1)));
  const headroom = i32x4.sub(i32x4.splat(31), valueBits);
  const quotient = multiply<i32>(shiftLeft(dividend, headroom), oneOverOnePlus<i32>(fraction));

  const rightShifts = i32x4.sub(i32x4.add(headroom, log2(divisor)), i32x4.splat(operation.outputShift));
  const result = requantizeEach(quotient, operation.outputMultiplier, rightShifts);
  return toOutputRange(result, operation.outputZeroPoint, operation.lowest, operation.highest);
}

/** The output's shift is at most 21. */
export function divideRow(
  operation: ElementwiseOperation,
  output: usize,
  first: usize,
  second: usize,
  count: i32,
): void {
  for (let i = 0; i < count; i += 8) {
    const low = divide4(operation, first, second, i);
    storeAny8(operation.type, output, i, low, divide4(operation, first, second, i + 4), count - i);
  }
}
