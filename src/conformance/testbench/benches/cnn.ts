import { DWH, WHD } from "../../../kernels/conv/layouts.js";
import * as api from "../../../layers/constants.js";
import { cubeShape, matrixShape, vectorShape } from "../../../layers/shapes.js";
import { choice, misuse, type Settings } from "../flags.js";
import { dense } from "../layout.js";
import { PRECISIONS, spell } from "../precisions.js";
import type { Rig } from "../rig.js";
import { frameTestbench } from "../testbench.js";
import { LAYER_FLAGS, wireInputs } from "./conv.js";
import { openLayer } from "./layer.js";

const ALGORITHMS: Readonly<Record<string, number>> = {
  conv2d_std: api.XA_NNLIB_CNN_CONV2D_STD,
  conv1d_std: api.XA_NNLIB_CNN_CONV1D_STD,
  conv2d_depth: api.XA_NNLIB_CNN_CONV2D_DS,
};

/** By kernel x input. */
const LAYER_PRECISIONS: Readonly<Record<string, number>> = {
  "16x16": api.XA_NNLIB_CNN_16bx16b,
  "8x16": api.XA_NNLIB_CNN_8bx16b,
  "8x8": api.XA_NNLIB_CNN_8bx8b,
  f32xf32: api.XA_NNLIB_CNN_f32xf32,
};

const FLAGS = {
  kernel_name: choice<string>("conv2d_std", Object.keys(ALGORITHMS), "conv2d_depth takes WHD input, the others DWH"),
  ...LAYER_FLAGS,
};

function wire(rig: Rig, settings: Settings<typeof FLAGS>): void {
  const { kernel_name, input_width, input_channels, kernel_height, kernel_width, out_channels } = settings;
  const { bias_shift, acc_shift, channels_multiplier, x_padding, y_padding, x_stride, y_stride } = settings;
  const types = `${spell(settings.kernel_precision)}x${spell(settings.inp_precision)}`;
  const known = Object.keys(LAYER_PRECISIONS).join(", ");
  const precision =
    LAYER_PRECISIONS[types] ?? misuse(`the flags name no kernel: the layer has no ${types}, only ${known}`);
  const { p_inp, filters, outputPixels } = wireInputs(rig, settings);
  const depth = input_channels * channels_multiplier;
  const input_shape = cubeShape(
    kernel_name === "conv2d_depth" ? WHD : DWH,
    settings.input_height,
    input_width,
    input_channels,
  );
  const layer = openLayer(rig, "cnn", {
    ...{ algo: ALGORITHMS[kernel_name], precision, input_shape },
    ...{ bias_shift, acc_shift, channels_multiplier, x_padding, y_padding, x_stride, y_stride },
    output_height: settings.out_height,
    output_width: settings.out_width,
    output_channels: out_channels,
    output_format: settings.out_data_format,
    kernel_std_shape: cubeShape(
      DWH,
      kernel_height,
      kernel_name === "conv1d_std" ? input_width : kernel_width,
      input_channels,
    ),
    kernel_ds_depth_shape: cubeShape(WHD, kernel_height, kernel_width, depth),
    kernel_ds_point_shape: matrixShape(out_channels, depth, depth),
    bias_std_shape: vectorShape(out_channels),
    bias_ds_depth_shape: vectorShape(depth),
    bias_ds_point_shape: vectorShape(out_channels),
  });
  // The layer refers to these arrays, so it sees each frame's new values.
  layer.set(
    api.XA_NNLIB_CNN_KERNEL,
    filters.map(({ p_ker }) => p_ker),
  );
  layer.set(
    api.XA_NNLIB_CNN_BIAS,
    filters.map(({ p_bias }) => p_bias),
  );
  layer.process(
    p_inp,
    rig.output(PRECISIONS[settings.inp_precision].type, dense(outputPixels, out_channels)),
    input_shape,
    {},
  );
}

export const cnn = frameTestbench("the CNN layer; a frame is as for conv", FLAGS, wire);
