// Linear interpolation in Q15.

import { at, store8 } from "../arithmetic/lanes";

/** `base + step / 2^15`, with ties away from zero. The whole sum would need 33 bits. */
@inline
function advance(base: v128, step: v128): v128 {
  const isNegative = i32x4.shr_s(i32x4.add(base, i32x4.shr_s(step, 15)), 31);
  return i32x4.add(base, i32x4.shr_s(i32x4.add(i32x4.add(step, i32x4.splat(1 << 14)), isNegative), 15));
}

/** `factor * first + (1 - factor) * second`, computed as `second + factor * (first - second)`. */
export function interpolateElements(output: usize, factors: usize, first: usize, second: usize, count: i32): void {
  let i = 0;
  do {
    const factor = v128.load(at<i16>(factors, i));
    const a = v128.load(at<i16>(first, i));
    const b = v128.load(at<i16>(second, i));
    const lowStep = i32x4.sub(i32x4.extmul_low_i16x8_s(factor, a), i32x4.extmul_low_i16x8_s(factor, b));
    const highStep = i32x4.sub(i32x4.extmul_high_i16x8_s(factor, a), i32x4.extmul_high_i16x8_s(factor, b));
    const low = advance(i32x4.extend_low_i16x8_s(b), lowStep);
    const high = advance(i32x4.extend_high_i16x8_s(b), highStep);
    store8<i16>(at<i16>(output, i), low, high, count - i);
    i += 8;
  } while (i < count);
}
