// The sum or difference of 8-bit tensors, as residual connections need it: an estimate in 16.16 fixed point, and
// TFLM's own steps for the few vectors in which the estimate is too near a tie to decide.
//
// Let r1, r2 and ro be the real factors of the inputs and the output, so that ro < 2^s for the output shift s, and let
//
//   V = k1 * (a + bias1) + k2 * (b + bias2) + zeroPoint + 1/2,     k1 = 2^leftShift * r1 * ro,  k2 = ±2^leftShift * r2 * ro.
//
// TFLM rounds each rescaled input by at most 3/4 (1/2, and 1/4 more if it rounds twice), which moves V by less than
// 1.5 * 2^s. Rounding the output twice moves it by 2^(s-1). So before the clamp TFLM gives floor(V + e), with
// |e| < 2^(s+1): that is 2^(s+17) units of 2^-16.
//
// The estimate rounds k1 and k2 to 23 fraction bits, which costs at most 2 * 128 * 2^-24, or one unit. Rounding the
// constant costs half a unit, and dropping the low bits of the fine product less than one. In all it is less than
// margin = ceil(2.5 + 2^(s+17)) units from V + e. With the margin added, it lies above V + e by less than twice the
// margin, so both have the same floor whenever the estimate's fraction is at least twice the margin.

import { ElementType, clamp, narrowToBytes } from "../../arithmetic/lanes";
import { storeLast } from "../bytes";
import { ElementwiseOperation, ElementwiseOperator } from "../operation";
import { rescaledRow } from "./quantized";

/** Above this, TFLM's own 32-bit sum of the rescaled inputs may wrap. */
const MAX_LEFT_SHIFT = 22;
/** Above this, the margin is so wide that too many vectors are done twice. */
const MAX_OUTPUT_SHIFT = -11;
/** Up to this |k1| + |k2|, V fits 16 bits. */
const MAX_GAIN = 100.0;
const FINE_BITS = 15;
const FINE_MASK = (1 << FINE_BITS) - 1;
const FACTOR_BITS = 8 + FINE_BITS;


@inline
function powerOfTwo(exponent: i32): f64 {
  return reinterpret<f64>((<i64>(1023 + exponent)) << 52);
}

/** Two 16-bit values, repeated in each 32-bit lane. */
@inline
function splatPair(low: i32, high: i32): v128 {
  return i32x4.splat((low & 0xffff) | (high << 16));
}

/** Each lane of `pairs` holds 256 * a and 256 * b. */
@inline
function estimate(pairs: v128, coarse: v128, fine: v128, constant: v128): v128 {
  const finePart = i32x4.shr_s(i32x4.dot_i16x8_s(pairs, fine), FINE_BITS);
  return i32x4.add(i32x4.add(i32x4.dot_i16x8_s(pairs, coarse), constant), finePart);
}

/** The integer parts of the estimates of eight neighbours, back in their order. */
@inline
function integerParts(even: v128, odd: v128): v128 {
  return v128.shuffle<i16>(i32x4.shr_u(even, 16), odd, 0, 9, 2, 11, 4, 13, 6, 15);
}

/** Works from element `i` up to the first vector in doubt, and returns that one's index, or else `count`. */
function estimateUntilDoubt<T>(
  operation: ElementwiseOperation,
  output: usize,
  first: usize,
  second: usize,
  i: i32,
  count: i32,
  coarse: v128,
  fine: v128,
  constant: v128,
  doubtful: v128,
): i32 {
  const lowest = i8x16.splat(<i8>operation.lowest);
  const highest = i8x16.splat(<i8>operation.highest);
  const oddBytes = i16x8.splat(-256);
  const signs = i8x16.splat(-128);
  for (; ; i += 16) {
    const a = isSigned<T>() ? v128.load(first + i) : v128.xor(v128.load(first + i), signs);
    const b = isSigned<T>() ? v128.load(second + i) : v128.xor(v128.load(second + i), signs);
    const low = v128.shuffle<i16>(a, b, 0, 8, 1, 9, 2, 10, 3, 11);
    const high = v128.shuffle<i16>(a, b, 4, 12, 5, 13, 6, 14, 7, 15);
    const lowEven = estimate(i16x8.shl(low, 8), coarse, fine, constant);
    const lowOdd = estimate(v128.and(low, oddBytes), coarse, fine, constant);
    const highEven = estimate(i16x8.shl(high, 8), coarse, fine, constant);
    const highOdd = estimate(v128.and(high, oddBytes), coarse, fine, constant);
    const leastFractions = i16x8.min_u(i16x8.min_u(lowEven, lowOdd), i16x8.min_u(highEven, highOdd));
    const bytes = narrowToBytes<T>(integerParts(lowEven, lowOdd), integerParts(highEven, highOdd));
    const result = clamp<T>(bytes, lowest, highest);
    if (v128.any_true(i16x8.sub_sat_u(doubtful, leastFractions))) return i;
    if (count - i <= 16) {
      storeLast(output + i, result, count - i);
      break;
    }
    v128.store(output + i, result);
  }
  return count;
}

export function addBytes(
  operation: ElementwiseOperation,
  output: usize,
  first: usize,
  second: usize,
  count: i32,
): void {
  const outputShift = operation.outputShift;
  const outputFactor = <f64>operation.outputMultiplier * powerOfTwo(operation.leftShift + outputShift - 62);
  const k1 = outputFactor * <f64>operation.firstMultiplier * powerOfTwo(operation.firstShift);
  let k2 = outputFactor * <f64>operation.secondMultiplier * powerOfTwo(operation.secondShift);
  if (operation.leftShift > MAX_LEFT_SHIFT || outputShift > MAX_OUTPUT_SHIFT || k1 + k2 > MAX_GAIN) {
    rescaledRow(operation, output, first, second, count);
    return;
  }
  if (operation.operator == ElementwiseOperator.Subtract) k2 = -k2;

  const factor1 = <i32>nearest(k1 * powerOfTwo(FACTOR_BITS));
  const factor2 = <i32>nearest(k2 * powerOfTwo(FACTOR_BITS));
  const coarse = splatPair(factor1 >> FINE_BITS, factor2 >> FINE_BITS);
  const fine = splatPair(factor1 & FINE_MASK, factor2 & FINE_MASK);

  // The loop moves unsigned inputs into the signed range.
  const isUnsigned = operation.type == ElementType.Uint8;
  const moved = isUnsigned ? 128 : 0;
  const offset = k1 * <f64>(operation.firstBias + moved) + k2 * <f64>(operation.secondBias + moved);
  const margin = <i32>ceil(2.5 + powerOfTwo(outputShift + 17));
  const constant = i32x4.splat(<i32>nearest((offset + <f64>operation.outputZeroPoint + 0.5) * 65536) + margin);
  const doubtful = splatPair(2 * margin, 0);

  for (let i = 0; i < count; i += 16) {
    i = isUnsigned
      ? estimateUntilDoubt<u8>(operation, output, first, second, i, count, coarse, fine, constant, doubtful)
      : estimateUntilDoubt<i8>(operation, output, first, second, i, count, coarse, fine, constant, doubtful);
    if (i < count) rescaledRow(operation, output + i, first + i, second + i, min(count - i, 16));
  }
}
