// The time half of an SVDF: each filter keeps its last `memory` features, and weighs them.

import { firstLanes } from "../arithmetic/partial-vectors";
import { ElementType, at, load8, sumLanes } from "../arithmetic/lanes";
import { moveBytes } from "../reorg/runs";

/** Four partial sums of a vector of products, of the state's lanes that are in `mask`. */
@inline
function products<T>(weights: usize, state: usize, zeroPoints: v128, mask: v128): v128 {
  if (isFloat<T>()) return v128.and(f32x4.mul(v128.load(weights), v128.load(state)), mask);
  const kept = v128.and(load8<T>(weights), mask);
  // A 16-bit state less its zero point may not fit a lane.
  return i32x4.sub(i32x4.dot_i16x8_s(kept, load8<T>(state)), i32x4.dot_i16x8_s(kept, zeroPoints));
}

function advance<T, Sum>(
  sums: usize,
  state: usize,
  features: usize,
  weights: usize,
  units: i32,
  rank: i32,
  memory: i32,
  zeroPoint: i32,
): void {
  // Moving all rows as one leaves a stale element at the end of each, where its new feature goes.
  const filters = units * rank;
  moveBytes(state, at<T>(state, 1), (filters * memory - 1) * sizeof<T>());
  for (let filter = 0; filter < filters; filter++) {
    const feature = load<T>(at<T>(features, filter));
    store<T>(at<T>(state, (filter + 1) * memory - 1), isFloat<T>() ? feature : feature + <T>zeroPoint);
  }

  // The filters of a unit are adjacent, so its sum is one dot product.
  const length = rank * memory;
  const lanes = isFloat<T>() ? 4 : 8;
  const last = (length - 1) & -lanes;
  const lastMask = isFloat<T>() ? firstLanes<i32>(length - last) : firstLanes<i16>(length - last);
  const fullMask = i32x4.splat(-1);
  const zeroPoints = i16x8.splat(<i16>zeroPoint);
  for (let unit = 0; unit < units; unit++, weights = at<T>(weights, length), state = at<T>(state, length)) {
    let total = products<T>(at<T>(weights, last), at<T>(state, last), zeroPoints, lastMask);
    for (let i = 0; i < last; i += lanes) {
      total = v128.add<Sum>(total, products<T>(at<T>(weights, i), at<T>(state, i), zeroPoints, fullMask));
    }
    store<Sum>(at<Sum>(sums, unit), sumLanes<Sum>(total));
  }
}

/**
 * For one batch. State, features and weights have `type`; there are `rank` filters for each of `units` sums, which are
 * 32 bits wide. As in TFLM, adding `zeroPoint` to a feature and summing both wrap.
 */
export function advanceSvdf(
  type: ElementType,
  sums: usize,
  state: usize,
  features: usize,
  weights: usize,
  units: i32,
  rank: i32,
  memory: i32,
  zeroPoint: i32,
): void {
  if (type == ElementType.Int8) advance<i8, i32>(sums, state, features, weights, units, rank, memory, zeroPoint);
  else if (type == ElementType.Int16) advance<i16, i32>(sums, state, features, weights, units, rank, memory, zeroPoint);
  else advance<f32, f32>(sums, state, features, weights, units, rank, memory, 0);
}
