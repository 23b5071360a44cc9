// What TFLM cannot be asked: masks that it ignores, open dimensions, and models or indices that must be refused.
import { describe, expect, test } from "vitest";
import { range } from "../../reference/reorg.js";
import { errorLike, loadError, thrownBy, withModel } from "../builders.js";
import { integers, ints, oneOperator, type OneOperator } from "./one-operator.js";

const int8 = (...shape: number[]) => ({ type: "int8" as const, shape, scale: 0.5 });
const open = (rank: number) => ({ ...int8(...Array(rank).fill(1)), shapeSignature: Array(rank).fill(-1) });
const counting = (length: number) => Int8Array.from(range(0, length));

function stridedSlice(begin, end, strides, masks, output): OneOperator {
  const { beginMask = 0, endMask = 0, ellipsis = 0, newAxis = 0, shrink = 0, offset = false } = masks;
  return {
    name: "STRIDED_SLICE",
    inputs: [int8(2, 3, 4), integers(begin), integers(end), integers(strides)],
    outputs: [output],
    options: ["StridedSlice", ...ints(beginMask, endMask, ellipsis, newAxis, shrink), { byte: offset }],
  };
}

// The expected values are NumPy's, for x = arange(24).reshape(2, 3, 4).
test.each([
  ["x[..., 1]", [0, 1], [0, 2], [1, 1], { ellipsis: 1, shrink: 2 }, [2, 3], [1, 5, 9, 13, 17, 21]],
  [
    "x[1, None, ..., ::-3]",
    [1, 0, 0, 0],
    [2, 0, 0, 0],
    [1, 1, 1, -3],
    { shrink: 1, newAxis: 2, ellipsis: 4, beginMask: 8, endMask: 8 },
    [1, 3, 2],
    [15, 12, 19, 16, 23, 20],
  ],
  ["x[-1, 2:]", [-1, 2], [0, 0], [1, 1], { shrink: 1, endMask: 2 }, [1, 4], [20, 21, 22, 23]],
  [
    "x[0, 1, 2, ..., None]",
    [0, 1, 2, 0, 0],
    [1, 2, 3, 0, 0],
    [1, 1, 1, 1, 1],
    { shrink: 7, ellipsis: 8, newAxis: 16 },
    [1],
    [6],
  ],
  ["x[1:1+1, 1:1+2, 2:2+1]", [1, 1, 2], [1, 2, 1], [1, 1, 1], { offset: true }, [1, 2, 1], [18, 22]],
])("STRIDED_SLICE gives %s", (_, begin, end, strides, masks, shape, values) => {
  withModel(oneOperator(stridedSlice(begin, end, strides, masks, open(shape.length))), (model) => {
    expect(model.outputs[0].shape).toEqual(shape);
    expect([...model.run([counting(24)])[0]]).toEqual(values);
  });
});

test("RESHAPE settles an open dimension of its output", () => {
  const output = { ...int8(1, 4), shapeSignature: [-1, 4] };
  const bytes = oneOperator({ name: "RESHAPE", inputs: [int8(2, 6), integers([-1, 4])], outputs: [output] });
  expect(withModel(bytes, (model) => model.outputs[0].shape)).toEqual([3, 4]);
});

test("CONCATENATION skips an empty input", () => {
  const inputs = [{ ...int8(2, 0), data: new Int8Array(0) }, int8(2, 2), { ...int8(2, 1), data: Int8Array.of(8, 9) }];
  const bytes = oneOperator({
    name: "CONCATENATION",
    inputs,
    outputs: [int8(2, 3)],
    options: ["Concatenation", ...ints(1)],
  });
  expect(withModel(bytes, (model) => [...model.run([counting(4)])[0]])).toEqual([0, 1, 8, 2, 3, 9]);
});

test("RESIZE_BILINEAR stays inside its input where the rounded step overshoots", () => {
  const bytes = oneOperator({
    name: "RESIZE_BILINEAR",
    inputs: [int8(1, 2, 3, 1), integers([2, 2000])],
    outputs: [int8(1, 2, 2000, 1)],
  });
  const [output] = withModel(bytes, (model) => model.run([Int8Array.of(0, 10, 20, 100, 110, 120)]));
  expect([output[1999], output[3999]]).toEqual([20, 120]);
});

