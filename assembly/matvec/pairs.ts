// Dot products of vectors that come in pairs.

import { ElementType, at, sumLanes } from "../arithmetic/lanes";
import { addProducts, loadStep, maskedProducts, stepLength, stepMask } from "./products";

function sumPairsOf<T, Sum>(sums: usize, first: usize, second: usize, length: i32, count: i32): void {
  const last = (length - 1) & -stepLength<T>();
  const mask = stepMask<T>(length - last);
  for (let pair = 0; pair < count; pair++) {
    let lanes = maskedProducts<T>(loadStep<T>(at<T>(first, last)), loadStep<T>(at<T>(second, last)), mask);
    for (let i = 0; i < last; i += stepLength<T>()) {
      lanes = addProducts<T>(lanes, loadStep<T>(at<T>(first, i)), loadStep<T>(at<T>(second, i)));
    }
    store<Sum>(at<Sum>(sums, pair), sumLanes<Sum>(lanes));
    first = at<T>(first, length);
    second = at<T>(second, length);
  }
}

/** `count` sums of Float32 vectors, or 32-bit sums, which wrap, of Int16 vectors. The vectors lie back to back. */
export function sumPairs(type: ElementType, sums: usize, first: usize, second: usize, length: i32, count: i32): void {
  if (type == ElementType.Float32) sumPairsOf<f32, f32>(sums, first, second, length, count);
  else sumPairsOf<i16, i32>(sums, first, second, length, count);
}
