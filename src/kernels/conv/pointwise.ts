import type { TypedArray } from "../../runtime/arrays.js";
import { refuse } from "../../runtime/errors.js";
import type { Call } from "../call.js";
import { ASYM8S, ASYM8U, F32, FIXED_16X16, FIXED_8X16, FIXED_8X8, Operands, SYM16S } from "../matrix/operands.js";
import type { Bodies, Status } from "../types.js";
import { checkSizes, convolve } from "./convolve.js";
import { WHD, pointwiseSizes, standardLayout } from "./layouts.js";
import { accShiftFirst, floatTail, perChannelTail, perTensorTail, type TailReader } from "./tails.js";

type FixedPointPointwise<Weights, Data> = (
  p_out: Data,
  p_ker: Weights,
  p_inp: Data,
  p_bias: Data,
  input_height: number,
  input_width: number,
  input_channels: number,
  out_channels: number,
  acc_shift: number,
  bias_shift: number,
  out_data_format: number,
) => Status;

type PerChannelPointwise<Data, Bias> = (
  p_out: Data,
  p_ker: Int8Array,
  p_inp: Data,
  p_bias: Bias,
  input_height: number,
  input_width: number,
  input_channels: number,
  out_channels: number,
  input_zero_bias: number,
  p_out_multiplier: Int32Array,
  p_out_shift: Int32Array,
  out_zero_bias: number,
  out_data_format: number,
) => Status;

/** 1x1 convolutions. They take the kernel before the input, unlike the standard ones. */
export interface PointwiseKernels {
  /**
   * `p_inp` is `[input_height][input_width][input_channels]` and `p_ker` `[out_channels][input_channels]`. `p_out` is
   * `[input_height][input_width][out_channels]` for `out_data_format` 0, and has its channels outermost for 1.
   * `input_zero_bias` is minus the zero point, in -127..128; `out_zero_bias` is the zero point, in -128..127. Each
   * output channel has a bias, a multiplier (at least 0) and a shift (-31..31).
   */
  xa_nn_conv2d_pointwise_per_chan_sym8sxasym8s: PerChannelPointwise<Int8Array, Int32Array>;
  /**
   * As {@link xa_nn_conv2d_pointwise_per_chan_sym8sxasym8s} for 16-bit data, with 64-bit sums and multipliers rounded
   * to 16 bits. Both zero biases must be 0. TFLM defines the result for shifts up to 7.
   */
  xa_nn_conv2d_pointwise_per_chan_sym8sxsym16s: PerChannelPointwise<Int16Array, BigInt64Array>;
  /**
   * The layout of {@link xa_nn_conv2d_pointwise_per_chan_sym8sxasym8s} with one scale. The added zero biases are in
   * -255..0, the output's is in 0..255.
   */
  xa_nn_conv2d_pointwise_asym8uxasym8u: (
    p_out: Uint8Array,
    p_ker: Uint8Array,
    p_inp: Uint8Array,
    p_bias: Int32Array,
    input_height: number,
    input_width: number,
    input_channels: number,
    out_channels: number,
    input_zero_bias: number,
    kernel_zero_bias: number,
    out_multiplier: number,
    out_shift: number,
    out_zero_bias: number,
    out_data_format: number,
  ) => Status;
  /**
   * The layout of {@link xa_nn_conv2d_pointwise_per_chan_sym8sxasym8s}; the kernel is not padded. The shifts, in
   * -31..31, act as in `xa_nn_conv2d_std_16x16`, but here `acc_shift` comes first. Strict mode wants `input_channels`
   * a multiple of 4, `out_data_format` 1, and arrays aligned to 16 bytes.
   */
  xa_nn_conv2d_pointwise_16x16: FixedPointPointwise<Int16Array, Int16Array>;
  /** As {@link xa_nn_conv2d_pointwise_16x16}, with an 8-bit kernel. */
  xa_nn_conv2d_pointwise_8x16: FixedPointPointwise<Int8Array, Int16Array>;
  /** As {@link xa_nn_conv2d_pointwise_16x16}, all in 8 bits. Strict mode wants only the alignment. */
  xa_nn_conv2d_pointwise_8x8: FixedPointPointwise<Int8Array, Int8Array>;
  /** The layout and the strict rules of {@link xa_nn_conv2d_pointwise_16x16}, in float32. */
  xa_nn_conv2d_pointwise_f32: (
    p_out: Float32Array,
    p_ker: Float32Array,
    p_inp: Float32Array,
    p_bias: Float32Array,
    input_height: number,
    input_width: number,
    input_channels: number,
    out_channels: number,
    out_data_format: number,
  ) => Status;
}

type Rest = [out_data_format: number];

function pointwise<Tail extends unknown[]>(operands: Operands, readTail: TailReader<Tail, Rest>) {
  const { call, types, rules } = operands;
  return (
    p_out: TypedArray,
    p_ker: TypedArray,
    p_inp: TypedArray,
    p_bias: TypedArray,
    input_height: number,
    input_width: number,
    input_channels: number,
    out_channels: number,
    ...tail: Tail
  ): void => {
    const [arithmetic, out_data_format] = readTail(...tail);
    const sizes = pointwiseSizes(input_height, input_width, input_channels, out_channels, out_data_format);
    checkSizes(operands, sizes);
    // The variants that want whole groups of channels are also those that write one format only.
    if (call.strict && rules.columnMultiple) {
      call.strictMultiple("input_channels", input_channels, rules.columnMultiple);
      if (out_data_format !== WHD) refuse("out_data_format", out_data_format, "be 1 (WHD) on the DSP (strict mode)");
    }
    convolve(operands, standardLayout(types, sizes, input_channels), arithmetic, p_out, p_inp, p_ker, p_bias);
  };
}

export function pointwiseKernels(call: Call): Bodies<PointwiseKernels> {
  const rules = { aligned: true, columnMultiple: 4 };
  return {
    xa_nn_conv2d_pointwise_per_chan_sym8sxasym8s: pointwise(new Operands(call, ASYM8S), perChannelTail<Rest>),
    xa_nn_conv2d_pointwise_per_chan_sym8sxsym16s: pointwise(new Operands(call, SYM16S), perChannelTail<Rest>),
    xa_nn_conv2d_pointwise_asym8uxasym8u: pointwise(new Operands(call, ASYM8U), perTensorTail<Rest>),
    xa_nn_conv2d_pointwise_16x16: pointwise(new Operands(call, FIXED_16X16, rules), accShiftFirst<Rest>),
    xa_nn_conv2d_pointwise_8x16: pointwise(new Operands(call, FIXED_8X16, rules), accShiftFirst<Rest>),
    xa_nn_conv2d_pointwise_8x8: pointwise(new Operands(call, FIXED_8X8, { aligned: true }), accShiftFirst<Rest>),
    xa_nn_conv2d_pointwise_f32: pointwise(new Operands(call, F32, rules), floatTail<Rest>),
  };
}
