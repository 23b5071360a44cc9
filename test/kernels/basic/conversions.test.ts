import fc from "fast-check";
import { expect, it } from "vitest";
import { clamp, requantize } from "../../reference/arithmetic.js";
import { instances } from "../../support/instances.js";
import { INT16, INT32, INT8, expectSame, filler, length, multiplier, rounding } from "./cases.js";

const nn = instances.double;
const zeroPoint = fc.integer(INT8);
const scale = fc.oneof(fc.constantFrom(0.25, 1, -2), fc.float({ min: 2 ** -20, max: 2 ** 10, noNaN: true }));

it("quantize divides in float32 and rounds halves away from zero", () => {
  const beside = fc.constantFrom(1, 1 - 2 ** -24, 1 + 2 ** -23, 1e30, Infinity);
  fc.assert(
    fc.property(filler, length, scale, zeroPoint, beside, (fill, count, step, zero, factor) => {
      const out = fill(INT8, count);
      const input = Float32Array.from(out, (x) => (x + 0.5) * step * factor);
      const round = (x: number) => Math.sign(x) * Math.round(Math.abs(x));
      expect(nn.xa_nn_elm_quantize_f32_asym8s(out, input, step, zero, count)).toBe(0);
      expectSame(
        out,
        Int8Array.from(input, (x) => clamp(round(Math.fround(x / step)) + zero, -128, 127)),
      );
    }),
  );
});

it("dequantize rounds once", () => {
  fc.assert(
    fc.property(filler, length, scale, zeroPoint, (fill, count, step, zero) => {
      const [out, input] = [new Float32Array(count), fill(INT8, count)];
      expect(nn.xa_nn_elm_dequantize_asym8s_f32(out, input, zero, step, count)).toBe(0);
      expectSame(
        out,
        Float32Array.from(input, (x) => (x - zero) * step),
      );
    }),
  );
});

it.each([INT8, INT16].flatMap((from) => [INT8, INT32].map((to) => ({ from, to }))))(
  "requantize from $from.name to $to.name saturates",
  ({ from, to }) => {
    const shift = fc.oneof(fc.integer({ min: -9, max: 2 }), fc.integer({ min: -31, max: 14 }));
    const scaling = fc.tuple(fc.integer(from), fc.integer(to), shift, multiplier);
    fc.assert(
      fc.property(rounding, filler, length, scaling, (mode, fill, count, scaling) => {
        const [inputZero, outputZero, exponent, factor] = scaling;
        const [out, input] = [new to.array(count), fill(from, count)];
        const convert = (x) => clamp(requantize(x - inputZero, factor, exponent, mode) + outputZero, to.min, to.max);
        expect(instances[mode][`xa_nn_elm_requantize_${from.name}_${to.name}`](out, input, ...scaling, count)).toBe(0);
        expectSame(out, Array.from(input, convert));
      }),
    );
  },
);
