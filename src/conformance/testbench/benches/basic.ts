import { PREC_F32 } from "../../../kernels/precision.js";
import type { Prototype } from "../../prototypes.js";
import { choice, count, float, integer, list, misuse, type Settings } from "../flags.js";
import { dense } from "../layout.js";
import { PRECISIONS, checkAgrees, findKernel, precision, spell } from "../precisions.js";
import { typeOf, type Arguments, type Rig } from "../rig.js";
import { frameTestbench, takeList, takeShape } from "../testbench.js";

/** The shapes of a frame's inputs and output, and the arguments that describe them. */
interface Sizes {
  readonly inputs: readonly number[][];
  readonly output: number[];
  readonly args: Arguments;
}

const SIZE_FLAGS = {
  io_length: count(1024, "the length of a vector"),
  vec_count: count(1),
  num_inp_dims: integer(undefined, "by default the length of the list", 1),
  num_axis_dims: integer(undefined, "likewise", 0),
  num_output_dims: integer(undefined, "likewise", 1),
  read_inp_shape_str: list("reduce, broadcast"),
  read_out_shape_str: list("reduce, broadcast, Bcast, broadcast_4D"),
  read_inp1_shape_str: list("broadcast_4D"),
  read_inp2_shape_str: list("broadcast_4D"),
  read_axis_data_str: list("reduce"),
  input1_numElements: integer(undefined, "Bcast; by default as many as the strides reach", 1),
  input2_numElements: integer(undefined, "likewise", 1),
  input1_strides: list("Bcast"),
  input2_strides: list("Bcast"),
};

type Sizer = (settings: Settings<typeof SIZE_FLAGS>) => Sizes;

function elementwise(inputCount: number): Sizer {
  return ({ io_length, vec_count }) => {
    const length = io_length * vec_count;
    return {
      inputs: Array(inputCount).fill([length]),
      output: [length],
      args: { num_elm: length, num_element: length },
    };
  };
}

const dotProduct: Sizer = ({ io_length, vec_count }) => ({
  inputs: Array(2).fill([vec_count, io_length]),
  output: [vec_count],
  args: { vec_length: io_length, num_vecs: vec_count, bias_ptr: null },
});

const reduction: Sizer = (settings) => {
  const p_inp_shape = takeShape("read_inp_shape_str", settings.read_inp_shape_str, settings.num_inp_dims);
  const p_out_shape = takeShape("read_out_shape_str", settings.read_out_shape_str, settings.num_output_dims);
  const p_axis = takeList("read_axis_data_str", settings.read_axis_data_str, settings.num_axis_dims);
  const counts = { num_inp_dims: p_inp_shape.length, num_out_dims: p_out_shape.length, num_axis_dims: p_axis.length };
  return { inputs: [p_inp_shape], output: p_out_shape, args: { p_inp_shape, p_out_shape, p_axis, ...counts } };
};

const broadcast: Sizer = (settings) => {
  const in_shape = takeShape("read_inp_shape_str", settings.read_inp_shape_str, settings.num_inp_dims);
  const out_shape = takeShape("read_out_shape_str", settings.read_out_shape_str, settings.num_output_dims);
  if (in_shape.length !== out_shape.length) misuse("the two shapes of broadcast must have as many dimensions");
  return { inputs: [in_shape], output: out_shape, args: { in_shape, out_shape, numDims: out_shape.length } };
};

function byStrides(dimensions: number): Sizer {
  return (settings) => {
    const out_extents = takeShape("read_out_shape_str", settings.read_out_shape_str, dimensions);
    const in1_strides = takeList("input1_strides", settings.input1_strides, dimensions);
    const in2_strides = takeList("input2_strides", settings.input2_strides, dimensions);
    const reach = (strides: number[]): number =>
      strides.reduce((sum, stride, d) => sum + stride * (out_extents[d] - 1), 1);
    return {
      inputs: [
        [settings.input1_numElements ?? reach(in1_strides)],
        [settings.input2_numElements ?? reach(in2_strides)],
      ],
      output: out_extents,
      args: { out_extents, in1_strides, in2_strides },
    };
  };
}

const byShapes: Sizer = (settings) => {
  const p_inp1_shape = takeShape("read_inp1_shape_str", settings.read_inp1_shape_str, 4);
  const p_inp2_shape = takeShape("read_inp2_shape_str", settings.read_inp2_shape_str, 4);
  const larger = p_inp1_shape.map((size, d) => Math.max(size, p_inp2_shape[d]));
  const p_out_shape = takeShape("read_out_shape_str", settings.read_out_shape_str ?? larger, 4);
  return {
    inputs: [p_inp1_shape, p_inp2_shape],
    output: p_out_shape,
    args: { p_inp1_shape, p_inp2_shape, p_out_shape },
  };
};

