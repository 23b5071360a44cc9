import { refuse } from "../../runtime/errors.js";
import type { Call } from "../call.js";
import { INT32_MAX, checkDataFormat, checkInteger, checkPositive } from "../checks.js";
import type { Arithmetic } from "../matrix/arithmetic.js";
import { ASYM8S, ASYM8U, F32, FIXED_16X16, FIXED_8X16, FIXED_8X8, Operands, type Types } from "../matrix/operands.js";
import type { Bodies, Scratch, Status } from "../types.js";
import { checkSizes, convolve } from "./convolve.js";
import { DWH, depthwiseLayout } from "./layouts.js";
import { accShiftFirst, floatTail, perChannelTail, perTensorTail, type TailReader } from "./tails.js";
import { withWindow, type WindowBody } from "./window.js";

type FixedPointDepthwise<Weights, Data> = (
  p_out: Data,
  p_ker: Weights,
  p_inp: Data,
  p_bias: Data,
  input_height: number,
  input_width: number,
  input_channels: number,
  kernel_height: number,
  kernel_width: number,
  channels_multiplier: number,
  x_stride: number,
  y_stride: number,
  x_padding: number,
  y_padding: number,
  out_height: number,
  out_width: number,
  acc_shift: number,
  bias_shift: number,
  inp_data_format: number,
  out_data_format: number,
  p_scratch: Scratch,
) => Status;

/** Depthwise convolutions. They take the kernel before the input, unlike the standard ones. */
export interface DepthwiseKernels {
  /**
   * TFLM's int8 DEPTHWISE_CONV_2D, without an activation. There are `D = input_channels * channels_multiplier` output
   * channels, of which `d` filters input channel `floor(d / channels_multiplier)`. For `inp_data_format` 0, `p_inp` is
   * `[input_height][input_width][input_channels]` and `p_ker` `[kernel_height][kernel_width][D]`; for 1, both have
   * their channels outermost. `p_out` is `[out_height][out_width][D]`, and `out_data_format` must be 0.
   *
   * Windows, zero biases, multipliers and shifts are as in `xa_nn_conv2d_std_per_chan_sym8sxasym8s`.
   * `xa_nn_conv2d_depthwise_getsize` sizes `p_scratch`. Strict mode wants a kernel no larger than the input, strides no
   * larger than the kernel, and scratch aligned to 16 bytes.
   */
  xa_nn_conv2d_depthwise_per_chan_sym8sxasym8s: (
    p_out: Int8Array,
    p_ker: Int8Array,
    p_inp: Int8Array,
    p_bias: Int32Array,
    input_height: number,
    input_width: number,
    input_channels: number,
    kernel_height: number,
    kernel_width: number,
    channels_multiplier: number,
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
    inp_data_format: number,
    out_data_format: number,
    p_scratch: Scratch,
  ) => Status;
  /**
   * The layout of {@link xa_nn_conv2d_depthwise_per_chan_sym8sxasym8s} with one scale. The added zero biases are in
   * -255..0, the output's is in 0..255. Like its TFLM routine, it rounds twice in both rounding modes.
   */
  xa_nn_conv2d_depthwise_asym8uxasym8u: (
    p_out: Uint8Array,
    p_ker: Uint8Array,
    p_inp: Uint8Array,
    p_bias: Int32Array,
    input_height: number,
    input_width: number,
    input_channels: number,
    kernel_height: number,
    kernel_width: number,
    channels_multiplier: number,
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
    inp_data_format: number,
    out_data_format: number,
    p_scratch: Scratch,
  ) => Status;
  /**
   * The layout of {@link xa_nn_conv2d_depthwise_per_chan_sym8sxasym8s}; the kernel is not padded. The shifts, in
   * -31..31, act as in `xa_nn_conv2d_std_16x16`, but here `acc_shift` comes first.
   */
  xa_nn_conv2d_depthwise_16x16: FixedPointDepthwise<Int16Array, Int16Array>;
  /** As {@link xa_nn_conv2d_depthwise_16x16}, with an 8-bit kernel. */
  xa_nn_conv2d_depthwise_8x16: FixedPointDepthwise<Int8Array, Int16Array>;
  /** As {@link xa_nn_conv2d_depthwise_16x16}, all in 8 bits. */
  xa_nn_conv2d_depthwise_8x8: FixedPointDepthwise<Int8Array, Int8Array>;
  /** The layout of {@link xa_nn_conv2d_depthwise_per_chan_sym8sxasym8s} in float32. The kernel is not padded. */
  xa_nn_conv2d_depthwise_f32: (
    p_out: Float32Array,
    p_ker: Float32Array,
    p_inp: Float32Array,
    p_bias: Float32Array,
    input_height: number,
    input_width: number,
    input_channels: number,
    kernel_height: number,
    kernel_width: number,
    channels_multiplier: number,
    x_stride: number,
    y_stride: number,
    x_padding: number,
    y_padding: number,
    out_height: number,
    out_width: number,
    inp_data_format: number,
    out_data_format: number,
    p_scratch: Scratch,
  ) => Status;
}

type Rest = [inp_data_format: number, out_data_format: number, p_scratch: Scratch];

function depthwise<Tail extends unknown[]>(
  call: Call,
  types: Types,
  readTail: TailReader<Tail, Rest>,
): WindowBody<Tail> {
  const operands = new Operands(call, types);
  return withWindow(([p_out, p_ker, p_inp, p_bias], given, tail) => {
    const [arithmetic, inp_data_format, out_data_format, p_scratch] = readTail(...tail);
    const { inputChannels, outputChannels: multiplier, rows } = given;
    checkDataFormat("inp_data_format", inp_data_format);
    if (out_data_format !== DWH) refuse("out_data_format", out_data_format, "be 0 (DWH)");
    checkPositive("input_channels", inputChannels);
    checkInteger("channels_multiplier", multiplier, 1, Math.floor(INT32_MAX / inputChannels));
    const sizes = { ...given, outputChannels: inputChannels * multiplier };
    checkSizes(operands, sizes);
    call.strictAtMost("y_stride", rows.step, rows.taps, "kernel_height");
    operands.scratch("p_scratch", p_scratch);
    convolve(operands, depthwiseLayout(types, sizes, inp_data_format), arithmetic, p_out, p_inp, p_ker, p_bias);
  });
}

function roundingTwiceTail(...tail: Parameters<typeof perTensorTail<Rest>>): [Arithmetic, ...Rest] {
  const [arithmetic, ...rest] = perTensorTail(...tail);
  return [{ ...arithmetic, stage: (...args) => ({ ...arithmetic.stage(...args), alwaysRoundsTwice: true }) }, ...rest];
}

export function depthwiseKernels(call: Call): Bodies<DepthwiseKernels> {
  return {
    xa_nn_conv2d_depthwise_per_chan_sym8sxasym8s: depthwise(call, ASYM8S, perChannelTail<Rest>),
    xa_nn_conv2d_depthwise_asym8uxasym8u: depthwise(call, ASYM8U, roundingTwiceTail),
    xa_nn_conv2d_depthwise_16x16: depthwise(call, FIXED_16X16, accShiftFirst<Rest>),
    xa_nn_conv2d_depthwise_8x16: depthwise(call, FIXED_8X16, accShiftFirst<Rest>),
    xa_nn_conv2d_depthwise_8x8: depthwise(call, FIXED_8X8, accShiftFirst<Rest>),
    xa_nn_conv2d_depthwise_f32: depthwise(call, F32, floatTail<Rest>),
  };
}
