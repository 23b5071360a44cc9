// Runs an elementwise operation along a planned walk.

import { bytePositions } from "../../arithmetic/lanes";
import { combineElements } from "../combine";
import { ElementwiseOperation } from "../operation";
import { BroadcastWalk, axisOf, extentOf, operandOf, strideOf } from "./plan";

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

/** Copies `steps` steps of an operand along `axis` to a dense `target`, and returns where they end. */
function spread(walk: BroadcastWalk, operand: i32, axis: i32, steps: i32, target: usize, source: usize): usize {
  const lastAxis = walk.lastAxis;
  const stride = strideOf(walk, axis, operand);
  if (axis < lastAxis - 1) {
    for (let step = 0; step < steps; step++, source += stride) {
      target = spread(walk, operand, axis + 1, extentOf(walk, axis + 1), target, source);
    }
    return target;
  }
  const elementBytes = operandOf(walk, operand).elementBytes;
  const elementStride = strideOf(walk, lastAxis, operand);
  const rowBytes = (axis == lastAxis ? steps : extentOf(walk, lastAxis)) * elementBytes;
  for (let rows = axis == lastAxis ? 1 : steps; rows > 0; rows--, source += stride, target += rowBytes) {
    spreadRow(target, target + rowBytes, source, elementStride, elementBytes);
  }
  return target;
}

/** Where an operand's block that begins at `source` can be read as a dense row. */
function denseBlock(walk: BroadcastWalk, stages: usize, index: i32, source: usize, steps: i32): usize {
  const operand = operandOf(walk, index);
  if (index >= walk.operandCount || operand.stageOffset < 0) return source;
  const stage = stages + operand.stageOffset;
  if (source != operand.stagedSource || steps > operand.stagedSteps) {
    spread(walk, index, walk.cutAxis, steps, stage, source);
    operand.stagedSource = source;
    operand.stagedSteps = steps;
  }
  return stage;
}

/** The first three lanes of `sources` are the operands' addresses. Returns where the output of this axis ends. */
function walkAxis(
  operation: ElementwiseOperation,
  walk: BroadcastWalk,
  stages: usize,
  axis: i32,
  output: usize,
  sources: v128,
): usize {
  for (let remaining = extentOf(walk, axis); remaining > 0;) {
    let steps = 1;
    if (axis < walk.cutAxis) {
      output = walkAxis(operation, walk, stages, axis + 1, output, sources);
    } else {
      steps = min(remaining, walk.blockSteps);
      const count = steps * walk.stepElements;
      const first = denseBlock(walk, stages, 0, i32x4.extract_lane(sources, 0), steps);
      const second = denseBlock(walk, stages, 1, i32x4.extract_lane(sources, 1), steps);
      const third = denseBlock(walk, stages, 2, i32x4.extract_lane(sources, 2), steps);
      combineElements(operation, output, first, second, third, count);
      output += count * walk.outputElementBytes;
    }
    sources = i32x4.add(sources, i32x4.mul(v128.load(axisOf(walk, axis)), i32x4.splat(steps)));
    remaining -= steps;
  }
  return output;
}

/** `stages` is scratch of the size that `planBroadcast` returned. */
export function combineBroadcast(
  operation: ElementwiseOperation,
  walk: BroadcastWalk,
  stages: usize,
  output: usize,
  first: usize,
  second: usize,
  third: usize,
): void {
  for (let index = 0; index < walk.operandCount; index++) operandOf(walk, index).stagedSteps = 0;
  walkAxis(operation, walk, stages, 0, output, i32x4(<i32>first, <i32>second, <i32>third, 0));
}
