// Copying the input that a part reads into a dense, padded cube in the lanes' type, so that no product needs a branch.
// Runs are written in rising order and in whole vectors: each overwrites what the one before it spilled.

import { ElementType, at } from "../arithmetic/lanes";
import { copyOperand, loadOperand } from "../matmul/operand";
import { Extent, Plan } from "./plan";


@inline
function stagedLength(extent: Extent, outputs: i32): i32 {
  if (extent.isGathered) return outputs * extent.taps;
  return (outputs - 1) * extent.step + (extent.taps - 1) * extent.dilation + 1;
}

/** The input index behind a staged one. Far into the padding it passes 32 bits. */
@inline
function sourceIndex(extent: Extent, firstOutput: i32, staged: i32): i64 {
  const start = <i64>firstOutput * extent.step - extent.padding;
  if (!extent.isGathered) return start + staged;
  return start + <i64>(staged / extent.taps) * extent.step + <i64>(staged % extent.taps) * extent.dilation;
}


@inline
function pad<Lane>(plan: Plan, target: usize, pixels: i32): usize {
  const zeros = v128.splat<Lane>(<Lane>plan.inputZero);
  const end = at<Lane>(target, pixels * plan.inputChannels * plan.repeats);
  for (; target < end; target += 16) v128.store(target, zeros);
  return end;
}


@inline
function convertRun<Source, Lane>(target: usize, source: usize, length: i32, offsets: v128): void {
  const sourceBytes = (16 / sizeof<Lane>()) * sizeof<Source>();
  for (const end = at<Lane>(target, length); target < end; target += 32, source += 2 * sourceBytes) {
    v128.store(target, loadOperand<Source, Lane>(source, offsets));
    v128.store(target, loadOperand<Source, Lane>(source + sourceBytes, offsets), 16);
  }
}

/** Stages pixels that are neighbours in the input, and returns the end. */
function convertPixels<Source, Lane>(plan: Plan, target: usize, source: usize, pixels: i32): usize {
  const offset = plan.inputOffset;
  const offsets = v128.splat<Lane>(<Lane>offset);
  const channels = plan.inputChannels * plan.repeats;
  const pixelBytes = channels * sizeof<Lane>();
  const columnStride = plan.columns.inputStride;
  const end = target + pixels * pixelBytes;
  if (plan.channelStride != sizeof<Source>() || plan.repeats > 1) {
    for (let channel = 0; channel < channels; channel++) {
      let from = source + (channel / plan.repeats) * plan.channelStride;
      for (let to = at<Lane>(target, channel); to < end; to += pixelBytes, from += columnStride) {
        copyOperand<Source, Lane>(to, from, offset);
      }
    }
  } else if (columnStride == channels * sizeof<Source>()) {
    convertRun<Source, Lane>(target, source, pixels * channels, offsets);
  } else {
    for (; target < end; target += pixelBytes, source += columnStride) {
      convertRun<Source, Lane>(target, source, channels, offsets);
    }
  }
  return end;
}

function stageRow<Source, Lane>(plan: Plan, target: usize, source: usize, firstColumn: i32, length: i32): void {
  const columns = plan.columns;
  const neighbours = !columns.isGathered ? length : columns.dilation == 1 ? columns.taps : 1;
  for (let staged = 0; staged < length; staged += neighbours) {
    const start = sourceIndex(columns, firstColumn, staged);
    const before = <i32>min<i64>(max<i64>(-start, 0), neighbours);
    const inside = <i32>max<i64>(min<i64>(columns.inputs - start, neighbours) - before, 0);
    target = pad<Lane>(plan, target, before);
    target = convertPixels<Source, Lane>(plan, target, source + (<i32>start + before) * columns.inputStride, inside);
    target = pad<Lane>(plan, target, neighbours - before - inside);
  }
}

function stageAs<Source, Lane>(plan: Plan, staged: usize, input: usize, y: i32, x: i32, height: i32, width: i32): void {
  const length = stagedLength(plan.columns, width);
  for (let row = 0; row < stagedLength(plan.rows, height); row++, staged += plan.stagedRowBytes) {
    const index = sourceIndex(plan.rows, y, row);
    if (<u64>index >= <u64>plan.rows.inputs) pad<Lane>(plan, staged, length);
    else stageRow<Source, Lane>(plan, staged, input + <i32>index * plan.rows.inputStride, x, length);
  }
}

/** Stages what `height` by `width` outputs read, from output (y, x) on. */
export function stageInput(plan: Plan, staged: usize, input: usize, y: i32, x: i32, height: i32, width: i32): void {
  const source = plan.inputType;
  if (ASC_FEATURE_RELAXED_SIMD && plan.laneType == ElementType.Uint8) {
    stageAs<i8, i8>(plan, staged, input, y, x, height, width);
  } else if (source == ElementType.Int8) stageAs<i8, i16>(plan, staged, input, y, x, height, width);
  else if (source == ElementType.Uint8) stageAs<u8, i16>(plan, staged, input, y, x, height, width);
  else if (source == ElementType.Int16) stageAs<i16, i16>(plan, staged, input, y, x, height, width);
  else stageAs<i32, i32>(plan, staged, input, y, x, height, width);
}
