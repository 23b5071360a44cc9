import { expect, test } from "vitest";
import { writeTflite } from "../../examples/tflite-writer.js";
import { CODES, denseWith, errorLike, loadError, thrownBy, withModel } from "./builders.js";

const vector = { type: "float32", shape: [2] };

function oneNode(operator) {
  const tensors = [vector, { ...vector, data: Float32Array.of(10, 20) }, vector];
  return writeTflite({
    tensors,
    operators: [{ inputs: [0, 1, -1], outputs: [2], ...operator }],
    inputs: [0],
    outputs: [2],
  });
}

test("a custom operator gets its tensors, constants and options", () => {
  const SCALED_SUM = ({ inputs, outputs, customOptions }) => {
    expect([inputs, outputs]).toMatchObject([[vector, vector, null], [vector]]);
    return ([a, b], [sum]) => a.forEach((value, i) => (sum[i] = customOptions[0] * (value + b[i])));
  };
  const bytes = oneNode({ code: "SCALED_SUM", customOptions: Uint8Array.of(3) });
  const outputs = withModel(bytes, (model) => model.run([Float32Array.of(1, 2)]), { operators: { SCALED_SUM } });
  expect(outputs).toEqual([Float32Array.of(33, 66)]);
});

test.each(["GELU", "ADD"])("a function stands in for the builtin %s", (name) => {
  const operators = {
    [name]:
      ({ builtinOptions }) =>
      (_, [output]) =>
        output.set([builtinOptions.byte(0), builtinOptions.int(1, 9)]),
  };
  const bytes = oneNode({ code: CODES[name], options: { type: 11, fields: [{ byte: 1 }] } });
  expect(withModel(bytes, (model) => model.run([new Float32Array(2)]), { operators })).toEqual([Float32Array.of(1, 9)]);
});

test("names of Object.prototype, or of a builtin, are no custom operators", () => {
  for (const code of ["constructor", "ADD"])
    expect(loadError(oneNode({ code }), { operators: {} }).code).toBe("UNSUPPORTED_MODEL");
});

test("an operator must return a function", () => {
  const error = loadError(oneNode({ code: "MINE" }), { operators: { MINE: () => {} } });
  expect(error).toMatchObject(errorLike("INVALID_ARGUMENT", "the result of the operator MINE is undefined"));
});

test("run and trace share one function, also where operators were fused", () => {
  const bytes = denseWith((model) => {
    model.tensors.push(model.tensors[3], { type: "int32", shape: [] });
    model.operators.push({ code: CODES.RELU, inputs: [3], outputs: [4] }, { code: "COUNT", inputs: [4], outputs: [5] });
    model.outputs = [5];
  });
  const COUNT = () => {
    let runs = 0;
    return (_, [count]) => (count[0] = ++runs);
  };
  const input = [new Int8Array(4)];
  const counts = withModel(
    bytes,
    (model) => [model.run(input)[0][0], model.trace(input)[2].data[0], model.run(input)[0][0]],
    { operators: { COUNT } },
  );
  expect(counts).toEqual([1, 2, 3]);
});

test("an operator cannot use the model that is running it", () => {
  let running;
  const operators = { MINE: () => () => running.dispose() };
  withModel(
    oneNode({ code: "MINE" }),
    (model) => {
      running = model;
      expect(thrownBy(() => model.run([new Float32Array(2)])).message).toContain("inside its own run");
    },
    { operators },
  );
});
