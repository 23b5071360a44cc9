import { refuse } from "../runtime/errors.js";
import type { Call } from "../kernels/call.js";
import { INT32_MAX } from "../kernels/checks.js";
import { DWH, WHD, depthMultiple1d, depthMultiple2d } from "../kernels/conv/layouts.js";
import { F32, FIXED_16X16, FIXED_8X16, FIXED_8X8, type Types } from "../kernels/matrix/operands.js";
import { roundUp } from "../runtime/numbers.js";
import { ConfigReader } from "./config.js";
import * as api from "./constants.js";
import { blame } from "./errors.js";
import {
  checkElementCount,
  checkEqual,
  checkVector,
  readCube,
  readRowOffset,
  type CubeSizes,
  type xa_nnlib_shape_t,
} from "./shapes.js";

/** The config of a CNN layer. A field that is left out takes its default; one that `algo` does not use is ignored. */
export interface xa_nnlib_cnn_init_config_t {
  /** A DWH cube, or for the separable convolution a cube of either kind. Default: 16 x 16 x 4. */
  input_shape?: xa_nnlib_shape_t;
  /** Default: 16. */
  output_height?: number;
  /** Default: 16. The output of the 1-D convolution is 1 wide. */
  output_width?: number;
  /** The number of standard or pointwise kernels. Default: 4. */
  output_channels?: number;
  /** 0, the default, for DWH, or 1 for WHD. */
  output_format?: number;
  /** One standard kernel: a DWH cube with the input's depth, and for 1-D its width. Default: 16 x 16 x 4. */
  kernel_std_shape?: xa_nnlib_shape_t;
  /** A cube of the input's kind, with a depth D of `channels_multiplier` times the input's. */
  kernel_ds_depth_shape?: xa_nnlib_shape_t;
  /** A matrix of `output_channels` x D. */
  kernel_ds_point_shape?: xa_nnlib_shape_t;
  /** A vector of `output_channels`. Default: of 4. */
  bias_std_shape?: xa_nnlib_shape_t;
  /** A vector of D. */
  bias_ds_depth_shape?: xa_nnlib_shape_t;
  /** A vector of `output_channels`. */
  bias_ds_point_shape?: xa_nnlib_shape_t;
  /** `XA_NNLIB_CNN_16bx16b`, `_8bx16b` (the default), `_8bx8b` or `_f32xf32`: the kernel's type, then the data's. */
  precision?: number;
  /** In -31..31, and ignored for float. Default: 7. */
  bias_shift?: number;
  /** In -31..31, and ignored for float. Default: -7. */
  acc_shift?: number;
  /** At least 1, and such that D is a multiple of 4. */
  channels_multiplier?: number;
  /** On the left. Default: 2. */
  x_padding?: number;
  /** At the top. Default: 2. */
  y_padding?: number;
  /** Default: 2. */
  x_stride?: number;
  /** Default: 2. */
  y_stride?: number;
  /** `XA_NNLIB_CNN_CONV1D_STD`, `_CONV2D_STD` (the default) or `_CONV2D_DS`, which is depthwise, then pointwise. */
  algo?: number;
}

export const SETTING_NAMES = [
  "algo",
  "precision",
  "biasShift",
  "accShift",
  "xStride",
  "yStride",
  "xPadding",
  "yPadding",
  "inputFormat",
  "inputHeight",
  "inputWidth",
  "inputChannels",
  "outputFormat",
  "outputHeight",
  "outputWidth",
  "outputChannels",
  "kernelHeight",
  "kernelWidth",
  "depthwiseChannels",
  "pointwiseRowOffset",
] as const;

export type Settings = Record<(typeof SETTING_NAMES)[number], number>;

/** By precision. */
export const TYPES: readonly Types[] = [FIXED_16X16, FIXED_8X16, FIXED_8X8, F32];

const DEFAULT_CUBE = { shape_type: api.SHAPE_CUBE_DWH_T, height: 16, width: 16, depth: 4 };

