// x * relu6(x + 3) / 6 of int8, in TFLM's 16-bit arithmetic.

import { multiply, roundingShiftRight, saturatingShiftLeft, withSignOf } from "../arithmetic/fixed-point";
import { load8, storeBytes } from "../arithmetic/lanes";

/** The product of a fraction that is not negative and any value, truncated toward zero. */
@inline
function truncatedProduct(fraction: v128, value: v128): v128 {
  const magnitude = i16x8.abs(value);
  const wasRoundedUp = i16x8.shr_u(i16x8.shl(i16x8.mul(fraction, magnitude), 1), 15);
  return withSignOf<i16>(i16x8.sub(multiply<i16>(fraction, magnitude), wasRoundedUp), value);
}


@inline
function shiftEitherWay(lanes: v128, shift: i32): v128 {
  return roundingShiftRight<i16>(saturatingShiftLeft<i16>(lanes, max(shift, 0)), max(-shift, 0));
}

/** The multipliers are Q15. The gate's maps -3..3 to -1..1. It may work in place. */
export function hardSwishBytes(
  output: usize,
  input: usize,
  count: i32,
  inputZeroPoint: i32,
  gateMultiplier: i32,
  gateShift: i32,
  outputMultiplier: i32,
  outputShift: i32,
  outputZeroPoint: i32,
): void {
  // A shift by a lane's width or more leaves nothing.
  if (gateShift < -15) gateMultiplier = gateShift = 0;
  if (outputShift < -15) outputMultiplier = outputShift = 0;
  let i = 0;
  do {
    const x = i16x8.shl(i16x8.sub(load8<i8>(input + i), i16x8.splat(<i16>inputZeroPoint)), 7);
    // The last doubling comes after the product, so that an early saturation does not show.
    const ramp = multiply<i16>(saturatingShiftLeft<i16>(x, max(gateShift - 1, 0)), i16x8.splat(<i16>gateMultiplier));
    const gate = i16x8.shr_u(v128.xor(shiftEitherWay(ramp, min(gateShift, 1)), i16x8.splat(-32768)), 1);
    const gated = truncatedProduct(gate, multiply<i16>(x, i16x8.splat(<i16>outputMultiplier)));
    const results = i16x8.add_sat_s(shiftEitherWay(gated, outputShift), i16x8.splat(<i16>outputZeroPoint));
    storeBytes(output + i, i8x16.narrow_i16x8_s(results, results), min(count - i, 8));
    i += 8;
  } while (i < count);
}
