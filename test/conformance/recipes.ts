// How a user would put a kernel call to a testbench: its flags, the dense contents of its files, and its output.

import { roundUp } from "../../src/runtime/numbers.js";

const CODES = { 8: 8, 16: 16, 32: 32, 64: 64, int16: 16, bool: 1, f32: -1 };
Object.assign(CODES, { asym8u: -3, asym8s: -4, sym8s: -5, asym16s: -7, sym16s: -8, asym32s: -10 });

/** "xa_nn_vec_relu_8_8" gives the stem "vec_relu" and the codes [8, 8]. */
function parseName(name: string) {
  const words = name.replace(/^xa_nn_|_(tanh|sigmoid)$/g, "").split("_");
  const isType = (word) => word.split("x").every((part) => part in CODES);
  const codes = words.filter(isType).flatMap((word) => word.split("x").map((part) => CODES[part]));
  return { stem: words.filter((word) => !isType(word)).join("_"), codes };
}

/** Takes `rows` x `columns` elements out of a strided array. */
function gather(array, rows, rowStep, columns, columnStep = 1) {
  const at = (i) => Math.floor(i / columns) * rowStep + (i % columns) * columnStep;
  return array.constructor.from({ length: rows * columns }, (_, i) => array[at(i)]);
}

function matXvec(a, { stem, codes }, name) {
  const [mat_precision, inp_precision = mat_precision, out_precision = mat_precision] = codes;
  const [rows, cols1, vectors] = [a.rows ?? a.out_depth, a.cols1 ?? a.cols ?? a.weight_depth, a.vec_count ?? 1];
  const isMatmul = stem.startsWith("matmul");
  const cols2 = !isMatmul && a.p_mat2 && a.p_vec2 ? a.cols2 : 0;
  const row_stride1 = a.row_stride1 ?? a.row_stride ?? cols1;
  const bias =
    a.p_bias ?? new (out_precision === -8 ? BigInt64Array : name.includes("8x8") ? Int8Array : Int32Array)(rows);
  const flags = {
    ...{ rows, cols1, cols2, row_stride1, mat_precision, inp_precision, out_precision },
    ...{ fc: +stem.startsWith("fully"), matmul: +isMatmul, batch: +stem.includes("batch") },
    ...{ mat1_zero_bias: a.mat1_zero_bias ?? a.weight_zero_bias, inp2_zero_bias: a.vec2_zero_bias },
    inp1_zero_bias: a.vec1_zero_bias ?? a.input_zero_bias,
    activation: /tanh$|sigmoid$/.exec(name)?.[0],
  };
  const inputs = [
    gather(a.p_mat1 ?? a.p_weight, rows, row_stride1, cols1),
    ...(isMatmul ? [gather(a.p_mat2, vectors, a.vec_offset, cols1)] : [a.p_vec1 ?? a.p_inp].flat()),
    ...(cols2 ? [gather(a.p_mat2, rows, a.row_stride2, cols2), a.p_vec2] : []),
    bias,
  ];
  const output = a.out_stride ? gather(a.p_out, vectors, a.out_offset ?? 0, rows, a.out_stride) : a.p_out;
  return { kind: "matXvec", flags, files: { inp: inputs }, output };
}

function conv(a, { stem, codes }) {
  const [kernel_precision, inp_precision = kernel_precision] = codes;
  const kernel_name = stem.replace("_per_chan", "").replace("pointwise", "point");
  const flags = { kernel_name, kernel_precision, inp_precision };
  if (stem === "transpose_conv") {
    Object.assign(flags, { x_stride: a.stride_width, y_stride: a.stride_height, x_padding: a.pad_width });
    Object.assign(flags, { y_padding: a.pad_height, input_channels: a.input_depth, out_channels: a.output_depth });
    Object.assign(flags, { kernel_height: a.filter_height, kernel_width: a.filter_width });
    Object.assign(flags, { out_height: a.output_height, out_width: a.output_width });
    return { kind: "conv", flags, files: { inp: [a.input_data, a.filter_data, a.bias_data] }, output: a.output_data };
  }
  const isLine = stem === "conv1d_std";
  const depth = a.input_channels * (isLine ? a.input_width : 1);
  const multiple = kernel_name === "conv2d_point" ? 1 : ({ "-1": 2, 16: 4, 8: isLine ? 4 : 1 }[inp_precision] ?? 1);
  const weights = gather(a.p_ker, a.p_ker.length / roundUp(depth, multiple), roundUp(depth, multiple), depth);
  return { kind: "conv", flags, files: { inp: [a.p_inp, weights, a.p_bias] }, output: a.p_out };
}

