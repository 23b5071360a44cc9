// Delivering sums through an output stage into a cube of any strides.

import { ElementType, sizeLog2, storeBytes } from "../arithmetic/lanes";
import { addSums, finish } from "./finish";
import { Stage, StageKind } from "./stage";

/** Strides are in bytes. */
@unmanaged
export class Target {
  stage: Stage;
  channels: i32;
  rowStride: i32;
  columnStride: i32;
  channelStride: i32;
  /** Whether the elements of a row are adjacent, channels innermost. */
  hasDenseRows: i32;
}

function copyStrided<T>(target: usize, targetStride: i32, source: usize, sourceStride: i32, count: i32): void {
  for (; count > 0; count--, target += targetStride, source += sourceStride) store<T>(target, load<T>(source));
}

function copyElements(size: i32, target: usize, targetStride: i32, source: usize, sourceStride: i32, count: i32): void {
  if (targetStride == size && sourceStride == size) {
    const bytes = count * size;
    for (let i = 0; i < bytes; i += 16) storeBytes(target + i, v128.load(source + i), bytes - i);
  } else if (size == 1) copyStrided<i8>(target, targetStride, source, sourceStride, count);
  else if (size == 2) copyStrided<i16>(target, targetStride, source, sourceStride, count);
  else if (size == 4) copyStrided<i32>(target, targetStride, source, sourceStride, count);
  else copyStrided<i64>(target, targetStride, source, sourceStride, count);
}

/** Moves a block of pixels between the cube and a dense buffer, in lines along the cube's nearer stride. */
function exchange(target: Target, cube: usize, dense: usize, rows: i32, columns: i32, toCube: bool): void {
  const size = 1 << sizeLog2(target.stage.outputType);
  const pixelBytes = target.channels * size;
  const alongChannels = columns == 1 || (target.channels > 1 && target.channelStride <= target.columnStride);
  const lines = alongChannels ? columns : target.channels;
  const length = alongChannels ? target.channels : columns;
  const cubeStride = alongChannels ? target.channelStride : target.columnStride;
  const denseStride = alongChannels ? size : pixelBytes;
  for (let row = 0; row < rows; row++, cube += target.rowStride, dense += columns * pixelBytes) {
    for (let line = 0; line < lines; line++) {
      const inCube = cube + line * (alongChannels ? target.columnStride : target.channelStride);
      const inDense = dense + line * (alongChannels ? pixelBytes : size);
      if (toCube) copyElements(size, inCube, cubeStride, inDense, denseStride, length);
      else copyElements(size, inDense, denseStride, inCube, cubeStride, length);
    }
  }
}

/** `corner` is the block's first output. Unless rows are dense, `spare` has room for all outputs. */
export function emit(target: Target, corner: usize, sums: usize, rows: i32, columns: i32, spare: usize): void {
  const stage = target.stage;
  const rowLength = columns * target.channels;
  if (!target.hasDenseRows) {
    if (stage.kind == StageKind.Accumulate) exchange(target, corner, spare, rows, columns, false);
    finish(stage, spare, sums, rows * rowLength);
    exchange(target, corner, spare, rows, columns, true);
  } else if (target.rowStride == rowLength << sizeLog2(stage.outputType)) {
    finish(stage, corner, sums, rows * rowLength);
  } else {
    const isWide = stage.kind == StageKind.Wide || stage.outputType == ElementType.Int64;
    for (let row = 0; row < rows; row++) {
      finish(stage, corner + row * target.rowStride, sums + ((row * rowLength) << (isWide ? 3 : 2)), rowLength);
    }
  }
}

/** Copies each pixel's sums, adding `bias` if it is not 0. */
export function addBias(
  sumType: ElementType,
  target: usize,
  sums: usize,
  bias: usize,
  pixels: i32,
  channels: i32,
): void {
  const pixelBytes = channels << sizeLog2(sumType);
  for (; pixels > 0; pixels--, target += pixelBytes, sums += pixelBytes) addSums(sumType, target, sums, bias, channels);
}
