// The fast path of 8-bit add and sub is an estimate with an error bound, so it is tried on every pair of inputs.
import fc from "fast-check";
import { expect, it } from "vitest";
import { rescale, toOutput, type Quantization } from "../../reference/elementwise.js";
import { ROUNDINGS, instances } from "../../support/instances.js";
import { INT8, UINT8, argumentsOf, expectSame, quantization } from "./cases.js";

const PAIRS = 65536;

/** For each output above the minimum, the least sum that reaches it. They spare 65,536 steps in BigInt. */
function thresholds(scales: Quantization, rounding): number[] {
  const { min, max } = scales.output;
  return Array.from({ length: max - min }, (_, step) => {
    let [low, high] = [-(2 ** 31), 2 ** 31];
    while (low < high) {
      const middle = Math.floor((low + high) / 2);
      if (toOutput(middle, scales, rounding) > min + step) high = middle;
      else low = middle + 1;
    }
    return low;
  });
}

function checkAllPairs(type, name: "add" | "sub", scales: Quantization): void {
  const [out, a, b, want] = [0, 1, 2, 3].map(() => new type.array(PAIRS));
  for (let i = 0; i < PAIRS; i++) {
    a[i] = type.min + (i >> 8);
    b[i] = type.min + (i & 255);
  }
  for (const rounding of ROUNDINGS) {
    const [first, second] = [scales.first, scales.second].map((input) =>
      Array.from({ length: 256 }, (_, i) => rescale(type.min + i, input, scales.leftShift, rounding)),
    );
    const steps = thresholds(scales, rounding);
    for (let i = 0, step = 0; i < PAIRS; i++) {
      const sum = (first[i >> 8] + (name === "add" ? 1 : -1) * second[i & 255]) | 0;
      while (step < steps.length && sum >= steps[step]) step++;
      while (step > 0 && sum < steps[step - 1]) step--;
      want[i] = scales.output.min + step;
    }
    const kernel = instances[rounding][`xa_nn_elm_${name}_${type.name}x${type.name}_${type.name}`];
    expect(kernel(...argumentsOf(name, scales, [out, a, b]))).toBe(0);
    expectSame(out, want);
  }
}

it.each([
  { where: "at TFLM's scales", left: [20, 20], inputs: [-4, 0], output: [-21, -17] },
  { where: "around the widest margin", left: [10, 14], inputs: [-3, 0], output: [-13, -10] },
  { where: "around the largest gain", left: [20, 20], inputs: [-1, 0], output: [-15, -12] },
  { where: "around the largest left shift", left: [21, 24], inputs: [-1, 0], output: [-25, -21] },
  { where: "with very unequal inputs", left: [20, 20], inputs: [-31, 0], output: [-19, -11] },
])("add and sub are exact on all pairs $where", ({ left, inputs, output }) => {
  const typed = fc
    .constantFrom(INT8, UINT8)
    .chain((type) => fc.tuple(fc.constant(type), quantization(type, left, inputs, output)));
  fc.assert(
    fc.property(typed, fc.constantFrom("add", "sub"), ([type, scales], name) => checkAllPairs(type, name, scales)),
    { numRuns: Number(process.env.XANN_RUNS ?? 16), endOnFailure: true },
  );
});
