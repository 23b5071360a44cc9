// Plans the walk of assembly/elementwise/broadcast.ts, for kernels and model operators alike.

import { BroadcastOperand, BroadcastWalk } from "../../runtime/generated/abi.js";
import { storeIntegers, storeStruct, type Space } from "../../runtime/space.js";
import { mergeAxes, type Shape } from "./axes.js";

/** A row of this many elements hides the cost of starting a row loop. */
const LONG_ROW = 256;
/** The most elements in a stage: three of them fit the first-level cache. */
const STAGE_ELEMENTS = 1024;
const VECTOR_BYTES = 16;

export interface StridedOperand {
  /** In elements, for each dimension of the output. */
  readonly strides: Shape;
  readonly elementBytes: number;
}

/** Whether the axes from `firstAxis` inward are laid out as in the output. */
export function isDense(extents: Shape, strides: Shape, firstAxis: number = 0): boolean {
  for (let axis = extents.length - 1, dense = 1; axis >= firstAxis; dense *= extents[axis--]) {
    if (extents[axis] > 1 && strides[axis] !== dense) return false;
  }
  return true;
}

/** The `walk` argument of `combineBroadcast`, for a dense output of `shape` and two or three operands. */
export function prepareBroadcast(
  space: Space,
  shape: Shape,
  outputElementBytes: number,
  operands: readonly StridedOperand[],
): number {
  const { extents, strides } = mergeAxes(
    shape,
    operands.map((operand) => operand.strides),
  );
  const lastAxis = extents.length - 1;
  let cutAxis = lastAxis;
  let stepElements = 1;
  while (cutAxis > 0 && stepElements * extents[cutAxis] < LONG_ROW) stepElements *= extents[cutAxis--];

  const isStaged = strides.map((operandStrides) => !isDense(extents, operandStrides, cutAxis));
  const mostSteps = isStaged.includes(true) ? Math.floor(STAGE_ELEMENTS / stepElements) : Infinity;
  const blockSteps = Math.min(extents[cutAxis], mostSteps);
  const [first, second, third] = operands.map(({ elementBytes }, index) =>
    storeStruct(space, BroadcastOperand, {
      strides: storeIntegers(
        space,
        strides[index].map((stride) => stride * elementBytes),
      ),
      elementBytes,
      stage: isStaged[index] ? space.reserve(blockSteps * stepElements * elementBytes + VECTOR_BYTES) : 0,
      stagedSource: 0,
      stagedSteps: 0,
    }),
  );
  return storeStruct(space, BroadcastWalk, {
    extents: storeIntegers(space, extents),
    lastAxis,
    cutAxis,
    blockSteps,
    stepElements,
    outputElementBytes,
    first,
    second,
    third: third ?? 0,
  });
}
