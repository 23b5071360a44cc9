// Quantized arithmetic and comparisons by TFLM's own steps, for 8 and 16 bits. A row goes through them a block at a
// time, in short passes whose constants all fit in registers. Types are tested inside the loops, where a predictable
// branch costs little, and they are do-loops, since V8 hoists only what every iteration computes.

import { ElementType, at, clamp, load4, sizeLog2, storeAny8 } from "../../arithmetic/lanes";
import { requantize } from "../../arithmetic/requantize";
import { finishChecked, uniformStage } from "../../output/checked";
import { Stage } from "../../output/stage";
import { ElementwiseOperation, ElementwiseOperator, Workspace } from "../operation";
import { compareRow } from "./compare";
import { loadQuantized8, rescaleRow } from "./rescale";

/** Clamps before it adds the zero point, so that the sum cannot wrap. */
@inline
export function toOutputRange(lanes: v128, zeroPoint: i32, lowest: i32, highest: i32): v128 {
  const bounded = clamp<i32>(lanes, i32x4.splat(lowest - zeroPoint), i32x4.splat(highest - zeroPoint));
  return i32x4.add(bounded, i32x4.splat(zeroPoint));
}

/** Scales a block of 32-bit results to the output. */
function finishBlock(operation: ElementwiseOperation, output: usize, results: usize, count: i32): void {
  const type = operation.type;
  const multiplier = operation.outputMultiplier;
  const shift = operation.outputShift;
  const zeroPoint = operation.outputZeroPoint;
  const lowest = operation.lowest;
  const highest = operation.highest;
  let i = 0;
  do {
    const low = requantize(load4<i32>(at<i32>(results, i)), multiplier, shift);
    const high = requantize(load4<i32>(at<i32>(results, i + 4)), multiplier, shift);
    storeAny8(
      type,
      output,
      i,
      toOutputRange(low, zeroPoint, lowest, highest),
      toOutputRange(high, zeroPoint, lowest, highest),
      count - i,
    );
    i += 8;
  } while (i < count);
}

/** The biases of 16-bit inputs are 0, so both factors fit 16 bits. */
function multiplyBlock(
  operation: ElementwiseOperation,
  products: usize,
  first: usize,
  second: usize,
  count: i32,
): void {
  const type = operation.type;
  const firstBiases = i16x8.splat(<i16>operation.firstBias);
  const secondBiases = i16x8.splat(<i16>operation.secondBias);
  let i = 0;
  do {
    const a = i16x8.add(loadQuantized8(type, first, i), firstBiases);
    const b = i16x8.add(loadQuantized8(type, second, i), secondBiases);
    v128.store(at<i32>(products, i), i32x4.extmul_low_i16x8_s(a, b));
    v128.store(at<i32>(products, i), i32x4.extmul_high_i16x8_s(a, b), 16);
    i += 8;
  } while (i < count);
}

/** Leaves the sum, difference or squared difference of two rescaled blocks in the first. */
function mergeBlocks(operator: ElementwiseOperator, first: usize, second: usize, count: i32): void {
  for (let i = 0; i < count; i += 4) {
    const a = v128.load(at<i32>(first, i));
    const b = v128.load(at<i32>(second, i));
    const merged = operator == ElementwiseOperator.Add ? i32x4.add(a, b) : i32x4.sub(a, b);
    v128.store(
      at<i32>(first, i),
      operator == ElementwiseOperator.SquaredDifference ? i32x4.mul(merged, merged) : merged,
    );
  }
}

function computeBlock(
  operation: ElementwiseOperation,
  stage: Stage | null,
  output: usize,
  first: usize,
  second: usize,
  count: i32,
): void {
  const operator = operation.operator;
  const type = operation.type;
  const leftShift = operation.leftShift;
  const a = changetype<usize>(operation) + Workspace.Offset;
  const b = at<i32>(a, Workspace.BlockElements);
  if (operator == ElementwiseOperator.Multiply) {
    multiplyBlock(operation, a, first, second, count);
  } else {
    rescaleRow(type, a, first, count, operation.firstBias, leftShift, operation.firstMultiplier, operation.firstShift);
    rescaleRow(
      type,
      b,
      second,
      count,
      operation.secondBias,
      leftShift,
      operation.secondMultiplier,
      operation.secondShift,
    );
    if (operator == ElementwiseOperator.Compare) {
      compareRow(ElementType.Int32, operation.comparison, output, a, b, count);
      return;
    }
    mergeBlocks(operator, a, b, count);
  }
  if (stage) finishChecked(stage, output, a, count);
  else finishBlock(operation, output, a, count);
}

/** The faster output stage of the convolutions, where it applies and a row repays setting it up. */
@inline
function checkedStageFor(operation: ElementwiseOperation, count: i32): Stage | null {
  const type = operation.type;
  const shift = operation.outputShift;
  const operator = operation.operator;
  // Sums come here for their ties, which that stage redoes one by one.
  const isProduct = operator == ElementwiseOperator.Multiply || operator == ElementwiseOperator.SquaredDifference;
  if (count < 64 || !isProduct || type == ElementType.Int16 || shift > 0) return null;
  const address = changetype<usize>(operation) + Workspace.Stage;
  return uniformStage(
    address,
    type,
    operation.outputMultiplier,
    shift,
    operation.outputZeroPoint,
    operation.lowest,
    operation.highest,
  );
}

export function quantizedRow(
  operation: ElementwiseOperation,
  output: usize,
  first: usize,
  second: usize,
  count: i32,
): void {
  const inputShift = sizeLog2(operation.type);
  const outputShift = operation.operator == ElementwiseOperator.Compare ? 0 : inputShift;
  const stage = checkedStageFor(operation, count);
  for (let i = 0; i < count; i += Workspace.BlockElements) {
    const offset = i << inputShift;
    computeBlock(
      operation,
      stage,
      output + (i << outputShift),
      first + offset,
      second + offset,
      min<i32>(count - i, Workspace.BlockElements),
    );
  }
}
