// One step of a dot product: four floats, or eight integers widened to 16 bits, into four 32-bit sums.

import { firstLanes } from "../arithmetic/partial-vectors";
import { load8 } from "../arithmetic/lanes";

/** The elements that one step takes. */
@inline
export function stepLength<T>(): i32 {
  return isFloat<T>() ? 4 : 8;
}

/** The elements of one step. */
@inline
export function loadStep<T>(address: usize): v128 {
  return isFloat<T>() ? v128.load(address) : load8<T>(address);
}

/** Ones in the lanes of a step's first `count` elements. */
@inline
export function stepMask<T>(count: i32): v128 {
  return isFloat<T>() ? firstLanes<f32>(count) : firstLanes<i16>(count);
}

/** The products of the lanes in `mask`. What lies past the end of a row may be anything, a NaN too. */
@inline
export function maskedProducts<T>(a: v128, b: v128, mask: v128): v128 {
  return isFloat<T>() ? f32x4.mul(v128.and(a, mask), v128.and(b, mask)) : i32x4.dot_i16x8_s(a, v128.and(b, mask));
}

/** Adds sums of elements of type `T`. */
@inline
export function addSums<T>(a: v128, b: v128): v128 {
  return isFloat<T>() ? f32x4.add(a, b) : i32x4.add(a, b);
}

/** `sums + a * b`. */
@inline
export function addProducts<T>(sums: v128, a: v128, b: v128): v128 {
  return addSums<T>(sums, isFloat<T>() ? f32x4.mul(a, b) : i32x4.dot_i16x8_s(a, b));
}
