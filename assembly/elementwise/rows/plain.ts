// Rows without quantization: float and int32 arithmetic, and the minimum and maximum of any type.

import { ElementType, clamp, sizeLog2 } from "../../arithmetic/lanes";
import { storeLast } from "../../arithmetic/partial-vectors";
import { ElementwiseOperation, ElementwiseOperator } from "../operation";
import { divideIntegers, floorDivide, floorModulo } from "./division";

/** TFLM keeps `a` only if it wins, so a tie between zeros, or a NaN, gives `b`. */
@inline
function extreme<T>(isMaximum: bool, a: v128, b: v128): v128 {
  if (isFloat<T>()) return isMaximum ? v128.pmax<T>(b, a) : v128.pmin<T>(b, a);
  if (sizeof<T>() == 8) return v128.bitselect(a, b, isMaximum ? i64x2.gt_s(a, b) : i64x2.lt_s(a, b));
  return isMaximum ? v128.max<T>(a, b) : v128.min<T>(a, b);
}


@inline
function apply<T>(operator: ElementwiseOperator, a: v128, b: v128): v128 {
  if (sizeof<T>() == 4) {
    if (operator == ElementwiseOperator.Add) return v128.add<T>(a, b);
    if (operator == ElementwiseOperator.Subtract) return v128.sub<T>(a, b);
    if (operator == ElementwiseOperator.Multiply) return v128.mul<T>(a, b);
    if (operator == ElementwiseOperator.SquaredDifference) return v128.mul<T>(v128.sub<T>(a, b), v128.sub<T>(a, b));
    if (operator == ElementwiseOperator.Divide) return isFloat<T>() ? f32x4.div(a, b) : divideIntegers(a, b);
    if (operator == ElementwiseOperator.FloorDivide) return floorDivide(a, b);
    if (operator == ElementwiseOperator.FloorModulo) return floorModulo(a, b);
  }
  return extreme<T>(operator == ElementwiseOperator.Maximum, a, b);
}

/** `operator` is a constant wherever this is inlined, which leaves a loop of a few instructions. */
@inline
function applyToRow<T>(
  operator: ElementwiseOperator,
  output: usize,
  first: usize,
  second: usize,
  bytes: i32,
  lowest: v128,
  highest: v128,
): void {
  for (let i = 0; ; i += 16) {
    let result = apply<T>(operator, v128.load(first + i), v128.load(second + i));
    if (sizeof<T>() < 8) result = clamp<T>(result, lowest, highest);
    if (bytes - i <= 16) {
      storeLast(output + i, result, bytes - i);
      return;
    }
    v128.store(output + i, result);
  }
}

function rowOf<T>(operation: ElementwiseOperation, output: usize, a: usize, b: usize, bytes: i32): void {
  const low = v128.splat<T>(isFloat<T>() ? <T>operation.lowestReal : <T>operation.lowest);
  const high = v128.splat<T>(isFloat<T>() ? <T>operation.highestReal : <T>operation.highest);
  const operator = operation.operator;
  if (operator == ElementwiseOperator.Minimum) {
    applyToRow<T>(ElementwiseOperator.Minimum, output, a, b, bytes, low, high);
  } else if (sizeof<T>() != 4 || operator == ElementwiseOperator.Maximum) {
    applyToRow<T>(ElementwiseOperator.Maximum, output, a, b, bytes, low, high);
  } else if (operator == ElementwiseOperator.Add) {
    applyToRow<T>(ElementwiseOperator.Add, output, a, b, bytes, low, high);
  } else if (operator == ElementwiseOperator.Subtract) {
    applyToRow<T>(ElementwiseOperator.Subtract, output, a, b, bytes, low, high);
  } else if (operator == ElementwiseOperator.Multiply) {
    applyToRow<T>(ElementwiseOperator.Multiply, output, a, b, bytes, low, high);
  } else if (operator == ElementwiseOperator.SquaredDifference) {
    applyToRow<T>(ElementwiseOperator.SquaredDifference, output, a, b, bytes, low, high);
  } else if (!isFloat<T>() || operator == ElementwiseOperator.Divide) {
    applyToRow<T>(ElementwiseOperator.Divide, output, a, b, bytes, low, high);
  } else if (operator == ElementwiseOperator.FloorDivide) {
    applyToRow<T>(ElementwiseOperator.FloorDivide, output, a, b, bytes, low, high);
  } else {
    applyToRow<T>(ElementwiseOperator.FloorModulo, output, a, b, bytes, low, high);
  }
}

export function plainRow(
  operation: ElementwiseOperation,
  output: usize,
  first: usize,
  second: usize,
  count: i32,
): void {
  const type = operation.type;
  const bytes = count << sizeLog2(type);
  if (type == ElementType.Float32) rowOf<f32>(operation, output, first, second, bytes);
  else if (type == ElementType.Int8) rowOf<i8>(operation, output, first, second, bytes);
  else if (type == ElementType.Uint8) rowOf<u8>(operation, output, first, second, bytes);
  else if (type == ElementType.Int16) rowOf<i16>(operation, output, first, second, bytes);
  else if (type == ElementType.Int32) rowOf<i32>(operation, output, first, second, bytes);
  else rowOf<i64>(operation, output, first, second, bytes);
}
