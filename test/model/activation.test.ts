// What TFLM's outputs in golden/operators cannot show: uint8, the whole float range, and refusals.
import { describe, expect, it } from "vitest";
import { writeTflite, type Field, type TensorDescription } from "../../examples/tflite-writer.js";
import { expOfNegative } from "../../src/model/operators/activation/portable-math.js";
import { expectAccurate, floatSweep } from "../kernels/activation/cases.js";
import { expectSame } from "../kernels/basic/cases.js";
import { roundedAverage, windows } from "../reference/pool.js";
import { errorLike, loadError, randomBytes, thrownBy, withModel } from "./builders.js";

/** Each operator's code, and the type of its options. */
const OPERATORS = {
  AVERAGE_POOL_2D: [1, 5],
  L2_NORMALIZATION: [11, 12],
  LOGISTIC: [14],
  MAX_POOL_2D: [17, 5],
  RELU: [19],
  RELU6: [21],
  SOFTMAX: [25, 9],
  TANH: [28],
  EXP: [47],
  LOG_SOFTMAX: [50],
  PRELU: [54],
  RSQRT: [76],
  LEAKY_RELU: [98, 75],
  ELU: [111],
  HARD_SWISH: [117],
};
type Name = keyof typeof OPERATORS;

/** One operator, whose last tensor is its output. */
function single(name: Name, tensors: TensorDescription[], fields?: Field[]) {
  const [code, type] = OPERATORS[name];
  const inputs = tensors.slice(1).map((_, index) => index);
  const outputs = [inputs.length];
  return writeTflite({
    tensors,
    inputs,
    outputs,
    operators: [{ code, inputs, outputs, options: fields && { type, fields } }],
  });
}

const run = (bytes, input) => withModel(bytes, (model) => model.run([input])[0]) as Int8Array;
const tensor = (type, shape, scale?, zeroPoint?): TensorDescription => ({ type, shape, scale, zeroPoint });
const int8 = (scale = 0.1, zeroPoint = 0, shape = [4]) => tensor("int8", shape, scale, zeroPoint);
const int16 = (scale, zeroPoint = 0) => tensor("int16", [4], scale, zeroPoint);
const image = (size, scale = 0.1) => int8(scale, 0, [1, size, size, 3]);
const floats = (...shape) => tensor("float32", shape);
const BETA = [{ float: 1 }];

/** VALID padding and a square window. */
function poolFields(taps: number, step: number, activation = 0): Field[] {
  return [{ byte: 1 }, { int: step }, { int: step }, { int: taps }, { int: taps }, { byte: activation }];
}

describe("uint8", () => {
  const signed = randomBytes(300, 7);
  const toUnsigned = (values: Int8Array) => Uint8Array.from(values, (x) => x + 128);
  const rows = int8(0.06, -21, [30, 10]);

  it.each<[Name, TensorDescription[], Field[]?]>([
    ["LOGISTIC", [rows, int8(1 / 256, -128, [30, 10])]],
    ["SOFTMAX", [rows, int8(1 / 256, -128, [30, 10])], BETA],
    ["RELU", [rows, int8(0.045, -100, [30, 10])]],
    ["RELU", [rows, rows]],
    ["RELU6", [rows, rows]],
    ["MAX_POOL_2D", [image(10), image(4)], poolFields(3, 2, 3)],
  ])("%s is its int8 form moved by 128", (name, tensors, fields) => {
    const moved = tensors.map(({ shape, scale, zeroPoint }) => tensor("uint8", shape, scale, Number(zeroPoint) + 128));
    const want = toUnsigned(run(single(name, tensors, fields), signed));
    expectSame(run(single(name, moved, fields), toUnsigned(signed)), want);
  });

  it("AVERAGE_POOL_2D rounds halves up", () => {
    const tensors = [10, 5].map((size) => tensor("uint8", [1, size, size, 3], 0.1, 128));
    const axis = { size: 10, taps: 2, step: 2, padding: 0, outputs: 5 };
    const input = toUnsigned(signed);
    const want = windows(input, { rows: axis, columns: axis, channels: 3, planar: false }).map(roundedAverage);
    expectSame(run(single("AVERAGE_POOL_2D", tensors, poolFields(2, 2)), input), want);
  });
});

