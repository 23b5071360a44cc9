// Comparisons. One loop serves all six: it finds how each pair stands, and looks the verdict up in a vector.

import { ElementType, at, lowHalves, storeBytes } from "../../arithmetic/lanes";
import { Comparison, Outcome } from "../operation";

/** A lane is 0 for equal, 1 for less, -1 for greater, and -2 for unordered. */
@inline
function standings<T>(first: usize, second: usize): v128 {
  const a = v128.load(first);
  const b = v128.load(second);
  const ordered = v128.sub<i32>(v128.gt<T>(a, b), v128.lt<T>(a, b));
  return isFloat<T>() ? v128.or(ordered, i32x4.shl(v128.or(f32x4.ne(a, a), f32x4.ne(b, b)), 1)) : ordered;
}


@inline
function fourStandings<T>(first: usize, second: usize): v128 {
  const lanes = standings<T>(first, second);
  return sizeof<T>() == 4 ? lanes : lowHalves(lanes, standings<T>(first + 16, second + 16));
}


@inline
function eightStandings<T>(first: usize, second: usize, index: i32): v128 {
  const low = fourStandings<T>(at<T>(first, index), at<T>(second, index));
  return i16x8.narrow_i32x4_s(low, fourStandings<T>(at<T>(first, index + 4), at<T>(second, index + 4)));
}

function compareAs<T>(verdicts: v128, output: usize, first: usize, second: usize, count: i32): void {
  const lowBits = i8x16.splat(3);
  let i = 0;
  do {
    const words = eightStandings<T>(first, second, i);
    const bytes = i8x16.swizzle(verdicts, v128.and(i8x16.narrow_i16x8_s(words, words), lowBits));
    storeBytes(output + i, bytes, min(count - i, 8));
    i += 8;
  } while (i < count);
}

/** `type` is Float32, Int32 or Int64. */
export function compareRow(
  type: ElementType,
  comparison: Comparison,
  output: usize,
  first: usize,
  second: usize,
  count: i32,
): void {
  const outcomes = i32x4.splat(
    Outcome.Equal | (Outcome.Less << 8) | (Outcome.Unordered << 16) | (Outcome.Greater << 24),
  );
  const verdicts = i8x16.min_u(v128.and(outcomes, i8x16.splat(<i8>comparison)), i8x16.splat(1));
  if (type == ElementType.Float32) compareAs<f32>(verdicts, output, first, second, count);
  else if (type == ElementType.Int32) compareAs<i32>(verdicts, output, first, second, count);
  else compareAs<i64>(verdicts, output, first, second, count);
}
