// Sets up a call of any convolution kernel, and works out what it must give.
import {
  convolve,
  depthwiseTaps,
  standardTaps,
  type ConvolutionSpec,
  type Size,
  type Window,
} from "../../reference/products.js";
import type { Trial } from "./trial.js";

/** Each kernel takes what applies to it. */
export interface Geometry extends Window {
  input: Size;
  output: Size;
  multiplier: number;
  inputFormat: number;
  outputFormat: number;
}

export const UNIT_WINDOW: Window = { taps: [1, 1], stride: [1, 1], padding: [0, 0], dilation: [1, 1] };

function narrowed(name: string, geometry: Geometry): Geometry {
  const { input, output, taps, padding, multiplier } = geometry;
  const plain = name.includes("dilated") ? geometry : { ...geometry, dilation: UNIT_WINDOW.dilation };
  if (name.includes("pointwise")) return { ...plain, ...UNIT_WINDOW, output: [input[0], input[1], output[2]] };
  if (name.includes("depthwise"))
    return { ...plain, output: [output[0], output[1], input[2] * multiplier], outputFormat: 0 };
  if (name.includes("conv1d"))
    return { ...plain, taps: [taps[0], 1], padding: [padding[0], 0], output: [output[0], 1, output[2]] };
  return name.includes("transpose") ? { ...plain, outputFormat: 0 } : plain;
}

function depthMultiple(name: string) {
  if (/_std_f32/.test(name)) return 2;
  return /_std_(8|16)x16|conv1d_std_8x8/.test(name) ? 4 : 1;
}

function setSizes(trial: Trial, { input, output, taps, stride, padding, dilation, ...rest }: Geometry) {
  const spellings = {
    "input_height input_width input_channels": input,
    input_depth: [input[2]],
    "out_height out_width out_channels": output,
    "output_height output_width output_depth num_elements": [...output, output[0] * output[1] * output[2]],
    "kernel_height kernel_width filter_height filter_width": [...taps, ...taps],
    "y_stride x_stride stride_height stride_width": [...stride, ...stride],
    "y_padding x_padding pad_height pad_width": [...padding, ...padding],
    "dilation_height dilation_width": dilation,
    "channels_multiplier inp_data_format out_data_format": [rest.multiplier, rest.inputFormat, rest.outputFormat],
  };
  for (const [names, values] of Object.entries(spellings)) {
    names.split(" ").forEach((name, i) => trial.set({ [name]: values[i] }));
  }
  trial.set({ scratch_buffer: new BigInt64Array(1) });
}

export function setUpConvolution(trial: Trial, anyGeometry: Geometry) {
  const { name } = trial;
  const geometry = narrowed(name, anyGeometry);
  setSizes(trial, geometry);
  const [height, width, channels] = geometry.input;
  const input: Size = name.includes("conv1d") ? [height, 1, width * channels] : geometry.input;
  const filters = geometry.output[2];
  const layout = name.includes("depthwise")
    ? depthwiseTaps(input, geometry.taps, geometry.multiplier, geometry.inputFormat)
    : standardTaps(input, geometry.taps, depthMultiple(name));

  const values = trial.array(trial.parameter("p_inp", "input_data")!.name, height * width * channels);
  const kernel = trial.array(trial.parameter("p_ker", "filter_data")!.name, filters * layout.filterLength);
  const zeroBiases = [trial.zeroBias("input_zero_bias", values), trial.zeroBias("kernel_zero_bias", kernel)];
  const tapSum = layout.tapSum(values, kernel, ...zeroBiases);
  const spec: ConvolutionSpec = { ...geometry, input, transposed: name.includes("transpose"), tapSum };
  const sums = convolve(spec, (sum, filter) => [sum, filter] as const);
  const output = trial.output(trial.parameter("p_out", "output_data")!.name, sums.length);
  const finish = trial.stage(
    sums.map(([sum]) => sum),
    filters,
    output,
  );
  return { output, expected: sums.map(([sum, filter]) => finish(sum, filter)) };
}
