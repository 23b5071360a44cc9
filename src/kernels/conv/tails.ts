// A convolution's arguments after its sizes: those of its arithmetic, then its formats and scratch.

import { fixedPoint, floatingPoint, perChannel, perTensor, type Arithmetic } from "../matrix/arithmetic.js";

/** Turns the arguments of the arithmetic into one, and passes the rest on. */
export type TailReader<Tail extends unknown[], Rest extends unknown[]> = (...tail: Tail) => [Arithmetic, ...Rest];

/** The order of the standard and 1-D convolutions. */
export function biasShiftFirst<Rest extends unknown[]>(
  bias_shift: number,
  acc_shift: number,
  ...rest: Rest
): [Arithmetic, ...Rest] {
  return [fixedPoint(acc_shift, bias_shift), ...rest];
}

/** The order of the depthwise and pointwise convolutions. */
export function accShiftFirst<Rest extends unknown[]>(
  acc_shift: number,
  bias_shift: number,
  ...rest: Rest
): [Arithmetic, ...Rest] {
  return [fixedPoint(acc_shift, bias_shift), ...rest];
}

export function floatTail<Rest extends unknown[]>(...rest: Rest): [Arithmetic, ...Rest] {
  return [floatingPoint(), ...rest];
}

export function perTensorTail<Rest extends unknown[]>(
  input_zero_bias: number,
  kernel_zero_bias: number,
  out_multiplier: number,
  out_shift: number,
  out_zero_bias: number,
  ...rest: Rest
): [Arithmetic, ...Rest] {
  return [perTensor(input_zero_bias, kernel_zero_bias, out_multiplier, out_shift, out_zero_bias), ...rest];
}

export function perChannelTail<Rest extends unknown[]>(
  input_zero_bias: number,
  p_out_multiplier: Int32Array,
  p_out_shift: Int32Array,
  out_zero_bias: number,
  ...rest: Rest
): [Arithmetic, ...Rest] {
  return [perChannel(input_zero_bias, p_out_multiplier, p_out_shift, out_zero_bias), ...rest];
}
