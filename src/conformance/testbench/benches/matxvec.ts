import { PREC_ASYM16S, PREC_ASYM8S, PREC_SYM16S } from "../../../kernels/precision.js";
import type { TypedArray } from "../../../runtime/arrays.js";
import { roundUp } from "../../../runtime/numbers.js";
import type { Prototype } from "../../prototypes.js";
import { choice, count, integer, toggle, type Settings } from "../flags.js";
import { dense, padded } from "../layout.js";
import { PRECISIONS, besideWeights, biasRange, checkAgrees, findKernel, precision, spell } from "../precisions.js";
import { typeOf, type Arguments, type Rig } from "../rig.js";
import { frameTestbench } from "../testbench.js";

/** What `-membank_padding` adds to each row of a matrix. */
export const BANK_PADDING_BYTES = 16;

const FLAGS = {
  rows: count(32),
  cols1: count(32),
  cols2: integer(32, "0: no second product", 0),
  row_stride1: integer(32, "raised to -cols1 if below it", 0),
  row_stride2: integer(32, "raised to -cols2 if below it", 0),
  vec_count: count(1),
  acc_shift: integer(0),
  bias_shift: integer(0),
  mat_precision: precision(16),
  inp_precision: precision(16),
  out_precision: precision(16),
  bias_precision: precision(undefined, "by default the kernel's; 16 with -activation"),
  mat1_zero_bias: integer(-128, "ignored for sym8s"),
  mat2_zero_bias: integer(-128, "ignored for sym8s"),
  inp1_zero_bias: integer(-128, "ignored for sym16s"),
  inp2_zero_bias: integer(-128),
  out_multiplier: integer(0x40000000),
  out_shift: integer(-8),
  out_zero_bias: integer(128, "ignored for sym16s"),
  out_stride: count(1, "spreads the output in memory, not in the file"),
  membank_padding: toggle(1, "1: pad the matrices' rows in memory"),
  activation: choice<string | undefined>(undefined, ["sigmoid", "tanh"], "the fused kernels"),
  batch: toggle(0, "1: matXvec_batch, or matXvec_acc_batch if the output is -7"),
  matmul: toggle(0, "1: matmul"),
  fc: toggle(0, "1: fully_connected"),
};

type MatrixSettings = Settings<typeof FLAGS>;

function chooseKernel(settings: MatrixSettings): Prototype {
  const { mat_precision: matrix, inp_precision: input, out_precision: output, activation } = settings;
  const suffixOf = (from: number, to: number): string => `${spell(matrix)}x${spell(from)}_${spell(to)}`;
  const suffix = suffixOf(input, output);
  if (settings.fc) return findKernel("fully_connected", suffix.replace("f32xf32_", ""));
  if (settings.matmul) {
    return findKernel(
      "matmul",
      suffix,
      `per_chan_${suffixOf(besideWeights(matrix, input), besideWeights(matrix, output))}`,
    );
  }
  if (settings.batch && output === PREC_ASYM16S) {
    return findKernel("matXvec_acc_batch", suffixOf(input === PREC_ASYM8S ? 8 : input, output));
  }
  if (settings.batch) return findKernel("matXvec_batch", suffix);
  if (activation) return findKernel("matXvec", `${suffix}_${activation}`);
  return findKernel("matXvec", suffix, `out_stride_${suffix}`);
}

function scalarArguments(settings: MatrixSettings): Arguments {
  const { rows, cols1, out_stride, mat_precision, inp_precision, inp1_zero_bias } = settings;
  const isSymmetric = besideWeights(mat_precision, inp_precision) === PREC_SYM16S;
  return {
    ...settings,
    cols: cols1,
    weight_depth: cols1,
    out_depth: rows,
    vec_offset: cols1,
    out_offset: rows * out_stride,
    weight_zero_bias: settings.mat1_zero_bias,
    input_zero_bias: inp1_zero_bias,
    vec1_zero_bias: isSymmetric ? 0 : inp1_zero_bias,
    vec2_zero_bias: settings.inp2_zero_bias,
    out_zero_bias: isSymmetric ? 0 : settings.out_zero_bias,
  };
}

function split(array: TypedArray, parts: number): TypedArray[] {
  const length = array.length / parts;
  return Array.from({ length: parts }, (_, index) => array.subarray(index * length, (index + 1) * length));
}

function wire(rig: Rig, settings: MatrixSettings): void {
  const { rows, cols1, cols2, vec_count } = settings;
  const kernel = chooseKernel(settings);
  const has = (parameter: string): boolean => kernel.args.some(({ name }) => name === parameter);
  const [matrix, vector] = [PRECISIONS[settings.mat_precision], PRECISIONS[settings.inp_precision]];
  const biasType = has("bias_precision") ? PRECISIONS[settings.bias_precision ?? 16].type : typeOf(kernel, "p_bias");
  checkAgrees("bias_precision", settings.bias_precision, biasType, kernel);

  const padding = (settings.membank_padding * BANK_PADDING_BYTES) / matrix.type.BYTES_PER_ELEMENT;
  const row_stride1 = settings.fc ? cols1 : Math.max(settings.row_stride1, cols1) + padding;
  const row_stride2 = Math.max(settings.row_stride2, cols2) + padding;
  const takesLists = kernel.args[0].type.endsWith("**");
  // A vector that gets a pointer of its own is aligned as the DSP wants it.
  const alignment = takesLists || !has("vec_count") ? 16 : 1;
  const p_mat1 = rig.input(matrix.type, padded(rows, cols1, row_stride1), matrix.range);
  const vectors = rig.input(vector.type, padded(vec_count, cols1, roundUp(cols1, alignment)));
  const p_mat2 = rig.input(matrix.type, padded(rows, cols2, row_stride2), matrix.range);
  const p_vec2 = rig.input(vector.type, dense(cols2));
  const p_bias = rig.input(biasType, dense(rows), biasRange(biasType));
  const outStride = has("out_stride") ? settings.out_stride : 1;
  const outputs = rig.output(
    typeOf(kernel, "p_out"),
    padded(vec_count, rows, roundUp(rows * outStride, alignment), outStride),
  );

  const common = {
    ...scalarArguments(settings),
    ...{ p_mat1, p_weight: p_mat1, p_bias, row_stride: row_stride1, row_stride1, row_stride2 },
    ...(cols2 > 0 ? { p_mat2, p_vec2 } : { p_mat2: null, p_vec2: null }),
    bias_precision: settings.bias_precision ?? 16,
    p_out_multiplier: rig.allocate(Int32Array, rows).fill(settings.out_multiplier),
    p_out_shift: rig.allocate(Int32Array, rows).fill(settings.out_shift),
    p_scratch: rig.allocate(Float32Array, rows),
  };
  if (!has("vec_count")) {
    const results = split(outputs, vec_count);
    split(vectors, vec_count).forEach((p_vec1, i) =>
      rig.call(kernel, { ...common, p_vec1, p_inp: p_vec1, p_out: results[i] }),
    );
  } else if (takesLists) {
    rig.call(kernel, { ...common, p_vec1: split(vectors, vec_count), p_out: split(outputs, vec_count) });
  } else {
    rig.call(kernel, { ...common, p_vec1: vectors, p_mat2: vectors, p_out: outputs });
  }
}

export const matXvec = frameTestbench(
  "matXvec, matmul and fully connected; a frame is mat1, vec1, mat2, vec2, bias",
  FLAGS,
  wire,
);
