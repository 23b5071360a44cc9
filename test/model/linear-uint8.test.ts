// TFLM no longer has uint8 arithmetic, so these operators are held against the asym8u kernels, which have vectors.
import { expect, test } from "vitest";
import { writeTflite } from "../../examples/tflite-writer.js";
import { elementCount } from "../../src/kernels/shape.js";
import { instances } from "../support/instances.js";
import { CODES, randomBytes, withModel } from "./builders.js";

const nn = instances.double;
const unsigned = (shape, seed) => Uint8Array.from(randomBytes(elementCount(shape), seed));
/** Zero biases, multiplier and shift of the tensors below: 0.5 * 0.75 / 256 is 0.75 * 2^-9. */
const QUANTIZATION = [-120, -135, 0.75 * 2 ** 31, -9, 110] as const;
const SAME_WINDOW = [{ byte: 0 }, { int: 1 }, { int: 1 }];
const scratch = new Uint8Array(2 ** 16);

test.each([
  {
    name: "CONV_2D",
    shapes: [
      [1, 4, 5, 3],
      [6, 3, 3, 3],
      [1, 4, 5, 6],
    ],
    options: { type: 1, fields: SAME_WINDOW },
    kernel: (out, input, weights, bias) =>
      nn.xa_nn_conv2d_std_asym8uxasym8u(
        out,
        input,
        weights,
        bias,
        4,
        5,
        3,
        3,
        3,
        6,
        1,
        1,
        1,
        1,
        4,
        5,
        ...QUANTIZATION,
        0,
        scratch,
      ),
  },
  {
    name: "DEPTHWISE_CONV_2D",
    shapes: [
      [1, 4, 5, 3],
      [1, 3, 3, 6],
      [1, 4, 5, 6],
    ],
    options: { type: 2, fields: [...SAME_WINDOW, { int: 2 }] },
    kernel: (out, input, weights, bias) =>
      nn.xa_nn_conv2d_depthwise_asym8uxasym8u(
        out,
        weights,
        input,
        bias,
        4,
        5,
        3,
        3,
        3,
        2,
        1,
        1,
        1,
        1,
        4,
        5,
        ...QUANTIZATION,
        0,
        0,
        scratch,
      ),
  },
  {
    name: "FULLY_CONNECTED",
    shapes: [
      [1, 20],
      [6, 20],
      [1, 6],
    ],
    kernel: (out, input, weights, bias) =>
      nn.xa_nn_fully_connected_asym8uxasym8u_asym8u(out, weights, input, bias, 20, 6, ...QUANTIZATION),
  },
])("$name in uint8 follows its kernel", ({ name, shapes, options, kernel }) => {
  const [input, weights, expected] = shapes.map(unsigned);
  const bias = Int32Array.from(randomBytes(6, 9), (value) => 50 * value);
  expect(kernel(expected, input, weights, bias)).toBe(0);
  expect(new Set(expected).size).toBeGreaterThan(4);

  const tensors = [
    { type: "uint8", shape: shapes[0], scale: 0.5, zeroPoint: 120 },
    { type: "uint8", shape: shapes[1], scale: 0.75, zeroPoint: 135, data: weights },
    { type: "int32", shape: [6], data: bias },
    { type: "uint8", shape: shapes[2], scale: 256, zeroPoint: 110 },
  ];
  const operators = [{ code: CODES[name], inputs: [0, 1, 2], outputs: [3], options }];
  const bytes = writeTflite({ tensors, operators, inputs: [0], outputs: [3] });
  expect(withModel(bytes, (model) => model.run([input]))).toEqual([expected]);
});
