import { elementTypeOf, type ArrayType, type TypedArray } from "../../runtime/arrays.js";
import { ElementwiseOperator } from "../../runtime/generated/abi.js";
import type { Call } from "../call.js";
import type { Bodies, Body, IntegerList, Status } from "../types.js";
import { createOperation } from "./operation.js";
import { QuantizedCall, type ShiftSuffix } from "./quantized-call.js";

type Add<T> = (
  p_out: T,
  out_zero_bias: number,
  out_shift: number,
  out_multiplier: number,
  out_activation_min: number,
  out_activation_max: number,
  p_inp1: T,
  inp1_zero_bias: number,
  inp1_shift: number,
  inp1_multiplier: number,
  p_inp2: T,
  inp2_zero_bias: number,
  inp2_shift: number,
  inp2_multiplier: number,
  left_shift: number,
  num_elm: number,
) => Status;

type Subtract<T> = (
  p_out: T,
  out_zero_bias: number,
  out_left_shift: number,
  out_multiplier: number,
  out_activation_min: number,
  out_activation_max: number,
  p_inp1: T,
  inp1_zero_bias: number,
  inp1_left_shift: number,
  inp1_multiplier: number,
  p_inp2: T,
  inp2_zero_bias: number,
  inp2_left_shift: number,
  inp2_multiplier: number,
  left_shift: number,
  num_elm: number,
) => Status;

type Multiply<T> = (
  p_out: T,
  out_zero_bias: number,
  out_shift: number,
  out_multiplier: number,
  out_activation_min: number,
  out_activation_max: number,
  p_inp1: T,
  inp1_zero_bias: number,
  p_inp2: T,
  inp2_zero_bias: number,
  num_elm: number,
) => Status;

type RescaleBroadcast<T> = (
  p_out: T,
  p_out_shape: IntegerList,
  out_zero_bias: number,
  out_left_shift: number,
  out_multiplier: number,
  out_activation_min: number,
  out_activation_max: number,
  p_inp1: T,
  p_inp1_shape: IntegerList,
  inp1_zero_bias: number,
  inp1_left_shift: number,
  inp1_multiplier: number,
  p_inp2: T,
  p_inp2_shape: IntegerList,
  inp2_zero_bias: number,
  inp2_left_shift: number,
  inp2_multiplier: number,
  left_shift: number,
) => Status;

type MultiplyBroadcast<T> = (
  p_out: T,
  p_out_shape: IntegerList,
  out_zero_bias: number,
  out_shift: number,
  out_multiplier: number,
  out_activation_min: number,
  out_activation_max: number,
  p_inp1: T,
  p_inp1_shape: IntegerList,
  inp1_zero_bias: number,
  p_inp2: T,
  p_inp2_shape: IntegerList,
  inp2_zero_bias: number,
) => Status;

