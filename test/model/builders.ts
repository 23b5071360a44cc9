// Small models for tests, as descriptions that a test can change before it writes them.
import { expect } from "vitest";
import { XannError } from "xann";
import { loadModel } from "xann/model";
import { writeTflite, type SubgraphDescription } from "../../examples/tflite-writer.js";
import { RandomData } from "../../src/runtime/random.js";
import { instances } from "../support/instances.js";

export const CODES = {
  ADD: 0,
  CONV_2D: 3,
  DEPTHWISE_CONV_2D: 4,
  FULLY_CONNECTED: 9,
  RELU: 19,
  RELU6: 21,
  PAD: 34,
  TRANSPOSE: 39,

  GATHER: 36,
  CALL_ONCE: 129,
  VAR_HANDLE: 142,
  READ_VARIABLE: 143,
  ASSIGN_VARIABLE: 144,
  GELU: 150,
};

export function randomBytes(length: number, seed: number): Int8Array {
  return new RandomData(seed).fill(new Int8Array(length));
}

/** One int8 FULLY_CONNECTED: tensors are input, weights, bias and output. */
export function denseModel(length = 4, filters = 3) {
  return {
    tensors: [
      { name: "features", type: "int8", shape: [1, length], scale: 0.5, zeroPoint: -3 },
      { type: "int8", shape: [filters, length], scale: 0.01, data: randomBytes(filters * length, 1) },
      { type: "int32", shape: [filters], scale: 0.005, data: Int32Array.from(randomBytes(filters, 2)) },
      { name: "scores", type: "int8", shape: [1, filters], scale: 0.25, zeroPoint: 7 },
    ],
    operators: [{ code: CODES.FULLY_CONNECTED, inputs: [0, 1, 2], outputs: [3] }],
    inputs: [0],
    outputs: [3],
  } as SubgraphDescription;
}

/** `denseModel`, after `change`. */
export function denseWith(change: (model) => unknown): Uint8Array {
  const model = denseModel();
  change(model);
  return writeTflite(model);
}

export function thrownBy(action: () => unknown): XannError {
  try {
    action();
  } catch (error) {
    expect(error).toBeInstanceOf(XannError);
    return error;
  }
  return expect.unreachable("nothing was thrown");
}

/** The error of a load that must fail, and leak nothing. */
export function loadError(bytes, options?): XannError {
  const before = instances.double.heapBytes;
  const error = thrownBy(() => loadModel(instances.double, bytes, options));
  expect(instances.double.heapBytes).toBe(before);
  return error;
}

export function withModel<Result>(bytes, use: (model: ReturnType<typeof loadModel>) => Result, options?): Result {
  const model = loadModel(instances.double, bytes, options);
  try {
    return use(model);
  } finally {
    model.dispose();
  }
}

export function errorLike(code: string, message: string | RegExp) {
  return {
    code,
    message: typeof message === "string" ? expect.stringContaining(message) : expect.stringMatching(message),
  };
}
