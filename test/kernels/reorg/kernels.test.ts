import fc from "fast-check";
import { expect, test } from "vitest";
import * as reference from "../../reference/reorg.js";
import { between } from "../../support/arbitraries.js";
import { instances } from "../../support/instances.js";
import { eachOf, margins, scrambled, shapes } from "./arbitraries.js";

const nn = instances.double;
const UNTOUCHED = 77;
const HUGE = 2 ** 31 - 1;

/** `call` turns `input` into `wanted`, and leaves the element after it alone. */
function expectKernel(type, input: reference.Grid, wanted: reference.Grid, call: (out, inp) => number): void {
  const output = nn.alloc(type, wanted.values.length + 1).fill(UNTOUCHED as never);
  expect(call(output, type.from(input.values)), nn.lastError).toBe(0);
  expect(output.join()).toBe([...wanted.values, UNTOUCHED].join());
  nn.free(output);
}

test.each([
  ["xa_nn_pad_8_8", Int8Array, -128],
  ["xa_nn_pad_16_16", Int16Array, -32767],
])("%s surrounds the input", (name, type, value) => {
  const cases = shapes(1, 4, 600).chain((shape) =>
    fc.tuple(
      fc.constant(shape),
      margins(shape, () => 2),
    ),
  );
  const property = fc.property(cases, ([shape, pads]) => {
    const input = scrambled(type, shape);
    const wanted = reference.pad(input, pads, value);
    const rank = shape.length;
    expectKernel(type, input, wanted, (out, inp) =>
      nn[name](out, wanted.shape, inp, shape, pads.flat(), [rank, 2], rank, rank, 2, value),
    );
  });
  fc.assert(property, { numRuns: 60 });
});

test("pad_16_16 fills each border of a large tensor by itself", () => {
  const input = scrambled(Int16Array, [2, 30, 50, 7]);
  const pads = [
    [1, 0],
    [2, 1],
    [1, 3],
    [0, 0],
  ];
  const wanted = reference.pad(input, pads, 258);
  expectKernel(Int16Array, input, wanted, (out, inp) =>
    nn.xa_nn_pad_16_16(out, wanted.shape, inp, input.shape, pads.flat(), [4, 2], 4, 4, 2, 258),
  );
});

test("depth_to_space_8_8 and space_to_depth_8_8 spread channels over pixels and back", () => {
  const property = fc.property(shapes(3, 3, 300), between(1, 4), ([height, width, channels], block) => {
    const deep = scrambled(Int8Array, [1, height, width, channels * block ** 2]);
    const wide = reference.depthToSpace(deep, block);
    const [deepSizes, wideSizes] = [deep, wide].map(({ shape }) => shape.slice(1) as [number, number, number]);
    expectKernel(Int8Array, deep, wide, (out, inp) =>
      nn.xa_nn_depth_to_space_8_8(out, inp, ...deepSizes, block, ...wideSizes, 0, 0),
    );
    expectKernel(Int8Array, wide, deep, (out, inp) =>
      nn.xa_nn_space_to_depth_8_8(out, inp, ...wideSizes, block, ...deepSizes, 0, 0),
    );
  });
  fc.assert(property, { numRuns: 60 });
});

test("the batch and space kernels take any two shapes and margins that the formula allows", () => {
  const pair = (arbitrary) => fc.tuple<number[]>(arbitrary, arbitrary);
  const margin = fc.oneof({ weight: 9, arbitrary: between(0, 5) }, { weight: 1, arbitrary: fc.constant(HUGE) });
  const property = fc.property(
    shapes(4, 4, 400).map(([batches, ...sizes]) => [1 + (batches % 2), ...sizes]),
    pair(between(1, 3)),
    pair(margin),
    pair(between(-1, 2)),
    (spaceShape, block, before, spare) => {
      const blocks = [0, 1].map((i) => Math.max(1, Math.ceil(spaceShape[i + 1] / block[i]) + spare[i]));
      const batchShape = [spaceShape[0] * block[0] * block[1], ...blocks, spaceShape[3]];
      const [space, batch] = [spaceShape, batchShape].map((shape) => scrambled(Int8Array, shape));
      const edges = [before[0], 0, before[1], 0];
      expectKernel(Int8Array, space, reference.spaceToBatch(space, batchShape, block, before, -3), (out, inp) =>
        nn.xa_nn_space_to_batch_nd_8_8(out, batchShape, inp, spaceShape, block, edges, 4, 4, -3),
      );
      expectKernel(Int8Array, batch, reference.batchToSpace(batch, spaceShape, block, before, UNTOUCHED), (out, inp) =>
        nn.xa_nn_batch_to_space_nd_8_8(out, spaceShape, inp, batchShape, block, edges, 4, 4),
      );
    },
  );
  fc.assert(property, { numRuns: 80 });
});

