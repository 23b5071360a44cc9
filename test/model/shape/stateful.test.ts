// The arithmetic of these operators is checked against TFLM's outputs in golden/operators.
import { expect, test } from "vitest";
import { OPERATOR_MODELS, modelNames, readGolden } from "../../support/golden-models.js";
import { errorLike, loadError, withModel } from "../builders.js";
import { oneOperator, type OneOperator } from "./one-operator.js";

const floats = (...shape: number[]) => ({ type: "float32" as const, shape });
const constant = (...shape: number[]) => ({
  ...floats(...shape),
  data: new Float32Array(shape.reduce((a, b) => a * b)),
});
const variable = (...shape: number[]) => ({ ...floats(...shape), variable: true });
const four = (make) => Array.from({ length: 4 }, make);

function lstm(changes: object, activation = 4): OneOperator {
  const weights = [...four(() => constant(3, 2)), ...four(() => constant(3, 3)), null, null, null];
  const inputs = [floats(1, 5, 2), ...weights, ...four(() => constant(3)), null, null, variable(1, 3), variable(1, 3)];
  return {
    name: "UNIDIRECTIONAL_SEQUENCE_LSTM",
    inputs: Object.assign([...inputs, ...four(() => null)], changes),
    outputs: [floats(1, 5, 3)],
    options: ["UnidirectionalSequenceLSTM", { byte: activation }],
  };
}

function svdf(rank: number, state): OneOperator {
  const inputs = [floats(1, 2), constant(4, 2), constant(4, 3), null, state];
  return { name: "SVDF", inputs, outputs: [floats(1, 2)], options: ["SVDF", { int: rank }] };
}

function circularBuffer(...options: number[]): OneOperator {
  const slots = (count: number) => ({ type: "int8" as const, shape: [1, count, 1, 2] });
  return { name: "CIRCULAR_BUFFER", inputs: [slots(1)], outputs: [slots(3)], customOptions: Uint8Array.from(options) };
}

test.each([
  ["UNSUPPORTED_MODEL", "a peephole connection", lstm({ 10: constant(3) })],
  ["UNSUPPORTED_MODEL", "a projection", lstm({ 16: constant(3, 3) })],
  ["UNSUPPORTED_MODEL", "layer normalization", lstm({ 21: constant(3) })],
  ["UNSUPPORTED_MODEL", "CIFG", lstm({ 1: null, 5: null, 12: null })],
  ["UNSUPPORTED_MODEL", "the activation RELU", lstm({}, 1)],
  ["INVALID_MODEL", "must have [3, 3]", lstm({ 6: constant(3, 2) })],
  ["INVALID_MODEL", "is not a variable", lstm({ 19: constant(1, 3) })],
  ["INVALID_MODEL", "rank 3 does not divide its 4 filters", svdf(3, variable(1, 12))],
  ["INVALID_MODEL", "has 11 elements, but needs 12", svdf(2, variable(1, 11))],
  ["INVALID_MODEL", "not a FlexBuffer", circularBuffer(200, 0x24, 1)],
])("%s: %s", (code, message, operator) => {
  expect(loadError(oneOperator(operator))).toMatchObject(errorLike(code, message));
});

const stateful = modelNames(OPERATOR_MODELS).filter((name) => /lstm|svdf|circular|resource/.test(name));

test.each(stateful)("%s remembers its runs until it is reset", (name) => {
  const { bytes, cases } = readGolden(OPERATOR_MODELS, name);
  withModel(bytes, (model) => {
    const runAll = () => cases.map(({ inputs }) => model.run(inputs).join());
    const first = runAll();
    expect(runAll()).not.toEqual(first);
    model.reset();
    expect(runAll()).toEqual(first);
  });
});
