import { at, larger } from "../arithmetic/lanes";
import { firstLanes } from "../arithmetic/partial-vectors";

/** The greatest of `length` elements, at least one, in every lane. */
export function rowMaximum<T>(row: usize, length: i32): v128 {
  const lanes = 16 >> alignof<T>();
  let best = v128.bitselect(v128.load(row), v128.load_splat<T>(row), firstLanes<T>(length));
  // The last vector overlaps the one before it.
  for (let i = lanes; i < length; i += lanes) best = larger<T>(best, v128.load(at<T>(row, min(i, length - lanes))));
  best = larger<T>(best, v128.shuffle<i32>(best, best, 2, 3, 0, 1));
  best = larger<T>(best, v128.shuffle<i32>(best, best, 1, 0, 3, 2));
  if (sizeof<T>() <= 2) best = larger<T>(best, i32x4.shr_u(best, 16));
  if (sizeof<T>() == 1) best = larger<T>(best, i32x4.shr_u(best, 8));
  return v128.splat<T>(v128.extract_lane<T>(best, 0));
}