function activation(a, { stem, codes: [inp_precision, out_precision] }) {
  const flags = { activation: stem.slice(4), inp_precision, out_precision, num_elements: a.vec_length };
  Object.assign(flags, { input_zero_bias: a.inp_zero_bias, relu_threshold: a.threshold });
  if (inp_precision === -1) {
    Object.assign(flags, { activation_min: 0, activation_min_f32: a.activation_min });
    Object.assign(flags, { activation_max: 0, activation_max_f32: a.activation_max });
    if ("threshold" in a) flags.relu_threshold *= 32768;
  } else if ("quantized_activation_min" in a) {
    Object.assign(flags, { activation_min: a.quantized_activation_min, activation_max: a.quantized_activation_max });
  }
  return { kind: "activation", flags, files: { inp: [a.p_vec, a.p_vec_alpha].filter(Boolean) }, output: a.p_out };
}

function basic(a, { stem, codes }) {
  const isComparison = /equal|greater|less/.test(stem);
  const flags = {
    ...{ kernel_name: stem, inp_precision: codes[0], out_precision: isComparison ? 1 : codes.at(-1) },
    ...{ io_length: a.num_elm ?? a.num_element ?? a.vec_length, vec_count: a.vec_count ?? a.num_vecs },
    ...{ read_inp_shape_str: a.p_inp_shape ?? a.in_shape, read_axis_data_str: a.p_axis },
    ...{ read_out_shape_str: a.p_out_shape ?? a.out_shape ?? a.out_extents, num_output_dims: a.num_out_dims },
    ...{ read_inp1_shape_str: a.p_inp1_shape, read_inp2_shape_str: a.p_inp2_shape },
    ...{ input1_strides: a.in1_strides, input1_numElements: a.p_in1?.length },
    ...{ input2_strides: a.in2_strides, input2_numElements: a.p_in2?.length },
    ...{ input1_zero_bias: a.inp1_zero_bias ?? a.inp_zero_bias, input2_zero_bias: a.inp2_zero_bias },
    ...{ input1_left_shift: a.inp1_shift ?? a.inp1_left_shift, input2_left_shift: a.inp2_shift ?? a.inp2_left_shift },
    ...{ input1_multiplier: a.inp1_multiplier, input2_multiplier: a.inp2_multiplier },
    ...{ output_left_shift: a.out_shift ?? a.out_left_shift, output_multiplier: a.out_multiplier },
    ...{ output_activation_min: a.out_activation_min, output_activation_max: a.out_activation_max },
    ...{ output_zero_bias: a.out_zero_bias, input1_scale: a.inp_scale ?? a.out_scale, val_memset: a.val },
  };
  const [first, second] = [a.p_inp ?? a.p_in ?? a.p_inp1 ?? a.p_in1, a.p_inp2 ?? a.p_in2];
  return {
    kind: "basic",
    flags,
    files: { ...(first && { inp1: [first] }), ...(second && { inp2: [second] }) },
    output: a.p_out,
  };
}

/** The testbenches with one input, whose other flags mostly have the arguments' names. */
function simple(kind, flagsOf = () => ({})) {
  return (a, { stem, codes }) => {
    const flags = { kernel_name: stem, inp_precision: codes[0], out_precision: codes[0], ...flagsOf(a) };
    return { kind, flags, files: { inp: [a.p_inp] }, output: a.p_out };
  };
}

const RECIPES = {
  matxvec: matXvec,
  fully_connected: matXvec,
  conv,
  activation,
  basic,
  pool: simple("pool"),
  norm: simple("norm", (a) => ({ num_elms: a.num_elm })),
  reorg: simple("reorg", (a) => ({
    inp_shape: a.p_inp_shape ?? (a.dims_1 && [a.dims_1, a.dims_2, a.dims_3, a.dims_4]),
    ...{ out_shape: a.p_out_shape, pad_shape: a.p_pad_shape, pad_values: a.p_pad_values },
    ...{ block_sizes: a.p_block_sizes, crop_or_pad_sizes: a.p_crop_sizes ?? a.p_pad_sizes },
  })),
};

/** `args` are those of a call that has been made, by name. A flag that has an argument's name needs no mention. */
export function recipeFor({ name, family }, args) {
  return RECIPES[family](args, parseName(name), name);
}