/** Elementwise arithmetic on quantized values. `p_out` may be the same array as an input of its own shape. */
export interface QuantizedArithmeticKernels {
  /**
   * TFLM's `Add` on `num_elm` pairs. Each input becomes `(x + zero_bias) * 2^left_shift`, times its
   * `multiplier * 2^(shift - 31)`. Their sum is scaled likewise by the output's pair, moved by `out_zero_bias`, and
   * clamped to the activation limits.
   *
   * An input's zero bias is minus its zero point, in -127..128; the output's is the zero point. Multipliers are not
   * negative, their shifts are in -31..0, and `left_shift` is in 0..31 (TFLM uses 20). Where a step leaves 32 bits,
   * the result is unspecified.
   */
  xa_nn_elm_add_asym8sxasym8s_asym8s: Add<Int8Array>;
  /** As {@link xa_nn_elm_add_asym8sxasym8s_asym8s}, unsigned: the inputs' zero biases are in -255..0. */
  xa_nn_elm_add_asym8uxasym8u_asym8u: Add<Uint8Array>;
  /**
   * The first input minus the second, scaled as in {@link xa_nn_elm_add_asym8sxasym8s_asym8s}. Each `*_left_shift` is
   * the `*_shift` of that function, in -31..0.
   */
  xa_nn_elm_sub_asym8sxasym8s_asym8s: Subtract<Int8Array>;
  /** As {@link xa_nn_elm_sub_asym8sxasym8s_asym8s}, unsigned: the inputs' zero biases are in -255..0. */
  xa_nn_elm_sub_asym8uxasym8u_asym8u: Subtract<Uint8Array>;
  /**
   * TFLM's `Mul` on `num_elm` pairs: `(x1 + inp1_zero_bias) * (x2 + inp2_zero_bias)`, times
   * `out_multiplier * 2^(out_shift - 31)`, plus `out_zero_bias`, clamped to the activation limits. An input's zero
   * bias is minus its zero point, in -127..128. The multiplier is not negative, and the shift is in -31..31.
   */
  xa_nn_elm_mul_asym8sxasym8s_asym8s: Multiply<Int8Array>;
  /** As {@link xa_nn_elm_mul_asym8sxasym8s_asym8s}, unsigned: the inputs' zero biases are in -255..0. */
  xa_nn_elm_mul_asym8uxasym8u_asym8u: Multiply<Uint8Array>;
  /**
   * {@link xa_nn_elm_add_asym8sxasym8s_asym8s} on dense tensors whose shapes have 4 dimensions, outermost first. An
   * input's dimension of size 1 repeats, and `p_out_shape` is the larger of the two in each dimension. Each
   * `*_left_shift` is in -31..0.
   */
  xa_nn_elm_add_broadcast_4D_asym8sxasym8s_asym8s: RescaleBroadcast<Int8Array>;
  /**
   * As {@link xa_nn_elm_add_broadcast_4D_asym8sxasym8s_asym8s}, on 16 bits: the inputs' zero biases are in
   * -32767..32768, and TFLM's `left_shift` is 15.
   */
  xa_nn_elm_add_broadcast_4D_asym16sxasym16s_asym16s: RescaleBroadcast<Int16Array>;
  /** The first input minus the second. All else is as in {@link xa_nn_elm_add_broadcast_4D_asym8sxasym8s_asym8s}. */
  xa_nn_elm_sub_broadcast_4D_asym8sxasym8s_asym8s: RescaleBroadcast<Int8Array>;
  /** The first input minus the second. All else is as in {@link xa_nn_elm_add_broadcast_4D_asym16sxasym16s_asym16s}. */
  xa_nn_elm_sub_broadcast_4D_asym16sxasym16s_asym16s: RescaleBroadcast<Int16Array>;
  /**
   * {@link xa_nn_elm_mul_asym8sxasym8s_asym8s}, with shapes as in
   * {@link xa_nn_elm_add_broadcast_4D_asym8sxasym8s_asym8s}.
   */
  xa_nn_elm_mul_broadcast_4D_asym8sxasym8s_asym8s: MultiplyBroadcast<Int8Array>;
  /**
   * As {@link xa_nn_elm_sub_broadcast_4D_asym8sxasym8s_asym8s}, but the difference is squared before the output's
   * scaling. Each `*_left_shift` is in -31..31, and TFLM's `left_shift` is 7.
   */
  xa_nn_elm_squared_diff_broadcast_4D_asym8sxasym8s_asym8s: RescaleBroadcast<Int8Array>;
}

function rescale<T extends TypedArray>(kernel: QuantizedCall<T>): Body<Add<T>> {
  return (
    output,
    zeroPoint,
    shift,
    multiplier,
    min,
    max,
    a,
    aBias,
    aShift,
    aMultiplier,
    b,
    bBias,
    bShift,
    bMultiplier,
    leftShift,
    count,
  ) => {
    kernel.setOutput(zeroPoint, shift, multiplier, min, max);
    kernel.setBiases(aBias, bBias);
    kernel.setRescaling(aShift, aMultiplier, bShift, bMultiplier, leftShift);
    kernel.dense(output, a, b, count);
  };
}

