// The documented range of every integer argument, as the values that lie just outside of it.
import { pointeeOf, type Prototype } from "../../src/conformance/prototypes.js";
import { naturalRange } from "../../src/runtime/random.js";

const ADDS_ZERO_BIAS =
  /matXvec|matmul|fully_connected|conv|prelu|elm_(add|sub|mul|squared|equal|notequal|greater|less)/;

function around([lowest, highest]) {
  return [lowest - 1, highest + 1];
}

function rangeOf(prototype: Prototype, pattern: RegExp) {
  return naturalRange(new (pointeeOf(prototype.args.find(({ name }) => pattern.test(name))))(0));
}

const outputRange = (prototype) => around(rangeOf(prototype, /^p_out$/));

function inputZeroBias(prototype) {
  const [lowest, highest] = rangeOf(prototype, /^p_(vec|inp|mat2)/);
  return around(ADDS_ZERO_BIAS.test(prototype.name) ? [-highest, -lowest] : [lowest, highest]);
}

/** The first rule that matches "function.argument" holds. */
const RULES: [RegExp, number[] | ((prototype: Prototype) => number[])][] = [
  [/sym8sxsym16s.*zero_bias$/, [-1, 1]],
  [/\.(out_zero_bias|.*activation_(min|max)|pad_value|threshold)$/, outputRange],
  [/(zero_bias|zero_point)$/, inputZeroBias],
  [/\.left_shift$/, [-1, 32]],
  [/elm_(add|sub)_.*shift$/, [-32, 1]],
  [/shift$/, [-32, 32]],
  [/hard_swish.*multiplier$/, [-1, 32768]],
  [/acc_batch.*multiplier$/, [-1]],
  [/(matXvec|matmul|fully_connected|conv|dot_prod|requantize|mean).*\.out_multiplier$/, [-1, 0]],
  [/\.channels_multiplier$/, [-1, 0]],
  [/multiplier$/, [-1]],
  [/(depth_to_space|space_to_depth).*format$|depthwise.*out_data_format$/, [-1, 1]],
  [/format$/, [-1, 2]],
  [/\.bias_precision$/, [-1, 0, 1, 2, 4, 24]],
  [/precision$/, [0, 7, -2]],
  [/(padding|pad_width|pad_height|radius)$/, [-1]],
  [/\.integer_bits$/, [-1, 7]],
  [/\.reduce_ops$/, [-1, 2]],
  [/\.num_axis_dims$/, [-1, 5]],
  [/\.num_(inp|out|pad)_dims$/, [0, 5]],
  [/\.numDims$/, [0, 9]],
  [/\.start_0$/, [-1, 1]],
  [/\.(stop|stride)_0$/, [0, 2]],
  [/\.(start|stop)_\d$/, [-2, 2 ** 31 - 1]],
  [/\.(stride_\d|vec_offset|out_offset|out_stride)$/, [0]],
  [/\.cols2$/, [-1]],
  [/\.diffmin$/, []],
  [/(rows|cols1?|stride\w*|count|height|width|channels|depth|length|\.num_\w+|block_size|dims_\d)$/, [-1, 0]],
];

export function valuesOutOfRange(prototype: Prototype, argument: string) {
  const [, values] = RULES.find(([pattern]) => pattern.test(`${prototype.name}.${argument}`));
  return typeof values === "function" ? values(prototype) : values;
}

/** For an element of an Int32Array of parameters; undefined for an array of data. */
export function elementsOutOfRange(argument: string) {
  if (/shift$/.test(argument)) return [-32, 32];
  if (/(shape|extents|block_sizes)$/.test(argument)) return [-1, 0];
  if (argument === "p_axis") return [-1, 4];
  return /(multiplier|strides|pad_values|pad_sizes|crop_sizes)$/.test(argument) ? [-1] : undefined;
}