const DEFAULTS: Record<keyof xa_nnlib_cnn_init_config_t, unknown> = {
  input_shape: DEFAULT_CUBE,
  output_height: 16,
  output_width: 16,
  output_channels: 4,
  output_format: DWH,
  kernel_std_shape: DEFAULT_CUBE,
  kernel_ds_depth_shape: undefined,
  kernel_ds_point_shape: undefined,
  bias_std_shape: { shape_type: api.SHAPE_VECTOR_T, length: 4 },
  bias_ds_depth_shape: undefined,
  bias_ds_point_shape: undefined,
  precision: api.XA_NNLIB_CNN_8bx16b,
  bias_shift: 7,
  acc_shift: -7,
  channels_multiplier: undefined,
  x_padding: 2,
  y_padding: 2,
  x_stride: 2,
  y_stride: 2,
  algo: api.XA_NNLIB_CNN_CONV2D_STD,
};

type Reader = ConfigReader<xa_nnlib_cnn_init_config_t>;

type KernelSettings = Pick<Settings, "kernelHeight" | "kernelWidth" | "depthwiseChannels" | "pointwiseRowOffset">;

const KERNEL_SHAPE = api.XA_NNLIB_CNN_CONFIG_FATAL_INVALID_KERNEL_SHAPE;
const BIAS_SHAPE = api.XA_NNLIB_CNN_CONFIG_FATAL_INVALID_BIAS_SHAPE;
const COMBINATION = api.XA_NNLIB_CNN_CONFIG_FATAL_INVALID_PARAM_COMBINATION;
const STRIDE = api.XA_NNLIB_CNN_CONFIG_FATAL_INVALID_STRIDE;
const PADDING = api.XA_NNLIB_CNN_CONFIG_FATAL_INVALID_PADDING;
const OUTPUT_SHAPE = api.XA_NNLIB_CNN_CONFIG_FATAL_INVALID_OUTPUT_SHAPE;

function checkBias(reader: Reader, field: `bias_${"std" | "ds_depth" | "ds_point"}_shape`, length: number): void {
  blame(BIAS_SHAPE, () => checkVector(`config.${field}`, reader.value(field), length));
}

function readStandard(reader: Reader, types: Types, input: CubeSizes, filters: number, is1d: boolean): KernelSettings {
  const name = "config.kernel_std_shape";
  const kernel = blame(KERNEL_SHAPE, () => {
    const cube = readCube(name, reader.value("kernel_std_shape"), [DWH], (width, depth) => {
      if (is1d) return { height_offset: roundUp(width * depth, depthMultiple1d(types)) };
      const width_offset = roundUp(depth, depthMultiple2d(types));
      return { height_offset: width * width_offset, width_offset };
    });
    checkEqual(`${name}.depth`, cube.depth, input.depth);
    if (is1d) checkEqual(`${name}.width`, cube.width, input.width);
    checkElementCount("the kernels", filters * cube.height * cube.width * cube.depth);
    return cube;
  });
  checkBias(reader, "bias_std_shape", filters);
  return { kernelHeight: kernel.height, kernelWidth: kernel.width, depthwiseChannels: 0, pointwiseRowOffset: 0 };
}

function readSeparable(reader: Reader, input: CubeSizes, filters: number): KernelSettings {
  const channels = input.depth * reader.integer("channels_multiplier", 1, INT32_MAX, COMBINATION);
  if (channels % 4 !== 0) {
    blame(COMBINATION, () =>
      refuse("the input's depth times config.channels_multiplier", channels, "be a multiple of 4"),
    );
  }
  const settings = blame(KERNEL_SHAPE, () => {
    const kernel = readCube("config.kernel_ds_depth_shape", reader.value("kernel_ds_depth_shape"), [input.format]);
    checkEqual("config.kernel_ds_depth_shape.depth", kernel.depth, channels);
    const pointwise = reader.value("kernel_ds_point_shape");
    const pointwiseRowOffset = readRowOffset("config.kernel_ds_point_shape", pointwise, filters, channels);
    return { kernelHeight: kernel.height, kernelWidth: kernel.width, depthwiseChannels: channels, pointwiseRowOffset };
  });
  checkBias(reader, "bias_ds_depth_shape", channels);
  checkBias(reader, "bias_ds_point_shape", filters);
  return settings;
}

