// Softmax and log-softmax in float. Sums are kept in double, so that long rows lose nothing.

import { floatExp, floatLog, nearestIntegers, promoteHigh } from "../arithmetic/float-functions";
import { at, storeBytes } from "../arithmetic/lanes";
import { firstLanes } from "../arithmetic/partial-vectors";
import { rowMaximum } from "./row-maximum";


@inline
function loadLanes(row: usize, index: i32): v128 {
  return v128.load(at<f32>(row, index));
}


@inline
function storeLanes(row: usize, index: i32, lanes: v128, length: i32): void {
  storeBytes(at<f32>(row, index), lanes, min(length - index, 4) << 2);
}

/** It is 0 at the maximum even if that is infinite. */
@inline
function differenceFrom(maximum: v128, x: v128): v128 {
  return v128.and(f32x4.sub(x, maximum), f32x4.ne(x, maximum));
}

/** Stores exp(beta (x - maximum)) of a row, and returns the sum in every lane. */
function sumExponentials(output: usize, row: usize, length: i32, maximum: v128, beta: f32): v128 {
  let sums = f64x2.splat(0);
  let i = 0;
  do {
    const exponentials = floatExp(f32x4.mul(differenceFrom(maximum, loadLanes(row, i)), f32x4.splat(beta)));
    storeLanes(output, i, exponentials, length);
    const terms = v128.and(exponentials, firstLanes<f32>(length - i));
    sums = f64x2.add(sums, f64x2.add(f64x2.promote_low_f32x4(terms), promoteHigh(terms)));
    i += 4;
  } while (i < length);
  return f32x4.splat(<f32>(f64x2.extract_lane(sums, 0) + f64x2.extract_lane(sums, 1)));
}

function softmaxRow(output: usize, row: usize, length: i32, beta: f32): void {
  const sum = sumExponentials(output, row, length, rowMaximum<f32>(row, length), beta);
  for (let i = 0; i < length; i += 4) storeLanes(output, i, f32x4.div(loadLanes(output, i), sum), length);
}

export function softmaxFloats(output: usize, input: usize, rows: i32, length: i32, beta: f32): void {
  for (let start = 0; start < rows * length; start += length) {
    softmaxRow(at<f32>(output, start), at<f32>(input, start), length, beta);
  }
}

export function logSoftmaxFloats(output: usize, input: usize, rows: i32, length: i32): void {
  for (let start = 0; start < rows * length; start += length) {
    const row = at<f32>(input, start);
    const results = at<f32>(output, start);
    const maximum = rowMaximum<f32>(row, length);
    const logOfSum = floatLog(sumExponentials(results, row, length, maximum, 1));
    for (let i = 0; i < length; i += 4) {
      storeLanes(results, i, f32x4.sub(differenceFrom(maximum, loadLanes(row, i)), logOfSum), length);
    }
  }
}

/** Q6.25 to Q16.15. The output holds floats on the way. */
export function softmaxQ25(output: usize, input: usize, length: i32): void {
  const maximum = rowMaximum<i32>(input, length);
  for (let i = 0; i < length; i += 4) {
    const gaps = i32x4.min_u(i32x4.sub(maximum, loadLanes(input, i)), i32x4.splat(i32.MAX_VALUE));
    storeLanes(output, i, f32x4.convert_i32x4_s(i32x4.neg(gaps)), length);
  }
  const sum = sumExponentials(output, output, length, f32x4.splat(0), 1.0 / f32(1 << 25));
  const scale = f32x4.div(f32x4.splat(32768), sum);
  for (let i = 0; i < length; i += 4) {
    storeLanes(output, i, nearestIntegers(f32x4.mul(loadLanes(output, i), scale)), length);
  }
}
