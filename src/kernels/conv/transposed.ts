import { refuse } from "../../runtime/errors.js";
import type { Call } from "../call.js";
import { checkNonNegative } from "../checks.js";
import { prepareTransposedConvolution } from "../engine/index.js";
import { perChannel } from "../matrix/arithmetic.js";
import { runTask } from "../matrix/multiply.js";
import { Operands, SYM16S } from "../matrix/operands.js";
import type { Bodies, Scratch, Status } from "../types.js";
import { checkAllPositive, describeConvolution } from "./convolve.js";
import { DWH, elementsOf, layout2d } from "./layouts.js";

/** The transposed convolution. */
export interface TransposedKernels {
  /**
   * TFLM's 16x8 TRANSPOSE_CONV. Input and output are `[height][width][depth]`, and `filter_data` is
   * `[output_depth][filter_height][filter_width][input_depth]`. Input `(y, x)` times tap `(i, j)` adds to output
   * `(y * stride_height - pad_height + i, x * stride_width - pad_width + j)`, if that exists. `num_elements` is the
   * output's size. Each output channel has a bias, a shift (-31..31; TFLM defines the result up to 7) and a multiplier
   * (at least 0). `xa_nn_transpose_conv_getsize` sizes `scratch_buffer`.
   */
  xa_nn_transpose_conv_sym8sxsym16s: (
    output_data: Int16Array,
    input_data: Int16Array,
    filter_data: Int8Array,
    bias_data: BigInt64Array,
    stride_width: number,
    stride_height: number,
    pad_width: number,
    pad_height: number,
    input_depth: number,
    output_depth: number,
    input_height: number,
    input_width: number,
    filter_height: number,
    filter_width: number,
    output_height: number,
    output_width: number,
    num_elements: number,
    output_shift: Int32Array,
    output_multiplier: Int32Array,
    scratch_buffer: Scratch,
  ) => Status;
}

export function transposedKernels(call: Call): Bodies<TransposedKernels> {
  const operands = new Operands(call, SYM16S, { scaleNames: ["output_multiplier", "output_shift"] });
  return {
    xa_nn_transpose_conv_sym8sxsym16s(
      output_data,
      input_data,
      filter_data,
      bias_data,
      stride_width,
      stride_height,
      pad_width,
      pad_height,
      input_depth,
      output_depth,
      input_height,
      input_width,
      filter_height,
      filter_width,
      output_height,
      output_width,
      num_elements,
      output_shift,
      output_multiplier,
      scratch_buffer,
    ) {
      checkAllPositive({ stride_width, stride_height, filter_height, filter_width });
      checkAllPositive({ input_height, input_width, input_depth, output_height, output_width, output_depth });
      checkNonNegative("pad_width", pad_width);
      checkNonNegative("pad_height", pad_height);
      const layout = layout2d(SYM16S, {
        inputHeight: input_height,
        inputWidth: input_width,
        inputChannels: input_depth,
        rows: { taps: filter_height, step: stride_height, dilation: 1, padding: pad_height },
        columns: { taps: filter_width, step: stride_width, dilation: 1, padding: pad_width },
        outputHeight: output_height,
        outputWidth: output_width,
        outputChannels: output_depth,
        outputFormat: DWH,
      });
      const length = elementsOf(layout.output);
      if (num_elements !== length) {
        refuse("num_elements", num_elements, `be output_height * output_width * output_depth, which is ${length}`);
      }
      const output = operands.output("output_data", output_data, length);
      const input = operands.input("input_data", input_data, elementsOf(layout.input));
      const address = operands.weights("filter_data", filter_data, layout.kernel.length);
      const bias = operands.bias("bias_data", bias_data, output_depth);
      const stage = perChannel(0, output_multiplier, output_shift, 0).stage(operands, bias, output_depth);
      call.scratch("scratch_buffer", scratch_buffer);
      call.strictAlignment("scratch_buffer", scratch_buffer, 8);
      const convolution = describeConvolution(layout, { type: SYM16S.weights, address, zeroBias: 0 }, 0, stage);
      runTask(call, prepareTransposedConvolution(call, convolution), output, input);
    },
  };
}
