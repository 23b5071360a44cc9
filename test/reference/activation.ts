// The quantized activations, one element at a time. Results are not yet saturated.
import type { Rounding } from "xann";
import { highMultiply, requantize, roundingShift } from "./arithmetic.js";
import { exp, inverseSquareRoot, leadingZeros, oneOverOnePlus, shiftLeft, sigmoid, tanh } from "./fixed-point.js";

type Scaling = readonly [multiplier: number, shift: number];

/** To int8, from a value less its zero point. */
export function squash(name: "sigmoid" | "tanh", value: number, radius: number, scaling: Scaling, rounding: Rounding) {
  if (value <= -radius) return -128;
  if (value >= radius) return 127;
  const argument = BigInt(requantize(value, ...scaling, rounding));
  return Number(
    name === "tanh" ? roundingShift(tanh(argument, 4), 24) : roundingShift(sigmoid(argument, 4), 23) - 128n,
  );
}

/** Probabilities in steps of `2^-bits`. */
export function softmax(values: number[], diffmin: number, scaling: Scaling, bits: number, rounding: Rounding) {
  const maximum = values.reduce((a, b) => Math.max(a, b));
  const exponentialOf = new Map<number, bigint>();
  for (const value of new Set(values)) {
    const exponent = BigInt(requantize(value - maximum, ...scaling, rounding));
    exponentialOf.set(value, value - maximum < diffmin ? 0n : exp(exponent, 5));
  }
  const sum = values.reduce((total, value) => total + roundingShift(exponentialOf.get(value), 12), 0n);
  if (sum === 0n) return values.map(() => 0);
  const zeros = leadingZeros(sum);
  const reciprocal = oneOverOnePlus((sum << BigInt(zeros)) - 2n ** 31n);
  return values.map((value) =>
    Number(roundingShift(highMultiply(reciprocal, exponentialOf.get(value)), 43 - zeros - bits)),
  );
}

export function rectify(value: number, slope: number, above: Scaling, below: Scaling, rounding: Rounding) {
  return value >= 0 ? requantize(value, ...above, rounding) : requantize(value * slope, ...below, rounding);
}

export function hardSwish(value: number, [gateMultiplier, gateShift]: Scaling, [multiplier, shift]: Scaling) {
  const x = BigInt(128 * value);
  const ramp =
    gateShift > 0
      ? shiftLeft(highMultiply(shiftLeft(x, gateShift - 1, 16), BigInt(gateMultiplier), 16), 1, 16)
      : roundingShift(highMultiply(x, BigInt(gateMultiplier), 16), -gateShift);
  const gated = (((ramp + 32768n) >> 1n) * highMultiply(x, BigInt(multiplier), 16)) / 32768n;
  return Number(shift > 0 ? shiftLeft(gated, shift, 16) : roundingShift(gated, -shift));
}

/** To Q7, from values less their zero point. */
export function l2Normalize(values: number[], rounding: Rounding) {
  const [multiplier, shift] = inverseSquareRoot(BigInt(values.reduce((sum, value) => sum + value * value, 0)));
  return values.map((value) => requantize(value, multiplier, shift + 7, rounding));
}

/** The real function, in double. */
export function realSoftmax(values: number[]) {
  const maximum = values.reduce((a, b) => Math.max(a, b));
  const exponentials = values.map((value) => (value === maximum ? 1 : Math.exp(value - maximum)));
  const sum = exponentials.reduce((a, b) => a + b);
  return exponentials.map((exponential) => exponential / sum);
}
