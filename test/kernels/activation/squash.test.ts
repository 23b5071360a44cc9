import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { squash } from "../../reference/activation.js";
import * as fixedPoint from "../../reference/fixed-point.js";
import { instances } from "../../support/instances.js";
import { INT32, INT8, UINT8, expectSame, filler, length, rounding } from "../basic/cases.js";
import {
  anyLength,
  elementOf,
  evenlyBetween,
  expectSaturated,
  largestError,
  mapDistinct,
  outputOf,
  scaling,
} from "./cases.js";

const CURVES = [
  { name: "sigmoid", real: (x) => 1 / (1 + Math.exp(-x)), inverse: (y) => Math.log(y / (1 - y)), lowest: 0 },
  { name: "tanh", real: Math.tanh, inverse: Math.atanh, lowest: -1 },
] as const;

describe("8-bit sigmoid and tanh", () => {
  it.each([
    ["sigmoid", INT8],
    ["sigmoid", UINT8],
    ["tanh", INT8],
  ] as const)("%s follows gemmlowp (%#)", (name, type) => {
    const narrowing = fc.constantFrom(1, 1, 0.1, 0);
    fc.assert(
      fc.property(
        filler,
        anyLength,
        elementOf(type),
        scaling(14, 28),
        narrowing,
        rounding,
        (fill, count, zero, factor, share, mode) => {
          const input = fill(type, count);
          const radius = Math.floor(share * 15 * 2 ** (27 - factor[1]));
          const got = outputOf(
            `vec_${name}_${type.name}_${type.name}`,
            type.array,
            input,
            [zero, radius, ...factor],
            instances[mode],
          );
          const want = mapDistinct(input, (x) => squash(name, x - zero, radius, factor, mode) + 128 + type.min);
          expectSaturated(got, want, type);
        },
      ),
      { numRuns: 60 },
    );
  });

  it.each(CURVES)("$name rounds as gemmlowp does beside every tie", ({ name, inverse, lowest }) => {
    const input = Int8Array.of(2, -2);
    for (let step = 128; step < 256; step++) {
      for (const offset of [0, 2 ** -18, 2 ** -16, 2 ** -14, 2 ** -10, 2 ** -9].flatMap((size) => [size, -size])) {
        const argument = Math.round(2 ** 27 * inverse(lowest + ((1 - lowest) * (step + 0.5 + offset)) / 256));
        const factor = [2 * argument, 29] as const;
        const got = outputOf(`vec_${name}_asym8s_asym8s`, Int8Array, input, [0, 3, ...factor]);
        expectSaturated(
          got,
          mapDistinct(input, (x) => squash(name, x, 3, factor, "double")),
          INT8,
        );
      }
    }
  });

  it.each(CURVES)(
    "gemmlowp's $name is as close to the curve as the float shortcut assumes",
    ({ name, real, lowest }) => {
      const points = Array.from({ length: 4000 }, (_, i) => i * 536813);
      const got = points.map((x) => Number(fixedPoint[name](BigInt(x), 4)) / 2 ** 31);
      const want = points.map((x) => real(x / 2 ** 27));
      expect(largestError(got, want) / (1 - lowest)).toBeLessThan(2 ** -20);
    },
  );
});

describe("16-bit sigmoid and tanh", () => {
  const nearPowers = Array.from({ length: 16 }, (_, bit) => [-1, 0, 1].flatMap((d) => [2 ** bit + d, d - 2 ** bit]));
  const input = Int16Array.from([...nearPowers.flat(), ...Array.from({ length: 2115 }, (_, i) => 31 * i - 32768)]);

  it("sigmoid follows gemmlowp", () => {
    const want = mapDistinct(input, (x) => Number(fixedPoint.sigmoid(BigInt(x), 3, 16)));
    expectSame(outputOf("vec_sigmoid_16_16", Int16Array, input), want);
  });

  it.each([0, 1, 2, 3, 4, 5, 6])("tanh with %i integer bits follows gemmlowp", (bits) => {
    const want = mapDistinct(input, (x) => Number(fixedPoint.tanh(BigInt(x), bits, 16)));
    expectSame(outputOf("vec_tanh_16_16", Int16Array, input, [bits]), want);
  });
});

describe.each(CURVES)("$name of Q6.25", ({ name, real }) => {
  it.each([
    [32, Int32Array, 32768, 32768],
    [16, Int16Array, 32768, 32767],
    [8, Int8Array, 128, 127],
  ])("is the real function rounded to %i bits", (bits, array, one, highest) => {
    fc.assert(
      fc.property(filler, length, evenlyBetween(0, 12), (fill, count, shrinking) => {
        const input = fill(INT32, count).map((x) => x >> shrinking);
        const want = Array.from(input, (x) => Math.min(one * real(x / 2 ** 25), highest));
        expect(largestError(outputOf(`vec_${name}_32_${bits}`, array, input), want)).toBeLessThan(0.52);
      }),
    );
  });
});
