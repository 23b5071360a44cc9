import { refuse } from "../../runtime/errors.js";
import { SCRATCH_BYTES } from "../call.js";
import { INT32_MAX, checkDataFormat, checkNonNegative } from "../checks.js";
import { checkPrecision } from "../precision.js";
import { elementCount } from "../shape.js";
import type { Bodies, ScratchSize } from "../types.js";
import { checkAllPositive } from "./convolve.js";

/** The convolutions' size queries. A precision is a `PREC_*` code. */
export interface ConvolutionScratchQueries {
  /** The bytes of scratch for `xa_nn_conv2d_std_*`. `input_precision` is the `PREC_*` code of the input. */
  xa_nn_conv2d_std_getsize: (
    input_height: number,
    input_channels: number,
    kernel_height: number,
    kernel_width: number,
    y_stride: number,
    y_padding: number,
    out_height: number,
    out_channels: number,
    input_precision: number,
  ) => ScratchSize;
  /** The bytes of scratch for `xa_nn_dilated_conv2d_std_*`. `input_precision` is the `PREC_*` code of the input. */
  xa_nn_dilated_conv2d_std_getsize: (
    input_height: number,
    input_channels: number,
    kernel_height: number,
    kernel_width: number,
    y_stride: number,
    y_padding: number,
    out_height: number,
    out_channels: number,
    input_precision: number,
    dilation_height: number,
  ) => ScratchSize;
  /** The bytes of scratch for `xa_nn_conv1d_std_*`. `input_precision` is the `PREC_*` code of the input. */
  xa_nn_conv1d_std_getsize: (
    kernel_height: number,
    input_width: number,
    input_channels: number,
    input_precision: number,
  ) => ScratchSize;
  /** The bytes of scratch for `xa_nn_conv2d_depthwise_*`. `circ_buf_precision` is the `PREC_*` code of the input. */
  xa_nn_conv2d_depthwise_getsize: (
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
    output_height: number,
    output_width: number,
    circ_buf_precision: number,
    inp_data_format: number,
  ) => ScratchSize;
  /** The bytes of scratch for `xa_nn_transpose_conv_sym8sxsym16s`, whose codes are `PREC_SYM8S` and `PREC_SYM16S`. */
  xa_nn_transpose_conv_getsize: (
    input_height: number,
    input_width: number,
    input_channels: number,
    kernel_height: number,
    kernel_width: number,
    x_stride: number,
    y_stride: number,
    output_height: number,
    output_width: number,
    output_channels: number,
    kernel_precision: number,
    output_precision: number,
  ) => ScratchSize;
}

/** Dimensions of one array, which must be able to exist. */
function checkDimensions(dimensions: Record<string, number>): void {
  checkAllPositive(dimensions);
  const elements = elementCount(Object.values(dimensions));
  if (elements > INT32_MAX) refuse(Object.keys(dimensions).join(" * "), elements, `be at most ${INT32_MAX}`);
}

function standardScratch(
  input_height: number,
  input_channels: number,
  kernel_height: number,
  kernel_width: number,
  y_stride: number,
  y_padding: number,
  out_height: number,
  out_channels: number,
  input_precision: number,
): number {
  checkDimensions({ input_height, input_channels });
  checkDimensions({ out_channels, kernel_height, kernel_width, input_channels });
  checkDimensions({ out_height, out_channels });
  checkAllPositive({ y_stride });
  checkNonNegative("y_padding", y_padding);
  checkPrecision("input_precision", input_precision);
  return SCRATCH_BYTES;
}

export function convolutionScratchQueries(): Bodies<ConvolutionScratchQueries> {
  return {
    xa_nn_conv2d_std_getsize: standardScratch,
    xa_nn_dilated_conv2d_std_getsize(...args) {
      checkAllPositive({ dilation_height: args[9] });
      return standardScratch(...(args.slice(0, 9) as Parameters<typeof standardScratch>));
    },
    xa_nn_conv1d_std_getsize(kernel_height, input_width, input_channels, input_precision) {
      checkDimensions({ kernel_height, input_width, input_channels });
      checkPrecision("input_precision", input_precision);
      return SCRATCH_BYTES;
    },
    xa_nn_conv2d_depthwise_getsize(
      input_height,
      input_width,
      input_channels,
      kernel_height,
      kernel_width,
      channels_multiplier,
      x_stride,
      y_stride,
      x_padding,
      y_padding,
      output_height,
      output_width,
      circ_buf_precision,
      inp_data_format,
    ) {
      checkDimensions({ input_height, input_width, input_channels });
      checkDimensions({ kernel_height, kernel_width, input_channels, channels_multiplier });
      checkDimensions({ output_height, output_width, input_channels, channels_multiplier });
      checkAllPositive({ x_stride, y_stride });
      checkNonNegative("x_padding", x_padding);
      checkNonNegative("y_padding", y_padding);
      checkPrecision("circ_buf_precision", circ_buf_precision);
      checkDataFormat("inp_data_format", inp_data_format);
      return SCRATCH_BYTES;
    },
    xa_nn_transpose_conv_getsize(
      input_height,
      input_width,
      input_channels,
      kernel_height,
      kernel_width,
      x_stride,
      y_stride,
      output_height,
      output_width,
      output_channels,
      kernel_precision,
      output_precision,
    ) {
      checkDimensions({ input_height, input_width, input_channels });
      checkDimensions({ output_channels, kernel_height, kernel_width, input_channels });
      checkDimensions({ output_height, output_width, output_channels });
      checkAllPositive({ x_stride, y_stride });
      checkPrecision("kernel_precision", kernel_precision);
      checkPrecision("output_precision", output_precision);
      return SCRATCH_BYTES;
    },
  };
}
