// TFLM's fixed-point functions of a whole row's sum. They run once for each row, so they are scalar.

import { oneOverOnePlus } from "./fixed-point-functions";

const SQRT_HALF = 1518500250;
const FOURTH_ROOT_OF_HALF = 1805811301;
const LN_2 = 1488522236;

/** The product of two 32-bit fractions, with ties going up. */
function product(a: i32, b: i32): i32 {
  return <i32>((<i64>a * b + (1 << 30)) >> 31);
}

function shiftLeft(value: i32, shift: i32): i32 {
  return <i32>max<i64>(i32.MIN_VALUE, min<i64>(i32.MAX_VALUE, (<i64>value) << shift));
}

/** 1 / (1 + x) for a fraction x >= 0. */
export function reciprocalOfOnePlus(x: i32): i32 {
  return i32x4.extract_lane(oneOverOnePlus<i32>(i32x4.splat(x)), 0);
}

/** 1 / sqrt(value) as a multiplier, in lane 0, and a shift, in lane 1. */
export function inverseSquareRoot(value: u64): v128 {
  if (value <= 1) return i32x4(i32.MAX_VALUE, 0, 0, 0);
  // Whole powers of four bring the value into [2^27, 2^29).
  const powers = (36 - <i32>clz(value)) >> 1;
  const normal = <i32>(powers > 0 ? value >> (2 * powers) : value << (-2 * powers));
  const half = ((normal >> 1) + 1) >> 1;
  let estimate = 1 << 28;
  for (let step = 0; step < 5; step++) {
    const cube = shiftLeft(product(product(estimate, estimate), estimate), 6);
    estimate = shiftLeft(product(3 << 27, estimate) - product(half, cube), 3);
  }
  const shift = -11 - powers;
  return i32x4(product(estimate, SQRT_HALF) << max(shift, 0), min(shift, 0), 0, 0);
}

/** ln(value) in Q5.26, for a Q12.19 value of at least 1. */
export function fixedLog(value: i32): i32 {
  // The value is split into a fraction r near the fourth root of 1/2, and an exponent in quarters.
  const zeros = clz(value);
  const headroom = clz(product(value, SQRT_HALF)) - 1;
  const r = min(shiftLeft(product(value << (zeros - 1), SQRT_HALF), 1), shiftLeft(value, headroom));
  const exponent = max(4 * (12 - zeros) + 1, 4 * (12 - headroom) - 1) << 23;

  // A rational function of r's distance from that root.
  const mean = <i32>((<i64>r + FOURTH_ROOT_OF_HALF + 1) >> 1);
  const distance = 2 * (r - FOURTH_ROOT_OF_HALF);
  const square = product(distance, distance);
  const numerator = product(distance, r) + product(product(distance, square), 117049297);
  const denominator = product(mean, 1057819769 + distance + product(127690142, square)) + product(638450708, distance);
  const scaledNumerator = (numerator + 32 - i32(numerator < 0)) >> 6;
  return shiftLeft(product(exponent, LN_2) + product(scaledNumerator, reciprocalOfOnePlus(denominator)), 1);
}
