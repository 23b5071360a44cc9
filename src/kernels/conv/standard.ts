import type { Call } from "../call.js";
import type { Arithmetic } from "../matrix/arithmetic.js";
import { ASYM8S, ASYM8U, F32, FIXED_16X16, FIXED_8X16, FIXED_8X8, Operands, SYM16S } from "../matrix/operands.js";
import type { Bodies, Scratch, Status } from "../types.js";
import { checkSizes, convolve } from "./convolve.js";
import { layout2d, type Sizes } from "./layouts.js";
import { biasShiftFirst, floatTail, perChannelTail, perTensorTail, type TailReader } from "./tails.js";
import { withWindow, type Arrays, type WindowBody } from "./window.js";

type FixedPointConv2d<Weights, Data> = (
  p_out: Data,
  p_inp: Data,
  p_ker: Weights,
  p_bias: Data,
  input_height: number,
  input_width: number,
  input_channels: number,
  kernel_height: number,
  kernel_width: number,
  out_channels: number,
  x_stride: number,
  y_stride: number,
  x_padding: number,
  y_padding: number,
  out_height: number,
  out_width: number,
  bias_shift: number,
  acc_shift: number,
  out_data_format: number,
  p_scratch: Scratch,
) => Status;

type PerChannelConv2d<Data, Bias> = (
  p_out: Data,
  p_inp: Data,
  p_ker: Int8Array,
  p_bias: Bias,
  input_height: number,
  input_width: number,
  input_channels: number,
  kernel_height: number,
  kernel_width: number,
  out_channels: number,
  x_stride: number,
  y_stride: number,
  x_padding: number,
  y_padding: number,
  out_height: number,
  out_width: number,
  input_zero_bias: number,
  p_out_multiplier: Int32Array,
  p_out_shift: Int32Array,
  out_zero_bias: number,
  out_data_format: number,
  p_scratch: Scratch,
) => Status;

/** Standard 2-D convolutions. */
export interface Conv2dKernels {
  /**
   * TFLM's int8 CONV_2D, without an activation. `p_inp` is `[input_height][input_width][input_channels]` and `p_ker`
   * `[out_channels][kernel_height][kernel_width][input_channels]`. `p_out` is `[out_height][out_width][out_channels]`
   * for `out_data_format` 0, and has its channels outermost for 1.
   *
   * Output `(h, w)` has its first tap on input `(h * y_stride - y_padding, w * x_stride - x_padding)`. Taps outside the
   * input add nothing, so the bottom and right padding follow from the output's size.
   *
   * `input_zero_bias` is minus the zero point, in -127..128; `out_zero_bias` is the zero point, in -128..127. Each
   * output channel has a bias, a multiplier (at least 0) and a shift (-31..31), and the scale
   * `multiplier * 2^(shift - 31)`. `xa_nn_conv2d_std_getsize` sizes `p_scratch`. Strict mode wants a kernel no larger
   * than the input, `x_stride <= kernel_width`, and scratch aligned to 16 bytes.
   */
  xa_nn_conv2d_std_per_chan_sym8sxasym8s: PerChannelConv2d<Int8Array, Int32Array>;
  /**
   * As {@link xa_nn_conv2d_std_per_chan_sym8sxasym8s} for 16-bit data, with 64-bit sums and multipliers rounded to 16
   * bits. Both zero biases must be 0. TFLM defines the result for shifts up to 7.
   */
  xa_nn_conv2d_std_per_chan_sym8sxsym16s: PerChannelConv2d<Int16Array, BigInt64Array>;
  /**
   * As {@link xa_nn_conv2d_std_per_chan_sym8sxasym8s}, with taps `dilation_height` rows and `dilation_width` columns
   * apart. `xa_nn_dilated_conv2d_std_getsize` sizes `p_scratch`.
   */
  xa_nn_dilated_conv2d_std_per_chan_sym8sxasym8s: (
    p_out: Int8Array,
    p_inp: Int8Array,
    p_ker: Int8Array,
    p_bias: Int32Array,
    input_height: number,
    input_width: number,
    input_channels: number,
    kernel_height: number,
    kernel_width: number,
    out_channels: number,
    x_stride: number,
    y_stride: number,
    x_padding: number,
    y_padding: number,
    out_height: number,
    out_width: number,
    input_zero_bias: number,
    p_out_multiplier: Int32Array,
    p_out_shift: Int32Array,
    out_zero_bias: number,
    out_data_format: number,
    p_scratch: Scratch,
    dilation_height: number,
    dilation_width: number,
  ) => Status;
  /**
   * The layout of {@link xa_nn_conv2d_std_per_chan_sym8sxasym8s} with one scale, whose multiplier is above 0.
   * `input_zero_bias` and `kernel_zero_bias` are minus the zero points, in -255..0; `out_zero_bias` is in 0..255.
   */
  xa_nn_conv2d_std_asym8uxasym8u: (
    p_out: Uint8Array,
    p_inp: Uint8Array,
    p_ker: Uint8Array,
    p_bias: Int32Array,
    input_height: number,
    input_width: number,
    input_channels: number,
    kernel_height: number,
    kernel_width: number,
    out_channels: number,
    x_stride: number,
    y_stride: number,
    x_padding: number,
    y_padding: number,
    out_height: number,
    out_width: number,
    input_zero_bias: number,
    kernel_zero_bias: number,
    out_multiplier: number,
    out_shift: number,
    out_zero_bias: number,
    out_data_format: number,
    p_scratch: Scratch,
  ) => Status;
  /**
   * The layout of {@link xa_nn_conv2d_std_per_chan_sym8sxasym8s}, except that **the kernel's depth is `input_channels`
   * rounded up to a multiple of 4**. The sum is exact. The bias is first scaled by `2^bias_shift`, rounding down; the
   * total is scaled by `2^acc_shift`, with ties away from zero, and saturated. Both shifts are in -31..31. Strict mode
   * also wants every array aligned to 16 bytes.
   */
  xa_nn_conv2d_std_16x16: FixedPointConv2d<Int16Array, Int16Array>;
  /** As {@link xa_nn_conv2d_std_16x16}, with an 8-bit kernel, whose depth is padded to a multiple of 4 too. */
  xa_nn_conv2d_std_8x16: FixedPointConv2d<Int8Array, Int16Array>;
  /** As {@link xa_nn_conv2d_std_16x16}, all in 8 bits. The kernel's depth is not padded. */
  xa_nn_conv2d_std_8x8: FixedPointConv2d<Int8Array, Int8Array>;
  /** The layout of {@link xa_nn_conv2d_std_16x16} in float32, with **the kernel's depth padded to a multiple of 2**. */
  xa_nn_conv2d_std_f32: (
    p_out: Float32Array,
    p_inp: Float32Array,
    p_ker: Float32Array,
    p_bias: Float32Array,
    input_height: number,
    input_width: number,
    input_channels: number,
    kernel_height: number,
    kernel_width: number,
    out_channels: number,
    x_stride: number,
    y_stride: number,
    x_padding: number,
    y_padding: number,
    out_height: number,
    out_width: number,
    out_data_format: number,
    p_scratch: Scratch,
  ) => Status;
}

