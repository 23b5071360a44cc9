// The sum or difference of quantized tensors, as residual connections need it: an estimate in 32-bit fixed point, and
// TFLM's own steps for the few vectors in which the estimate is too near a tie to decide.
//
// Let r1, r2 and ro be the real factors of the inputs and the output, so that ro < 2^s for the output's shift s. With
// k1 = 2^leftShift * r1 * ro and k2 = ±2^leftShift * r2 * ro, let
//
//   V = k1 * (a + bias1) + k2 * (b + bias2) + zeroPoint + 1/2.
//
// TFLM rounds each rescaled input by at most 3/4 (1/2, and 1/4 more if it rounds twice), which moves V by less than
// 1.5 * 2^s. Rounding the output twice moves it by 2^(s-1). So before the clamp TFLM gives floor(V + e), with
// |e| < 2^(s+1).
//
// The estimate has F fraction bits; call 2^-F a unit. It takes each input as a 16-bit number, bytes times 256, and
// their factors to 15 bits below a unit, which costs at most 2 * 2^15 * 2^-16, or one unit. Rounding the constant
// costs half a unit, and dropping the low bits of the fine product less than one. In all the estimate is less than
// margin = ceil(2.5 + 2^(s+1+F)) units from V + e. With the margin added, it lies above V + e by less than twice the
// margin, so both have the same floor whenever the estimate's fraction is at least twice the margin.

import { ElementType, clamp, narrowToBytes, zipHigh, zipLow } from "../../arithmetic/lanes";
import { storeLast } from "../../arithmetic/partial-vectors";
import { ElementwiseOperation, ElementwiseOperator } from "../operation";
import { quantizedRow } from "./quantized";

const BYTE_FRACTION_BITS = 16;
const WORD_FRACTION_BITS = 12;
const FINE_BITS = 15;
const FINE_MASK = (1 << FINE_BITS) - 1;
/** Up to this |k1| + |k2|, the estimate fits 32 bits and a factor's coarse part 16. */
const MAX_BYTE_GAIN = 100.0;
const MAX_WORD_GAIN = 7.0;
/** Above this, the margin is so wide that too many vectors are done twice. */
const MAX_OUTPUT_SHIFT = -11;


@inline
function powerOfTwo(exponent: i32): f64 {
  return reinterpret<f64>((<i64>(1023 + exponent)) << 52);
}

/** Two 16-bit values, repeated in each 32-bit lane. */
@inline
function splatPair(low: i32, high: i32): v128 {
  return i32x4.splat((low & 0xffff) | (high << 16));
}

/** Each lane of `pairs` holds one element of each input. */
@inline
function estimate(pairs: v128, coarse: v128, fine: v128, constant: v128): v128 {
  const finePart = i32x4.shr_s(i32x4.dot_i16x8_s(pairs, fine), FINE_BITS);
  return i32x4.add(i32x4.add(i32x4.dot_i16x8_s(pairs, coarse), constant), finePart);
}

/** The integer parts of the estimates of eight neighbouring bytes, back in their order. */
@inline
function integerParts(even: v128, odd: v128): v128 {
  return v128.shuffle<i16>(i32x4.shr_u(even, BYTE_FRACTION_BITS), odd, 0, 9, 2, 11, 4, 13, 6, 15);
}

/**
 * Works from byte `offset` up to the first vector in doubt, and returns that one's offset, or else `end`. The low half
 * of each lane of `doubtful` is the least fraction that decides, over 2^16.
 */
