// C's float functions, for what is computed at load. Math.exp and Math.log differ between engines; the four basic
// operations do not.

const { fround } = Math;

/** `expf` for x <= 0: the exponential in double, rounded to float. */
export function expOfNegative(x: number): number {
  if (x < -104) return 0;
  const halvings = Math.round(-x / Math.LN2);
  const remainder = x + halvings * Math.LN2;
  let result = 1;
  for (let term = 16; term > 0; term--) result = 1 + (result * remainder) / term;
  for (let i = 0; i < halvings; i++) result /= 2;
  return fround(result);
}

/** TFLM's test, in float, of whether log2 of `scale` is within 0.001 of `-bits`. */
export function isNearPowerOfHalf(scale: number, bits: number): boolean {
  const excess = scale * (1 << bits) - 1;
  if (Math.abs(excess) > 0.001) return false;
  const logarithm = fround(excess * (1 - excess * (1 / 2 - excess / 3)) - bits * Math.LN2);
  return Math.abs(fround(logarithm * fround(1 / fround(Math.LN2))) + bits) < fround(0.001);
}
