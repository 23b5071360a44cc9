// Functions that are one straight line from zero upward and another below it: ReLU, leaky ReLU, PReLU and abs.
// All may work in place.

import { withSignOf } from "../arithmetic/fixed-point";
import { ElementType, at, clamp, load4, loadAny4, storeAny8, storeBytes } from "../arithmetic/lanes";
import { requantize } from "../arithmetic/requantize";

/** With v = x - inputZeroPoint, v >= 0 is requantized by one factor, and otherwise v * slope by another. */
@unmanaged
export class Rectifier {
  type: ElementType = ElementType.Int8;
  inputZeroPoint: i32 = 0;
  multiplier: i32 = 0;
  shift: i32 = 0;
  /** Added to each slope. Where none are given, it is the slope. */
  slopeOffset: i32 = 0;
  /** A negative one scales by its magnitude and then negates, which rounds ties the other way. */
  slopeMultiplier: i32 = 0;
  slopeShift: i32 = 0;
  outputZeroPoint: i32 = 0;
  lowest: i32 = 0;
  highest: i32 = 0;
}


@inline
function scaleBySide(x: v128, slopes: v128, multiplier: i32, shift: i32, slopeMultiplier: i32, slopeShift: i32): v128 {
  const sloped = requantize(i32x4.mul(x, slopes), abs(slopeMultiplier), slopeShift);
  const below = withSignOf<i32>(sloped, i32x4.splat(slopeMultiplier));
  return v128.bitselect(below, requantize(x, multiplier, shift), i32x4.shr_s(x, 31));
}

/** One row. `slopes` is 0, or the address of an int8 slope for each element. */
function rectifyRow(rectifier: Rectifier, output: usize, input: usize, count: i32, slopes: usize): void {
  const type = rectifier.type;
  const multiplier = rectifier.multiplier;
  const shift = rectifier.shift;
  const slopeMultiplier = rectifier.slopeMultiplier;
  const slopeShift = rectifier.slopeShift;
  const inputZeros = i32x4.splat(rectifier.inputZeroPoint);
  const slopeOffsets = i32x4.splat(rectifier.slopeOffset);
  const outputZeros = i32x4.splat(rectifier.outputZeroPoint);
  const lows = i32x4.sub(i32x4.splat(rectifier.lowest), outputZeros);
  const highs = i32x4.sub(i32x4.splat(rectifier.highest), outputZeros);
  let i = 0;
  do {
    let low = i32x4.sub(loadAny4(type, input, i), inputZeros);
    let high = i32x4.sub(loadAny4(type, input, i + 4), inputZeros);
    const lowSlopes = slopes ? i32x4.add(load4<i8>(slopes + i), slopeOffsets) : slopeOffsets;
    const highSlopes = slopes ? i32x4.add(load4<i8>(slopes + i + 4), slopeOffsets) : slopeOffsets;
    low = scaleBySide(low, lowSlopes, multiplier, shift, slopeMultiplier, slopeShift);
    high = scaleBySide(high, highSlopes, multiplier, shift, slopeMultiplier, slopeShift);
    low = i32x4.add(clamp<i32>(low, lows, highs), outputZeros);
    high = i32x4.add(clamp<i32>(high, lows, highs), outputZeros);
    storeAny8(type, output, i, low, high, count - i);
    i += 8;
  } while (i < count);
}

/** `rows` rows of `length` Int8, Uint8 or Int16 elements, which share one row of `slopes`, if that is not 0. */
export function rectify(
  rectifier: Rectifier,
  output: usize,
  input: usize,
  rows: i32,
  length: i32,
  slopes: usize,
): void {
  const rowBytes = length << i32(rectifier.type == ElementType.Int16);
  for (let row = 0; row < rows; row++) {
    rectifyRow(rectifier, output + row * rowBytes, input + row * rowBytes, length, slopes);
  }
}

/** Of integers with no scale, where -32768 stays as it is. */
export function absOfWords(output: usize, input: usize, count: i32): void {
  for (let i = 0; i < count; i += 8) {
    storeBytes(at<i16>(output, i), i16x8.abs(v128.load(at<i16>(input, i))), min(count - i, 8) << 1);
  }
}

/** Float PReLU on `rows` rows of `length` elements, which share one row of `slopes`. */
export function rectifyFloats(output: usize, input: usize, rows: i32, length: i32, slopes: usize): void {
  for (let start = 0; start < rows * length; start += length) {
    for (let i = 0; i < length; i += 4) {
      const x = v128.load(at<f32>(input, start + i));
      const results = v128.bitselect(x, f32x4.mul(x, v128.load(at<f32>(slopes, i))), f32x4.ge(x, f32x4.splat(0)));
      storeBytes(at<f32>(output, start + i), results, min(length - i, 4) << 2);
    }
  }
}

/** Float leaky ReLU. Unlike PReLU it multiplies zeros too, which shows in their sign. */
export function leakFloats(output: usize, input: usize, count: i32, slope: f32): void {
  let i = 0;
  do {
    const x = v128.load(at<f32>(input, i));
    const results = v128.bitselect(x, f32x4.mul(x, f32x4.splat(slope)), f32x4.gt(x, f32x4.splat(0)));
    storeBytes(at<f32>(output, i), results, min(count - i, 4) << 2);
    i += 4;
  } while (i < count);
}
