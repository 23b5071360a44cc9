// How TFLM turns real scales and bounds into the integers of its kernels.

import { highestOf, lowestOf } from "../../runtime/arrays.js";
import type { Tensor } from "../tensor.js";
import type { Preparation } from "./operator.js";

/** The real factor `multiplier * 2^(shift - 31)`. */
export interface Scaling {
  readonly multiplier: number;
  readonly shift: number;
}

export interface Range {
  readonly min: number;
  readonly max: number;
}

export const FLOAT_MAX = 3.4028234663852886e38;

const ACTIVATIONS = ["NONE", "RELU", "RELU_N1_TO_1", "RELU6", "TANH", "SIGN_BIT"];
const ACTIVATION_BOUNDS = [
  [-FLOAT_MAX, FLOAT_MAX],
  [0, FLOAT_MAX],
  [-1, 1],
  [0, 6],
];

/** C's `round`: halves go away from zero. */
export function roundAway(value: number): number {
  return value < 0 ? 0 - Math.round(-value) : Math.round(value);
}

/** TFLM's QuantizeMultiplier. The shift is in -31..31; a larger factor is refused. */
export function scalingOf(op: Preparation, factor: number): Scaling {
  if (!Number.isFinite(factor)) op.invalid(`its scales give the factor ${factor}`);
  const magnitude = Math.abs(factor);
  if (magnitude < 2 ** -33) return { multiplier: 0, shift: 0 };
  // Scaling by powers of two is exact, and a few such steps are much faster than a logarithm.
  let scaled = magnitude * 2 ** 31;
  let shift = 0;
  for (; scaled < 2 ** 26; shift -= 4) scaled *= 16;
  for (; scaled < 2 ** 30; shift--) scaled *= 2;
  for (; scaled >= 2 ** 31 - 0.5; shift++) scaled /= 2;
  if (shift < -31) return { multiplier: 0, shift: 0 };
  if (shift > 30 && op.runtime.rounding === "single") return { multiplier: 2 ** 31 - 1, shift: 30 };
  if (shift > 31) op.invalid(`its scales give the factor ${factor}, but it must be below 2^31`);
  return { multiplier: Math.sign(factor) * Math.round(scaled), shift };
}

/** The real bounds as values of `tensor`, kept inside its type. Its quantization must have been checked. */
export function quantizedRange(tensor: Tensor, lowest: number, highest: number): Range {
  const { elementType, scale, zeroPoint } = tensor;
  const quantize = (bound: number): number => {
    const value = Math.abs(bound) >= FLOAT_MAX ? bound : zeroPoint + roundAway(Math.fround(bound / (scale || 1)));
    return Math.min(Math.max(value, lowestOf(elementType)), highestOf(elementType));
  };
  return { min: quantize(lowest), max: quantize(highest) };
}

export function activationName(activation: number): string {
  return ACTIVATIONS[activation] ?? String(activation);
}

/** The limits that a `fused_activation_function` sets on a float, quantized or int32 output. */
export function activationRange(op: Preparation, activation: number, output: Tensor): Range {
  const [min, max] =
    ACTIVATION_BOUNDS[activation] ?? op.unsupported(`the fused activation ${activationName(activation)}`);
  return output.type === "float32" ? { min, max } : quantizedRange(output, min, max);
}

/** TFLM's int16 arithmetic has no zero points. */
export function checkSymmetric(op: Preparation, ...tensors: Tensor[]): void {
  for (const { type, zeroPoint } of tensors) {
    if (type === "int16" && zeroPoint !== 0) op.unsupported(`an int16 tensor with the zero point ${zeroPoint}`);
  }
}