function rescaleBroadcast<T extends TypedArray>(kernel: QuantizedCall<T>): Body<RescaleBroadcast<T>> {
  return (
    output,
    shape,
    zeroPoint,
    shift,
    multiplier,
    min,
    max,
    a,
    aShape,
    aBias,
    aShift,
    aMultiplier,
    b,
    bShape,
    bBias,
    bShift,
    bMultiplier,
    leftShift,
  ) => {
    kernel.setOutput(zeroPoint, shift, multiplier, min, max);
    kernel.setBiases(aBias, bBias);
    kernel.setRescaling(aShift, aMultiplier, bShift, bMultiplier, leftShift);
    kernel.broadcast(output, shape, a, aShape, b, bShape);
  };
}

function multiply<T extends TypedArray>(kernel: QuantizedCall<T>): Body<Multiply<T>> {
  return (output, zeroPoint, shift, multiplier, min, max, a, aBias, b, bBias, count) => {
    kernel.setOutput(zeroPoint, shift, multiplier, min, max);
    kernel.setBiases(aBias, bBias);
    kernel.dense(output, a, b, count);
  };
}

function multiplyBroadcast<T extends TypedArray>(kernel: QuantizedCall<T>): Body<MultiplyBroadcast<T>> {
  return (output, shape, zeroPoint, shift, multiplier, min, max, a, aShape, aBias, b, bShape, bBias) => {
    kernel.setOutput(zeroPoint, shift, multiplier, min, max);
    kernel.setBiases(aBias, bBias);
    kernel.broadcast(output, shape, a, aShape, b, bShape);
  };
}

export function quantizedArithmeticKernels(call: Call): Bodies<QuantizedArithmeticKernels> {
  const { Add, Subtract, Multiply, SquaredDifference } = ElementwiseOperator;
  const of = <T extends TypedArray>(
    operator: ElementwiseOperator,
    type: ArrayType<T>,
    suffix: ShiftSuffix,
  ): QuantizedCall<T> => new QuantizedCall(call, type, createOperation(operator, elementTypeOf(type)), suffix);
  return {
    xa_nn_elm_add_asym8sxasym8s_asym8s: rescale(of(Add, Int8Array, "shift")),
    xa_nn_elm_add_asym8uxasym8u_asym8u: rescale(of(Add, Uint8Array, "shift")),
    xa_nn_elm_sub_asym8sxasym8s_asym8s: rescale(of(Subtract, Int8Array, "left_shift")),
    xa_nn_elm_sub_asym8uxasym8u_asym8u: rescale(of(Subtract, Uint8Array, "left_shift")),
    xa_nn_elm_mul_asym8sxasym8s_asym8s: multiply(of(Multiply, Int8Array, "shift")),
    xa_nn_elm_mul_asym8uxasym8u_asym8u: multiply(of(Multiply, Uint8Array, "shift")),
    xa_nn_elm_add_broadcast_4D_asym8sxasym8s_asym8s: rescaleBroadcast(of(Add, Int8Array, "left_shift")),
    xa_nn_elm_add_broadcast_4D_asym16sxasym16s_asym16s: rescaleBroadcast(of(Add, Int16Array, "left_shift")),
    xa_nn_elm_sub_broadcast_4D_asym8sxasym8s_asym8s: rescaleBroadcast(of(Subtract, Int8Array, "left_shift")),
    xa_nn_elm_sub_broadcast_4D_asym16sxasym16s_asym16s: rescaleBroadcast(of(Subtract, Int16Array, "left_shift")),
    xa_nn_elm_mul_broadcast_4D_asym8sxasym8s_asym8s: multiplyBroadcast(of(Multiply, Int8Array, "shift")),
    xa_nn_elm_squared_diff_broadcast_4D_asym8sxasym8s_asym8s: rescaleBroadcast(
      of(SquaredDifference, Int8Array, "left_shift"),
    ),
  };
}