test("strided_slice_int16 takes every step, in both directions", () => {
  const rangeIn = (size: number) =>
    fc
      .tuple(between(0, size >> 1), between(size >> 1, size), fc.constantFrom(1, 1, 2, 3, -1, -2, HUGE, -HUGE - 1))
      .map(([low, high, step]) => (step > 0 ? [low, high, step] : [high - 1, low - 1, step]));
  const cases = shapes(4, 4).chain((shape) => fc.tuple(fc.constant(shape), eachOf(shape, rangeIn)));
  const property = fc.property(cases, ([shape, ranges]) => {
    const input = scrambled(Int16Array, shape);
    const indices = ranges.map(([start, stop, step]) => reference.range(start, stop, step));
    const bounds = ranges.flatMap(([start, stop]) => [start, stop]);
    const scalars = [0, 1, ...bounds, 1, ...ranges.map(([, , step]) => step), ...shape];
    expectKernel(Int16Array, input, reference.pick(input, indices), (out, inp) =>
      Reflect.apply(nn.xa_nn_strided_slice_int16, nn, [out, inp, ...scalars]),
    );
  });
  fc.assert(property, { numRuns: 200 });
});

test("broadcast_8_8 repeats any of up to eight axes", () => {
  const cases = shapes(1, 8).chain((shape) =>
    fc.tuple(
      fc.constant(shape),
      eachOf(shape, (size) => fc.constantFrom(1, size)),
    ),
  );
  const property = fc.property(cases, ([shape, inputShape]) => {
    const input = scrambled(Int8Array, inputShape);
    expectKernel(Int8Array, input, reference.broadcast(input, shape), (out, inp) =>
      nn.xa_nn_broadcast_8_8(out, shape, inp, inputShape, shape.length),
    );
  });
  fc.assert(property, { numRuns: 60 });
});

const [out, inp] = [new Int8Array(64), new Int8Array(64)];

test.each([
  [
    () => nn.xa_nn_pad_8_8(out, [7], inp, [4], [1, 1], [1, 2], 1, 1, 2, 0),
    "p_out_shape is [7], but must be p_inp_shape with p_pad_values added, [6]",
  ],
  [
    () => nn.xa_nn_depth_to_space_8_8(out, inp, 2, 2, 6, 2, 4, 4, 1, 0, 0),
    "out_channels is 1, but must be input_channels (6) divided by block_size squared (4)",
  ],
  [
    () => nn.xa_nn_space_to_depth_8_8(out, inp, 5, 4, 1, 2, 2, 2, 4, 0, 0),
    "out_height is 2, but must be input_height (5) divided by block_size (2)",
  ],
  [
    () => nn.xa_nn_batch_to_space_nd_8_8(out, [2, 4, 1, 1], inp, [3, 2, 1], [2], [0, 0], 4, 3),
    "p_out_shape[0] is 2, but must be p_inp_shape[0] (3) divided by",
  ],
  [
    () => nn.xa_nn_space_to_batch_nd_8_8(out, [2, 2, 2], inp, [1, 4, 1], [2], [0, 0], 3, 3, 0),
    "end in the depth of p_inp_shape (1)",
  ],
  [() => nn.xa_nn_broadcast_8_8(out, [4, 4], inp, [1, 2], 2), "in_shape[1] is 2, but must be 1 or out_shape[1] (4)"],
])("shapes that do not correspond are refused: %#", (call, message) => {
  expect(call()).toBe(-1);
  expect(nn.lastError).toContain(message);
});