/** The limits of the kernels that the layer would run on the DSP. */
function checkStrictRules(call: Call, settings: Settings): void {
  const { algo, kernelHeight, kernelWidth } = settings;
  blame(KERNEL_SHAPE, () => {
    call.strictAtMost("the kernel's height", kernelHeight, settings.inputHeight, "the input's");
    call.strictAtMost("the kernel's width", kernelWidth, settings.inputWidth, "the input's");
  });
  blame(STRIDE, () => {
    call.strictAtMost("config.x_stride", settings.xStride, kernelWidth, "the kernel's width");
    if (algo === api.XA_NNLIB_CNN_CONV2D_STD) return;
    call.strictAtMost("config.y_stride", settings.yStride, kernelHeight, "the kernel's height");
  });
}

export function readSettings(call: Call, config: unknown): Settings {
  const reader: Reader = new ConfigReader(config, DEFAULTS);
  const algo = reader.integer("algo", 0, api.XA_NNLIB_CNN_CONV2D_DS, api.XA_NNLIB_CNN_CONFIG_FATAL_INVALID_ALGO);
  const precision = reader.integer("precision", 0, TYPES.length - 1, api.XA_NNLIB_CNN_CONFIG_FATAL_INVALID_PRECISION);
  const is1d = algo === api.XA_NNLIB_CNN_CONV1D_STD;
  const isSeparable = algo === api.XA_NNLIB_CNN_CONV2D_DS;
  const shift = (field: "bias_shift" | "acc_shift", status: number): number =>
    precision === api.XA_NNLIB_CNN_f32xf32 ? 0 : reader.integer(field, -31, 31, status);
  const scalars = {
    biasShift: shift("bias_shift", api.XA_NNLIB_CNN_CONFIG_FATAL_INVALID_BIAS_SHIFT),
    accShift: shift("acc_shift", api.XA_NNLIB_CNN_CONFIG_FATAL_INVALID_ACC_SHIFT),
    xStride: is1d ? 1 : reader.integer("x_stride", 1, INT32_MAX, STRIDE),
    yStride: reader.integer("y_stride", 1, INT32_MAX, STRIDE),
    xPadding: is1d ? 0 : reader.integer("x_padding", 0, INT32_MAX, PADDING),
    yPadding: reader.integer("y_padding", 0, INT32_MAX, PADDING),
  };
  const input = blame(api.XA_NNLIB_CNN_CONFIG_FATAL_INVALID_INPUT_SHAPE, () =>
    readCube("config.input_shape", reader.value("input_shape"), isSeparable ? [DWH, WHD] : [DWH]),
  );
  const outputHeight = reader.integer("output_height", 1, INT32_MAX, OUTPUT_SHAPE);
  const outputWidth = is1d ? 1 : reader.integer("output_width", 1, INT32_MAX, OUTPUT_SHAPE);
  const outputChannels = reader.integer("output_channels", 1, INT32_MAX, OUTPUT_SHAPE);
  blame(OUTPUT_SHAPE, () => checkElementCount("the output", outputHeight * outputWidth * outputChannels));
  const settings: Settings = {
    algo,
    precision,
    ...scalars,
    inputFormat: input.format,
    inputHeight: input.height,
    inputWidth: input.width,
    inputChannels: input.depth,
    outputFormat: reader.integer("output_format", DWH, WHD, OUTPUT_SHAPE),
    outputHeight,
    outputWidth,
    outputChannels,
    ...(isSeparable
      ? readSeparable(reader, input, outputChannels)
      : readStandard(reader, TYPES[precision], input, outputChannels, is1d)),
  };
  checkStrictRules(call, settings);
  return settings;
}
