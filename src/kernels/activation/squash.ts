import { elementTypeOf, type ArrayType, type TypedArray } from "../../runtime/arrays.js";
import { FloatFunction, Squash } from "../../runtime/generated/abi.js";
import type { Call } from "../call.js";
import { checkElement, checkInteger, checkNonNegative, checkPositive, checkShift } from "../checks.js";
import type { Bodies, Body, Status } from "../types.js";
import { floatActivation, mapBytes, type Activation } from "./unary.js";

type QuantizedSquash<Bytes> = (
  p_out: Bytes,
  p_vec: Bytes,
  zero_point: number,
  input_range_radius: number,
  input_multiplier: number,
  input_left_shift: number,
  vec_length: number,
) => Status;

/** Sigmoid and tanh. Each array has `vec_length` elements. */
export interface SquashKernels {
  /** `1 / (1 + e^-x)` from Q6.25 to Q16.15, in which 1.0 is 32768, within one step. */
  xa_nn_vec_sigmoid_32_32: Activation<Int32Array>;
  /** `1 / (1 + e^-x)` from Q6.25 to Q15, within one step, and at most 32767. */
  xa_nn_vec_sigmoid_32_16: Activation<Int16Array, Int32Array>;
  /** `1 / (1 + e^-x)` from Q6.25 to Q7, within one step, and at most 127. */
  xa_nn_vec_sigmoid_32_8: Activation<Int8Array, Int32Array>;
  /** `1 / (1 + e^-x)` from Q3.12 to Q15, exactly as in gemmlowp's 16-bit arithmetic. `p_out` may be `p_vec`. */
  xa_nn_vec_sigmoid_16_16: Activation<Int16Array>;
  /** `1 / (1 + e^-x)` of any float, within 3 units in the last place. */
  xa_nn_vec_sigmoid_f32_f32: Activation<Float32Array>;
  /**
   * TFLM's 8-bit sigmoid; the output has scale 1/256 and zero point -128. `x - zero_point` times
   * `input_multiplier * 2^(input_left_shift - 31)` is the argument in Q4.27. Inputs that are `input_range_radius` or
   * more from `zero_point` (-128..127) saturate. The radius and the multiplier are at least 0, the shift in -31..31.
   */
  xa_nn_vec_sigmoid_asym8s_asym8s: QuantizedSquash<Int8Array>;
  /** As {@link xa_nn_vec_sigmoid_asym8s_asym8s}, unsigned: `zero_point` is in 0..255, and the output's is 0. */
  xa_nn_vec_sigmoid_asym8u_asym8u: QuantizedSquash<Uint8Array>;
  /** `tanh(x)` from Q6.25 to Q16.15, in which 1.0 is 32768, within one step. */
  xa_nn_vec_tanh_32_32: Activation<Int32Array>;
  /** `tanh(x)` from Q6.25 to Q15, within one step, and at most 32767. */
  xa_nn_vec_tanh_32_16: Activation<Int16Array, Int32Array>;
  /** `tanh(x)` from Q6.25 to Q7, within one step, and at most 127. */
  xa_nn_vec_tanh_32_8: Activation<Int8Array, Int32Array>;
  /**
   * `tanh(x)` to Q15, exactly as in gemmlowp's 16-bit arithmetic. The input has `integer_bits` (0..6) whole bits
   * besides its sign. `p_out` may be `p_vec`.
   */
  xa_nn_vec_tanh_16_16: (p_out: Int16Array, p_vec: Int16Array, integer_bits: number, vec_length: number) => Status;
  /** `tanh(x)` of any float, within 3 units in the last place. */
  xa_nn_vec_tanh_f32_f32: Activation<Float32Array>;
  /**
   * TFLM's 8-bit tanh; the output has scale 1/128 and zero point 0. The arguments are those of
   * {@link xa_nn_vec_sigmoid_asym8s_asym8s}.
   */
  xa_nn_vec_tanh_asym8s_asym8s: QuantizedSquash<Int8Array>;
}

function fromQ25<Out extends TypedArray>(
  call: Call,
  squash: Squash,
  outputArray: ArrayType<Out>,
): Body<Activation<Out, Int32Array>> {
  const outputType = elementTypeOf(outputArray);
  return (p_out, p_vec, vec_length) => {
    checkPositive("vec_length", vec_length);
    const output = call.output("p_out", p_out, outputArray, vec_length);
    call.wasm.squashQ25(squash, outputType, output, call.input("p_vec", p_vec, Int32Array, vec_length), vec_length);
  };
}

function squashWords(
  call: Call,
  squash: Squash,
  p_out: Int16Array,
  p_vec: Int16Array,
  bits: number,
  count: number,
): void {
  checkPositive("vec_length", count);
  const output = call.output("p_out", p_out, Int16Array, count);
  call.wasm.squashWords(squash, output, call.inPlaceInput("p_vec", p_vec, Int16Array, count), count, bits);
}

function quantized<Bytes extends TypedArray>(
  call: Call,
  squash: Squash,
  array: ArrayType<Bytes>,
): Body<QuantizedSquash<Bytes>> {
  const type = elementTypeOf(array);
  return (p_out, p_vec, zero_point, radius, multiplier, shift, vec_length) => {
    checkElement("zero_point", zero_point, type);
    checkNonNegative("input_range_radius", radius);
    checkNonNegative("input_multiplier", multiplier);
    checkShift("input_left_shift", shift);
    checkPositive("vec_length", vec_length);
    const output = call.output("p_out", p_out, array, vec_length);
    const input = call.input("p_vec", p_vec, array, vec_length);
    mapBytes(call, output, input, vec_length, (to, from, count) =>
      call.wasm.squashBytes(squash, type, to, from, count, zero_point, radius, multiplier, shift),
    );
  };
}

export function squashKernels(call: Call): Bodies<SquashKernels> {
  return {
    xa_nn_vec_sigmoid_32_32: fromQ25(call, Squash.Sigmoid, Int32Array),
    xa_nn_vec_sigmoid_32_16: fromQ25(call, Squash.Sigmoid, Int16Array),
    xa_nn_vec_sigmoid_32_8: fromQ25(call, Squash.Sigmoid, Int8Array),
    xa_nn_vec_sigmoid_16_16(p_out, p_vec, vec_length) {
      squashWords(call, Squash.Sigmoid, p_out, p_vec, 3, vec_length);
    },
    xa_nn_vec_sigmoid_f32_f32: floatActivation(call, FloatFunction.Sigmoid),
    xa_nn_vec_sigmoid_asym8s_asym8s: quantized(call, Squash.Sigmoid, Int8Array),
    xa_nn_vec_sigmoid_asym8u_asym8u: quantized(call, Squash.Sigmoid, Uint8Array),
    xa_nn_vec_tanh_32_32: fromQ25(call, Squash.Tanh, Int32Array),
    xa_nn_vec_tanh_32_16: fromQ25(call, Squash.Tanh, Int16Array),
    xa_nn_vec_tanh_32_8: fromQ25(call, Squash.Tanh, Int8Array),
    xa_nn_vec_tanh_16_16(p_out, p_vec, integer_bits, vec_length) {
      checkInteger("integer_bits", integer_bits, 0, 6);
      squashWords(call, Squash.Tanh, p_out, p_vec, integer_bits, vec_length);
    },
    xa_nn_vec_tanh_f32_f32: floatActivation(call, FloatFunction.Tanh),
    xa_nn_vec_tanh_asym8s_asym8s: quantized(call, Squash.Tanh, Int8Array),
  };
}
