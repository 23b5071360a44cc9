// Elementwise operations and reductions, one element at a time.
import type { Rounding } from "xann";
import { clamp, requantize } from "./arithmetic.js";
import { countOf } from "./reorg.js";

type Shape = readonly number[];

export interface InputScaling {
  bias: number;
  shift: number;
  multiplier: number;
}

export interface Quantization {
  first: InputScaling;
  second: InputScaling;
  leftShift: number;
  output: { zeroPoint: number; shift: number; multiplier: number; min: number; max: number };
}

export type Arithmetic = "add" | "sub" | "mul" | "squared_diff";

/** An input at the scale that both share. */
export function rescale(x: number, input: InputScaling, leftShift: number, rounding: Rounding): number {
  return requantize((x + input.bias) << leftShift, input.multiplier, input.shift, rounding);
}

export function toOutput(value: number, { output }: Quantization, rounding: Rounding): number {
  return clamp(requantize(value, output.multiplier, output.shift, rounding) + output.zeroPoint, output.min, output.max);
}

export function arithmetic(name: Arithmetic, a: number, b: number, scales: Quantization, rounding: Rounding): number {
  const { first, second, leftShift } = scales;
  if (name === "mul") return toOutput((a + first.bias) * (b + second.bias), scales, rounding);
  const x = rescale(a, first, leftShift, rounding);
  const y = rescale(b, second, leftShift, rounding);
  return toOutput(name === "add" ? x + y : name === "sub" ? x - y : Math.imul(x - y, x - y), scales, rounding);
}

/** For each element of `shape`, in order, the sum of its indices times `strides`. */
export function offsets(shape: Shape, strides: Shape): number[] {
  const result: number[] = [];
  const visit = (axis: number, offset: number) => {
    if (axis === shape.length) result.push(offset);
    else for (let i = 0; i < shape[axis]; i++) visit(axis + 1, offset + i * strides[axis]);
  };
  visit(0, 0);
  return result;
}

/** For each element of `shape`, the element of a tensor of `smaller` shape that is repeated there. */
export function broadcastOffsets(shape: Shape, smaller: Shape): number[] {
  return offsets(
    shape,
    smaller.map((size, axis) => (size === 1 ? 0 : countOf(smaller.slice(axis + 1)))),
  );
}

/** The elements that each result of a reduction is made of. */
export function groups(input: ArrayLike<number>, shape: Shape, axes: Shape): number[][] {
  const result: number[][] = [];
  const kept = shape.map((size, axis) => (axes.includes(axis) ? 1 : size));
  broadcastOffsets(shape, kept).forEach((group, i) => (result[group] ??= []).push(input[i]));
  return result;
}

/** The scaled mean of values from which the zero point has been taken. */
export function mean(values: number[], multiplier: number, shift: number, rounding: Rounding): number {
  const k = Math.min(Math.floor(Math.log2(values.length)), 31 + shift);
  const divided = Number((BigInt(multiplier) * 2n ** BigInt(k)) / BigInt(values.length));
  const sum = values.reduce((total, value) => total + value, 0);
  return requantize(sum, divided, shift - k, rounding);
}
