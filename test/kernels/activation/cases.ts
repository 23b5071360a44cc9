// Random arguments for the activation kernels, and ways to judge their results.
import fc from "fast-check";
import { expect } from "vitest";
import type { NN } from "xann";
import { clamp } from "../../reference/arithmetic.js";
import { between } from "../../support/arbitraries.js";
import { instances } from "../../support/instances.js";
import { expectSame, length, multiplier, type IntegerType } from "../basic/cases.js";

export const evenlyBetween = (min: number, max: number) => fc.noBias(between(min, max));

export const elementOf = ({ min, max }: IntegerType) => fc.integer({ min, max });

export const scaling = (lowestShift: number, highestShift: number) =>
  fc.tuple(multiplier, evenlyBetween(lowestShift, highestShift));

/** Also on both sides of the lengths from which kernels make a table. */
export const anyLength = fc.oneof(
  { weight: 9, arbitrary: length },
  { weight: 1, arbitrary: fc.constantFrom(256, 257, 1023, 1024, 1027) },
);

/** The output of `xa_nn_NAME(output, input, ...parameters, length)`, which must succeed. */
export function outputOf(name: string, array, input, parameters: unknown[] = [], nn: NN = instances.double) {
  const output = new array(input.length);
  expect(nn[`xa_nn_${name}`](output, input, ...parameters, input.length), nn.lastError ?? "").toBe(0);
  return output;
}

export function expectSaturated(got: ArrayLike<number>, want: number[], { min, max }: { min: number; max: number }) {
  expectSame(
    got,
    want.map((value) => clamp(value, min, max) + 0),
  );
}

/** Applies a slow function once for each different element. */
export function mapDistinct(input: Iterable<number>, evaluate: (value: number) => number): number[] {
  const results = new Map([...new Set(input)].map((value) => [value, evaluate(value)]));
  return Array.from(input, (value) => results.get(value));
}

export function largestError(got: ArrayLike<number>, want: number[], unit: (value: number) => number = () => 1) {
  return want.reduce((largest, value, i) => Math.max(largest, Math.abs(got[i] - value) / unit(value)), 0);
}

/** The distance between floats near `value`. */
export function lastPlace(value: number): number {
  return 2 ** Math.max(Math.floor(Math.log2(Math.abs(value))) - 23, -149);
}

/** About 50,000 finite floats, evenly over all bit patterns of both signs, and then evenly over -20..20. */
export function floatSweep(): Float32Array {
  const patterns = new Float32Array(Uint32Array.from({ length: 32768 }, (_, i) => i * 131071 + 1).buffer);
  const moderate = Array.from({ length: 16001 }, (_, i) => (i - 8000) / 400.003);
  return Float32Array.from([...patterns.filter(Number.isFinite), 3.4028234e38, -3.4028234e38, ...moderate]);
}

/** Within `units` in the last place of the real function, and equal to it where that is 0 or no finite float. */
export function expectAccurate(got: Float32Array, input: Float32Array, real: (x: number) => number, units: number) {
  const wrong = input.findIndex((x, i) => {
    const want = real(x);
    if (want === 0 || !Number.isFinite(Math.fround(want))) return !Object.is(got[i], Math.fround(want));
    return !(Math.abs(got[i] - want) <= units * lastPlace(want));
  });
  expect(wrong, `${input[wrong]} gives ${got[wrong]}, not ${real(input[wrong])}`).toBe(-1);
}
