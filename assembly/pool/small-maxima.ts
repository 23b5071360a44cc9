// The usual max pooling: bytes, in windows of up to 3x3.

import { clamp, larger, storeBytes } from "../arithmetic/lanes";
import { PoolKind, Pooling } from "./pooling";


@inline
function maximumInRow<T>(left: usize, middle: usize, right: usize, hasMiddle: bool): v128 {
  const ends = larger<T>(v128.load(left), v128.load(left + right));
  return hasMiddle ? larger<T>(ends, v128.load(left + middle)) : ends;
}

/** A window of up to 3x3, without a loop. A tap that it lacks repeats another, which changes no maximum. */
@inline
function maximumOfFew<T>(
  corner: usize,
  lastRow: usize,
  lastColumn: usize,
  hasMiddle: bool,
  middleRow: usize,
  middleColumn: usize,
): v128 {
  const top = maximumInRow<T>(corner, middleColumn, lastColumn, hasMiddle);
  const ends = larger<T>(top, maximumInRow<T>(corner + lastRow, middleColumn, lastColumn, hasMiddle));
  return hasMiddle ? larger<T>(ends, maximumInRow<T>(corner + middleRow, middleColumn, lastColumn, true)) : ends;
}


@inline
function poolSmallWindows<T>(pooling: Pooling, output: usize, firstRow: usize, rows: i32, hasMiddle: bool): void {
  const pixelBytes = pooling.channels;
  const lastRow = (rows - 1) * pooling.width * pixelBytes;
  const middleRow = (rows >> 1) * pooling.width * pixelBytes;
  const lastPixel = (pooling.width - 1) * pixelBytes;
  const reach = (pooling.columnTaps - 1) * pixelBytes;
  const step = pooling.columnStep * pixelBytes;
  const end = output + pooling.outputWidth * pixelBytes;
  const lows = v128.splat<T>(<T>pooling.lowest);
  const highs = v128.splat<T>(<T>pooling.highest);
  let start = -pooling.columnPadding * pixelBytes;
  do {
    const left = max(start, 0);
    const lastColumn = min(start + reach, lastPixel) - left;
    const middleColumn = min(pixelBytes, lastColumn);
    let offset = 0;
    do {
      const best = maximumOfFew<T>(firstRow + left + offset, lastRow, lastColumn, hasMiddle, middleRow, middleColumn);
      // What passes this pixel is overwritten by the next.
      storeBytes(output + offset, clamp<T>(best, lows, highs), <i32>(end - output) - offset);
      offset += 16;
    } while (offset < pixelBytes);
    start += step;
    output += pixelBytes;
  } while (output != end);
}

/** Whether an output row whose windows have `rows` rows can take this path. None of its windows may be empty. */
@inline
export function isSmallMaximum(pooling: Pooling, rows: i32): bool {
  const taps = pooling.columnTaps;
  const lastStart = <i64>(pooling.outputWidth - 1) * pooling.columnStep - pooling.columnPadding;
  const allTouchInput = rows > 0 && pooling.columnPadding < taps && lastStart < pooling.width;
  return pooling.kind == PoolKind.Maximum && rows <= 3 && taps <= 3 && allTouchInput;
}

export function poolSmallMaxima<T>(pooling: Pooling, output: usize, firstRow: usize, rows: i32): void {
  if (rows == 3 || pooling.columnTaps == 3) poolSmallWindows<T>(pooling, output, firstRow, rows, true);
  else poolSmallWindows<T>(pooling, output, firstRow, rows, false);
}
