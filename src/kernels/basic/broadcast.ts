// Broadcasting, for kernels and model operators alike.

import { WalkLayout } from "../../runtime/generated/abi.js";
import type { Space } from "../../runtime/space.js";
import type { Shape } from "../shape.js";

interface Broadcast {
  /** The `walk` argument of `combineBroadcast`. */
  readonly walk: number;
  /** The size of its `stages`. */
  readonly stageBytes: number;
}

/** The shape that two shapes broadcast to, matched from their last dimensions, or null if they do not fit. */
export function broadcastShape(first: Shape, second: Shape): number[] | null {
  if (first.length < second.length) return broadcastShape(second, first);
  const result = first.slice();
  for (let i = 0, axis = first.length - second.length; i < second.length; i++, axis++) {
    if (result[axis] === 1) result[axis] = second[i];
    else if (second[i] !== 1 && second[i] !== result[axis]) return null;
  }
  return result;
}

/** The strides with which a dense tensor repeats itself to fill a shape of `rank` dimensions. */
export function broadcastStrides(shape: Shape, rank: number): number[] {
  const strides = new Array<number>(rank);
  for (let axis = rank - 1, i = shape.length - 1, dense = 1; axis >= 0; axis--, i--) {
    const size = i < 0 ? 1 : shape[i];
    strides[axis] = size === 1 ? 0 : dense;
    dense *= size;
  }
  return strides;
}

/**
 * The walk over a dense output of `shape`, which is not a scalar's. `strides` has a list for each operand: two whose
 * elements have `elementBytes`, and perhaps a third of bytes.
 */
export function prepareBroadcast(
  space: Space,
  shape: Shape,
  strides: readonly Shape[],
  elementBytes: number,
  outputElementBytes: number,
): Broadcast {
  const walk = space.reserve(WalkLayout.Axes + shape.length * WalkLayout.AxisBytes);
  const { wasm, heap } = space.runtime;
  const { data } = heap;
  for (let axis = 0; axis < shape.length; axis++) {
    const address = walk + WalkLayout.Axes + axis * WalkLayout.AxisBytes;
    for (let i = 0; i < 3; i++) data.setInt32(address + 4 * i, i < strides.length ? strides[i][axis] : 0, true);
    data.setInt32(address + 12, shape[axis], true);
  }
  return { walk, stageBytes: wasm.planBroadcast(walk, shape.length, strides.length, elementBytes, outputElementBytes) };
}
