// Sets up a call of any matrix kernel, and works out what it must give.
import { dot, finishFixedPoint } from "../../reference/products.js";
import type { Trial } from "./trial.js";

export interface Sizes {
  rows: number;
  columns: number;
  /** Of the second matrix; 0 leaves it out. */
  secondColumns: number;
  count: number;
  /** Unused elements after each row and vector. */
  gap: number;
  outputOrder: "vectors" | "rows";
  outputGap: number;
}

export const DENSE = { secondColumns: 0, count: 1, gap: 0, outputOrder: "vectors", outputGap: 0 } as const;

/** `count` rows, with NaN between them where the type has it. */
function strided(trial: Trial, name: string, count: number, length: number, stride: number) {
  const array = trial.array(name, (count - 1) * stride + length);
  if (array instanceof Float32Array) array.forEach((_, i) => i % stride >= length && (array[i] = NaN));
  return array;
}

/** The sums of the first or the second product, `[vector][row]`. */
function productSums(trial: Trial, which: 1 | 2, rows: number, columns: number, count: number, gap: number) {
  const isMatmul = trial.parameter("vec_offset") !== undefined;
  const rowStride = columns + (trial.parameter("p_weight") ? 0 : gap);
  // Vectors may overlap.
  const vectorStride = isMatmul ? Math.max(columns + (gap === 1 ? -1 : gap), 1) : columns;
  const vectorName = isMatmul ? "p_mat2" : trial.parameter(`p_vec${which}`, "p_inp")!.name;
  const matrix = strided(trial, trial.parameter(`p_mat${which}`, "p_weight")!.name, rows, columns, rowStride);
  const vectors = strided(trial, vectorName, count, columns, vectorStride);
  const matrixZero = trial.zeroBias(`mat${which}_zero_bias`, matrix) + trial.zeroBias("weight_zero_bias", matrix);
  const vectorZero = trial.zeroBias(`vec${which}_zero_bias`, vectors) + trial.zeroBias("input_zero_bias", vectors);
  trial.set({ [`cols${which}`]: columns, [`row_stride${which}`]: rowStride });
  if (which === 1) trial.set({ cols: columns, weight_depth: columns, row_stride: rowStride, vec_offset: vectorStride });
  return Array.from({ length: count * rows }, (_, k) =>
    dot(matrix, (k % rows) * rowStride, vectors, Math.floor(k / rows) * vectorStride, columns, matrixZero, vectorZero),
  );
}

function allSums(trial: Trial, { rows, columns, secondColumns, gap }: Sizes, count: number) {
  trial.set({ rows, out_depth: rows, vec_count: count, p_mat2: null, p_vec2: null });
  const sums = productSums(trial, 1, rows, columns, count, gap);
  if (!trial.parameter("p_vec2") || secondColumns === 0) return sums;
  return productSums(trial, 2, rows, secondColumns, 1, gap).map((sum, row) => sum + sums[row]);
}

const pieces = (array, length: number) =>
  Array.from({ length: array.length / length }, (_, i) => array.subarray(i * length, (i + 1) * length));

export function setUpProduct(trial: Trial, sizes: Sizes) {
  const { rows } = sizes;
  const count = trial.parameter("vec_count") ? sizes.count : 1;
  const sums = allSums(trial, sizes, count);

  const spacing = trial.parameter("out_stride") ? 1 + sizes.outputGap : 1;
  const byRows = trial.parameter("out_offset") && sizes.outputOrder === "rows";
  const [out_offset, out_stride] = byRows ? [spacing, count * spacing] : [rows * spacing, spacing];
  trial.set({ out_offset, out_stride });
  const length = (count * rows - 1) * spacing + 1;
  const accumulates = trial.parameter("p_out")!.dir === "inout";
  const output = accumulates ? trial.array("p_out", length) : trial.output("p_out", length);
  if (trial.parameter("p_out")!.type.endsWith("**")) {
    trial.set({ p_out: pieces(output, rows), p_vec1: pieces(trial.args.p_vec1, sizes.columns) });
  }

  const finish = trial.stage(sums, rows, output);
  const expected = output.slice();
  sums.forEach((sum, k) => {
    const index = Math.floor(k / rows) * out_offset + (k % rows) * out_stride;
    expected[index] = finish(sum, k % rows, accumulates ? output[index] : 0);
  });
  return { output, expected };
}

const BIAS_TYPES = [Int8Array, Int16Array, Int32Array, BigInt64Array];

export function setUpFused(trial: Trial, sizes: Sizes) {
  const sums = allSums(trial, sizes, 1);
  const output = trial.output("p_out", sizes.rows);
  const squash = trial.name.endsWith("tanh") ? Math.tanh : (x: number) => 1 / (1 + Math.exp(-x));
  trial.set({ p_scratch: new Int32Array(sizes.rows) });
  if (output instanceof Float32Array) {
    const finish = trial.stage(sums, sizes.rows, output);
    return { output, expected: sums.map((sum, row) => squash(finish(sum, row))), tolerance: 1e-6 };
  }
  const biasType = BIAS_TYPES[trial.integer(0, 3)];
  trial.set({ bias_precision: 8 * biasType.BYTES_PER_ELEMENT });
  // Shifts that fill 16 bits, then twelve more to the left, put the sums where the functions are steep.
  trial.stage(sums, sizes.rows, new Int16Array(0), biasType);
  const { p_bias, bias_shift, acc_shift } = trial.args;
  trial.set({ acc_shift: Math.min(acc_shift + 12, 31) });
  const one = 2 ** (8 * output.BYTES_PER_ELEMENT - 1);
  const expected = sums.map((sum, row) => {
    const q25 = Number(finishFixedPoint(sum, p_bias[row], bias_shift, trial.args.acc_shift, 32));
    return Math.min(Math.round(one * squash(q25 / 2 ** 25)), one - 1);
  });
  return { output, expected, tolerance: 1 };
}
