import { PREC_F32, PREC_SYM16S, PREC_SYM8S } from "../../../kernels/precision.js";
import type { TypedArray } from "../../../runtime/arrays.js";
import { roundUp } from "../../../runtime/numbers.js";
import type { Prototype } from "../../prototypes.js";
import { choice, count, integer, toggle, type Settings } from "../flags.js";
import { dense, padded, transposed, type Layout } from "../layout.js";
import { PRECISIONS, besideWeights, biasRange, checkAgrees, findKernel, precision, spell } from "../precisions.js";
import { typeOf, type Arguments, type Rig } from "../rig.js";
import { frameTestbench } from "../testbench.js";
import { WINDOW_FLAGS } from "./window.js";

/** The flags that the CNN layer has too. */
export const LAYER_FLAGS = {
  ...WINDOW_FLAGS,
  out_channels: count(4),
  channels_multiplier: count(1),
  bias_shift: integer(7),
  acc_shift: integer(-7),
  out_data_format: toggle(0, "0: DWH, 1: WHD"),
  inp_precision: precision(16),
  kernel_precision: precision(8),
  out_precision: precision(undefined, "by default the input's"),
  bias_precision: precision(undefined, "by default the kernel's"),
};

/** The kernel that each `-kernel_name` starts with. */
const STEMS: Readonly<Record<string, string>> = {
  conv2d_std: "conv2d_std",
  dilated_conv2d_std: "dilated_conv2d_std",
  conv1d_std: "conv1d_std",
  transpose_conv: "transpose_conv",
  conv2d_depth: "conv2d_depthwise",
  conv2d_point: "conv2d_pointwise",
};

const FLAGS = {
  kernel_name: choice<string>("conv2d_std", Object.keys(STEMS), "conv2d_depth is depthwise, then pointwise"),
  ...LAYER_FLAGS,
  dilation_height: integer(1),
  dilation_width: integer(1),
  inp_data_format: toggle(1, "of conv2d_depth; 0: DWH, 1: WHD"),
  input_zero_bias: integer(-127, "ignored for sym16s"),
  kernel_zero_bias: integer(-127, "ignored for sym8s"),
  out_multiplier: integer(0x40000000, "of every channel"),
  out_shift: integer(-8, "of every channel"),
  out_zero_bias: integer(128, "ignored for sym16s"),
  pointwise_profile_only: toggle(0, "1: time only the pointwise step of conv2d_depth"),
};

type LayerSettings = Settings<typeof LAYER_FLAGS> & { readonly kernel_name: string };

/** The weights and the bias of one step. */
interface Filter {
  readonly p_ker: TypedArray;
  readonly p_bias: TypedArray;
}

interface Convolution {
  /** Of the first step. */
  readonly kernel: Prototype;
  readonly p_inp: TypedArray;
  /** One for each step. */
  readonly filters: readonly Filter[];
  readonly outputPixels: number;
}

function chooseKernel(stem: string, { kernel_precision, inp_precision }: LayerSettings): Prototype {
  const suffix = `${spell(kernel_precision)}x${spell(besideWeights(kernel_precision, inp_precision))}`;
  if (kernel_precision === PREC_SYM8S && stem !== "transpose_conv") return findKernel(stem, `per_chan_${suffix}`);
  return findKernel(stem, suffix.replace("f32xf32", "f32"));
}

/** The standard 16-bit and float kernels take their innermost dimension padded, and so does the 1-D 8-bit one. */
function paddedDepth(depth: number, { kernel_name, kernel_precision, inp_precision }: LayerSettings): number {
  if (kernel_name === "conv2d_point" || kernel_precision < PREC_F32) return depth;
  if (kernel_precision === PREC_F32) return roundUp(depth, 2);
  return inp_precision === 16 || kernel_name === "conv1d_std" ? roundUp(depth, 4) : depth;
}

/** The layout of the weights and the number of biases, for each step. */
function filterLayouts(settings: LayerSettings): [Layout, number][] {
  const { input_width, input_channels, kernel_height, kernel_width, out_channels } = settings;
  const standard = (rows: number, depth: number): [Layout, number][] => [
    [padded(out_channels * rows, depth, paddedDepth(depth, settings)), out_channels],
  ];
  if (settings.kernel_name === "conv1d_std") return standard(kernel_height, input_width * input_channels);
  if (settings.kernel_name === "conv2d_point") return standard(1, input_channels);
  if (settings.kernel_name !== "conv2d_depth") return standard(kernel_height * kernel_width, input_channels);
  const depth = input_channels * settings.channels_multiplier;
  return [
    [dense(kernel_height, kernel_width, depth), depth],
    [dense(out_channels, depth), out_channels],
  ];
}

