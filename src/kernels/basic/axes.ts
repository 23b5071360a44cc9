// The axes along which several tensors are walked together.

export type Shape = readonly number[];

export interface Axes {
  readonly extents: number[];
  /** For each tensor, the elements that a step along each axis moves. */
  readonly strides: number[][];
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

/** The same walk on the fewest axes, but at least one: neighbours merge where every tensor runs on without a jump. */
export function mergeAxes(shape: Shape, tensors: readonly Shape[]): Axes {
  const extents = [1];
  const strides = tensors.map(() => [1]);
  for (let axis = 0, last = -1; axis < shape.length; axis++) {
    const extent = shape[axis];
    if (extent === 1) continue;
    const runsOn = last >= 0 && tensors.every((tensor, index) => strides[index][last] === tensor[axis] * extent);
    if (runsOn) extents[last] *= extent;
    else extents[++last] = extent;
    for (let index = 0; index < tensors.length; index++) strides[index][last] = tensors[index][axis];
  }
  return { extents, strides };
}
