// Rearrangements that surround their input with a value.

import type { Space } from "../../runtime/space.js";
import { elementCount, type Shape } from "../shape.js";
import { prepareCopy, type Move } from "./copy.js";
import { batchToSpace, filling, insertion, inverse } from "./moves.js";

/** `value` is the address of one element. */
type PaddedCopy = (output: number, input: number, value: number) => void;

/** For a smaller output or shorter rows, filling everything first is faster than filling each border. */
const SMALLEST_BORDERED_BYTES = 65536;
const SHORTEST_BORDERED_ROW_BYTES = 256;

/** `before` holds the padding in front of each axis. That behind follows from the shapes. */
export function preparePad(
  space: Space,
  elementBytes: number,
  outputShape: Shape,
  inputShape: Shape,
  before: Shape,
): PaddedCopy {
  const lastPadded = outputShape.reduce((last, size, axis) => (size > inputShape[axis] ? axis : last), 0);
  const fillsBorders =
    elementCount(outputShape) * elementBytes >= SMALLEST_BORDERED_BYTES &&
    elementCount(inputShape.slice(lastPadded)) * elementBytes >= SHORTEST_BORDERED_ROW_BYTES;
  const fills = fillsBorders ? borders(outputShape, inputShape, before) : [filling([elementCount(outputShape)])];
  return fillThenCopy(space, elementBytes, fills, [insertion(outputShape, inputShape, before)]);
}

/** Shapes are NHWC. `before` holds the padding on top and on the left. */
export function prepareSpaceToBatch(
  space: Space,
  elementBytes: number,
  batchShape: Shape,
  spaceShape: Shape,
  block: Shape,
  before: Shape,
): PaddedCopy {
  const moves = batchToSpace(spaceShape, batchShape, block, before).map(inverse);
  const moved = moves.reduce((count, { shape }) => count + elementCount(shape), 0);
  return fillThenCopy(
    space,
    elementBytes,
    moved < elementCount(batchShape) ? [filling([elementCount(batchShape)])] : [],
    moves,
  );
}

/** Two boxes for each axis, which together cover the padding once. */
function borders(outputShape: Shape, inputShape: Shape, before: Shape): Move[] {
  return outputShape.flatMap((size, axis) => {
    const border = (start: number, end: number): Move => {
      const box = [...inputShape.slice(0, axis), end - start, ...outputShape.slice(axis + 1)];
      return filling(outputShape, box, [...before.slice(0, axis), start]);
    };
    return size > inputShape[axis] ? [border(0, before[axis]), border(before[axis] + inputShape[axis], size)] : [];
  });
}

function fillThenCopy(space: Space, elementBytes: number, fills: Move[], moves: Move[]): PaddedCopy {
  const fill = prepareCopy(space, elementBytes, fills);
  const copy = prepareCopy(space, elementBytes, moves);
  return (output, input, value) => {
    fill(output, value);
    copy(output, input);
  };
}
