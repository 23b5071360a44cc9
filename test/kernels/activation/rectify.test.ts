import fc from "fast-check";
import { describe, it } from "vitest";
import { hardSwish, rectify } from "../../reference/activation.js";
import { requantize, roundingShift } from "../../reference/arithmetic.js";
import { instances } from "../../support/instances.js";
import { INT16, INT32, INT8, UINT8, expectSame, filler, length, rounding, type IntegerType } from "../basic/cases.js";
import { anyLength, elementOf, evenlyBetween, expectSaturated, mapDistinct, outputOf, scaling } from "./cases.js";

const limitsOf = (type: IntegerType) =>
  fc.tuple(elementOf(type), elementOf(type)).map((pair) => pair.sort((a, b) => a - b));

/** Mostly the shifts that leave a result unsaturated, and sometimes all that are defined. */
const anyScaling = fc.oneof(
  { weight: 4, arbitrary: scaling(-8, 2) },
  { weight: 1, arbitrary: fc.tuple(fc.nat(), evenlyBetween(-31, 14)) },
);

function quantizedCase(type: IntegerType) {
  return fc.record({
    input: fc.tuple(filler, anyLength).map(([fill, count]) => fill(type, count)),
    inputZero: elementOf(type),
    outputZero: elementOf(type),
    above: anyScaling,
    below: anyScaling,
    mode: rounding,
  });
}

describe("quantized rectifiers", () => {
  it.each([INT8, UINT8])("relu of $name follows TFLM", (type) => {
    fc.assert(
      fc.property(quantizedCase(type), limitsOf(type), ({ input, inputZero, outputZero, above, mode }, [min, max]) => {
        const parameters = [inputZero, ...above, outputZero, min, max];
        const got = outputOf(`vec_relu_${type.name}_${type.name}`, type.array, input, parameters, instances[mode]);
        expectSaturated(
          got,
          mapDistinct(input, (x) => requantize(x - inputZero, ...above, mode) + outputZero),
          { min, max },
        );
      }),
    );
  });

  it.each([INT8, INT16])("leaky relu of $name follows TFLM", (type) => {
    fc.assert(
      fc.property(quantizedCase(type), ({ input, inputZero, outputZero, above, below, mode }) => {
        const parameters = [inputZero, ...below, ...above, outputZero];
        const name = `vec_leaky_relu_${type.name}_${type.name}`;
        const want = mapDistinct(input, (x) => rectify(x - inputZero, 1, above, below, mode) + outputZero);
        expectSaturated(outputOf(name, type.array, input, parameters, instances[mode]), want, type);
      }),
    );
  });

  it("prelu follows TFLM", () => {
    fc.assert(
      fc.property(quantizedCase(INT8), filler, elementOf(INT8), (drawn, fill, slopeZero) => {
        const { input, inputZero, outputZero, above, below, mode } = drawn;
        const slopes = fill(INT8, input.length);
        const parameters = [slopes, -inputZero, -slopeZero, ...below, ...above, outputZero];
        const want = Array.from(
          input,
          (x, i) => rectify(x - inputZero, slopes[i] - slopeZero, above, below, mode) + outputZero,
        );
        expectSaturated(outputOf("vec_prelu_asym8s_asym8s", Int8Array, input, parameters, instances[mode]), want, INT8);
      }),
    );
  });

  it("hard swish follows TFLM at every shift", () => {
    const factor = fc.tuple(
      fc.oneof(evenlyBetween(0, 32767), fc.constantFrom(16384, 32767)),
      fc.oneof(evenlyBetween(-8, 4), evenlyBetween(-17, -14), evenlyBetween(-31, 31)),
    );
    fc.assert(
      fc.property(quantizedCase(INT8), factor, factor, ({ input, inputZero, outputZero, mode }, gate, scale) => {
        const parameters = [inputZero, ...gate, ...scale, outputZero];
        const got = outputOf("vec_hard_swish_asym8s_asym8s", Int8Array, input, parameters, instances[mode]);
        expectSaturated(
          got,
          mapDistinct(input, (x) => hardSwish(x - inputZero, gate, scale) + outputZero),
          INT8,
        );
      }),
      { numRuns: 300 },
    );
  });
});

describe("clamps", () => {
  it.each([
    ["8_8", INT8],
    ["asym8u_asym8u", UINT8],
    ["16_16", INT16],
  ])("activation_min_max_%s holds elements between its limits", (suffix, type) => {
    fc.assert(
      fc.property(filler, length, limitsOf(type), (fill, count, [min, max]) => {
        const input = fill(type, count);
        const got = outputOf(`vec_activation_min_max_${suffix}`, type.array, input, [min, max]);
        expectSaturated(got, [...input], { min, max });
      }),
    );
  });

  it.each([
    ["8_8", INT8, (x) => x],
    ["16_16", INT16, (x) => x],
    ["32_32", INT32, (x) => Number(roundingShift(BigInt(x), 10))],
  ])("relu_%s stops at 0 and at any threshold", (suffix, type, rescale) => {
    fc.assert(
      fc.property(filler, length, elementOf(type), fc.constantFrom(-1, -512), (fill, count, threshold, mask) => {
        const input = fill(type, count).map((x) => x & mask);
        const values = Array.from(input, rescale);
        const limits = { min: 0, max: Math.max(rescale(threshold), 0) };
        expectSaturated(outputOf(`vec_relu_${suffix}`, type.array, input, [rescale(threshold)]), values, limits);
        expectSaturated(outputOf(`vec_relu_std_${suffix}`, type.array, input), values, { min: 0, max: Infinity });
      }),
    );
  });

  it("orders floats as IEEE does, with -0 below +0", () => {
    const values = [-Infinity, -3e38, -1.5, -1e-45, -0, 0, 1e-45, 1, 6.5, 3e38, Infinity].map(Math.fround);
    const input = Float32Array.from(values);
    const expected = (min, max) => values.map((x) => Math.max(min, Math.min(x, max)));
    for (const [i, max] of values.entries()) {
      expectSame(outputOf("vec_relu_f32_f32", Float32Array, input, [max]), expected(0, max));
      for (const min of values.slice(0, i + 1)) {
        expectSame(outputOf("vec_activation_min_max_f32_f32", Float32Array, input, [min, max]), expected(min, max));
      }
    }
    expectSame(outputOf("vec_relu_std_f32_f32", Float32Array, input), expected(0, Infinity));
  });
});
