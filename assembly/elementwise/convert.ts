// Conversions between real and quantized values, and from one quantization to another.

import { ElementType, at, clamp, load4, loadAny4, store8, storeAny8 } from "../arithmetic/lanes";
import { requantize } from "../arithmetic/requantize";

/** Rounds halves away from zero, as C's `round` does. Values beyond 2^17 saturate any narrow type alike. */
@inline
function roundToInteger(real: v128): v128 {
  const bounded = clamp<f32>(real, f32x4.splat(-131072), f32x4.splat(131072));
  // Adding one half itself would carry the float just below 0.5 up to 1.
  const almostHalf = v128.or(f32x4.splat(0.49999997), v128.and(bounded, f32x4.splat(-0.0)));
  return i32x4.trunc_sat_f32x4_s(f32x4.add(bounded, almostHalf));
}

function quantizeTo<Out>(output: usize, input: usize, count: i32, scale: f32, zeroPoint: i32): void {
  const scales = f32x4.splat(scale);
  const zeroPoints = i32x4.splat(zeroPoint);
  for (let i = 0; i < count; i += 8) {
    const low = roundToInteger(f32x4.div(load4<f32>(at<f32>(input, i)), scales));
    const high = roundToInteger(f32x4.div(load4<f32>(at<f32>(input, i + 4)), scales));
    store8<Out>(at<Out>(output, i), i32x4.add(low, zeroPoints), i32x4.add(high, zeroPoints), count - i);
  }
}

export function quantizeElements(
  outputType: ElementType,
  output: usize,
  input: usize,
  count: i32,
  scale: f32,
  zeroPoint: i32,
): void {
  if (outputType == ElementType.Int8) quantizeTo<i8>(output, input, count, scale, zeroPoint);
  else if (outputType == ElementType.Uint8) quantizeTo<u8>(output, input, count, scale, zeroPoint);
  else quantizeTo<i16>(output, input, count, scale, zeroPoint);
}

/** TFLM multiplies in double. The difference fits a float exactly, so one float product rounds the same way. */
function dequantizeFrom<In>(output: usize, input: usize, count: i32, scale: f32, zeroPoint: i32): void {
  const scales = f32x4.splat(scale);
  const zeroPoints = i32x4.splat(zeroPoint);
  for (let i = 0; i < count; i += 8) {
    const low = f32x4.convert_i32x4_s(i32x4.sub(load4<In>(at<In>(input, i)), zeroPoints));
    const high = f32x4.convert_i32x4_s(i32x4.sub(load4<In>(at<In>(input, i + 4)), zeroPoints));
    store8<f32>(at<f32>(output, i), f32x4.mul(low, scales), f32x4.mul(high, scales), count - i);
  }
}

export function dequantizeElements(
  inputType: ElementType,
  output: usize,
  input: usize,
  count: i32,
  scale: f32,
  zeroPoint: i32,
): void {
  if (inputType == ElementType.Int8) dequantizeFrom<i8>(output, input, count, scale, zeroPoint);
  else if (inputType == ElementType.Uint8) dequantizeFrom<u8>(output, input, count, scale, zeroPoint);
  else dequantizeFrom<i16>(output, input, count, scale, zeroPoint);
}

/** The types are tested inside the loop: a predictable branch costs less than twelve copies of it. */
export function requantizeElements(
  outputType: ElementType,
  output: usize,
  inputType: ElementType,
  input: usize,
  count: i32,
  inputZeroPoint: i32,
  multiplier: i32,
  shift: i32,
  outputZeroPoint: i32,
): void {
  const inputZeros = i32x4.splat(inputZeroPoint);
  const outputZeros = i32x4.splat(outputZeroPoint);
  // Inside these limits, adding the zero point cannot wrap.
  const lowest = i32x4.splat(i32.MIN_VALUE - min(outputZeroPoint, 0));
  const highest = i32x4.splat(i32.MAX_VALUE - max(outputZeroPoint, 0));
  let i = 0;
  do {
    let low = i32x4.sub(loadAny4(inputType, input, i), inputZeros);
    let high = i32x4.sub(loadAny4(inputType, input, i + 4), inputZeros);
    low = i32x4.add(clamp<i32>(requantize(low, multiplier, shift), lowest, highest), outputZeros);
    high = i32x4.add(clamp<i32>(requantize(high, multiplier, shift), lowest, highest), outputZeros);
    storeAny8(outputType, output, i, low, high, count - i);
    i += 8;
  } while (i < count);
}
