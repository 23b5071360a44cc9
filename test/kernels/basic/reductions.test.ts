import fc from "fast-check";
import { expect, it } from "vitest";
import { clamp } from "../../reference/arithmetic.js";
import { groups, mean } from "../../reference/elementwise.js";
import { countOf } from "../../reference/reorg.js";
import { instances, strictInstance } from "../../support/instances.js";
import { INT8, expectSame, filler, multiplier, rounding, shape } from "./cases.js";

const nn = instances.double;
const scratch = new Uint8Array(nn.xa_nn_reduce_getsize_nhwc(-4, [1], 1, [0], 1, 1));

const reduction = fc
  .tuple(shape(1, 4), fc.array(fc.nat(11), { maxLength: 4 }), fc.boolean())
  .map(([sizes, picks, keeps]) => {
    const axes = picks.map((pick) => pick % sizes.length);
    const left = sizes.flatMap((size, axis) => (axes.includes(axis) ? (keeps ? [1] : []) : [size]));
    return { sizes, axes, left: left.length > 0 ? left : [1] };
  });

function reduce(kernel, input: Int8Array, { sizes, axes, left }, ...scaling: number[]): Int8Array | number {
  const out = new Int8Array(countOf(left));
  return kernel(out, left, input, sizes, axes, left.length, sizes.length, axes.length, ...scaling, scratch) || out;
}

it("reduce_max takes the maximum over any axes", () => {
  fc.assert(
    fc.property(filler, reduction, (fill, shapes) => {
      // Mostly low values, so that a long group's maximum is not always 127.
      const input = fill(INT8, countOf(shapes.sizes)).map((x, i) => (i % 37 ? (x >> 2) - 96 : x >> 1));
      const want = groups(input, shapes.sizes, shapes.axes).map((values) => Math.max(...values));
      expectSame(reduce(nn.xa_nn_reduce_max_4D_asym8s_asym8s, input, shapes), want);
    }),
  );
});

it("reduce_mean equals the reference over any axes", () => {
  const zeroPoint = fc.integer(INT8);
  const shift = fc.oneof(fc.integer({ min: -1, max: 4 }), fc.integer({ min: -31, max: 8 }));
  fc.assert(
    fc.property(
      rounding,
      filler,
      reduction,
      fc.tuple(zeroPoint, multiplier, shift, zeroPoint),
      (mode, fill, shapes, scaling) => {
        const [inputZero, factor, exponent, outputZero] = scaling;
        const input = fill(INT8, countOf(shapes.sizes));
        const centred = Array.from(input, (x) => x - inputZero);
        const want = groups(centred, shapes.sizes, shapes.axes).map((values) =>
          clamp(mean(values, factor, exponent, mode) + outputZero, -128, 127),
        );
        expectSame(reduce(instances[mode].xa_nn_reduce_mean_4D_asym8s_asym8s, input, shapes, ...scaling), want);
      },
    ),
  );
});

it.each([-128, 127])("the mean of many times %i passes 16 bits on its way", (value) => {
  const input = new Int8Array(1024 * 1024).fill(value);
  for (const axis of [0, 1]) {
    const shapes = { sizes: [1024, 1024], axes: [axis], left: [1024] };
    expectSame(reduce(nn.xa_nn_reduce_mean_4D_asym8s_asym8s, input, shapes, 0, 2 ** 30, 1, 0), input.subarray(0, 1024));
  }
});

it("refuses an output shape that the axes do not leave", () => {
  const shapes = { sizes: [2, 3, 4], axes: [1], left: [4, 2] };
  expect(reduce(nn.xa_nn_reduce_max_4D_asym8s_asym8s, new Int8Array(24), shapes)).toBe(-1);
  expect(nn.lastError).toContain("p_out_shape is [4, 2], but must be [2, 1, 4]");
});

it("limits only the reduced dimensions in strict mode", () => {
  const [kernel, input] = [strictInstance.xa_nn_reduce_max_4D_asym8s_asym8s, new Int8Array(2050)];
  expect(reduce(kernel, input, { sizes: [2, 1025], axes: [0], left: [1025] })).toHaveLength(1025);
  expect(reduce(kernel, input, { sizes: [2, 1025], axes: [1], left: [2] })).toBe(-1);
  expect(strictInstance.lastError).toContain("p_inp_shape[1] is 1025");
});
