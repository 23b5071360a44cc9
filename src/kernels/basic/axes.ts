// The axes along which several tensors are walked together.

import { denseLayout } from "../reorg/moves.js";

export type Shape = readonly number[];

export interface Axes {
  readonly extents: number[];
  /** For each tensor, the elements that a step along each axis moves. */
  readonly strides: number[][];
}

/** The shape that `shapes` broadcast to, matched from their last dimensions, or null if they do not fit. */
export function broadcastShape(shapes: readonly Shape[]): number[] | null {
  const result = new Array<number>(Math.max(...shapes.map((shape) => shape.length))).fill(1);
  for (const shape of shapes) {
    for (let i = 0, axis = result.length - shape.length; i < shape.length; i++, axis++) {
      if (result[axis] === 1) result[axis] = shape[i];
      else if (shape[i] !== 1 && shape[i] !== result[axis]) return null;
    }
  }
  return result;
}

/** The strides with which a dense tensor repeats itself to fill a shape of `rank` dimensions. */
export function broadcastStrides(shape: Shape, rank: number): number[] {
  const strides = denseLayout(shape).strides.map((stride, axis) => (shape[axis] === 1 ? 0 : stride));
  return new Array<number>(rank - shape.length).fill(0).concat(strides);
}

/** The same walk on the fewest axes, but at least one: neighbours merge where every tensor runs on without a jump. */
export function mergeAxes(shape: Shape, tensors: readonly Shape[]): Axes {
  const extents = [1];
  const strides = tensors.map(() => [1]);
  let last = -1;
  shape.forEach((extent, axis) => {
    if (extent === 1) return;
    const runsOn = last >= 0 && tensors.every((tensor, index) => strides[index][last] === tensor[axis] * extent);
    if (runsOn) extents[last] *= extent;
    else extents[++last] = extent;
    tensors.forEach((tensor, index) => (strides[index][last] = tensor[axis]));
  });
  return { extents, strides };
}