describe("the whole float range", () => {
  const input = Float32Array.from([...floatSweep(), 88.72283, 88.72284, -103.9, -87.4, Infinity, -Infinity, NaN, -0]);

  it.each<[Name, (x: number) => number]>([
    ["EXP", Math.exp],
    ["ELU", (x) => (x < 0 ? Math.expm1(x) : x)],
  ])("%s is within 2 units in the last place", (name, real) => {
    const got = run(single(name, [floats(input.length), floats(input.length)]), input);
    expectAccurate(got as unknown as Float32Array, input, real, 2);
  });

  it("the exponential that makes tables rounds to the nearest float", () => {
    const negative = input.filter((x) => x <= 0);
    expectAccurate(negative.map(expOfNegative), negative, Math.exp, 0.50001);
  });
});

describe("refusals", () => {
  it.each<[Name, TensorDescription[], string, Field[]?]>([
    ["SOFTMAX", [int8(), int8(1 / 128, -128)], "must have 1/256 and -128", BETA],
    ["SOFTMAX", [int8(), int8(1 / 256, -128)], "must be above 2^-26", [{ float: 0 }]],
    ["SOFTMAX", [floats(4), floats(4)], "its beta is NaN", [{ float: NaN }]],
    ["SOFTMAX", [floats(), floats()], "its input is a scalar", BETA],
    ["LOG_SOFTMAX", [int8(), int8(1 / 16, 0)], "must have 1/16 and 127"],
    ["LOGISTIC", [int8(), int8(1 / 256, 0)], "zero point 0, but must have -128"],
    ["TANH", [int16(0.001), int16(0.001)], "must have 1/32768 and 0"],
    ["TANH", [tensor("int8", [4]), int8()], "has no scale"],
    ["LEAKY_RELU", [int8(), int8()], "its alpha is Infinity", [{ float: Infinity }]],
    ["HARD_SWISH", [int8(1), int8(0.001)], "must be below 128 times"],
    ["PRELU", [floats(2, 4), floats(3), floats(2, 4)], "do not broadcast"],
    ["MAX_POOL_2D", [image(4), image(2, 0.2)], "but its output 0.2", poolFields(2, 2)],
    ["MAX_POOL_2D", [image(4), image(3)], "[1, 2, 2, 3]", poolFields(2, 2)],
    ["AVERAGE_POOL_2D", [image(4), image(2)], "its stride is 0", poolFields(2, 0)],
  ])("%s that contradicts itself (%#)", (name, tensors, reason, fields) => {
    expect(loadError(single(name, tensors, fields))).toMatchObject(errorLike("INVALID_MODEL", reason));
  });

  it.each<[Name, TensorDescription[], string, Field[]?]>([
    ["L2_NORMALIZATION", [floats(4), floats(4)], "the fused activation RELU", [{ byte: 1 }]],
    ["MAX_POOL_2D", [image(4), image(2)], "the fused activation TANH", poolFields(2, 2, 4)],
    ["SOFTMAX", [int16(0.001), int16(2 ** -15)], "the negative beta -1", [{ float: -1 }]],
    ["LOGISTIC", [int16(3), int16(2 ** -15)], "the int16 input scale 3"],
    ["RELU", [int16(0.001, 5), int16(0.001, 5)], "the zero point 5"],
    ["RSQRT", [int8(100), int8(1000)], "below 2^-12"],
    ["HARD_SWISH", [int8(0.001), int8(10)], "below 2^-16"],
  ])("%s with what is not implemented (%#)", (name, tensors, reason, fields) => {
    expect(loadError(single(name, tensors, fields))).toMatchObject(errorLike("UNSUPPORTED_MODEL", reason));
  });

  it("RSQRT of a negative int8 value, at any place, fails the run but not the model", () => {
    withModel(single("RSQRT", [int8(0.25, 10, [19]), int8(0.125, 0, [19])]), (model) => {
      const fours = new Int8Array(19).fill(26);
      for (const place of [0, 15, 16, 18]) {
        expect(thrownBy(() => model.run([fours.with(place, 9)])).message).toContain("below the zero point 10");
      }
      expectSame(model.run([fours])[0] as Int8Array, new Int8Array(19).fill(4));
    });
  });
});
