// The one body of the convolution kernels: check the sizes, bind the arrays, run the engine.

import type { TypedArray } from "../../runtime/arrays.js";
import type { Space } from "../../runtime/space.js";
import { checkDataFormat, checkNonNegative, checkPositive } from "../checks.js";
import type { Convolution, Task, Weights } from "../engine/description.js";
import { prepareConvolution, prepareDepthwise } from "../engine/index.js";
import { checkZeroBias, type Arithmetic, type ResultStage } from "../matrix/arithmetic.js";
import { runTask } from "../matrix/multiply.js";
import type { Operands } from "../matrix/operands.js";
import { elementsOf, type Layout, type Sizes } from "./layouts.js";

/** Checks each value under the name of its key. */
export function checkAllPositive(values: Record<string, number>): void {
  for (const name in values) checkPositive(name, values[name]);
}

/** Checks sizes under the names that most convolutions give them. */
export function checkSizes({ call }: Operands, sizes: Sizes): void {
  const { rows, columns } = sizes;
  checkPositive("input_height", sizes.inputHeight);
  checkPositive("input_width", sizes.inputWidth);
  checkPositive("input_channels", sizes.inputChannels);
  checkPositive("kernel_height", rows.taps);
  checkPositive("kernel_width", columns.taps);
  checkPositive("x_stride", columns.step);
  checkPositive("y_stride", rows.step);
  checkNonNegative("x_padding", columns.padding);
  checkNonNegative("y_padding", rows.padding);
  checkPositive("dilation_height", rows.dilation);
  checkPositive("dilation_width", columns.dilation);
  checkPositive("out_height", sizes.outputHeight);
  checkPositive("out_width", sizes.outputWidth);
  checkPositive("out_channels", sizes.outputChannels);
  checkDataFormat("out_data_format", sizes.outputFormat);
  call.strictAtMost("kernel_height", rows.taps, sizes.inputHeight, "input_height");
  call.strictAtMost("kernel_width", columns.taps, sizes.inputWidth, "input_width");
  call.strictAtMost("x_stride", columns.step, columns.taps, "kernel_width");
}

export function describeConvolution(
  { input, kernel, rows, columns, output }: Layout,
  { type, address, zeroBias }: Pick<Weights, "type" | "address" | "zeroBias">,
  inputZeroBias: number,
  stage: ResultStage,
): Convolution {
  const { filterStride, rowStride, columnStride, channelStride } = kernel;
  const weights = { type, address, zeroBias, filterStride, rowStride, columnStride, channelStride };
  return { input, inputZeroBias, weights, rows, columns, output, stage };
}

export function prepareLayout(space: Space, layout: Layout, convolution: Convolution): Task {
  return (layout.depthwise ? prepareDepthwise : prepareConvolution)(space, convolution);
}

export function convolve(
  operands: Operands,
  layout: Layout,
  arithmetic: Arithmetic,
  p_out: TypedArray,
  p_inp: TypedArray,
  p_ker: TypedArray,
  p_bias: TypedArray,
): void {
  const { call, types } = operands;
  const { channels } = layout.output;
  checkZeroBias("input_zero_bias", arithmetic.inputZeroBias, types.input);
  checkZeroBias("kernel_zero_bias", arithmetic.weightZeroBias, types.weights);
  const output = operands.output("p_out", p_out, elementsOf(layout.output));
  const input = operands.input("p_inp", p_inp, elementsOf(layout.input));
  const address = operands.weights("p_ker", p_ker, layout.kernel.length);
  const stage = arithmetic.stage(operands, operands.bias("p_bias", p_bias, channels), channels);
  const weights = { type: types.weights, address, zeroBias: arithmetic.weightZeroBias };
  const convolution = describeConvolution(layout, weights, arithmetic.inputZeroBias, stage);
  runTask(call, prepareLayout(call, layout, convolution), output, input);
}
