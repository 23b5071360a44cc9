import { choice, count, integer, list, misuse, toggle, type Flag, type Settings } from "../flags.js";
import { dense } from "../layout.js";
import { PRECISIONS, checkAgrees, findKernel, precision, spell } from "../precisions.js";
import type { Arguments, Rig } from "../rig.js";
import { frameTestbench, takeList, takeShape } from "../testbench.js";

const AXES = [1, 2, 3, 4] as const;

function forEachAxis<Stem extends string, T>(
  stem: Stem,
  flag: Flag<T>,
): Record<`${Stem}_${(typeof AXES)[number]}`, Flag<T>> {
  return Object.fromEntries(AXES.map((axis) => [`${stem}_${axis}`, flag])) as ReturnType<typeof forEachAxis<Stem, T>>;
}

const SIZE_FLAGS = {
  inp_data_format: toggle(0, "of the input and the output"),
  input_height: count(16, "depth_to_space, space_to_depth"),
  input_width: count(16),
  input_channels: count(16),
  block_size: integer(2),
  out_height: count(16, "depth_to_space needs 32 for the default input"),
  out_width: count(16, "likewise"),
  out_channels: count(4),
  num_inp_dims: integer(undefined, "by default the length of the list", 1),
  num_out_dims: integer(undefined, "likewise", 1),
  num_pad_dims: integer(undefined, "likewise", 1),
  pad_value: integer(0),
  inp_shape: list("pad, batch_to_space_nd, space_to_batch_nd, strided_slice"),
  out_shape: list("pad, batch_to_space_nd, space_to_batch_nd"),
  pad_shape: list("by default the number of dimensions, and 2"),
  pad_values: list("before and after, for each dimension"),
  block_sizes: list("one for each spatial dimension"),
  crop_or_pad_sizes: list("two for each spatial dimension"),
  ...forEachAxis("start", integer(0, "strided_slice")),
  ...forEachAxis("stop", integer(undefined, "by default the dimension")),
  ...forEachAxis("stride", integer(1)),
};

/** The shapes of a frame's input and output, and the arguments that describe them. */
type Sizer = (settings: Settings<typeof SIZE_FLAGS>) => { input: number[]; output: number[]; args: Arguments };

const cubes: Sizer = (settings) => ({
  input: [settings.input_height, settings.input_width, settings.input_channels],
  output: [settings.out_height, settings.out_width, settings.out_channels],
  args: { out_data_format: settings.inp_data_format },
});

const shapes: Sizer = (settings) => {
  const input = takeShape("inp_shape", settings.inp_shape, settings.num_inp_dims);
  const output = takeShape("out_shape", settings.out_shape, settings.num_out_dims);
  const args = { p_inp_shape: input, p_out_shape: output, num_inp_dims: input.length, num_out_dims: output.length };
  return { input, output, args };
};

const pad: Sizer = (settings) => {
  const { input, output, args } = shapes(settings);
  const p_pad_shape = takeShape("pad_shape", settings.pad_shape ?? [input.length, 2], settings.num_pad_dims);
  const p_pad_values = takeList("pad_values", settings.pad_values, dense(...p_pad_shape).length);
  return { input, output, args: { ...args, p_pad_shape, p_pad_values, num_pad_dims: p_pad_shape.length } };
};

const blocks: Sizer = (settings) => {
  const { input, output, args } = shapes(settings);
  const spatial = Math.max(input.length - 2, 0);
  const p_block_sizes = takeShape("block_sizes", settings.block_sizes, spatial);
  const margins = takeList("crop_or_pad_sizes", settings.crop_or_pad_sizes, 2 * spatial);
  return { input, output, args: { ...args, p_block_sizes, p_crop_sizes: margins, p_pad_sizes: margins } };
};

const slice: Sizer = (settings) => {
  const input = takeShape("inp_shape", settings.inp_shape, settings.num_inp_dims);
  if (input.length !== AXES.length) misuse(`-inp_shape has ${input.length} values, but strided_slice needs 4`);
  const args: Record<string, number> = { start_0: 0, stop_0: 1, stride_0: 1 };
  const output = AXES.map((axis, d) => {
    const stop = settings[`stop_${axis}`] ?? input[d];
    Object.assign(args, { [`stop_${axis}`]: stop, [`dims_${axis}`]: input[d] });
    // Bounds that make no sense are for the kernel to refuse.
    const taken = Math.ceil((stop - settings[`start_${axis}`]) / (settings[`stride_${axis}`] || 1));
    return Math.max(0, Math.min(taken, input[d]));
  });
  return { input, output, args };
};

const SIZERS: Readonly<Record<string, Sizer>> = {
  depth_to_space: cubes,
  space_to_depth: cubes,
  pad,
  batch_to_space_nd: blocks,
  space_to_batch_nd: blocks,
  strided_slice: slice,
};

const FLAGS = {
  kernel_name: choice<string>("depth_to_space", Object.keys(SIZERS)),
  inp_precision: precision(8),
  out_precision: precision(undefined, "by default the input's"),
  ...SIZE_FLAGS,
};

function wire(rig: Rig, settings: Settings<typeof FLAGS>): void {
  const bits = spell(settings.inp_precision);
  const kernel = findKernel(settings.kernel_name, `${bits}_${bits}`, `int${bits}`);
  const { type } = PRECISIONS[settings.inp_precision];
  checkAgrees("out_precision", settings.out_precision, type, kernel);
  const { input, output, args } = SIZERS[settings.kernel_name](settings);
  rig.call(kernel, {
    ...settings,
    ...args,
    p_inp: rig.input(type, dense(...input)),
    p_out: rig.output(type, dense(...output)),
  });
}

export const reorg = frameTestbench("depth and space, padding, batch and space, strided slice", FLAGS, wire);
