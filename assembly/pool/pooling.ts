import { ElementType } from "../arithmetic/lanes";

export const enum PoolKind {
  Maximum,
  Average,
  /** The root of the mean square, of floats. */
  L2,
}

/** Dense images with channels innermost, of Int8, Uint8, Int16 or Float32. A planar cube is an image a channel. */
@unmanaged
export class Pooling {
  kind: PoolKind = PoolKind.Maximum;
  type: ElementType = ElementType.Int8;
  images: i32 = 0;
  channels: i32 = 0;
  height: i32 = 0;
  rowTaps: i32 = 0;
  rowStep: i32 = 0;
  rowPadding: i32 = 0;
  outputHeight: i32 = 0;
  width: i32 = 0;
  columnTaps: i32 = 0;
  columnStep: i32 = 0;
  columnPadding: i32 = 0;
  outputWidth: i32 = 0;
  /** The result of a window that lies wholly outside. */
  ofEmptyWindow: f32 = 0;
  /** The limits of the results. */
  lowest: f32 = 0;
  highest: f32 = 0;
}

/** The index of tap `tap` of window `window`, kept inside `0..size`. Legal steps and paddings can pass 32 bits. */
@inline
function edge(window: i32, tap: i32, step: i32, padding: i32, size: i32): i32 {
  return <i32>min<i64>(max<i64>(<i64>window * step - padding + tap, 0), size);
}

/** Where in the input a tap of an output row lies: tap 0 is the window's start, and tap `rowTaps` its end. */
@inline
export function rowEdge(pooling: Pooling, outputRow: i32, tap: i32): i32 {
  return edge(outputRow, tap, pooling.rowStep, pooling.rowPadding, pooling.height);
}


@inline
export function columnEdge(pooling: Pooling, outputColumn: i32, tap: i32): i32 {
  return edge(outputColumn, tap, pooling.columnStep, pooling.columnPadding, pooling.width);
}
