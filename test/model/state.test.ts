import { expect, test } from "vitest";
import { writeTflite } from "../../examples/tflite-writer.js";
import { CODES, errorLike, loadError, thrownBy, withModel } from "./builders.js";

const real = { type: "float32", shape: [1, 1] };
const handle = {
  code: CODES.VAR_HANDLE,
  inputs: [],
  outputs: [0],
  options: { type: 111, fields: [null, { string: "total" }] },
};
const callOnce = (subgraph) => ({
  code: CODES.CALL_ONCE,
  inputs: [],
  outputs: [],
  options: { type: 103, fields: [{ int: subgraph }] },
});

/** Adds input 0 to a total that starts at 100, then looks up input 1 in a table of two. It has a layer to fuse. */
const accumulator = writeTflite(
  {
    tensors: [
      { type: "resource", shape: [] },
      real,
      real,
      real,
      real,
      { ...real, data: Float32Array.of(1) },
      { type: "int32", shape: [1] },
      { type: "float32", shape: [2], data: Float32Array.of(5, 6) },
      { type: "float32", shape: [1] },
      real,
    ],
    operators: [
      callOnce(1),
      handle,
      { code: CODES.READ_VARIABLE, inputs: [0], outputs: [2] },
      { code: CODES.ADD, inputs: [1, 2], outputs: [3] },
      { code: CODES.FULLY_CONNECTED, inputs: [3, 5], outputs: [9] },
      { code: CODES.RELU, inputs: [9], outputs: [4] },
      { code: CODES.ASSIGN_VARIABLE, inputs: [0, 4], outputs: [] },
      { code: CODES.GATHER, inputs: [7, 6], outputs: [8] },
    ],
    inputs: [1, 6],
    outputs: [4, 8],
  },
  {
    tensors: [
      { type: "resource", shape: [] },
      { ...real, data: Float32Array.of(100) },
    ],
    operators: [handle, { code: CODES.ASSIGN_VARIABLE, inputs: [0, 1], outputs: [] }],
    inputs: [],
    outputs: [],
  },
);

const inputsOf = (addend, index = 0) => [Float32Array.of(addend), Int32Array.of(index)];

test("run and trace advance one state, and reset brings back the first", () => {
  withModel(accumulator, (model) => {
    expect(model.run(inputsOf(1))[0][0]).toBe(101);
    expect(model.trace(inputsOf(2)).find(({ type }) => type === "RELU").data[0]).toBe(103);
    expect(model.run(inputsOf(4))[0][0]).toBe(107);
    model.reset();
    expect(model.run(inputsOf(8))[0][0]).toBe(108);
  });
});

test.each(["run", "trace"])("a %s that throws leaves the state and the outputs as they were", (method) => {
  withModel(accumulator, (model) => {
    const outputs = [Float32Array.of(-1), Float32Array.of(-1)];
    for (const total of [101, 102]) {
      expect(thrownBy(() => model[method](inputsOf(50, 2), outputs))).toMatchObject(
        errorLike("INVALID_ARGUMENT", "operator 7 (GATHER)"),
      );
      expect(model.run(inputsOf(1))[0][0]).toBe(total);
    }
    expect(outputs).toEqual([Float32Array.of(-1), Float32Array.of(-1)]);
  });
});

const calling = (...subgraphs) => ({ tensors: [], operators: subgraphs.map(callOnce), inputs: [], outputs: [] });

test.each([
  ["calls itself", [calling(0)]],
  ["calls itself", [calling(1), calling(2), calling(1)]],
  ["does not exist", [calling(1)]],
  ["more than 16 deep", Array.from({ length: 40 }, (_, i) => calling(i + 1))],
])("a subgraph that %s is refused", (message, subgraphs) => {
  expect(loadError(writeTflite(...subgraphs))).toMatchObject(errorLike("INVALID_MODEL", message));
});
