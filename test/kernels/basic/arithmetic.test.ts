import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { roundingShift, saturate } from "../../reference/arithmetic.js";
import { arithmetic, broadcastOffsets, rescale, type Arithmetic } from "../../reference/elementwise.js";
import { countOf } from "../../reference/reorg.js";
import { ROUNDINGS, instances, strictInstance } from "../../support/instances.js";
import { INT16, INT8, UINT8, argumentsOf, broadcastShapes, expectSame, filler, length } from "./cases.js";
import { quantization, rounding, type IntegerType } from "./cases.js";

const nn = instances.double;

/** Mostly scales that keep the results inside their type; else any that TFLM defines. */
function scalesFor(name: Arithmetic, type: IntegerType) {
  const highest = name === "add" || name === "sub" ? 0 : 31;
  const usual = {
    sum:
      type === INT16
        ? quantization(type, [15, 15], [-3, -1], [-15, -13])
        : quantization(type, [20, 20], [-3, 0], [-21, -18]),
    mul: quantization(type, [0, 0], [0, 0], [-9, -4]),
    squared_diff: quantization(type, [7, 7], [-2, -1], [-21, -17]),
  }[highest === 0 ? "sum" : name];
  const any = quantization(type, [0, 31], [-31, highest], [-31, highest]);
  return fc.oneof({ weight: 3, arbitrary: usual }, { weight: 1, arbitrary: any });
}

describe("quantized arithmetic", () => {
  const dense = (["add", "sub", "mul"] as const).flatMap((name) => [INT8, UINT8].map((type) => ({ name, type })));
  it.each(dense)("$name of $type.name equals the reference, also in place", ({ name, type }) => {
    const kernel = `xa_nn_elm_${name}_${type.name}x${type.name}_${type.name}`;
    const target = fc.constantFrom(0, 1, 2);
    fc.assert(
      fc.property(rounding, scalesFor(name, type), filler, length, target, (mode, scales, fill, count, target) => {
        const arrays = [0, 1, 2].map(() => fill(type, count));
        const [, a, b] = arrays;
        const want = a.map((_, i) => arithmetic(name, a[i], b[i], scales, mode));
        expect(instances[mode][kernel](...argumentsOf(name, scales, [arrays[target], a, b]))).toBe(0);
        expectSame(arrays[target], want);
      }),
    );
  });

  it.each([INT8, UINT8])("mul of $name is exact on rows long enough for the checked output stage", (type) => {
    const kernel = `xa_nn_elm_mul_${type.name}x${type.name}_${type.name}`;
    const long = fc.integer({ min: 64, max: 600 });
    fc.assert(
      fc.property(rounding, scalesFor("mul", type), filler, long, (mode, scales, fill, count) => {
        const [a, b] = [fill(type, count), fill(type, count)];
        const want = a.map((_, i) => arithmetic("mul", a[i], b[i], scales, mode));
        expect(instances[mode][kernel](...argumentsOf("mul", scales, [a, a, b]))).toBe(0);
        expectSame(a, want);
      }),
      { numRuns: 60 },
    );
  });

  it.each([
    ...(["add", "sub", "mul", "squared_diff"] as const).map((name) => ({ name, type: INT8 })),
    ...(["add", "sub"] as const).map((name) => ({ name, type: INT16 })),
  ])("$name of $type.name broadcasts", ({ name, type }) => {
    const kernel = `xa_nn_elm_${name}_broadcast_4D_${type.name}x${type.name}_${type.name}`;
    fc.assert(
      fc.property(rounding, scalesFor(name, type), filler, broadcastShapes, (mode, scales, fill, shapes) => {
        const [out, a, b] = shapes.map((shape) => fill(type, countOf(shape)));
        const [, inA, inB] = shapes.map((shape) => broadcastOffsets(shapes[0], shape));
        expect(instances[mode][kernel](...argumentsOf(name, scales, [out, a, b], shapes))).toBe(0);
        expectSame(
          out,
          out.map((_, i) => arithmetic(name, a[inA[i]], b[inB[i]], scales, mode)),
        );
      }),
      { numRuns: 30 },
    );
  });

  it("names the shape that does not broadcast", () => {
    const [scales] = fc.sample(scalesFor("mul", INT8), 1);
    const call = (...shapes: number[][]) => {
      const arrays = shapes.map(() => new Int8Array(12));
      expect(nn.xa_nn_elm_mul_broadcast_4D_asym8sxasym8s_asym8s(...argumentsOf("mul", scales, arrays, shapes))).toBe(
        -1,
      );
      return nn.lastError;
    };
    expect(call([1, 1, 2, 3], [1, 1, 2, 3], [1, 1, 2, 2])).toContain("p_inp2_shape is [1, 1, 2, 2]");
    expect(call([2, 1, 2, 3], [1, 1, 2, 1], [1, 1, 1, 3])).toContain(
      "p_out_shape is [2, 1, 2, 3], but must be [1, 1, 2, 3]",
    );
  });
});