/** Lays out a frame: the input, then the weights and the bias of each step. */
export function wireInputs(rig: Rig, settings: LayerSettings): Convolution {
  const { kernel_name, input_height, input_width, out_height, out_width } = settings;
  const kernel = chooseKernel(STEMS[kernel_name], settings);
  const [data, weights] = [PRECISIONS[settings.inp_precision], PRECISIONS[settings.kernel_precision]];
  const biasType = typeOf(kernel, "p_bias", "bias_data");
  checkAgrees("out_precision", settings.out_precision, data.type, kernel);
  checkAgrees("bias_precision", settings.bias_precision, biasType, kernel);
  const p_inp = rig.input(data.type, dense(input_height, input_width, settings.input_channels));
  const filters = filterLayouts(settings).map(([layout, biases]) => ({
    p_ker: rig.input(weights.type, layout, weights.range),
    p_bias: rig.input(biasType, dense(biases), biasRange(biasType)),
  }));
  const pixels: Record<string, number> = { conv1d_std: out_height, conv2d_point: input_height * input_width };
  return { kernel, p_inp, filters, outputPixels: pixels[kernel_name] ?? out_height * out_width };
}

/** The settings, under every name that a convolution or its size query has for them. */
function commonArguments(rig: Rig, settings: Settings<typeof FLAGS>, channels: number): Arguments {
  const { input_channels, out_height, out_width, out_channels } = settings;
  const input_precision = besideWeights(settings.kernel_precision, settings.inp_precision);
  const multipliers = rig.allocate(Int32Array, channels).fill(settings.out_multiplier);
  const shifts = rig.allocate(Int32Array, channels).fill(settings.out_shift);
  return {
    ...settings,
    ...(input_precision === PREC_SYM16S && { input_zero_bias: 0, out_zero_bias: 0 }),
    ...{ input_precision, circ_buf_precision: input_precision, output_precision: input_precision },
    ...{ p_out_multiplier: multipliers, output_multiplier: multipliers, p_out_shift: shifts, output_shift: shifts },
    ...{ output_height: out_height, output_width: out_width, output_channels: out_channels },
    ...{ input_depth: input_channels, output_depth: out_channels, num_elements: out_height * out_width * out_channels },
    ...{ filter_height: settings.kernel_height, filter_width: settings.kernel_width },
    ...{ stride_width: settings.x_stride, stride_height: settings.y_stride },
    ...{ pad_width: settings.x_padding, pad_height: settings.y_padding },
  };
}

/** The one format that the last step can write on the DSP, if it has only one. */
function fixedFormat({ kernel_name, kernel_precision, inp_precision }: LayerSettings): number | undefined {
  if (kernel_name === "transpose_conv") return 0;
  const endsPointwise = kernel_name === "conv2d_point" || kernel_name === "conv2d_depth";
  return endsPointwise && kernel_precision >= PREC_F32 && inp_precision !== 8 ? 1 : undefined;
}

function wire(rig: Rig, settings: Settings<typeof FLAGS>): void {
  const { kernel_name, out_channels, out_height, out_width } = settings;
  const { kernel, p_inp, filters, outputPixels } = wireInputs(rig, settings);
  const { type } = PRECISIONS[settings.inp_precision];
  const out_data_format = fixedFormat(settings) ?? settings.out_data_format;
  const reordered = out_data_format ? transposed(outputPixels, out_channels) : transposed(out_channels, outputPixels);
  const p_out = rig.output(
    type,
    out_data_format === settings.out_data_format ? dense(outputPixels, out_channels) : reordered,
  );

  const [{ p_ker, p_bias }, pointwise] = filters;
  const common = commonArguments(rig, settings, Math.max(p_bias.length, out_channels));
  const p_scratch = kernel_name === "conv2d_point" ? null : rig.scratch(`xa_nn_${STEMS[kernel_name]}_getsize`, common);
  const first = { ...common, p_inp, p_ker, p_bias, p_scratch };
  if (!pointwise) {
    const asTransposeNamesThem = { output_data: p_out, input_data: p_inp, filter_data: p_ker, bias_data: p_bias };
    return rig.call(kernel, { ...first, ...asTransposeNamesThem, scratch_buffer: p_scratch, p_out, out_data_format });
  }
  const between = rig.allocate(type, outputPixels * p_bias.length);
  const second = { p_inp: between, input_height: out_height, input_width: out_width, input_channels: p_bias.length };
  rig.call(kernel, { ...first, p_out: between, out_data_format: 0 }, !settings.pointwise_profile_only);
  rig.call(chooseKernel("conv2d_pointwise", settings), { ...common, ...pointwise, ...second, p_out, out_data_format });
}

export const conv = frameTestbench(
  "convolutions; a frame is input, kernel, bias, and for conv2d_depth then pointwise kernel, pointwise bias",
  FLAGS,
  wire,
);