type Rest = [out_data_format: number, p_scratch: Scratch];

type Dilation = [dilation_height: number, dilation_width: number];

function convolve2d(
  operands: Operands,
  [p_out, p_inp, p_ker, p_bias]: Arrays,
  given: Sizes,
  [arithmetic, outputFormat, p_scratch]: [Arithmetic, ...Rest],
): void {
  const sizes = { ...given, outputFormat };
  checkSizes(operands, sizes);
  operands.scratch("p_scratch", p_scratch);
  convolve(operands, layout2d(operands.types, sizes), arithmetic, p_out, p_inp, p_ker, p_bias);
}

function conv2d<Tail extends unknown[]>(operands: Operands, readTail: TailReader<Tail, Rest>): WindowBody<Tail> {
  return withWindow((arrays, sizes, tail) => convolve2d(operands, arrays, sizes, readTail(...tail)));
}

function dilatedConv2d<Tail extends unknown[]>(
  operands: Operands,
  readTail: TailReader<Tail, [...Rest, ...Dilation]>,
): WindowBody<Tail> {
  return withWindow((arrays, sizes, tail) => {
    const [arithmetic, out_data_format, p_scratch, dilation_height, dilation_width] = readTail(...tail);
    const rows = { ...sizes.rows, dilation: dilation_height };
    const columns = { ...sizes.columns, dilation: dilation_width };
    convolve2d(operands, arrays, { ...sizes, rows, columns }, [arithmetic, out_data_format, p_scratch]);
  });
}

export function conv2dKernels(call: Call): Bodies<Conv2dKernels> {
  const rules = { aligned: true };
  const int8 = new Operands(call, ASYM8S);
  return {
    xa_nn_conv2d_std_per_chan_sym8sxasym8s: conv2d(int8, perChannelTail<Rest>),
    xa_nn_conv2d_std_per_chan_sym8sxsym16s: conv2d(new Operands(call, SYM16S), perChannelTail<Rest>),
    xa_nn_dilated_conv2d_std_per_chan_sym8sxasym8s: dilatedConv2d(int8, perChannelTail<[...Rest, ...Dilation]>),
    xa_nn_conv2d_std_asym8uxasym8u: conv2d(new Operands(call, ASYM8U), perTensorTail<Rest>),
    xa_nn_conv2d_std_16x16: conv2d(new Operands(call, FIXED_16X16, rules), biasShiftFirst<Rest>),
    xa_nn_conv2d_std_8x16: conv2d(new Operands(call, FIXED_8X16, rules), biasShiftFirst<Rest>),
    xa_nn_conv2d_std_8x8: conv2d(new Operands(call, FIXED_8X8, rules), biasShiftFirst<Rest>),
    xa_nn_conv2d_std_f32: conv2d(new Operands(call, F32, rules), floatTail<Rest>),
  };
}