describe("comparisons", () => {
  it.each(
    Object.entries({
      equal: (a, b) => a === b,
      notequal: (a, b) => a !== b,
      greater: (a, b) => a > b,
      greaterequal: (a, b) => a >= b,
      less: (a, b) => a < b,
      lessequal: (a, b) => a <= b,
    }),
  )("%s compares the rescaled values", (name, holds) => {
    // The coarse scales make many values equal.
    const scales = fc.oneof(
      quantization(INT8, [8, 8], [-16, -12], [0, 0]),
      quantization(INT8, [0, 31], [-31, 31], [0, 0]),
    );
    fc.assert(
      fc.property(rounding, scales, filler, length, (mode, { first, second, leftShift }, fill, count) => {
        const [a, b] = [fill(INT8, count), fill(INT8, count)];
        const want = a.map(
          (x, i) => +holds(rescale(x, first, leftShift, mode), rescale(b[i], second, leftShift, mode)),
        );
        const inputs = [a, first.bias, first.shift, first.multiplier, b, second.bias, second.shift, second.multiplier];
        expect(instances[mode][`xa_nn_elm_${name}_asym8sxasym8s`](a, ...inputs, leftShift, count)).toBe(0);
        expectSame(a, want);
      }),
      { numRuns: 50 },
    );
  });
});

describe("float arithmetic", () => {
  it.each(Object.entries({ add: (a, b) => a + b, sub: (a, b) => a - b, mul: (a, b) => a * b }))(
    "%s is exact, with infinities and the sign of zero",
    (name, compute) => {
      const pairs = fc.array(fc.tuple(fc.float(), fc.float()), { minLength: 1, maxLength: 19, size: "max" });
      fc.assert(
        fc.property(pairs, (values) => {
          const [a, b] = [0, 1].map((side) => Float32Array.from(values, (pair) => pair[side]));
          const want = a.map((x, i) => compute(x, b[i]));
          expect(nn[`xa_nn_elm_${name}_f32xf32_f32`](b, a, b, a.length)).toBe(0);
          expectSame(b, want);
        }),
      );
    },
  );
});

describe("interpolation", () => {
  it("rounds ties away from zero and saturates", () => {
    fc.assert(
      fc.property(filler, length, fc.boolean(), (fill, count, halfway) => {
        const [out, factors, a, b] = [0, 1, 2, 3].map(() => fill(INT16, count));
        if (halfway) factors.fill(16384);
        const sum = (f: number, i: number) => BigInt(f * a[i] + (32768 - f) * b[i]);
        expect(nn.xa_nn_vec_interpolation_q15(out, factors, a, b, count)).toBe(0);
        expectSame(
          out,
          factors.map((f, i) => Number(saturate(roundingShift(sum(f, i), 15), 16))),
        );
      }),
    );
  });

  it("keeps the DSP's rules in strict mode", () => {
    const [out, input] = [new Int16Array(12), new Int16Array(12)];
    expect(strictInstance.xa_nn_vec_interpolation_q15(out, input, input, input.subarray(4), 8)).toBe(0);
    expect(strictInstance.xa_nn_vec_interpolation_q15(out, input, input, input, 6)).toBe(-1);
    expect(strictInstance.lastError).toContain("num_elements is 6");
    expect(strictInstance.xa_nn_vec_interpolation_q15(out, input, input, input.subarray(2), 8)).toBe(-1);
    expect(strictInstance.lastError).toContain("p_inp2.byteOffset is 4");
  });
});

it.each(ROUNDINGS)("an input is rescaled exactly at every pair of shifts, rounding %s", (mode) => {
  // With the other input 0 and an output factor of 1, a sum shows the rescaled value itself.
  const output = { zeroPoint: 0, shift: 0, multiplier: 2 ** 31 - 1, min: -32768, max: 32767 };
  const second = { bias: 0, shift: 0, multiplier: 0 };
  const a = Int16Array.of(-32768, -16384, -4097, -96, -3, -2, -1, 0, 1, 2, 3, 96, 4097, 16384, 32767);
  const [out, shape] = [new Int16Array(a.length), [1, 1, 1, a.length]];
  for (let leftShift = 0; leftShift <= 31; leftShift++) {
    for (let shift = -31; shift <= 0; shift++) {
      const multiplier = [2 ** 30, 2 ** 31 - 1, 1431655765][(leftShift - shift) % 3];
      const scales = { first: { bias: 0, shift, multiplier }, second, leftShift, output };
      const fitting = a.map((x) => ((x << leftShift) >> leftShift === x ? x : 0));
      const args = argumentsOf("add", scales, [out, fitting, a], [shape, shape, shape]);
      expect(instances[mode].xa_nn_elm_add_broadcast_4D_asym16sxasym16s_asym16s(...args)).toBe(0);
      expectSame(
        out,
        fitting.map((x) => arithmetic("add", x, 0, scales, mode)),
      );
    }
  }
});
