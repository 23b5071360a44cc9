// What the golden models cannot show: refusals, and types and cases in which TFLM gives no answer.
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { loadModel } from "xann/model";
import { writeTflite, type OperatorDescription, type TensorDescription } from "../../examples/tflite-writer.js";
import { broadcastOffsets, groups } from "../reference/elementwise.js";
import { countOf } from "../reference/reorg.js";
import { instances } from "../support/instances.js";

const CODES = {
  ADD: 0,
  MUL: 18,
  MEAN: 40,
  DIV: 42,
  CAST: 53,
  ARG_MAX: 56,
  REDUCE_MAX: 82,
  REDUCE_MIN: 89,
  FLOOR_DIV: 90,
  ADD_N: 106,
  SELECT_V2: 123,
};
const ADD_OPTIONS = 11;
const TANH = 4;

const plain = (type, ...shape: number[]): TensorDescription => ({ type, shape });
const quantized = (type, shape: number[], scale = 1, zeroPoint = 0): TensorDescription => ({
  type,
  shape,
  scale,
  zeroPoint,
});
const axes = (...values: number[]): TensorDescription => ({
  ...plain("int32", values.length),
  data: Int32Array.from(values),
});

/** A model of one operator, whose output is the last tensor. */
function load(name: keyof typeof CODES, tensors: TensorDescription[], options?: OperatorDescription["options"]) {
  const inputs = tensors.slice(0, -1).map((_, index) => index);
  const outputs = [inputs.length];
  const operators = [{ code: CODES[name], inputs, outputs, options }];
  const bytes = writeTflite({ tensors, operators, inputs: inputs.filter((index) => !tensors[index].data), outputs });
  return loadModel(instances.double, bytes);
}

function run(name: keyof typeof CODES, tensors: TensorDescription[], ...inputs): number[] {
  const model = load(name, tensors);
  const [output] = model.run(inputs);
  model.dispose();
  return Array.from<number | bigint, number>(output, Number);
}

describe("loading refuses", () => {
  const [floats, bytes] = [plain("float32", 2, 3), quantized("int8", [2, 3])];
  it.each([
    ["ADD", [floats, plain("float32", 2), floats], "the shapes [2, 3] and [2] do not broadcast"],
    ["ADD", [floats, floats, plain("float32", 3, 2)], "must have [2, 3]"],
    ["ADD", [floats, bytes, floats], "int8 in place of float32 as input 1"],
    ["ADD", [bytes, quantized("int8", [3], 0), bytes], "has no scale"],
    ["ADD", [bytes, bytes, quantized("int8", [2, 3], 1e-8)], "an output scale so far below"],
    ["MUL", Array(3).fill(quantized("int16", [4], 1, 5)), "the zero point 5"],
    ["DIV", [bytes, bytes, quantized("int8", [2, 3], 1e-8)], "a quotient of scales"],
    ["MEAN", [floats, axes(2), plain("float32", 2)], "its axis is 2"],
    ["MEAN", [floats, axes(0), plain("float32", 2)], "must have [3]"],
    ["REDUCE_MAX", [bytes, axes(0), quantized("int8", [3], 2)], "scale or zero point differs"],
    ["ARG_MAX", [floats, axes(0, 1), plain("int32", 3)], "it has 2 axes"],
    ["ADD_N", [floats, plain("float32", 3), floats], "must have [2, 3]"],
    ["SELECT_V2", [bytes, floats, floats, floats], "int8 in place of bool as input 0"],
  ] as const)("%s, case %#", (name, tensors, message) => {
    expect(() => load(name, [...tensors])).toThrow(message);
  });

  it("an activation that is not implemented, by name", () => {
    expect(() => load("ADD", [floats, floats, floats], { type: ADD_OPTIONS, fields: [{ byte: TANH }] })).toThrow(
      "TANH",
    );
  });
});

