import type { TypedArray } from "../../runtime/arrays.js";
import type { Call } from "../call.js";
import type { Bodies, Status } from "../types.js";
import { fixedPoint, floatingPoint, perTensor, type Arithmetic } from "./arithmetic.js";
import { ASYM8S, ASYM8U, F32, FIXED_16X16, FIXED_8X16, FIXED_8X8, Operands } from "./operands.js";
import { bindProduct, multiplyVector, type ProductNames } from "./product.js";

type FixedPointFullyConnected<Weights, Data> = (
  p_out: Data,
  p_weight: Weights,
  p_inp: Data,
  p_bias: Data,
  weight_depth: number,
  out_depth: number,
  acc_shift: number,
  bias_shift: number,
) => Status;

type AsymmetricFullyConnected<Bytes> = (
  p_out: Bytes,
  p_weight: Bytes,
  p_inp: Bytes,
  p_bias: Int32Array,
  weight_depth: number,
  out_depth: number,
  input_zero_bias: number,
  weight_zero_bias: number,
  out_multiplier: number,
  out_shift: number,
  out_zero_bias: number,
) => Status;

/** One dense matrix times one vector. */
export interface FullyConnectedKernels {
  /**
   * `p_out[n] = p_weight[n] . p_inp + p_bias[n]`, with `p_weight` laid out `[out_depth][weight_depth]`. The shifts, in
   * -31..31, act as in `xa_nn_matXvec_16x16_16`. Strict mode wants `weight_depth` a multiple of 4, and arrays aligned
   * to 16 bytes.
   */
  xa_nn_fully_connected_16x16_16: FixedPointFullyConnected<Int16Array, Int16Array>;
  /** As {@link xa_nn_fully_connected_16x16_16}, with 8-bit weights. */
  xa_nn_fully_connected_8x16_16: FixedPointFullyConnected<Int8Array, Int16Array>;
  /** As {@link xa_nn_fully_connected_16x16_16}, all in 8 bits. */
  xa_nn_fully_connected_8x8_8: FixedPointFullyConnected<Int8Array, Int8Array>;
  /** The layout of {@link xa_nn_fully_connected_16x16_16} in float32. Strict mode wants a depth that 4 divides. */
  xa_nn_fully_connected_f32: (
    p_out: Float32Array,
    p_weight: Float32Array,
    p_inp: Float32Array,
    p_bias: Float32Array,
    weight_depth: number,
    out_depth: number,
  ) => Status;
  /**
   * TFLM's int8 FULLY_CONNECTED, with `p_weight` laid out `[out_depth][weight_depth]`. `input_zero_bias` and
   * `weight_zero_bias` are minus the zero points, in -127..128; `out_zero_bias` is the zero point, in -128..127.
   * The scale is `out_multiplier * 2^(out_shift - 31)`, with the multiplier above 0 and the shift in -31..31.
   */
  xa_nn_fully_connected_asym8sxasym8s_asym8s: AsymmetricFullyConnected<Int8Array>;
  /** As {@link xa_nn_fully_connected_asym8sxasym8s_asym8s}, with zero biases in -255..0 and the output's in 0..255. */
  xa_nn_fully_connected_asym8uxasym8u_asym8u: AsymmetricFullyConnected<Uint8Array>;
  /** As {@link xa_nn_fully_connected_asym8sxasym8s_asym8s}, for weights whose zero point is 0. A null bias is 0. */
  xa_nn_fully_connected_sym8sxasym8s_asym8s: (
    p_out: Int8Array,
    p_weight: Int8Array,
    p_inp: Int8Array,
    p_bias: Int32Array | null,
    weight_depth: number,
    out_depth: number,
    input_zero_bias: number,
    out_multiplier: number,
    out_shift: number,
    out_zero_bias: number,
  ) => Status;
}

const NAMES: ProductNames = {
  matrix: "p_weight",
  vectors: "p_inp",
  rows: "out_depth",
  columns: "weight_depth",
  rowStride: "weight_depth",
  weightZeroBias: "weight_zero_bias",
  inputZeroBias: "input_zero_bias",
};

function fullyConnected<Tail extends unknown[]>(operands: Operands, readTail: (...tail: Tail) => Arithmetic) {
  return (
    p_out: TypedArray,
    p_weight: TypedArray,
    p_inp: TypedArray,
    p_bias: TypedArray | null,
    weight_depth: number,
    out_depth: number,
    ...tail: Tail
  ): void => {
    const arithmetic = readTail(...tail);
    const product = bindProduct(operands, NAMES, {
      matrix: p_weight,
      rows: out_depth,
      columns: weight_depth,
      rowStride: weight_depth,
      zeroBiases: arithmetic,
      vectors: p_inp,
    });
    multiplyVector(operands, p_out, product, null, p_bias, arithmetic);
  };
}

export function fullyConnectedKernels(call: Call): Bodies<FullyConnectedKernels> {
  const rules = { aligned: true, columnMultiple: 4 };
  return {
    xa_nn_fully_connected_16x16_16: fullyConnected(new Operands(call, FIXED_16X16, rules), fixedPoint),
    xa_nn_fully_connected_8x16_16: fullyConnected(new Operands(call, FIXED_8X16, rules), fixedPoint),
    xa_nn_fully_connected_8x8_8: fullyConnected(new Operands(call, FIXED_8X8, rules), fixedPoint),
    xa_nn_fully_connected_f32: fullyConnected(new Operands(call, F32, { columnMultiple: 4 }), floatingPoint),
    xa_nn_fully_connected_asym8sxasym8s_asym8s: fullyConnected(new Operands(call, ASYM8S), perTensor),
    xa_nn_fully_connected_asym8uxasym8u_asym8u: fullyConnected(new Operands(call, ASYM8U), perTensor),
    xa_nn_fully_connected_sym8sxasym8s_asym8s: fullyConnected(
      new Operands(call, ASYM8S, { optionalBias: true }),
      (input_zero_bias, ...scale) => perTensor(input_zero_bias, 0, ...scale),
    ),
  };
}
