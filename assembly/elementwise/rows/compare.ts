// Comparisons. One loop serves all six: it finds how each pair stands, and looks that up in the comparison's outcomes.

import { ElementType, at, lowHalves, store8 } from "../../arithmetic/lanes";
import { ElementwiseOperation, Outcome } from "../operation";
import { loadQuantized8, rescale } from "./quantized";

/** The outcome of each lane. `T` is `f32`, `i32` or `i64`. */
@inline
function outcomesOf<T>(a: v128, b: v128): v128 {
  const equalOrNot = v128.bitselect(
    i32x4.splat(Outcome.Equal),
    i32x4.splat(isFloat<T>() ? Outcome.Unordered : Outcome.Greater),
    v128.eq<T>(a, b),
  );
  const outcomes = v128.bitselect(i32x4.splat(Outcome.Less), equalOrNot, v128.lt<T>(a, b));
  return isFloat<T>() ? v128.bitselect(i32x4.splat(Outcome.Greater), outcomes, v128.gt<T>(a, b)) : outcomes;
}


@inline
function fourOutcomes<T>(first: usize, second: usize): v128 {
  const outcomes = outcomesOf<T>(v128.load(first), v128.load(second));
  return sizeof<T>() == 4 ? outcomes : lowHalves(outcomes, outcomesOf<T>(v128.load(first, 16), v128.load(second, 16)));
}


@inline
function storeVerdicts(output: usize, low: v128, high: v128, accepted: v128, count: i32): void {
  const ones = i32x4.splat(1);
  store8<u8>(output, i32x4.min_u(v128.and(low, accepted), ones), i32x4.min_u(v128.and(high, accepted), ones), count);
}

function comparePlain<T>(accepted: v128, output: usize, first: usize, second: usize, count: i32): void {
  let i = 0;
  do {
    const low = fourOutcomes<T>(at<T>(first, i), at<T>(second, i));
    const high = fourOutcomes<T>(at<T>(first, i + 4), at<T>(second, i + 4));
    storeVerdicts(output + i, low, high, accepted, count - i);
    i += 8;
  } while (i < count);
}

function compareRescaled(
  operation: ElementwiseOperation,
  output: usize,
  first: usize,
  second: usize,
  count: i32,
): void {
  const type = operation.type,
    leftShift = operation.leftShift,
    accepted = i32x4.splat(operation.comparison);
  const aBias = operation.firstBias,
    aMultiplier = operation.firstMultiplier,
    aShift = operation.firstShift;
  const bBias = operation.secondBias,
    bMultiplier = operation.secondMultiplier,
    bShift = operation.secondShift;
  let i = 0;
  do {
    const a = loadQuantized8(type, first, i);
    const b = loadQuantized8(type, second, i);
    const low = outcomesOf<i32>(
      rescale(i32x4.extend_low_i16x8_s(a), aBias, leftShift, aMultiplier, aShift),
      rescale(i32x4.extend_low_i16x8_s(b), bBias, leftShift, bMultiplier, bShift),
    );
    const high = outcomesOf<i32>(
      rescale(i32x4.extend_high_i16x8_s(a), aBias, leftShift, aMultiplier, aShift),
      rescale(i32x4.extend_high_i16x8_s(b), bBias, leftShift, bMultiplier, bShift),
    );
    storeVerdicts(output + i, low, high, accepted, count - i);
    i += 8;
  } while (i < count);
}

export function compareRow(
  operation: ElementwiseOperation,
  output: usize,
  first: usize,
  second: usize,
  count: i32,
): void {
  const accepted = i32x4.splat(operation.comparison);
  if (operation.type == ElementType.Float32) comparePlain<f32>(accepted, output, first, second, count);
  else if (operation.type == ElementType.Int32) comparePlain<i32>(accepted, output, first, second, count);
  else if (operation.type == ElementType.Int64) comparePlain<i64>(accepted, output, first, second, count);
  else compareRescaled(operation, output, first, second, count);
}
