import { elementTypeOf, type ArrayType, type TypedArray } from "../../runtime/arrays.js";
import { refuse } from "../../runtime/errors.js";
import { ElementType, PoolKind } from "../../runtime/generated/abi.js";
import { SCRATCH_BYTES, type Call } from "../call.js";
import { checkDataFormat, checkNonNegative, checkPositive } from "../checks.js";
import { PREC_F32, checkPrecision } from "../precision.js";
import type { Bodies, Body, Scratch, ScratchSize, Status } from "../types.js";
import { preparePooling, wholeRange } from "./prepare.js";

type Pool<Elements> = (
  p_out: Elements,
  p_inp: Elements,
  input_height: number,
  input_width: number,
  input_channels: number,
  kernel_height: number,
  kernel_width: number,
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

type PoolSize = (
  input_channels: number,
  inp_precision: number,
  out_precision: number,
  input_height: number,
  input_width: number,
  kernel_height: number,
  kernel_width: number,
  x_stride: number,
  y_stride: number,
  x_padding: number,
  y_padding: number,
  out_height: number,
  out_width: number,
  inp_data_format: number,
  out_data_format: number,
) => ScratchSize;

/** Pooling, each channel by itself. */
export interface PoolKernels {
  /**
   * The mean of the elements of each window that lie on the input, with halves rounded away from zero; 0 for a window
   * wholly outside. It also serves asym8s. The input is `input_height x input_width x input_channels` and the output
   * `out_height x out_width x input_channels`, in one format: 0 is DWH (NHWC), 1 is WHD (NCHW). The window of output
   * (h, w) starts at row `h * y_stride - y_padding` and column `w * x_stride - x_padding`. Sizes and strides are at
   * least 1, paddings at least 0. In strict mode the window is at most 256 by 256 and no larger than the input.
   * Scratch: {@link xa_nn_avgpool_getsize}.
   */
  xa_nn_avgpool_8: Pool<Int8Array>;
  /** As {@link xa_nn_avgpool_8}, for 16 bits. */
  xa_nn_avgpool_16: Pool<Int16Array>;
  /** As {@link xa_nn_avgpool_8}, for unsigned bytes. */
  xa_nn_avgpool_asym8u: Pool<Uint8Array>;
  /** As {@link xa_nn_avgpool_8}, for floats, with no limit of 256 in strict mode. */
  xa_nn_avgpool_f32: Pool<Float32Array>;
  /** The scratch of an average pooling with these arguments. The precisions are `PREC_*` codes. */
  xa_nn_avgpool_getsize: PoolSize;
  /**
   * The greatest of the elements of each window that lie on the input; -128 for a window wholly outside. It also
   * serves asym8s. Layouts and windows are those of {@link xa_nn_avgpool_8}. In strict mode the window is no larger
   * than the input. Scratch: {@link xa_nn_maxpool_getsize}.
   */
  xa_nn_maxpool_8: Pool<Int8Array>;
  /** As {@link xa_nn_maxpool_8}, for 16 bits. A window wholly outside gives -32768. */
  xa_nn_maxpool_16: Pool<Int16Array>;
  /** As {@link xa_nn_maxpool_8}, for unsigned bytes. A window wholly outside gives 0. */
  xa_nn_maxpool_asym8u: Pool<Uint8Array>;
  /** As {@link xa_nn_maxpool_8}, for floats. A window wholly outside gives -3.4028235e38. */
  xa_nn_maxpool_f32: Pool<Float32Array>;
  /** The scratch of a max pooling with these arguments. The precisions are `PREC_*` codes. */
  xa_nn_maxpool_getsize: PoolSize;
}

const DSP_INTEGER_AVERAGE_TAPS = 256;

/** `window` holds the arguments from `kernel_height` to `out_data_format`. */
function checkGeometry(
  call: Call,
  isIntegerAverage: boolean,
  height: number,
  width: number,
  channels: number,
  window: readonly number[],
): void {
  const [rowTaps, columnTaps, columnStep, rowStep, left, top, outputHeight, outputWidth, format, outputFormat] = window;
  checkPositive("input_height", height);
  checkPositive("input_width", width);
  checkPositive("input_channels", channels);
  checkPositive("kernel_height", rowTaps);
  checkPositive("kernel_width", columnTaps);
  checkPositive("x_stride", columnStep);
  checkPositive("y_stride", rowStep);
  checkNonNegative("x_padding", left);
  checkNonNegative("y_padding", top);
  checkPositive("out_height", outputHeight);
  checkPositive("out_width", outputWidth);
  checkDataFormat("inp_data_format", format);
  checkDataFormat("out_data_format", outputFormat);
  if (outputFormat !== format) refuse("out_data_format", outputFormat, `equal inp_data_format, which is ${format}`);
  call.strictAtMost("kernel_height", rowTaps, height, "input_height");
  call.strictAtMost("kernel_width", columnTaps, width, "input_width");
  if (isIntegerAverage) {
    call.strictAtMost("kernel_height", rowTaps, DSP_INTEGER_AVERAGE_TAPS);
    call.strictAtMost("kernel_width", columnTaps, DSP_INTEGER_AVERAGE_TAPS);
  }
}

function pool<Elements extends TypedArray>(
  call: Call,
  kind: PoolKind,
  array: ArrayType<Elements>,
): Body<Pool<Elements>> {
  const type = elementTypeOf(array);
  const [lowest, highest] = wholeRange(type);
  return (p_out, p_inp, height, width, channels, ...rest) => {
    const window = rest.slice(0, 10) as number[];
    checkGeometry(call, kind === PoolKind.Average && type !== ElementType.Float32, height, width, channels, window);
    const [rowTaps, columnTaps, columnStep, rowStep, columnPadding, rowPadding, outputHeight, outputWidth] = window;
    const output = call.output("p_out", p_out, array, outputHeight * outputWidth * channels);
    const input = call.input("p_inp", p_inp, array, height * width * channels);
    const [isPlanar, p_scratch] = [rest[8] === 1, rest[10]];
    call.scratch("p_scratch", p_scratch);
    call.strictAlignment("p_scratch", p_scratch, 16);
    const task = preparePooling(call, {
      kind,
      type,
      images: isPlanar ? channels : 1,
      channels: isPlanar ? 1 : channels,
      height,
      rowTaps,
      rowStep,
      rowPadding,
      outputHeight,
      width,
      columnTaps,
      columnStep,
      columnPadding,
      outputWidth,
      lowest,
      highest,
    });
    task.run(output, input, call.reserve(task.scratchBytes));
  };
}

function poolSize(call: Call, kind: PoolKind): Body<PoolSize> {
  return (input_channels, inp_precision, out_precision, input_height, input_width, ...window) => {
    checkPrecision("inp_precision", inp_precision);
    checkPrecision("out_precision", out_precision);
    const isIntegerAverage = kind === PoolKind.Average && inp_precision !== PREC_F32;
    checkGeometry(call, isIntegerAverage, input_height, input_width, input_channels, window);
    return SCRATCH_BYTES;
  };
}

export function poolKernels(call: Call): Bodies<PoolKernels> {
  return {
    xa_nn_avgpool_8: pool(call, PoolKind.Average, Int8Array),
    xa_nn_avgpool_16: pool(call, PoolKind.Average, Int16Array),
    xa_nn_avgpool_asym8u: pool(call, PoolKind.Average, Uint8Array),
    xa_nn_avgpool_f32: pool(call, PoolKind.Average, Float32Array),
    xa_nn_avgpool_getsize: poolSize(call, PoolKind.Average),
    xa_nn_maxpool_8: pool(call, PoolKind.Maximum, Int8Array),
    xa_nn_maxpool_16: pool(call, PoolKind.Maximum, Int16Array),
    xa_nn_maxpool_asym8u: pool(call, PoolKind.Maximum, Uint8Array),
    xa_nn_maxpool_f32: pool(call, PoolKind.Maximum, Float32Array),
    xa_nn_maxpool_getsize: poolSize(call, PoolKind.Maximum),
  };
}
