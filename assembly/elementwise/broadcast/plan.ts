// The plan of an elementwise operation on strided operands. The output is dense and is made a block at a time: some
// steps along one axis, the cut axis, with all the axes inside it. An operand that is not dense within a block is first
// spread out in a small buffer, its stage, where it stays for as long as the blocks repeat it. So a scalar or a
// per-channel operand is spread out once, and the row loops only ever see long, dense rows.

import { at } from "../../arithmetic/lanes";

/** A row of this many elements hides the cost of starting a row loop. */
const LONG_ROW = 256;
/** The most elements in a stage: three of them fit the first-level cache. */
const STAGE_ELEMENTS = 1024;

/** A walk is followed by its three operands and its axes. An axis is four integers: three strides and an extent. */
export const enum WalkLayout {
  Axes = 128,
  AxisBytes = 16,
}


@unmanaged
export class BroadcastWalk {
  operandCount: i32;
  outputElementBytes: i32;
  lastAxis: i32;
  cutAxis: i32;
  blockSteps: i32;
  /** The elements in one step along the cut axis. */
  stepElements: i32;
}


@unmanaged
export class BroadcastOperand {
  elementBytes: i32;
  /** Where its stage lies among the stages, or -1 if the operand is read in place. */
  stageOffset: i32;
  /** What the stage holds now. */
  stagedSource: usize;
  stagedSteps: i32;
}


@inline
export function operandOf(walk: BroadcastWalk, index: i32): BroadcastOperand {
  return changetype<BroadcastOperand>(
    changetype<usize>(walk) + offsetof<BroadcastWalk>() + index * offsetof<BroadcastOperand>(),
  );
}


@inline
export function axisOf(walk: BroadcastWalk, axis: i32): usize {
  return changetype<usize>(walk) + WalkLayout.Axes + axis * WalkLayout.AxisBytes;
}


@inline
export function strideOf(walk: BroadcastWalk, axis: i32, operand: i32): i32 {
  return load<i32>(at<i32>(axisOf(walk, axis), operand));
}


@inline
export function extentOf(walk: BroadcastWalk, axis: i32): i32 {
  return load<i32>(axisOf(walk, axis), 12);
}

/** Leaves the fewest axes, but at least one, with strides in bytes. Neighbours merge if no operand jumps between them. */
function mergeAxes(walk: BroadcastWalk, rank: i32, elementBytes: i32): void {
  let last = -1;
  for (let axis = 0; axis < rank; axis++) {
    let extent = extentOf(walk, axis);
    if (extent == 1 && (last >= 0 || axis < rank - 1)) continue;
    const strides = i32x4.mul(v128.load(axisOf(walk, axis)), i32x4(elementBytes, elementBytes, 1, 0));
    const jumps = i32x4.ne(v128.load(axisOf(walk, last)), i32x4.mul(strides, i32x4.splat(extent)));
    if (last >= 0 && (i32x4.bitmask(jumps) & 7) == 0) extent *= extentOf(walk, last);
    else last++;
    v128.store(axisOf(walk, last), i32x4.replace_lane(strides, 3, extent));
  }
  walk.lastAxis = last;
}

function isDenseInBlock(walk: BroadcastWalk, operand: i32, elementBytes: i32): bool {
  for (let axis = walk.lastAxis, dense = elementBytes; axis >= walk.cutAxis; dense *= extentOf(walk, axis--)) {
    if (strideOf(walk, axis, operand) != dense) return false;
  }
  return true;
}

/**
 * Completes a walk of which the host has written `rank` axes, at least one, with strides in elements. The first two
 * operands have `elementBytes`, and a third has one byte. Returns the bytes that the stages need.
 */
export function planBroadcast(
  walk: BroadcastWalk,
  rank: i32,
  operandCount: i32,
  elementBytes: i32,
  outputElementBytes: i32,
): i32 {
  walk.operandCount = operandCount;
  walk.outputElementBytes = outputElementBytes;
  mergeAxes(walk, rank, elementBytes);

  let cutAxis = walk.lastAxis;
  let stepElements = 1;
  while (cutAxis > 0 && stepElements * extentOf(walk, cutAxis) < LONG_ROW) stepElements *= extentOf(walk, cutAxis--);
  walk.cutAxis = cutAxis;
  walk.stepElements = stepElements;

  const stagedSteps = min(extentOf(walk, cutAxis), STAGE_ELEMENTS / stepElements);
  let stageBytes = 0;
  for (let index = 0; index < operandCount; index++) {
    const operand = operandOf(walk, index);
    operand.elementBytes = index < 2 ? elementBytes : 1;
    operand.stageOffset = isDenseInBlock(walk, index, operand.elementBytes) ? -1 : stageBytes;
    // Whole vectors, and one more for what a row spills.
    if (operand.stageOffset >= 0) stageBytes += (stagedSteps * stepElements * operand.elementBytes + 31) & -16;
  }
  walk.blockSteps = stageBytes > 0 ? stagedSteps : extentOf(walk, cutAxis);
  return stageBytes;
}
