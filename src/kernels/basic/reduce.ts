// Plans the walk of assembly/elementwise/reduce/, for kernels and model operators alike.

import { arrayTypeOf } from "../../runtime/arrays.js";
import { Reducer, ReductionWalk, type ElementType } from "../../runtime/generated/abi.js";
import { storeIntegers, storeStruct, type Space } from "../../runtime/space.js";
import { elementCount, type Shape } from "../shape.js";
import { broadcastStrides } from "./broadcast.js";

export const SUM_BYTES = 4;

/** What is left of `shape`: the reduced dimensions become 1, or vanish. */
export function reducedShape(shape: Shape, axes: readonly number[], keepsDimensions: boolean): number[] {
  const reduced = new Set(axes);
  return keepsDimensions
    ? shape.map((size, axis) => (reduced.has(axis) ? 1 : size))
    : shape.filter((_, axis) => !reduced.has(axis));
}

/** The same two shapes on the fewest axes, but at least one: reduced and kept axes then alternate. */
function mergeAxes(shape: Shape, resultShape: Shape): [extents: number[], resultExtents: number[]] {
  const extents = [1];
  const resultExtents = [1];
  shape.forEach((extent, axis) => {
    if (extent === 1) return;
    const last = extents.length - 1;
    if (extents[last] === 1 || (resultExtents[last] === 1) === (resultShape[axis] === 1)) {
      extents[last] *= extent;
      resultExtents[last] *= resultShape[axis];
    } else {
      extents.push(extent);
      resultExtents.push(resultShape[axis]);
    }
  });
  return [extents, resultExtents];
}

/** The `walk` argument of `reduceElements`. `resultShape` keeps the reduced dimensions, as 1. */
export function prepareReduction(
  space: Space,
  reducer: Reducer,
  type: ElementType,
  shape: Shape,
  resultShape: Shape,
): number {
  const elementBytes = reducer === Reducer.Sum ? SUM_BYTES : arrayTypeOf(type).BYTES_PER_ELEMENT;
  const [extents, resultExtents] = mergeAxes(shape, resultShape);
  const resultStrides = broadcastStrides(resultExtents, extents.length).map((stride) => stride * elementBytes);
  const columns = extents.pop()!;
  const rows = extents.pop() ?? 1;
  return storeStruct(space, ReductionWalk, {
    reducer,
    type,
    outerAxes: extents.length,
    extents: storeIntegers(space, extents),
    resultStrides: storeIntegers(space, resultStrides),
    rows,
    columns,
    foldsRows: Number(resultExtents.at(-1) === 1),
    resultBytes: elementCount(resultShape) * elementBytes,
  });
}

/** Folds the division by `count` into a multiplier and shift, as TFLM's mean does. */
export function meanScaling(multiplier: number, shift: number, count: number): { multiplier: number; shift: number } {
  const extraShift = Math.min(31 - Math.clz32(count), 31 + shift);
  return { multiplier: Number((BigInt(multiplier) << BigInt(extraShift)) / BigInt(count)), shift: shift - extraShift };
}
