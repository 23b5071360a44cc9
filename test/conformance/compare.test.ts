import { expect, test } from "vitest";
import { compareArrays, describeDifference } from "../../src/conformance/compare.js";

const LOOSE = { abs: 0.5, rel: 0.25 };

test.each([
  [NaN, NaN, undefined, true],
  [0, -0, undefined, false],
  [0, -0, LOOSE, true],
  [5.5, 4, LOOSE, true],
  [5.75, 4, LOOSE, false],
  [-5.5, -4, LOOSE, true],
  [NaN, 4, LOOSE, false],
  [4, NaN, LOOSE, false],
  [4, Infinity, LOOSE, false],
  [Infinity, Infinity, LOOSE, true],
])("%d against %d within %j: %s", (got, want, tolerance, passes) => {
  expect(compareArrays(Float32Array.of(got), Float32Array.of(want), tolerance) === undefined).toBe(passes);
});

test("64-bit values are told apart to the last bit", () => {
  const difference = compareArrays(BigInt64Array.of(0n, 2n ** 62n + 1n), BigInt64Array.of(0n, 2n ** 62n));
  expect(describeDifference("sums", difference)).toBe(
    "sums[1] is 4611686018427387905, expected 4611686018427387904; 1 of 2 elements differs, by up to 1",
  );
});
