import { describe, expect, test } from "vitest";
import { writeTflite } from "../../examples/tflite-writer.js";
import { CODES, denseModel, denseWith, errorLike, loadError, withModel } from "./builders.js";

const dense = writeTflite(denseModel());

test.each([
  ["", "empty"],
  ["version https://git-lfs.github.com/spec/v1\noid sha256:12", "Git LFS pointer"],
  ["\n\n<!DOCTYPE html><html>", "HTML page"],
  ["\x08\x07\x12\x07pytorch", "ONNX"],
  ["\x89HDF\r\n\x1a\n", "Keras"],
  ["PK\x03\x04\x14\0\0\0metadata.json", "Keras"],
  ["\x1f\x8b\x08\0", "gzip"],
  ['{"format": "layers-model"}', "JSON"],
  ["alignas(16) const unsigned char model[] = {", "C source"],
  ["\x01\x02\x03", "3 bytes begin with 01 02 03"],
])("a file of another kind is recognized: %j", (text, kind) => {
  expect(loadError(Buffer.from(text, "latin1"))).toMatchObject(errorLike("INVALID_MODEL", kind));
});

test("a file that is cut short anywhere is refused", () => {
  // The last bytes only pad the first vector that was written.
  for (let length = 0; length < dense.length - 16; length++) {
    expect(loadError(dense.subarray(0, length)).code).toBe("INVALID_MODEL");
  }
});

test.each([
  ["refers to tensor 9, but has 4", (model) => (model.operators[0].inputs = [9, 1, 2])],
  ["refers to tensor -1", (model) => (model.outputs = [-1])],
  ["input 1 is missing", (model) => (model.operators[0].inputs = [0, -1])],
  ["it has 1 inputs, but needs 2 to 3", (model) => (model.operators[0].inputs = [0])],
  ["which has no value by then", (model) => (model.inputs = [])],
  ["which already has a value", (model) => model.operators.push(model.operators[0])],
  ["which already has a value", (model) => (model.inputs = [0, 1])],
  ["has the shape [1, -4]", ({ tensors }) => (tensors[0].shape = [1, -4])],
  ["has the shape [1, 2], but must have [1, 3]", ({ tensors }) => (tensors[3].shape = [1, 2])],
  ["or 12 bytes, but its buffer has 11", ({ tensors }) => (tensors[1].data = new Int8Array(11))],
  ["3 filters, but 2 biases", ({ tensors }) => (tensors[2].shape = [2])],
  ["has the scale NaN", ({ tensors }) => (tensors[0].scale = NaN)],
  ["has the scale -1", ({ tensors }) => (tensors[1].scale = [1, -1, 1])],
  ["has no scale", ({ tensors }) => delete tensors[3].scale],
  ["2 scales on dimension 0, but 3 filters", ({ tensors }) => (tensors[1].scale = [1, 1])],
  ["the zero point 128, which is no int8", ({ tensors }) => (tensors[0].zeroPoint = 128)],
  ["a zero point beyond 32 bits", ({ tensors }) => (tensors[0].zeroPoint = 2 ** 32)],
  ["must be below 2^31", ({ tensors }) => (tensors[3].scale = 1e-20)],
  [
    "it has Conv2DOptions, but needs FullyConnectedOptions",
    ({ operators }) => (operators[0].options = { type: 1, fields: [] }),
  ],
])("a contradiction is named: %s", (message, change) => {
  expect(loadError(denseWith(change))).toMatchObject(errorLike("INVALID_MODEL", message));
});

test("names lose their control characters, and keep the rest", () => {
  const name = "größe\x1b]0;\n\u202e音";
  withModel(
    denseWith(({ tensors }) => (tensors[0].name = name)),
    (model) => {
      expect(model.inputs[0].name).toBe("größe\ufffd]0;\ufffd\ufffd音");
    },
  );
  const error = loadError(denseWith(({ tensors }) => Object.assign(tensors[0], { name, scale: -1 })));
  expect(error.message).toContain('tensor 0 ("größe\ufffd]0;\ufffd\ufffd音")');
});

describe("limits", () => {
  test.each([
    ["maxFileBytes", dense.length - 1],
    ["maxTensorBytes", 11],
    ["maxHeapBytes", 100],
    ["maxOperations", 12],
    ["maxTensors", 3],
  ])("%s can be lowered", (name, value) => {
    expect(loadError(dense, { limits: { [name]: value } })).toMatchObject(
      errorLike("LIMIT_EXCEEDED", `${name} is ${value}`),
    );
  });

  test("a huge tensor is refused, also if its size overflows 32 bits", () => {
    const bytes = denseWith(({ tensors }) => (tensors[0].shape = [65536, 65536, 4]));
    expect(loadError(bytes)).toMatchObject(errorLike("LIMIT_EXCEEDED", "is 17179869184, but the limit maxTensorBytes"));
  });

  test("a small file that asks for a long run is refused, unless the limit is raised", () => {
    const matrix = { type: "int8", shape: [2100, 2100], scale: 1 };
    const operators = [{ code: CODES.FULLY_CONNECTED, inputs: [0, 0], outputs: [1] }];
    const bytes = writeTflite({ tensors: [matrix, matrix], operators, inputs: [0], outputs: [1] });
    expect(loadError(bytes)).toMatchObject(errorLike("LIMIT_EXCEEDED", "maxOperations"));
    const shape = withModel(bytes, (model) => model.outputs[0].shape, { limits: { maxOperations: Infinity } });
    expect(shape).toEqual([2100, 2100]);
  });
});
