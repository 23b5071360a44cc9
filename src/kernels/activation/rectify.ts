import { elementTypeOf, highestOf, lowestOf, type ArrayType, type TypedArray } from "../../runtime/arrays.js";
import { ElementType, Rectifier } from "../../runtime/generated/abi.js";
import { storeStruct } from "../../runtime/space.js";
import type { Call } from "../call.js";
import {
  checkAddedZeroBias,
  checkElement,
  checkInteger,
  checkLimits,
  checkNonNegative,
  checkPositive,
  checkShift,
} from "../checks.js";
import type { Bodies, Body, Status } from "../types.js";
import { mapBytes } from "./unary.js";

type QuantizedRelu<Bytes> = (
  p_out: Bytes,
  p_vec: Bytes,
  inp_zero_bias: number,
  out_multiplier: number,
  out_shift: number,
  out_zero_bias: number,
  quantized_activation_min: number,
  quantized_activation_max: number,
  vec_length: number,
) => Status;

type LeakyRelu<Elements> = (
  p_out: Elements,
  p_vec: Elements,
  inp_zero_bias: number,
  alpha_multiplier: number,
  alpha_shift: number,
  out_multiplier: number,
  out_shift: number,
  out_zero_bias: number,
  vec_length: number,
) => Status;

/** ReLU and its relatives on quantized data. Each array has `vec_length` elements. */
export interface RectifierKernels {
  /**
   * `(x - inp_zero_bias) * out_multiplier * 2^(out_shift - 31) + out_zero_bias`, rounded, and clamped to the two
   * limits. Zero biases (both zero points) and limits are in -128..127, the shift in -31..31, the multiplier at least 0.
   */
  xa_nn_vec_relu_asym8s_asym8s: QuantizedRelu<Int8Array>;
  /** As {@link xa_nn_vec_relu_asym8s_asym8s}, with zero biases and limits in 0..255. */
  xa_nn_vec_relu_asym8u_asym8u: QuantizedRelu<Uint8Array>;
  /**
   * Scales `x - inp_zero_bias` by `out_multiplier * 2^(out_shift - 31)`, or where it is negative by
   * `alpha_multiplier * 2^(alpha_shift - 31)`; adds `out_zero_bias` and saturates. Both zero biases are zero points, in
   * -128..127. Shifts are in -31..31, multipliers at least 0. `p_out` may be `p_vec`.
   */
  xa_nn_vec_leaky_relu_asym8s_asym8s: LeakyRelu<Int8Array>;
  /** As {@link xa_nn_vec_leaky_relu_asym8s_asym8s}, with zero biases in -32768..32767. */
  xa_nn_vec_leaky_relu_asym16s_asym16s: LeakyRelu<Int16Array>;
  /**
   * As {@link xa_nn_vec_leaky_relu_asym8s_asym8s}, but a negative value is first multiplied by its own
   * `p_vec_alpha[n] + alpha_zero_bias`. Here `inp_zero_bias` and `alpha_zero_bias` are **added**: each is minus the
   * zero point, in -127..128. `p_out` may be either input.
   */
  xa_nn_vec_prelu_asym8s_asym8s: (
    p_out: Int8Array,
    p_vec: Int8Array,
    p_vec_alpha: Int8Array,
    inp_zero_bias: number,
    alpha_zero_bias: number,
    alpha_multiplier: number,
    alpha_shift: number,
    out_multiplier: number,
    out_shift: number,
    out_zero_bias: number,
    vec_length: number,
  ) => Status;
  /**
   * `x * relu6(x + 3) / 6` in TFLM's 16-bit arithmetic, the same in both rounding modes. The multipliers are Q15, in
   * 0..32767, and scale `128 * (x - inp_zero_bias)`: the reluish one so that 3.0 becomes 32768, the other to the
   * output's scale. Shifts are in -31..31. Both zero biases are zero points, in -128..127. `p_out` may be `p_vec`.
   */
  xa_nn_vec_hard_swish_asym8s_asym8s: (
    p_out: Int8Array,
    p_vec: Int8Array,
    inp_zero_bias: number,
    reluish_multiplier: number,
    reluish_shift: number,
    out_multiplier: number,
    out_shift: number,
    out_zero_bias: number,
    vec_length: number,
  ) => Status;
}

/** Checks what these kernels have in common, under the names that they give it. */
function checkRectifier(rectifier: Rectifier, count: number): void {
  checkNonNegative("out_multiplier", rectifier.multiplier);
  checkShift("out_shift", rectifier.shift);
  checkNonNegative("alpha_multiplier", rectifier.slopeMultiplier);
  checkShift("alpha_shift", rectifier.slopeShift);
  checkElement("out_zero_bias", rectifier.outputZeroPoint, rectifier.type);
  checkPositive("vec_length", count);
}

