import { elementTypeOf, highestOf, type ArrayType, type TypedArray } from "../../runtime/arrays.js";
import { refuse } from "../../runtime/errors.js";
import { ElementType } from "../../runtime/generated/abi.js";
import type { Call } from "../call.js";
import { checkElement, checkFloat, checkPositive } from "../checks.js";
import type { Bodies, Body, Status } from "../types.js";
import type { Activation } from "./unary.js";

type Relu<Elements> = (p_out: Elements, p_vec: Elements, threshold: number, vec_length: number) => Status;

type MinMax<Elements> = (
  p_out: Elements,
  p_vec: Elements,
  activation_min: number,
  activation_max: number,
  vec_length: number,
) => Status;

/** Activations that only clamp. Each array has `vec_length` elements. */
export interface ClampKernels {
  /** `max(0, min(x, threshold))` from Q6.25 to Q16.15, rounded to nearest. `threshold` is Q16.15. */
  xa_nn_vec_relu_32_32: Relu<Int32Array>;
  /** `max(0, min(x, threshold))`, with `threshold` in -32768..32767. */
  xa_nn_vec_relu_16_16: Relu<Int16Array>;
  /** `max(0, min(x, threshold))`, with `threshold` in -128..127. */
  xa_nn_vec_relu_8_8: Relu<Int8Array>;
  /** `max(0, min(x, threshold))`. `threshold` is any number but NaN. */
  xa_nn_vec_relu_f32_f32: Relu<Float32Array>;
  /** `max(0, min(x, 1))` from Q6.25 to Q16.15, rounded to nearest: at most 32768. */
  xa_nn_vec_relu1_32_32: Activation<Int32Array>;
  /** `max(0, min(x, 1))` of floats. */
  xa_nn_vec_relu1_f32_f32: Activation<Float32Array>;
  /** `max(0, min(x, 6))` from Q6.25 to Q16.15, rounded to nearest: at most 196608. */
  xa_nn_vec_relu6_32_32: Activation<Int32Array>;
  /** `max(0, min(x, 6))` of floats. */
  xa_nn_vec_relu6_f32_f32: Activation<Float32Array>;
  /** `max(0, x)` from Q6.25 to Q16.15, rounded to nearest. */
  xa_nn_vec_relu_std_32_32: Activation<Int32Array>;
  /** `max(0, x)` of 16-bit integers, without rescaling. */
  xa_nn_vec_relu_std_16_16: Activation<Int16Array>;
  /** `max(0, x)` of 8-bit integers, without rescaling. */
  xa_nn_vec_relu_std_8_8: Activation<Int8Array>;
  /** `max(0, x)` of floats. */
  xa_nn_vec_relu_std_f32_f32: Activation<Float32Array>;
  /**
   * `max(activation_min, min(x, activation_max))`, without rescaling. It also serves asym8s. The limits are in
   * -128..127, and in order. `p_out` may be `p_vec`.
   */
  xa_nn_vec_activation_min_max_8_8: MinMax<Int8Array>;
  /** As {@link xa_nn_vec_activation_min_max_8_8}, with limits in -32768..32767. */
  xa_nn_vec_activation_min_max_16_16: MinMax<Int16Array>;
  /** As {@link xa_nn_vec_activation_min_max_8_8}, with limits in 0..255. */
  xa_nn_vec_activation_min_max_asym8u_asym8u: MinMax<Uint8Array>;
  /** As {@link xa_nn_vec_activation_min_max_8_8}, with limits that are any numbers but NaN. */
  xa_nn_vec_activation_min_max_f32_f32: MinMax<Float32Array>;
}

/** 1.0 in Q16.15. */
const FIXED_ONE = 32768;

function checkValue(name: string, value: number, type: ElementType): void {
  if (type === ElementType.Float32) checkFloat(name, value);
  else checkElement(name, value, type);
}

function relu<Elements extends TypedArray>(call: Call, array: ArrayType<Elements>): Body<Relu<Elements>> {
  const type = elementTypeOf(array);
  return (p_out, p_vec, threshold, vec_length) => {
    checkValue("threshold", threshold, type);
    checkPositive("vec_length", vec_length);
    const output = call.output("p_out", p_out, array, vec_length);
    const input = call.input("p_vec", p_vec, array, vec_length);
    const highest = Math.max(threshold, 0);
    if (type === ElementType.Int32) call.wasm.clampQ25(output, input, vec_length, highest);
    else call.wasm.clampElements(type, output, input, vec_length, 0, highest);
  };
}

function reluUpTo<Elements extends TypedArray>(
  call: Call,
  array: ArrayType<Elements>,
  threshold: number = highestOf(elementTypeOf(array)),
): Body<Activation<Elements>> {
  const body = relu(call, array);
  return (p_out, p_vec, vec_length) => body(p_out, p_vec, threshold, vec_length);
}

function minMax<Elements extends TypedArray>(call: Call, array: ArrayType<Elements>): Body<MinMax<Elements>> {
  const type = elementTypeOf(array);
  return (p_out, p_vec, activation_min, activation_max, vec_length) => {
    checkValue("activation_min", activation_min, type);
    checkValue("activation_max", activation_max, type);
    if (activation_min > activation_max) {
      refuse("activation_min", activation_min, `not exceed activation_max, which is ${activation_max}`);
    }
    checkPositive("vec_length", vec_length);
    const output = call.output("p_out", p_out, array, vec_length);
    const input = call.inPlaceInput("p_vec", p_vec, array, vec_length);
    call.wasm.clampElements(type, output, input, vec_length, activation_min, activation_max);
  };
}

export function clampKernels(call: Call): Bodies<ClampKernels> {
  return {
    xa_nn_vec_relu_32_32: relu(call, Int32Array),
    xa_nn_vec_relu_16_16: relu(call, Int16Array),
    xa_nn_vec_relu_8_8: relu(call, Int8Array),
    xa_nn_vec_relu_f32_f32: relu(call, Float32Array),
    xa_nn_vec_relu1_32_32: reluUpTo(call, Int32Array, FIXED_ONE),
    xa_nn_vec_relu1_f32_f32: reluUpTo(call, Float32Array, 1),
    xa_nn_vec_relu6_32_32: reluUpTo(call, Int32Array, 6 * FIXED_ONE),
    xa_nn_vec_relu6_f32_f32: reluUpTo(call, Float32Array, 6),
    xa_nn_vec_relu_std_32_32: reluUpTo(call, Int32Array),
    xa_nn_vec_relu_std_16_16: reluUpTo(call, Int16Array),
    xa_nn_vec_relu_std_8_8: reluUpTo(call, Int8Array),
    xa_nn_vec_relu_std_f32_f32: reluUpTo(call, Float32Array, Infinity),
    xa_nn_vec_activation_min_max_8_8: minMax(call, Int8Array),
    xa_nn_vec_activation_min_max_16_16: minMax(call, Int16Array),
    xa_nn_vec_activation_min_max_asym8u_asym8u: minMax(call, Uint8Array),
    xa_nn_vec_activation_min_max_f32_f32: minMax(call, Float32Array),
  };
}
