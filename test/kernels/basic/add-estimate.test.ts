// Quantized add and sub take a fast path that rests on an error bound. So they are tried on 65,536 pairs at a time:
// all that 8 bits have, or 256 by 256 values of 16 bits.
import fc from "fast-check";
import { expect, it } from "vitest";
import { rescale, toOutput, type Quantization } from "../../reference/elementwise.js";
import { ROUNDINGS, instances } from "../../support/instances.js";
import { INT16, INT8, UINT8, argumentsOf, expectSame, filler, quantization } from "./cases.js";

const SIDE = 256;
const PAIRS = SIDE * SIDE;

/** Floating point decides all sums but those beside a tie, which spares most of the steps in BigInt. */
function outputOf(sum: number, scales: Quantization, rounding): number {
  const { multiplier, shift, zeroPoint, min, max } = scales.output;
  const real = (sum * multiplier) / 2 ** 31 / (1 << -shift);
  const nearest = Math.round(real);
  if (Math.abs(real - nearest) > 0.49) return toOutput(sum, scales, rounding);
  return Math.max(min, Math.min(max, nearest + zeroPoint));
}

function checkPairs(type, name: "add" | "sub", scales: Quantization, fill): void {
  const sides = [0, 1].map(() => (type === INT16 ? fill(type, SIDE) : new type.array(SIDE).map((_, i) => i)));
  const [out, a, b, want] = [0, 1, 2, 3].map(() => new type.array(PAIRS));
  for (let row = 0; row < SIDE; row++) {
    a.fill(sides[0][row], row * SIDE, (row + 1) * SIDE);
    b.set(sides[1], row * SIDE);
  }
  const shape = [1, 1, SIDE, SIDE];
  const kernel = `xa_nn_elm_${name}${type === INT16 ? "_broadcast_4D" : ""}_${type.name}x${type.name}_${type.name}`;
  const args = argumentsOf(name, scales, [out, a, b], type === INT16 ? [shape, shape, shape] : undefined);
  const sign = name === "add" ? 1 : -1;
  for (const rounding of ROUNDINGS) {
    const [first, second] = [scales.first, scales.second].map((input, side) =>
      Int32Array.from<number>(sides[side], (x) => rescale(x, input, scales.leftShift, rounding)),
    );
    for (let i = 0; i < PAIRS; i++) want[i] = outputOf((first[i >> 8] + sign * second[i & 255]) | 0, scales, rounding);
    expect(instances[rounding][kernel](...args)).toBe(0);
    expectSame(out, want);
  }
}

const BYTES = [INT8, UINT8];

it.each([
  { where: "bytes at TFLM's scales", types: BYTES, left: [20, 20], inputs: [-4, 0], output: [-21, -17] },
  { where: "bytes around the widest margin", types: BYTES, left: [10, 14], inputs: [-3, 0], output: [-13, -10] },
  { where: "bytes around the largest gain", types: BYTES, left: [20, 20], inputs: [-1, 0], output: [-15, -12] },
  { where: "bytes whose sum may wrap", types: BYTES, left: [22, 23], inputs: [-1, 0], output: [-25, -21] },
  { where: "bytes at very unequal scales", types: BYTES, left: [20, 20], inputs: [-31, 0], output: [-19, -11] },
  { where: "words at TFLM's scales", types: [INT16], left: [15, 15], inputs: [-4, -1], output: [-16, -13] },
  { where: "words around every limit", types: [INT16], left: [12, 15], inputs: [-2, 0], output: [-13, -10] },
])("add and sub are exact on $where", ({ types, left, inputs, output }) => {
  const typed = fc
    .constantFrom(...types)
    .chain((type) => fc.tuple(fc.constant(type), quantization(type, left, inputs, output)));
  fc.assert(
    fc.property(typed, fc.constantFrom("add", "sub"), filler, ([type, scales], name, fill) =>
      checkPairs(type, name, scales, fill),
    ),
    { numRuns: Number(process.env.XANN_RUNS ?? 16), endOnFailure: true },
  );
});
