import type { TypedArray } from "../../runtime/arrays.js";
import type { Call } from "../call.js";
import { POINT } from "../engine/description.js";
import { ASYM8U, F32, FIXED_16X16, FIXED_8X16, FIXED_8X8, Operands, type Types } from "../matrix/operands.js";
import type { Bodies, Scratch, Status } from "../types.js";
import { checkSizes, convolve } from "./convolve.js";
import { layout1d, type Sizes } from "./layouts.js";
import { biasShiftFirst, floatTail, perTensorTail, type TailReader } from "./tails.js";

type FixedPointConv1d<Weights, Data> = (
  p_out: Data,
  p_inp: Data,
  p_ker: Weights,
  p_bias: Data,
  input_height: number,
  input_width: number,
  input_channels: number,
  kernel_height: number,
  out_channels: number,
  y_stride: number,
  y_padding: number,
  out_height: number,
  bias_shift: number,
  acc_shift: number,
  out_data_format: number,
  p_scratch: Scratch,
) => Status;

/** Convolutions whose kernel spans the input's width, and slides down only. */
export interface Conv1dKernels {
  /**
   * With `R = input_width * input_channels`, `p_inp` is `[input_height][R]` and `p_ker`
   * `[out_channels][kernel_height][KR]`, where **`KR` is `R` rounded up to a multiple of 4**. `p_out` is
   * `[out_height][out_channels]` for `out_data_format` 0, and its transpose for 1. Output `h` has its first tap on row
   * `h * y_stride - y_padding`; taps outside the input add nothing. The shifts, in -31..31, act as in
   * `xa_nn_conv2d_std_16x16`. `xa_nn_conv1d_std_getsize` sizes `p_scratch`. Strict mode wants
   * `y_stride <= kernel_height <= input_height`, and arrays aligned to 16 bytes.
   */
  xa_nn_conv1d_std_16x16: FixedPointConv1d<Int16Array, Int16Array>;
  /** As {@link xa_nn_conv1d_std_16x16}, with an 8-bit kernel, padded alike. */
  xa_nn_conv1d_std_8x16: FixedPointConv1d<Int8Array, Int16Array>;
  /** As {@link xa_nn_conv1d_std_16x16}, all in 8 bits, with the kernel padded alike. */
  xa_nn_conv1d_std_8x8: FixedPointConv1d<Int8Array, Int8Array>;
  /** The layout of {@link xa_nn_conv1d_std_16x16} in float32, where **`KR` is `R` rounded up to a multiple of 2**. */
  xa_nn_conv1d_std_f32: (
    p_out: Float32Array,
    p_inp: Float32Array,
    p_ker: Float32Array,
    p_bias: Float32Array,
    input_height: number,
    input_width: number,
    input_channels: number,
    kernel_height: number,
    out_channels: number,
    y_stride: number,
    y_padding: number,
    out_height: number,
    out_data_format: number,
    p_scratch: Scratch,
  ) => Status;
  /**
   * The layout of {@link xa_nn_conv1d_std_16x16} with `KR = R`, and the arithmetic of
   * `xa_nn_conv2d_std_asym8uxasym8u`: the added zero biases are in -255..0, the output's is in 0..255.
   */
  xa_nn_conv1d_std_asym8uxasym8u: (
    p_out: Uint8Array,
    p_inp: Uint8Array,
    p_ker: Uint8Array,
    p_bias: Int32Array,
    input_height: number,
    input_width: number,
    input_channels: number,
    kernel_height: number,
    out_channels: number,
    y_stride: number,
    y_padding: number,
    out_height: number,
    input_zero_bias: number,
    kernel_zero_bias: number,
    out_multiplier: number,
    out_shift: number,
    out_zero_bias: number,
    out_data_format: number,
    p_scratch: Scratch,
  ) => Status;
}

type Rest = [out_data_format: number, p_scratch: Scratch];

function conv1d<Tail extends unknown[]>(call: Call, types: Types, readTail: TailReader<Tail, Rest>) {
  const operands = new Operands(call, types, { aligned: true });
  return (
    p_out: TypedArray,
    p_inp: TypedArray,
    p_ker: TypedArray,
    p_bias: TypedArray,
    input_height: number,
    input_width: number,
    input_channels: number,
    kernel_height: number,
    out_channels: number,
    y_stride: number,
    y_padding: number,
    out_height: number,
    ...tail: Tail
  ): void => {
    const [arithmetic, out_data_format, p_scratch] = readTail(...tail);
    const sizes: Sizes = {
      inputHeight: input_height,
      inputWidth: input_width,
      inputChannels: input_channels,
      rows: { taps: kernel_height, step: y_stride, dilation: 1, padding: y_padding },
      columns: POINT,
      outputHeight: out_height,
      outputWidth: 1,
      outputChannels: out_channels,
      outputFormat: out_data_format,
    };
    checkSizes(operands, sizes);
    call.strictAtMost("y_stride", y_stride, kernel_height, "kernel_height");
    operands.scratch("p_scratch", p_scratch);
    convolve(operands, layout1d(types, sizes), arithmetic, p_out, p_inp, p_ker, p_bias);
  };
}

export function conv1dKernels(call: Call): Bodies<Conv1dKernels> {
  return {
    xa_nn_conv1d_std_16x16: conv1d(call, FIXED_16X16, biasShiftFirst<Rest>),
    xa_nn_conv1d_std_8x16: conv1d(call, FIXED_8X16, biasShiftFirst<Rest>),
    xa_nn_conv1d_std_8x8: conv1d(call, FIXED_8X8, biasShiftFirst<Rest>),
    xa_nn_conv1d_std_f32: conv1d(call, F32, floatTail<Rest>),
    xa_nn_conv1d_std_asym8uxasym8u: conv1d(call, ASYM8U, perTensorTail<Rest>),
  };
}
