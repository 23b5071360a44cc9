// Elementwise operations on strided operands. The output is dense and is made a block at a time: some steps along
// one axis, the cut axis, with all the axes inside it. An operand that is not dense within a block is first spread
// out in a small buffer, its stage, where it stays for as long as the blocks repeat it. So a scalar or a per-channel
// operand is spread out once, and the row loops only ever see long, dense rows.

import { at } from "../arithmetic/lanes";
import { bytePositions } from "./bytes";
import { combineElements } from "./combine";
import { ElementwiseOperation } from "./operation";


@unmanaged
export class BroadcastOperand {
  /** The bytes that one step moves, for each axis. */
  strides: usize;
  elementBytes: i32;
  /** Room for a block and one vector more, or 0 if the operand is read where it lies. */
  stage: usize;
  /** What the stage holds now. */
  stagedSource: usize;
  stagedSteps: i32;
}


@unmanaged
export class BroadcastWalk {
  extents: usize;
  lastAxis: i32;
  cutAxis: i32;
  blockSteps: i32;
  /** The elements in one step along the cut axis. */
  stepElements: i32;
  outputElementBytes: i32;
  first: BroadcastOperand;
  second: BroadcastOperand;
  /** Only a selection has one. */
  third: BroadcastOperand | null;
}


@inline
function extentOf(walk: BroadcastWalk, axis: i32): i32 {
  return load<i32>(at<i32>(walk.extents, axis));
}


@inline
function strideOf(operand: BroadcastOperand, axis: i32): i32 {
  return load<i32>(at<i32>(operand.strides, axis));
}

/** Writes whole vectors or words: what spills over is overwritten by the next row, or lands in the stage's margin. */
@inline
function spreadRow(target: usize, end: usize, source: usize, stride: i32, elementBytes: i32): void {
  if (stride == 0) {
    const repeated = i8x16.swizzle(v128.load(source), v128.and(bytePositions(), i8x16.splat(<i8>(elementBytes - 1))));
    for (; target < end; target += 16) v128.store(target, repeated);
  } else if (stride == elementBytes) {
    for (; target < end; target += 16, source += 16) v128.store(target, v128.load(source));
  } else {
    for (; target < end; target += elementBytes, source += stride) store<u64>(target, load<u64>(source));
  }
}

/** Copies `steps` steps along `axis` to a dense `target`, and returns where they end. */
function spread(
  walk: BroadcastWalk,
  operand: BroadcastOperand,
  axis: i32,
  steps: i32,
  target: usize,
  source: usize,
): usize {
  const lastAxis = walk.lastAxis;
  const stride = strideOf(operand, axis);
  if (axis < lastAxis - 1) {
    for (let step = 0; step < steps; step++, source += stride) {
      target = spread(walk, operand, axis + 1, extentOf(walk, axis + 1), target, source);
    }
    return target;
  }
  const elementBytes = operand.elementBytes;
  const elementStride = strideOf(operand, lastAxis);
  const rowBytes = (axis == lastAxis ? steps : extentOf(walk, lastAxis)) * elementBytes;
  for (let rows = axis == lastAxis ? 1 : steps; rows > 0; rows--, source += stride, target += rowBytes) {
    spreadRow(target, target + rowBytes, source, elementStride, elementBytes);
  }
  return target;
}

/** Where the block that begins at `source` can be read as a dense row. */
function denseBlock(walk: BroadcastWalk, operand: BroadcastOperand, source: usize, steps: i32): usize {
  if (operand.stage == 0) return source;
  if (source != operand.stagedSource || steps > operand.stagedSteps) {
    spread(walk, operand, walk.cutAxis, steps, operand.stage, source);
    operand.stagedSource = source;
    operand.stagedSteps = steps;
  }
  return operand.stage;
}

/** Returns where the output of this axis ends. */
function walkAxis(
  operation: ElementwiseOperation,
  walk: BroadcastWalk,
  axis: i32,
  output: usize,
  first: usize,
  second: usize,
  third: usize,
): usize {
  const thirdOperand = walk.third;
  for (let remaining = extentOf(walk, axis); remaining > 0;) {
    let steps = 1;
    if (axis < walk.cutAxis) {
      output = walkAxis(operation, walk, axis + 1, output, first, second, third);
    } else {
      steps = min(remaining, walk.blockSteps);
      const count = steps * walk.stepElements;
      combineElements(
        operation,
        output,
        denseBlock(walk, walk.first, first, steps),
        denseBlock(walk, walk.second, second, steps),
        thirdOperand ? denseBlock(walk, thirdOperand, third, steps) : 0,
        count,
      );
      output += count * walk.outputElementBytes;
    }
    first += steps * strideOf(walk.first, axis);
    second += steps * strideOf(walk.second, axis);
    if (thirdOperand) third += steps * strideOf(thirdOperand, axis);
    remaining -= steps;
  }
  return output;
}

export function combineBroadcast(
  operation: ElementwiseOperation,
  walk: BroadcastWalk,
  output: usize,
  first: usize,
  second: usize,
  third: usize,
): void {
  const thirdOperand = walk.third;
  walk.first.stagedSteps = walk.second.stagedSteps = 0;
  if (thirdOperand) thirdOperand.stagedSteps = 0;
  walkAxis(operation, walk, 0, output, first, second, third);
}