function rectify(call: Call, rectifier: Rectifier, output: number, input: number, count: number): void {
  const struct = storeStruct(call, Rectifier, rectifier);
  if (rectifier.type === ElementType.Int16) call.wasm.rectify(struct, output, input, 1, count, 0);
  else mapBytes(call, output, input, count, (to, from, length) => call.wasm.rectify(struct, to, from, 1, length, 0));
}

function relu<Bytes extends TypedArray>(call: Call, array: ArrayType<Bytes>): Body<QuantizedRelu<Bytes>> {
  const type = elementTypeOf(array);
  return (p_out, p_vec, inputZeroPoint, multiplier, shift, outputZeroPoint, lowest, highest, count) => {
    const rectifier = {
      type,
      inputZeroPoint,
      multiplier,
      shift,
      slopeOffset: 1,
      slopeMultiplier: multiplier,
      slopeShift: shift,
      outputZeroPoint,
      lowest,
      highest,
    };
    checkElement("inp_zero_bias", inputZeroPoint, type);
    checkLimits("quantized_activation_min", lowest, "quantized_activation_max", highest, type);
    checkRectifier(rectifier, count);
    const output = call.output("p_out", p_out, array, count);
    rectify(call, rectifier, output, call.input("p_vec", p_vec, array, count), count);
  };
}

function leakyRelu<Elements extends TypedArray>(call: Call, array: ArrayType<Elements>): Body<LeakyRelu<Elements>> {
  const type = elementTypeOf(array);
  return (p_out, p_vec, inputZeroPoint, slopeMultiplier, slopeShift, multiplier, shift, outputZeroPoint, count) => {
    const rectifier = {
      type,
      inputZeroPoint,
      multiplier,
      shift,
      slopeOffset: 1,
      slopeMultiplier,
      slopeShift,
      outputZeroPoint,
      lowest: lowestOf(type),
      highest: highestOf(type),
    };
    checkElement("inp_zero_bias", inputZeroPoint, type);
    checkRectifier(rectifier, count);
    const output = call.output("p_out", p_out, array, count);
    rectify(call, rectifier, output, call.inPlaceInput("p_vec", p_vec, array, count), count);
  };
}

function prelu(call: Call): Body<RectifierKernels["xa_nn_vec_prelu_asym8s_asym8s"]> {
  const type = ElementType.Int8;
  return (
    p_out,
    p_vec,
    p_vec_alpha,
    inputBias,
    slopeOffset,
    slopeMultiplier,
    slopeShift,
    multiplier,
    shift,
    outputZeroPoint,
    count,
  ) => {
    checkAddedZeroBias("inp_zero_bias", inputBias, type);
    checkAddedZeroBias("alpha_zero_bias", slopeOffset, type);
    const rectifier = {
      type,
      inputZeroPoint: 0 - inputBias,
      multiplier,
      shift,
      slopeOffset,
      slopeMultiplier,
      slopeShift,
      outputZeroPoint,
      lowest: lowestOf(type),
      highest: highestOf(type),
    };
    checkRectifier(rectifier, count);
    const output = call.output("p_out", p_out, Int8Array, count);
    const input = call.inPlaceInput("p_vec", p_vec, Int8Array, count);
    const slopes = call.inPlaceInput("p_vec_alpha", p_vec_alpha, Int8Array, count);
    call.wasm.rectify(storeStruct(call, Rectifier, rectifier), output, input, 1, count, slopes);
  };
}

function hardSwish(call: Call): Body<RectifierKernels["xa_nn_vec_hard_swish_asym8s_asym8s"]> {
  return (p_out, p_vec, inputZero, gateMultiplier, gateShift, multiplier, shift, outputZero, vec_length) => {
    checkElement("inp_zero_bias", inputZero, ElementType.Int8);
    checkInteger("reluish_multiplier", gateMultiplier, 0, 32767);
    checkShift("reluish_shift", gateShift);
    checkInteger("out_multiplier", multiplier, 0, 32767);
    checkShift("out_shift", shift);
    checkElement("out_zero_bias", outputZero, ElementType.Int8);
    checkPositive("vec_length", vec_length);
    const output = call.output("p_out", p_out, Int8Array, vec_length);
    const input = call.inPlaceInput("p_vec", p_vec, Int8Array, vec_length);
    mapBytes(call, output, input, vec_length, (to, from, count) =>
      call.wasm.hardSwishBytes(to, from, count, inputZero, gateMultiplier, gateShift, multiplier, shift, outputZero),
    );
  };
}

export function rectifierKernels(call: Call): Bodies<RectifierKernels> {
  return {
    xa_nn_vec_relu_asym8s_asym8s: relu(call, Int8Array),
    xa_nn_vec_relu_asym8u_asym8u: relu(call, Uint8Array),
    xa_nn_vec_leaky_relu_asym8s_asym8s: leakyRelu(call, Int8Array),
    xa_nn_vec_leaky_relu_asym16s_asym16s: leakyRelu(call, Int16Array),
    xa_nn_vec_prelu_asym8s_asym8s: prelu(call),
    xa_nn_vec_hard_swish_asym8s_asym8s: hardSwish(call),
  };
}
