import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { l2Normalize, realSoftmax, softmax } from "../../reference/activation.js";
import { instances } from "../../support/instances.js";
import { INT16, INT32, INT8, UINT8, expectSame, filler, length, rounding } from "../basic/cases.js";
import {
  anyLength,
  elementOf,
  evenlyBetween,
  expectSaturated,
  largestError,
  lastPlace,
  outputOf,
  scaling,
} from "./cases.js";

describe.each([
  ["asym8s_asym8s", INT8, INT8],
  ["asym8u_asym8u", UINT8, UINT8],
  ["asym8s_16", INT8, INT16],
])("softmax %s", (suffix, inputType, outputType) => {
  function check(input, diffmin, factor, mode) {
    const got = new outputType.array(input.length);
    const [multiplier, shift] = factor;
    const kernel = instances[mode][`xa_nn_vec_softmax_${suffix}`];
    expect(kernel(got, input, diffmin, shift, multiplier, input.length, new Uint8Array(8))).toBe(0);
    const steps = softmax([...input], diffmin, factor, 8 * got.BYTES_PER_ELEMENT, mode);
    expectSaturated(
      got,
      steps.map((step) => step + outputType.min),
      outputType,
    );
  }

  it("follows TFLM", () => {
    const cutoff = fc.oneof(fc.constant(-Infinity), evenlyBetween(-60, 1));
    fc.assert(
      fc.property(filler, anyLength, scaling(14, 30), cutoff, rounding, (fill, count, factor, lowest, mode) => {
        const diffmin = Math.max(lowest, 0 - Math.floor(31 * 2 ** (26 - factor[1])));
        check(fill(inputType, count), diffmin, factor, mode);
      }),
      { numRuns: 60 },
    );
  });

  it.each([255, 256, 511, 512, 513, 4096, 8192, 20000])("follows the formula on %i equal elements", (count) => {
    check(new inputType.array(count).fill(9), -124, [2 ** 30, 24], "double");
  });
});

describe("softmax of wide types", () => {
  it("rounds the real function of Q6.25", () => {
    fc.assert(
      fc.property(filler, anyLength, evenlyBetween(0, 12), (fill, count, shrinking) => {
        const input = fill(INT32, count).map((x) => x >> shrinking);
        const want = realSoftmax(Array.from(input, (x) => x / 2 ** 25)).map((share) => 32768 * share);
        expect(largestError(outputOf("vec_softmax_32_32", Int32Array, input), want)).toBeLessThan(0.52);
      }),
    );
  });

  it("is accurate for floats of any size", () => {
    fc.assert(
      fc.property(filler, anyLength, fc.constantFrom(2 ** -140, 2 ** -12, 2 ** -8, 2 ** 112), (fill, count, unit) => {
        const input = Float32Array.from(fill(INT16, count), (x) => x * unit);
        const got = outputOf("vec_softmax_f32_f32", Float32Array, input);
        expect(largestError(got, realSoftmax([...input]), lastPlace)).toBeLessThan(4);
      }),
    );
  });

  it("gives infinities all or nothing", () => {
    expectSame(outputOf("vec_softmax_f32_f32", Float32Array, Float32Array.of(3, -Infinity, 3)), [0.5, 0, 0.5]);
    expectSame(outputOf("vec_softmax_f32_f32", Float32Array, Float32Array.of(3e38, Infinity, -3e38)), [0, 1, 0]);
  });

  it("loses nothing in the sum of a long row", () => {
    const input = Float32Array.from({ length: 100_000 }, (_, i) => (i % 7) / 8);
    const got = outputOf("vec_softmax_f32_f32", Float32Array, input);
    expect(largestError(got, realSoftmax([...input]), lastPlace)).toBeLessThan(4);
  });
});

describe("L2 normalization", () => {
  function checkBytes(input, zero, mode) {
    const got = outputOf("l2_norm_asym8s_asym8s", Int8Array, input, [zero], instances[mode]);
    expectSaturated(
      got,
      l2Normalize(
        Array.from(input, (x: number) => x - zero),
        mode,
      ),
      INT8,
    );
  }

  it("follows TFLM for int8, from sums of 0 upward", () => {
    fc.assert(
      fc.property(
        filler,
        length,
        evenlyBetween(0, 8),
        elementOf(INT8),
        rounding,
        (fill, count, shrinking, zero, mode) => {
          checkBytes(
            fill(INT8, count).map((x) => x >> shrinking),
            zero >> shrinking,
            mode,
          );
        },
      ),
      { numRuns: 300 },
    );
  });

  it("keeps a sum of squares that passes 32 bits", () => {
    checkBytes(new Int8Array(66_100).fill(127), -128, "double");
  });

  it("is accurate for floats whose squares overflow or vanish", () => {
    fc.assert(
      fc.property(filler, length, fc.constantFrom(2 ** -149, 2 ** -90, 1, 2 ** 112), (fill, count, unit) => {
        const input = Float32Array.from(fill(INT16, count), (x) => x * unit);
        const norm = Math.hypot(...input) || 1;
        const want = Array.from(input, (x) => x / norm);
        expect(largestError(outputOf("l2_norm_f32", Float32Array, input), want, lastPlace)).toBeLessThan(0.51);
      }),
    );
  });

  it("leaves zeros as they are", () => {
    expectSame(outputOf("l2_norm_f32", Float32Array, Float32Array.of(0, -0, 0)), [0, -0, 0]);
  });
});
