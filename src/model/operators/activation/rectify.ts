// The operators that are one straight line from zero upward and another below it.

import { FloatFunction, Rectifier } from "../../../runtime/generated/abi.js";
import { storeStruct } from "../../../runtime/space.js";
import { sameQuantization } from "../../tensor.js";
import type { Operator, Preparation, Step } from "../operator.js";
import { checkSymmetric, quantizedRange, scalingOf, type Range } from "../quantization.js";
import { floatStep, mapStep, unaryOperands, type Unary } from "./unary.js";

const { fround } = Math;

/** The real factors on both sides of zero. */
interface Lines {
  readonly factor: number;
  readonly slopeFactor: number;
  readonly slopeOffset: number;
  /** The least real result. */
  readonly lowest: number;
}

export function storeRectifier(op: Preparation, { input, output }: Unary, lines: Lines): number {
  const slope = scalingOf(op, lines.slopeFactor);
  const { min, max } = quantizedRange(output, lines.lowest, Infinity);
  return storeStruct(op.space, Rectifier, {
    type: input.elementType,
    inputZeroPoint: input.zeroPoint,
    ...scalingOf(op, lines.factor),
    slopeOffset: lines.slopeOffset,
    slopeMultiplier: slope.multiplier,
    slopeShift: slope.shift,
    outputZeroPoint: output.zeroPoint,
    lowest: min,
    highest: max,
  });
}

/** `sign * alpha * x` below zero. TFLM divides these scales in float. */
function rectifierStep(op: Preparation, unary: Unary, alpha: number, sign: 1 | -1, lowest: number = -Infinity): Step {
  const { input, output } = unary;
  op.checkQuantized(input, output);
  const factor = fround(input.scale / output.scale);
  const slopeFactor = fround(fround(input.scale * alpha) / output.scale);
  const struct = storeRectifier(op, unary, { factor, slopeFactor, slopeOffset: sign, lowest });
  const { wasm } = op.runtime;
  return mapStep(op, unary, (to, from, count) => wasm.rectify(struct, to, from, 1, count, 0));
}

function clampStep(op: Preparation, { input, output }: Unary, { min, max }: Range): Step {
  const { wasm } = op.runtime;
  return () => wasm.clampElements(input.elementType, output.address, input.address, output.count, min, max);
}

const relu: Operator = {
  name: "RELU",
  types: ["int8", "uint8", "int16", "float32"],
  prepare(op) {
    const unary = unaryOperands(op);
    const { input, output } = unary;
    if (input.type === "float32") return floatStep(op, unary, FloatFunction.Relu);
    op.checkQuantized(input, output);
    checkSymmetric(op, input, output);
    if (sameQuantization(input, output)) return clampStep(op, unary, quantizedRange(output, 0, Infinity));
    return rectifierStep(op, unary, 1, 1, 0);
  },
};

const relu6: Operator = {
  name: "RELU6",
  types: ["int8", "uint8", "int16", "float32"],
  note: "As in TFLM, it clamps by the input's scale and does not rescale.",
  prepare(op) {
    const unary = unaryOperands(op);
    if (unary.input.type === "float32") return floatStep(op, unary, FloatFunction.Relu6);
    op.checkQuantized(unary.input);
    return clampStep(op, unary, quantizedRange(unary.input, 0, 6));
  },
};

const leakyRelu: Operator = {
  name: "LEAKY_RELU",
  types: ["int8", "int16", "float32"],
  prepare(op) {
    const unary = unaryOperands(op);
    const { input, output } = unary;
    const alpha = op.options("LeakyRelu").float(0);
    if (!Number.isFinite(alpha)) op.invalid(`its alpha is ${alpha}`);
    if (input.type !== "float32") return rectifierStep(op, unary, alpha, 1);
    const { wasm } = op.runtime;
    return () => wasm.leakFloats(output.address, input.address, output.count, alpha);
  },
};

const abs: Operator = {
  name: "ABS",
  types: ["int8", "int16", "float32"],
  prepare(op) {
    const unary = unaryOperands(op);
    const { type, scales } = unary.input;
    if (type === "float32") return floatStep(op, unary, FloatFunction.Abs);
    if (type === "int16" && scales.length === 0) return mapStep(op, unary, op.runtime.wasm.absOfWords);
    checkSymmetric(op, unary.input, unary.output);
    return rectifierStep(op, unary, 1, -1);
  },
};

export const rectifierOperators: readonly Operator[] = [relu, relu6, leakyRelu, abs];
