// Quantized arithmetic by TFLM's own steps, for 8 and 16 bits. The type is tested inside the loops: beside the 64-bit
// products a predictable branch costs little. They are do-loops, since V8 hoists only what every iteration computes.

import { ElementType, at, clamp, load8, storeAny8 } from "../../arithmetic/lanes";
import { requantize } from "../../arithmetic/requantize";
import { ElementwiseOperation, ElementwiseOperator } from "../operation";

/** Eight quantized values from element `index`, as 16-bit lanes. */
@inline
export function loadQuantized8(type: ElementType, base: usize, index: i32): v128 {
  if (type == ElementType.Int8) return load8<i8>(base + index);
  return type == ElementType.Uint8 ? load8<u8>(base + index) : load8<i16>(at<i16>(base, index));
}

/** Brings four input values to the scale that both inputs share. */
@inline
export function rescale(lanes: v128, bias: i32, leftShift: i32, multiplier: i32, shift: i32): v128 {
  return requantize(i32x4.shl(i32x4.add(lanes, i32x4.splat(bias)), leftShift), multiplier, shift);
}

/** Clamps before it adds the zero point, so that the sum cannot wrap. */
@inline
export function toOutputRange(lanes: v128, zeroPoint: i32, lowest: i32, highest: i32): v128 {
  const bounded = clamp<i32>(lanes, i32x4.splat(lowest - zeroPoint), i32x4.splat(highest - zeroPoint));
  return i32x4.add(bounded, i32x4.splat(zeroPoint));
}


@inline
function merge(operator: ElementwiseOperator, a: v128, b: v128): v128 {
  if (operator == ElementwiseOperator.Add) return i32x4.add(a, b);
  const difference = i32x4.sub(a, b);
  return operator == ElementwiseOperator.Subtract ? difference : i32x4.mul(difference, difference);
}

/** The sum, difference or squared difference of rescaled inputs. */
export function rescaledRow(
  operation: ElementwiseOperation,
  output: usize,
  first: usize,
  second: usize,
  count: i32,
): void {
  const operator = operation.operator,
    type = operation.type,
    leftShift = operation.leftShift;
  const aBias = operation.firstBias,
    aMultiplier = operation.firstMultiplier,
    aShift = operation.firstShift;
  const bBias = operation.secondBias,
    bMultiplier = operation.secondMultiplier,
    bShift = operation.secondShift;
  const multiplier = operation.outputMultiplier,
    shift = operation.outputShift;
  const zeroPoint = operation.outputZeroPoint,
    lowest = operation.lowest,
    highest = operation.highest;
  let i = 0;
  do {
    const a = loadQuantized8(type, first, i);
    const b = loadQuantized8(type, second, i);
    let low = merge(
      operator,
      rescale(i32x4.extend_low_i16x8_s(a), aBias, leftShift, aMultiplier, aShift),
      rescale(i32x4.extend_low_i16x8_s(b), bBias, leftShift, bMultiplier, bShift),
    );
    let high = merge(
      operator,
      rescale(i32x4.extend_high_i16x8_s(a), aBias, leftShift, aMultiplier, aShift),
      rescale(i32x4.extend_high_i16x8_s(b), bBias, leftShift, bMultiplier, bShift),
    );
    low = toOutputRange(requantize(low, multiplier, shift), zeroPoint, lowest, highest);
    high = toOutputRange(requantize(high, multiplier, shift), zeroPoint, lowest, highest);
    storeAny8(type, output, i, low, high, count - i);
    i += 8;
  } while (i < count);
}

/** The biases of 16-bit inputs are 0, so both factors fit 16 bits. */
export function multiplyRow(
  operation: ElementwiseOperation,
  output: usize,
  first: usize,
  second: usize,
  count: i32,
): void {
  const type = operation.type;
  const aBiases = i16x8.splat(<i16>operation.firstBias),
    bBiases = i16x8.splat(<i16>operation.secondBias);
  const multiplier = operation.outputMultiplier,
    shift = operation.outputShift;
  const zeroPoint = operation.outputZeroPoint,
    lowest = operation.lowest,
    highest = operation.highest;
  let i = 0;
  do {
    const a = i16x8.add(loadQuantized8(type, first, i), aBiases);
    const b = i16x8.add(loadQuantized8(type, second, i), bBiases);
    const low = toOutputRange(
      requantize(i32x4.extmul_low_i16x8_s(a, b), multiplier, shift),
      zeroPoint,
      lowest,
      highest,
    );
    const high = toOutputRange(
      requantize(i32x4.extmul_high_i16x8_s(a, b), multiplier, shift),
      zeroPoint,
      lowest,
      highest,
    );
    storeAny8(type, output, i, low, high, count - i);
    i += 8;
  } while (i < count);
}
