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
  /** Whether the elements of each block that is emitted are adjacent, channels innermost. */
  isDense: i32;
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

/** `corner` is the block's first output. `spare` has room for all of them. */
export function emit(target: Target, corner: usize, sums: usize, rows: i32, columns: i32, spare: usize): void {
  const count = rows * columns * target.channels;
  if (target.isDense) {
    finish(target.stage, corner, sums, count);
    return;
  }
  if (target.stage.kind == StageKind.Accumulate) exchange(target, corner, spare, rows, columns, false);
  finish(target.stage, spare, sums, count);
  exchange(target, corner, spare, rows, columns, true);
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
