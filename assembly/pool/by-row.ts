// Pooling in two passes, down and then across, with two output rows in the lanes. It fills its vectors however few
// the channels, and it works in double, which holds the sum of any window exactly.

import { promoteHigh } from "../arithmetic/float-functions";
import { ElementType, clamp, loadAny4, sizeLog2 } from "../arithmetic/lanes";
import { PoolKind, Pooling, columnEdge, rowEdge } from "./pooling";


@inline
function neutral(kind: PoolKind): v128 {
  return f64x2.splat(kind == PoolKind.Maximum ? -Infinity : 0);
}


@inline
function combine(kind: PoolKind, a: v128, b: v128): v128 {
  return kind == PoolKind.Maximum ? f64x2.pmax(a, b) : f64x2.add(a, b);
}

/** Combines the input rows under one output row, into every second double of `columns`. Returns their number. */
function poolDown(pooling: Pooling, columns: usize, input: usize, outputRow: i32): i32 {
  const kind = pooling.kind;
  const type = pooling.type;
  const image = outputRow / pooling.outputHeight;
  const y = outputRow - image * pooling.outputHeight;
  const top = rowEdge(pooling, y, 0);
  const rows = rowEdge(pooling, y, pooling.rowTaps) - top;
  if (rows == 0) return 0;
  const rowLength = pooling.width * pooling.channels;
  const start = (image * pooling.height + top) * rowLength;
  const usedLength = columnEdge(pooling, pooling.outputWidth - 1, pooling.columnTaps) * pooling.channels;
  for (let i = 0; i < usedLength; i += 4, columns += 64) {
    let low = neutral(kind);
    let high = low;
    for (let row = 0, index = start + i; row < rows; row++, index += rowLength) {
      const lanes = loadAny4(type, input, index);
      const floats = type == ElementType.Float32 ? lanes : f32x4.convert_i32x4_s(lanes);
      const first = f64x2.promote_low_f32x4(floats);
      const second = promoteHigh(floats);
      low = combine(kind, low, kind == PoolKind.L2 ? f64x2.mul(first, first) : first);
      high = combine(kind, high, kind == PoolKind.L2 ? f64x2.mul(second, second) : second);
    }
    v128.store64_lane(columns, low, 0);
    v128.store64_lane(columns, low, 1, 16);
    v128.store64_lane(columns, high, 0, 32);
    v128.store64_lane(columns, high, 1, 48);
  }
  return rows;
}

/** Stores two doubles as elements. Integers round halves away from zero. */
@inline
function storePair(type: ElementType, first: usize, second: usize, results: v128): void {
  if (type == ElementType.Float32) {
    const floats = f32x4.demote_f64x2_zero(results);
    v128.store32_lane(first, floats, 0);
    v128.store32_lane(second, floats, 1);
    return;
  }
  const halves = v128.bitselect(results, f64x2.splat(0.5), f64x2.splat(-0.0));
  const integers = i32x4.trunc_sat_f64x2_s_zero(f64x2.add(results, halves));
  if (type == ElementType.Int16) {
    v128.store16_lane(first, integers, 0);
    v128.store16_lane(second, integers, 2);
  } else {
    v128.store8_lane(first, integers, 0);
    v128.store8_lane(second, integers, 4);
  }
}

/** Finishes two output rows, whose windows have `rows` rows, from their columns. */
function poolAcross(pooling: Pooling, first: usize, second: usize, columns: usize, rows: v128): void {
  const kind = pooling.kind;
  const type = pooling.type;
  const pixelBytes = pooling.channels << 4;
  const elementBytes = 1 << sizeLog2(type);
  const ofEmptyWindow = f64x2.splat(pooling.ofEmptyWindow);
  const lows = f64x2.splat(pooling.lowest);
  const highs = f64x2.splat(pooling.highest);
  for (let x = 0; x < pooling.outputWidth; x++) {
    const left = columnEdge(pooling, x, 0);
    const right = columnEdge(pooling, x, pooling.columnTaps);
    const counts = f64x2.mul(rows, f64x2.splat(right - left));
    const isEmpty = f64x2.eq(counts, f64x2.splat(0));
    const start = columns + left * pixelBytes;
    const end = i64x2.all_true(isEmpty) ? start : columns + right * pixelBytes;
    for (let channel = 0; channel < pixelBytes; channel += 16, first += elementBytes, second += elementBytes) {
      let results = neutral(kind);
      for (let tap = start + channel; tap < end; tap += pixelBytes) results = combine(kind, results, v128.load(tap));
      if (kind != PoolKind.Maximum) results = f64x2.div(results, counts);
      if (kind == PoolKind.L2) results = f64x2.sqrt(results);
      storePair(type, first, second, clamp<f64>(v128.bitselect(ofEmptyWindow, results, isEmpty), lows, highs));
    }
  }
}

/** `scratch` holds 16 bytes for each element of an input row, rounded up to four elements. */
export function poolByRow(pooling: Pooling, output: usize, input: usize, scratch: usize): void {
  const outputRows = pooling.images * pooling.outputHeight;
  const rowBytes = (pooling.outputWidth * pooling.channels) << sizeLog2(pooling.type);
  for (let first = 0; first < outputRows; first += 2) {
    // An odd last row fills both lanes.
    const second = min(first + 1, outputRows - 1);
    const rows = f64x2(poolDown(pooling, scratch, input, first), poolDown(pooling, scratch + 8, input, second));
    poolAcross(pooling, output + first * rowBytes, output + second * rowBytes, scratch, rows);
  }
}
