// How TFLM turns real scales and bounds into the integers of its kernels.

import { INT32_MAX } from "../../kernels/checks.js";
import { highestOf, lowestOf } from "../../runtime/arrays.js";
import { clamp } from "../../runtime/numbers.js";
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

/**
 * TFLM's QuantizeMultiplier for each factor: all multipliers, then all shifts. A shift is in -31..31, and a larger
 * factor is refused. It works on the bits of the doubles, since cold code allocates for each step in floating point.
 */
export function quantizeFactors(op: Preparation, factors: Float64Array): Int32Array {
  const { length } = factors;
  const words = new Int32Array(factors.buffer, factors.byteOffset, 2 * length);
  const scalings = new Int32Array(2 * length);
  const saturates = op.runtime.rounding === "single";
  for (let i = 0; i < length; i++) {
    const low = words[2 * i];
    const high = words[2 * i + 1];
    const exponent = (high >>> 20) & 0x7ff;
    // The first 31 bits of the significand, rounded by the next one.
    let multiplier = ((1 << 30) | ((high & 0xfffff) << 10) | (low >>> 22)) + ((low >>> 21) & 1);
    let shift = exponent - 1022;
    if (multiplier > INT32_MAX) {
      multiplier /= 2;
      shift++;
    }
    if (shift < -31) continue;
    if (shift > 30 && saturates && exponent < 0x7ff) [multiplier, shift] = [INT32_MAX, 30];
    if (shift > 31) op.invalid(`its scales give the factor ${factors[i]}, but it must be below 2^31`);
    scalings[i] = high < 0 ? -multiplier : multiplier;
    scalings[length + i] = shift;
  }
  return scalings;
}

export function scalingOf(op: Preparation, factor: number): Scaling {
  const [multiplier, shift] = quantizeFactors(op, Float64Array.of(factor));
  return { multiplier, shift };
}

/** The real bounds as values of `tensor`, kept inside its type. Its quantization must have been checked. */
export function quantizedRange(tensor: Tensor, lowest: number, highest: number): Range {
  const { elementType, scale, zeroPoint } = tensor;
  const quantize = (bound: number): number => {
    const value = Math.abs(bound) >= FLOAT_MAX ? bound : zeroPoint + roundAway(Math.fround(bound / (scale || 1)));
    return clamp(value, lowestOf(elementType), highestOf(elementType));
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