it.each([
  ["DIV", plain("int32", 5), Int32Array, 0],
  ["DIV", quantized("int8", [5], 1, -3), Int8Array, -3],
  ["FLOOR_DIV", plain("float32", 5), Float32Array, -0],
] as const)("%s names a zero divisor, and runs again afterwards (case %#)", (name, tensor, array, zero) => {
  const model = load(name, [tensor, tensor, tensor]);
  const values = (...list: number[]) => array.from(list.map((value) => value + zero));
  expect(() => model.run([values(8, 8, 8, 8, 0), values(1, 2, 4, 8, 0)])).toThrow("divides by zero, at element 4");
  expect(model.run([values(8, 8, 8, 8, 0), values(1, 2, 4, 8, 1)])[0]).toEqual(values(8, 4, 2, 1, 0));
  model.dispose();
});

it("casts to bool and uint8 as C does", () => {
  const input = Float32Array.of(0, -0, 0.5, NaN, 255.9, -1);
  expect(run("CAST", [plain("float32", 6), plain("bool", 6)], input)).toEqual([0, 0, 1, 1, 1, 1]);
  expect(run("CAST", [plain("int16", 3), plain("uint8", 3)], Int16Array.of(-1, 256, 200))).toEqual([255, 0, 200]);
});

it("treats uint8 as int8 moved by 128", () => {
  const values = fc.int8Array({ minLength: 3 * 37, maxLength: 3 * 37 });
  const operator = fc.constantFrom(...(["MEAN", "REDUCE_MAX", "REDUCE_MIN", "ARG_MAX", "DIV"] as const));
  fc.assert(
    fc.property(operator, values, fc.nat(1), (name, signed, axis) => {
      const runAs = (type, array, move: number) => {
        const tensor = (...shape: number[]) => quantized(type, shape, 0.1, move - 7);
        const divisors = { ...tensor(3, 1), data: array.of(move - 90, move + 2, move + 40) };
        const left = axis === 0 ? 37 : 3;
        const rest =
          name === "DIV"
            ? [divisors, tensor(3, 37)]
            : [axes(axis), name === "ARG_MAX" ? plain("int32", left) : tensor(left)];
        const output = run(
          name,
          [tensor(3, 37), ...rest],
          array.from(signed, (x) => x + move),
        );
        return name === "ARG_MAX" ? output : output.map((x) => x - move);
      };
      expect(runAs("uint8", Uint8Array, 128)).toEqual(runAs("int8", Int8Array, 0));
    }),
    { numRuns: 40 },
  );
});

it.each([0, 1])("finds int16 extremes along axis %i", (axis) => {
  const shape = [5, 19];
  const input = Int16Array.from({ length: countOf(shape) }, (_, i) => i * i * 7919);
  const [tensor, left] = [shape, [shape[1 - axis]]].map((sizes) => quantized("int16", sizes));
  const lists = groups(input, shape, [axis]);
  expect(run("REDUCE_MAX", [tensor, axes(axis), left], input)).toEqual(lists.map((list) => Math.max(...list)));
  expect(run("REDUCE_MIN", [tensor, axes(axis), left], input)).toEqual(lists.map((list) => Math.min(...list)));
});

it("spreads out three operands of 64 bits over several blocks, anew in each run", () => {
  const shapes = [
    [3, 1, 40],
    [1, 30, 1],
    [3, 30, 1],
    [3, 30, 40],
  ];
  const model = load(
    "SELECT_V2",
    shapes.map((shape, index) => plain(index === 0 ? "bool" : "int64", ...shape)),
  );
  const [inConditions, inFirst, inSecond] = shapes.map((shape) => broadcastOffsets(shapes[3], shape));
  for (const round of [2, 3]) {
    const conditions = Uint8Array.from({ length: 120 }, (_, i) => +(i % 7 < round));
    const [first, second] = [30, 90].map((length) =>
      BigInt64Array.from({ length }, (_, i) => BigInt(i * round - length) * 0x100000001n),
    );
    const want = inConditions.map((at, i) => (conditions[at] ? first[inFirst[i]] : second[inSecond[i]]));
    expect([...model.run([conditions, first, second])[0]]).toEqual(want);
  }
  model.dispose();
});