const GROUPS: readonly [kernelNames: string, sizer: Sizer][] = [
  ["elm_add elm_sub elm_mul elm_min elm_max elm_logicaland elm_logicalor", elementwise(2)],
  ["elm_equal elm_notequal elm_greater elm_greaterequal elm_less elm_lessequal", elementwise(2)],
  ["elm_floor elm_sine elm_cosine elm_logn elm_abs elm_ceil elm_round elm_neg elm_square", elementwise(1)],
  ["elm_sqrt elm_rsqrt elm_logicalnot elm_quantize elm_requantize elm_dequantize memmove", elementwise(1)],
  ["memset", elementwise(0)],
  ["dot_prod", dotProduct],
  ["reduce_max_4D reduce_mean_4D", reduction],
  ["broadcast", broadcast],
  ["elm_min_4D_Bcast elm_max_4D_Bcast", byStrides(4)],
  ["elm_min_8D_Bcast elm_max_8D_Bcast", byStrides(8)],
  ["elm_add_broadcast_4D elm_sub_broadcast_4D elm_mul_broadcast_4D elm_squared_diff_broadcast_4D", byShapes],
];

const SIZERS = new Map(GROUPS.flatMap(([names, sizer]) => names.split(" ").map((name) => [name, sizer])));

/** Random inputs of these stay inside their domain. */
const POSITIVE_ONLY = ["elm_logn", "elm_sqrt", "elm_rsqrt"];

const FLAGS = {
  kernel_name: choice<string>("elm_add", [...SIZERS.keys()]),
  inp_precision: precision(PREC_F32),
  out_precision: precision(undefined, "by default -1, or bool for a comparison"),
  ...SIZE_FLAGS,
  output_zero_bias: integer(127),
  output_left_shift: integer(0),
  output_multiplier: integer(0x7fff),
  output_activation_min: integer(0),
  output_activation_max: integer(225),
  input1_zero_bias: integer(-127),
  input2_zero_bias: integer(-127),
  input1_left_shift: integer(0),
  input2_left_shift: integer(0),
  input1_multiplier: integer(0x7fff),
  input2_multiplier: integer(0x7fff),
  left_shift: integer(0),
  input1_scale: float(0.5, "elm_quantize, elm_dequantize"),
  val_memset: float(0),
};

function chooseKernel({ kernel_name, inp_precision, out_precision }: Settings<typeof FLAGS>): Prototype {
  const [from, to] = [spell(inp_precision), spell(out_precision ?? PREC_F32)];
  const kernel = findKernel(kernel_name, `${from}_${to}`, `${from}x${from}_${to}`, `${from}x${from}`);
  checkAgrees("out_precision", out_precision, typeOf(kernel, "p_out"), kernel);
  return kernel;
}

/** The quantization flags, under every name that a kernel has for them. */
function scalarArguments(settings: Settings<typeof FLAGS>): Arguments {
  const { input1_zero_bias, input1_left_shift, input2_left_shift, output_left_shift, input1_scale } = settings;
  return {
    ...settings,
    ...{ inp_zero_bias: input1_zero_bias, inp1_zero_bias: input1_zero_bias, inp2_zero_bias: settings.input2_zero_bias },
    ...{ inp1_shift: input1_left_shift, inp1_left_shift: input1_left_shift },
    ...{ inp2_shift: input2_left_shift, inp2_left_shift: input2_left_shift },
    ...{ inp1_multiplier: settings.input1_multiplier, inp2_multiplier: settings.input2_multiplier },
    ...{ out_shift: output_left_shift, out_left_shift: output_left_shift, out_multiplier: settings.output_multiplier },
    ...{ out_activation_min: settings.output_activation_min, out_activation_max: settings.output_activation_max },
    ...{ out_zero_bias: settings.output_zero_bias, inp_scale: input1_scale, out_scale: input1_scale },
    val: settings.val_memset,
  };
}

function wire(rig: Rig, settings: Settings<typeof FLAGS>): void {
  const { kernel_name } = settings;
  const kernel = chooseKernel(settings);
  const { inputs, output, args } = SIZERS.get(kernel_name)!(settings);
  const { type, range } = PRECISIONS[settings.inp_precision];
  const [first, second] = inputs.map((shape, stream) =>
    rig.input(type, dense(...shape), POSITIVE_ONLY.includes(kernel_name) ? [0.01, 4] : range, stream),
  );
  const values = { ...scalarArguments(settings), ...args, reduce_ops: Number(kernel_name === "reduce_mean_4D") };
  rig.call(kernel, {
    ...values,
    ...{ p_inp: first, p_in: first, p_inp1: first, p_in1: first, p_inp2: second, p_in2: second },
    p_out: rig.output(typeOf(kernel, "p_out"), dense(...output)),
    p_scratch_in: kernel_name.startsWith("reduce") ? rig.scratch("xa_nn_reduce_getsize_nhwc", values) : null,
  });
}

export const basic = frameTestbench("the basic kernels; each input has its own file", FLAGS, wire, ["inp1", "inp2"]);