describe("an index that arrives as data is checked, and the model stays usable", () => {
  const list = (type, ...shape: number[]) => ({ type, shape });
  test.each([
    [
      "GATHER",
      [list("int32", 2)],
      [2, 2],
      Int32Array.of(2, 0),
      Int32Array.of(0, 3),
      "index 1 is 3, but must be in 0..2",
    ],
    ["GATHER", [list("int32", 2)], [2, 2], Int32Array.of(2, 0), Int32Array.of(-1, 0), "index 0 is -1"],
    [
      "GATHER",
      [list("int64", 2)],
      [2, 2],
      BigInt64Array.of(2n, 0n),
      BigInt64Array.of(1n << 32n, 0n),
      "index 0 is 4294967296",
    ],
    [
      "GATHER_ND",
      [list("int32", 1, 2)],
      [1],
      Int32Array.of(2, 0),
      Int32Array.of(0, 2),
      "index 1 is 2, but must be in 0..1",
    ],
    [
      "SLICE",
      [list("int32", 2), integers([1, 2])],
      [1, 2],
      Int32Array.of(2, 0),
      Int32Array.of(3, 0),
      "from index 3 of axis 0",
    ],
    [
      "SLICE",
      [list("int32", 2), integers([-1, 2])],
      [1, 2],
      Int32Array.of(2, 0),
      Int32Array.of(1, 0),
      "its output has 1",
    ],
  ])("%s, case %#", (name, others, shape, good, bad, message) => {
    withModel(oneOperator({ name, inputs: [int8(3, 2), ...others], outputs: [int8(...shape)] }), (model) => {
      expect(thrownBy(() => model.run([counting(6), bad]))).toMatchObject(errorLike("INVALID_ARGUMENT", message));
      expect(model.run([counting(6), good])[0][0]).toBe(4);
    });
  });
});

const model = (name, inputs, output, options?): OneOperator => ({ name, inputs, outputs: [output].flat(), options });

test.each([
  ["cannot give [2, 3] the shape [-1, 4]", model("RESHAPE", [int8(2, 3), integers([-1, 4])], open(2))],
  ["whose size is not 1", model("SQUEEZE", [int8(2, 1)], int8(1), ["Squeeze", { vector: Int32Array.of(0) }])],
  ["its padding holds -1", model("PAD", [int8(4), integers([-1, 1], [1, 2])], int8(4))],
  ["must have [6]", model("PAD", [int8(4), integers([1, 1], [1, 2])], int8(5))],
  ["the zero point 300", model("PAD", [int8(4), integers([1, 1], [1, 2])], { ...int8(6), zeroPoint: 300 })],
  ["mirrors 3 elements of axis 0", model("MIRROR_PAD", [int8(3), integers([3, 0], [1, 2])], int8(6))],
  ["names axis 1 twice", model("TRANSPOSE", [int8(2, 2), integers([1, -1])], int8(2, 2))],
  ["block size 2 does not fit", model("DEPTH_TO_SPACE", [int8(1, 1, 1, 6)], open(4), ["DepthToSpace", ...ints(2)])],
  ["margins do not fit", model("BATCH_TO_SPACE_ND", [int8(2, 2, 1), integers([2]), integers([2, 2], [1, 2])], open(3))],
  ["but must have [1, 2]", model("CONCATENATION", [int8(1, 2), int8(1, 3)], int8(2, 2))],
  ["into 2 equal parts", model("SPLIT", [integers([0], []), int8(5)], [int8(2), int8(3)])],
  ["into the sizes [-1, -1]", model("SPLIT_V", [int8(4), integers([-1, -1]), integers([0], [])], [int8(2), int8(2)])],
  ["3 elements from index 2", model("SLICE", [int8(4), integers([2]), integers([3])], int8(3))],
  ["stride 0 is 0", stridedSlice([0], [1], [0], {}, open(3))],
  ["takes index 2 of axis 0", stridedSlice([2], [3], [1], { shrink: 1 }, open(2))],
  ["more than one bit", stridedSlice([0, 0], [1, 1], [1, 1], { ellipsis: 3 }, open(3))],
  ["index 0 is 4", model("GATHER", [int8(4), integers([4])], int8(1))],
  ["its shape holds -1", model("FILL", [integers([3, -1]), int8()], open(2))],
  ["cannot broadcast [2] to [3]", model("BROADCAST_TO", [int8(2), integers([3])], int8(3))],
])("a damaged model is told: %s", (message, operator) => {
  expect(loadError(oneOperator(operator))).toMatchObject(errorLike("INVALID_MODEL", message));
});

test.each([
  [
    "the fused activation RELU",
    model("CONCATENATION", [int8(1), int8(1)], int8(2), ["Concatenation", { int: 0 }, { byte: 1 }]),
  ],
  ["another scale", model("CONCATENATION", [int8(1), { ...int8(1), scale: 1 }], int8(2))],
  ["the mode 2", model("MIRROR_PAD", [int8(3), integers([1, 0], [1, 2])], int8(4), ["MirrorPad", { byte: 2 }])],
  ["not a constant", model("TRANSPOSE", [int8(2, 2), { type: "int32", shape: [2] }], int8(2, 2))],
])("what is not implemented is named: %s", (message, operator) => {
  expect(loadError(oneOperator(operator))).toMatchObject(errorLike("UNSUPPORTED_MODEL", message));
});
