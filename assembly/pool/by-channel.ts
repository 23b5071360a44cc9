// Pooling with a channel in each lane: the fast path, for images of several channels.

import { withSignOf } from "../arithmetic/fixed-point";
import { ElementType, clamp, larger, load8, narrowToBytes, storeBytes } from "../arithmetic/lanes";
import { PoolKind, Pooling, columnEdge, rowEdge } from "./pooling";
import { isSmallMaximum, poolSmallMaxima } from "./small-maxima";

/** The greatest values of one vector of channels, in a window that is not empty. */
@inline
function maximumOf<T>(corner: usize, rows: i32, rowBytes: usize, windowBytes: usize, pixelBytes: usize): v128 {
  let best = v128.load(corner);
  for (let row = corner; rows > 0; rows--, row += rowBytes) {
    for (let tap = row; tap < row + windowBytes; tap += pixelBytes) {
      best = larger<T>(best, v128.load(tap));
    }
  }
  return best;
}

/** Rounds halves away from zero. Below 2^24, the float quotient of two integers truncates as the exact one does. */
@inline
function roundedQuotient(sums: v128, count: i32): v128 {
  const dividends = f32x4.convert_i32x4_s(i32x4.add(sums, withSignOf<i32>(i32x4.splat(count >> 1), sums)));
  return i32x4.trunc_sat_f32x4_s(f32x4.div(dividends, f32x4.splat(<f32>count)));
}


@inline
function roundedQuotients(low: v128, high: v128, count: i32): v128 {
  return i16x8.narrow_i32x4_s(roundedQuotient(low, count), roundedQuotient(high, count));
}

/** Sixteen channels of bytes. The sums of a row of the window fit 16 bits. */
@inline
function averageOfBytes<T>(
  corner: usize,
  rows: i32,
  rowBytes: usize,
  windowBytes: usize,
  pixelBytes: usize,
  count: i32,
): v128 {
  let sums0 = i32x4.splat(0);
  let sums4 = sums0;
  let sums8 = sums0;
  let sums12 = sums0;
  for (let row = corner; rows > 0; rows--, row += rowBytes) {
    let low = i16x8.splat(0);
    let high = low;
    for (let tap = row; tap < row + windowBytes; tap += pixelBytes) {
      low = i16x8.add(low, load8<T>(tap));
      high = i16x8.add(high, load8<T>(tap + 8));
    }
    sums0 = i32x4.add(sums0, i32x4.extend_low_i16x8_s(low));
    sums4 = i32x4.add(sums4, i32x4.extend_high_i16x8_s(low));
    sums8 = i32x4.add(sums8, i32x4.extend_low_i16x8_s(high));
    sums12 = i32x4.add(sums12, i32x4.extend_high_i16x8_s(high));
  }
  return narrowToBytes<T>(roundedQuotients(sums0, sums4, count), roundedQuotients(sums8, sums12, count));
}

/** Eight channels of int16, or four of float, which are summed in TFLM's order. */
@inline
function averageOfWide<T>(
  corner: usize,
  rows: i32,
  rowBytes: usize,
  windowBytes: usize,
  pixelBytes: usize,
  count: i32,
): v128 {
  let low = i32x4.splat(0);
  let high = low;
  for (let row = corner; rows > 0; rows--, row += rowBytes) {
    for (let tap = row; tap < row + windowBytes; tap += pixelBytes) {
      low = isFloat<T>() ? f32x4.add(low, v128.load(tap)) : i32x4.add(low, v128.load16x4_s(tap));
      if (!isFloat<T>()) high = i32x4.add(high, v128.load16x4_s(tap, 8));
    }
  }
  return isFloat<T>() ? f32x4.div(low, f32x4.splat(<f32>count)) : roundedQuotients(low, high, count);
}

function poolRow<T>(pooling: Pooling, output: usize, firstRow: usize, rows: i32): void {
  const isMaximum = pooling.kind == PoolKind.Maximum;
  const pixelBytes = pooling.channels << alignof<T>();
  const rowBytes = pooling.width * pixelBytes;
  const lows = v128.splat<T>(<T>pooling.lowest);
  const highs = v128.splat<T>(<T>pooling.highest);
  for (let x = 0; x < pooling.outputWidth; x++, output += pixelBytes) {
    const left = columnEdge(pooling, x, 0);
    const columns = columnEdge(pooling, x, pooling.columnTaps) - left;
    const windowBytes = columns * pixelBytes;
    const count = rows * columns;
    for (let offset = 0; offset < pixelBytes; offset += 16) {
      const corner = firstRow + left * pixelBytes + offset;
      let results = v128.splat<T>(<T>pooling.ofEmptyWindow);
      if (count > 0) {
        if (isMaximum) results = maximumOf<T>(corner, rows, rowBytes, windowBytes, pixelBytes);
        else if (sizeof<T>() == 1) results = averageOfBytes<T>(corner, rows, rowBytes, windowBytes, pixelBytes, count);
        else results = averageOfWide<T>(corner, rows, rowBytes, windowBytes, pixelBytes, count);
      }
      storeBytes(output + offset, clamp<T>(results, lows, highs), pixelBytes - offset);
    }
  }
}

function poolImages<T>(pooling: Pooling, output: usize, input: usize): void {
  const pixelBytes = pooling.channels << alignof<T>();
  for (let image = 0; image < pooling.images; image++) {
    for (let y = 0; y < pooling.outputHeight; y++, output += pooling.outputWidth * pixelBytes) {
      const top = rowEdge(pooling, y, 0);
      const firstRow = input + (image * pooling.height + top) * pooling.width * pixelBytes;
      const rows = rowEdge(pooling, y, pooling.rowTaps) - top;
      if (sizeof<T>() == 1 && isSmallMaximum(pooling, rows)) poolSmallMaxima<T>(pooling, output, firstRow, rows);
      else poolRow<T>(pooling, output, firstRow, rows);
    }
  }
}

/** Maxima, and averages whose sums stay below 2^24 and, for bytes, whose windows are at most 128 wide. */
export function poolByChannel(pooling: Pooling, output: usize, input: usize): void {
  if (pooling.type == ElementType.Int8) poolImages<i8>(pooling, output, input);
  else if (pooling.type == ElementType.Uint8) poolImages<u8>(pooling, output, input);
  else if (pooling.type == ElementType.Int16) poolImages<i16>(pooling, output, input);
  else poolImages<f32>(pooling, output, input);
}
