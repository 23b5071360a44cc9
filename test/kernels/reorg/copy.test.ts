import fc from "fast-check";
import { expect, test } from "vitest";
import { prepareCopy } from "../../../src/kernels/reorg/copy.js";
import { denseLayout } from "../../../src/kernels/reorg/moves.js";
import { runtimeOf } from "../../../src/runtime/runtime.js";
import { Arena, storeArray } from "../../../src/runtime/space.js";
import { build, countOf, range } from "../../reference/reorg.js";
import { between } from "../../support/arbitraries.js";
import { instances } from "../../support/instances.js";
import { eachOf, scrambled, shapes } from "./arbitraries.js";

const GUARD_BYTES = 33;
const UNTOUCHED = 0x5a;

/** A box with gaps in the output, whose input axes are permuted, reversed, thinned out or repeated. */
const moves = shapes(0, 4).chain((shape) =>
  fc
    .record({
      order: fc.shuffledSubarray(range(0, shape.length), { minLength: shape.length }),
      steps: eachOf(shape, () => fc.constantFrom(1, 1, 1, 1, -1, 0, 2, -3)),
      gaps: eachOf(shape, () => fc.constantFrom(0, 0, 0, 1)),
    })
    .map(({ order, steps, gaps }) => {
      const outputShape = shape.map((size, axis) => size + gaps[axis]);
      const inputShape = order.map((axis) => shape[axis] * Math.abs(steps[axis]) || 1);
      const strides = steps.map((step, axis) => step * denseLayout(inputShape).strides[order.indexOf(axis)]);
      const offset = strides.reduce((sum, stride, axis) => sum - Math.min(stride, 0) * (shape[axis] - 1), 0);
      const move = { shape, output: denseLayout(outputShape, gaps), input: { offset, strides } };
      return { move, outputCount: countOf(outputShape), inputCount: countOf(inputShape) };
    }),
);

const place = ({ offset, strides }, index) => index.reduce((sum, i, axis) => sum + i * strides[axis], offset);

test.each([1, 2, 4, 8])("a strided copy of %i-byte elements writes its box, and nothing else", (size) => {
  const runtime = runtimeOf(instances.double);
  const space = new Arena(runtime);
  const property = fc.property(moves, ({ move, outputCount, inputCount }) => {
    const source = Uint8Array.from({ length: inputCount * size }, (_, i) => Math.imul(i ^ (i >> 5), 0x9e3779b1) >> 24);
    const wanted = Buffer.alloc(outputCount * size + 2 * GUARD_BYTES, UNTOUCHED);
    const output = storeArray(space, wanted);
    build(move.shape, (index) => {
      const from = place(move.input, index) * size;
      wanted.set(source.subarray(from, from + size), GUARD_BYTES + place(move.output, index) * size);
      return 0;
    });
    prepareCopy(space, size, [move])(output + GUARD_BYTES, storeArray(space, source));
    const isRight = wanted.equals(runtime.heap.bytes.subarray(output, output + wanted.length));
    space.release();
    return isRight;
  });
  fc.assert(property, { numRuns: 400 });
});

test("memmove_8_8 moves any length over any overlap", () => {
  const nn = instances.double;
  const original = Int8Array.from(scrambled(Int8Array, [400]).values as number[]);
  const inHeap = nn.alloc(Int8Array, original.length);
  const property = fc.property(between(0, 150), between(0, 150), between(1, 250), (to, from, count) => {
    for (const bytes of [inHeap, new Int8Array(original.length)]) {
      bytes.set(original);
      expect(nn.xa_nn_memmove_8_8(bytes.subarray(to), bytes.subarray(from), count)).toBe(0);
      expect(bytes.join()).toBe(
        original
          .slice()
          .copyWithin(to, from, from + count)
          .join(),
      );
    }
  });
  fc.assert(property, { numRuns: 500 });
  nn.free(inHeap);
});
