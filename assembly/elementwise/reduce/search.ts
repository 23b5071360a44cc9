// Finds where values occur. All types are compared as floats, which hold 8-bit and 16-bit integers exactly.

import { ElementType, at, loadAny4, sizeLog2 } from "../../arithmetic/lanes";
import { storeLast } from "../../arithmetic/partial-vectors";

function loadFloats(type: ElementType, base: usize, index: i32): v128 {
  const lanes = loadAny4(type, base, index);
  return type == ElementType.Float32 ? lanes : f32x4.convert_i32x4_s(lanes);
}

/** The index of the first element that equals `value`, or -1. */
export function indexOfElement(type: ElementType, input: usize, count: i32, value: f32): i32 {
  const wanted = f32x4.splat(value);
  for (let i = 0; i < count; i += 4) {
    const matches = i32x4.bitmask(f32x4.eq(loadFloats(type, input, i), wanted));
    if (matches != 0) return i + ctz(matches) < count ? i + ctz(matches) : -1;
  }
  return -1;
}

/** For four neighbouring columns, the first row that holds their wanted value, or 0. */
@inline
function findRows(type: ElementType, input: usize, column: i32, rows: i32, columns: i32, wanted: v128): v128 {
  let found = i32x4.splat(0);
  for (let row = rows - 1; row >= 0; row--) {
    const matches = f32x4.eq(loadFloats(type, input, row * columns + column), wanted);
    found = v128.bitselect(i32x4.splat(row), found, matches);
  }
  return found;
}

/**
 * The input is `[outer][length][inner]`, and `extremes` are its maxima or minima along the middle axis. Writes the
 * first index at which each occurs. As in TFLM, nothing beats a NaN at index 0, and no later NaN wins.
 */
export function locateExtremes(
  type: ElementType,
  indices: usize,
  input: usize,
  extremes: usize,
  outer: i32,
  length: i32,
  inner: i32,
): void {
  for (let slice = 0; slice < outer; slice++, input += (length * inner) << sizeLog2(type)) {
    for (let i = 0; i < inner; i += 4) {
      const wanted = loadFloats(type, extremes, slice * inner + i);
      const found =
        inner == 1
          ? i32x4.splat(max(indexOfElement(type, input, length, f32x4.extract_lane(wanted, 0)), 0))
          : findRows(type, input, i, length, inner, wanted);
      const first = loadFloats(type, input, i);
      storeLast(at<i32>(indices, slice * inner + i), v128.and(found, f32x4.eq(first, first)), min(inner - i, 4) << 2);
    }
  }
}