function estimateUntilDoubt<T>(
  operation: ElementwiseOperation,
  output: usize,
  first: usize,
  second: usize,
  offset: i32,
  end: i32,
  coarse: v128,
  fine: v128,
  constant: v128,
  doubtful: v128,
): i32 {
  // V8 would sink a plain splat into the loop, but it cannot move a load.
  const lowest = v128.load_splat<T>(changetype<usize>(operation), offsetof<ElementwiseOperation>("lowest"));
  const highest = v128.load_splat<T>(changetype<usize>(operation), offsetof<ElementwiseOperation>("highest"));
  const oddBytes = i16x8.splat(-256);
  const signs = i8x16.splat(-128);
  for (; ; offset += 16) {
    const a = isSigned<T>() ? v128.load(first + offset) : v128.xor(v128.load(first + offset), signs);
    const b = isSigned<T>() ? v128.load(second + offset) : v128.xor(v128.load(second + offset), signs);
    let low = zipLow<i16>(a, b);
    let high = zipHigh<i16>(a, b);
    let leastFractions: v128;
    let result: v128;
    if (sizeof<T>() == 1) {
      const lowEven = estimate(i16x8.shl(low, 8), coarse, fine, constant);
      const lowOdd = estimate(v128.and(low, oddBytes), coarse, fine, constant);
      const highEven = estimate(i16x8.shl(high, 8), coarse, fine, constant);
      const highOdd = estimate(v128.and(high, oddBytes), coarse, fine, constant);
      leastFractions = i16x8.min_u(i16x8.min_u(lowEven, lowOdd), i16x8.min_u(highEven, highOdd));
      result = narrowToBytes<T>(integerParts(lowEven, lowOdd), integerParts(highEven, highOdd));
    } else {
      low = estimate(low, coarse, fine, constant);
      high = estimate(high, coarse, fine, constant);
      leastFractions = i16x8.min_u(i16x8.shl(low, 16 - WORD_FRACTION_BITS), i16x8.shl(high, 16 - WORD_FRACTION_BITS));
      result = i16x8.narrow_i32x4_s(i32x4.shr_s(low, WORD_FRACTION_BITS), i32x4.shr_s(high, WORD_FRACTION_BITS));
    }
    result = clamp<T>(result, lowest, highest);
    if (v128.any_true(i16x8.sub_sat_u(doubtful, leastFractions))) return offset;
    if (end - offset <= 16) {
      storeLast(output + offset, result, end - offset);
      break;
    }
    v128.store(output + offset, result);
  }
  return end;
}

export function addRow(operation: ElementwiseOperation, output: usize, first: usize, second: usize, count: i32): void {
  const type = operation.type;
  const isWide = type == ElementType.Int16;
  const leftShift = operation.leftShift;
  const outputShift = operation.outputShift;
  const r1 = <f64>operation.firstMultiplier * powerOfTwo(operation.firstShift - 31);
  const r2 = <f64>operation.secondMultiplier * powerOfTwo(operation.secondShift - 31);
  const outputFactor = <f64>operation.outputMultiplier * powerOfTwo(leftShift + outputShift - 31);
  const sumMayWrap = r1 + r2 > powerOfTwo((isWide ? 15 : 23) - leftShift);
  const isTooSteep = (r1 + r2) * outputFactor > (isWide ? MAX_WORD_GAIN : MAX_BYTE_GAIN);
  if (sumMayWrap || isTooSteep || outputShift > MAX_OUTPUT_SHIFT) {
    quantizedRow(operation, output, first, second, count);
    return;
  }

  const k1 = r1 * outputFactor;
  const k2 = (operation.operator == ElementwiseOperator.Add ? r2 : -r2) * outputFactor;
  const fractionBits = isWide ? WORD_FRACTION_BITS : BYTE_FRACTION_BITS;
  const factorScale = powerOfTwo(fractionBits + FINE_BITS - (isWide ? 0 : 8));
  const factor1 = <i32>nearest(k1 * factorScale);
  const factor2 = <i32>nearest(k2 * factorScale);
  const coarse = splatPair(factor1 >> FINE_BITS, factor2 >> FINE_BITS);
  const fine = splatPair(factor1 & FINE_MASK, factor2 & FINE_MASK);

  // The loop moves unsigned inputs into the signed range.
  const moved = type == ElementType.Uint8 ? 128 : 0;
  const biases = k1 * <f64>(operation.firstBias + moved) + k2 * <f64>(operation.secondBias + moved);
  const start = <i32>nearest((biases + <f64>operation.outputZeroPoint + 0.5) * powerOfTwo(fractionBits));
  const margin = <i32>ceil(2.5 + powerOfTwo(outputShift + 1 + fractionBits));
  const constant = i32x4.splat(start + margin);
  const doubtful = splatPair((2 * margin) << (16 - fractionBits), 0);

  const end = count << i32(isWide);
  for (let at = 0; at < end;) {
    const resumedAt = at;
    if (isWide)
      at = estimateUntilDoubt<i16>(operation, output, first, second, at, end, coarse, fine, constant, doubtful);
    else if (moved)
      at = estimateUntilDoubt<u8>(operation, output, first, second, at, end, coarse, fine, constant, doubtful);
    else at = estimateUntilDoubt<i8>(operation, output, first, second, at, end, coarse, fine, constant, doubtful);
    // Doubt at once means that ties abound, as with scales that are powers of two: then longer stretches are cheaper.
    const bytes = min(end - at, at == resumedAt ? 256 : 16);
    if (bytes > 0) quantizedRow(operation, output + at, first + at, second + at, bytes >> i32(isWide));
    at += bytes;
  }
}
