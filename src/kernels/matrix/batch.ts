import type { TypedArray } from "../../runtime/arrays.js";
import { ElementType } from "../../runtime/generated/abi.js";
import type { Call } from "../call.js";
import { checkElement, checkNonNegative, checkShift } from "../checks.js";
import { vectorCube } from "../engine/description.js";
import type { Bodies, Body, Status } from "../types.js";
import { fixedPoint, floatingPoint, perTensor, type Arithmetic } from "./arithmetic.js";
import { multiply, sumProducts } from "./multiply.js";
import { ASYM8S, ASYM8U, F32, FIXED_16X16, FIXED_8X16, FIXED_8X8, Operands, type Types } from "./operands.js";
import { FIRST_PRODUCT, bindProduct } from "./product.js";

type FixedPointBatch<Out, Weights, In> = (
  p_out: readonly Out[],
  p_mat1: Weights,
  p_vec1: readonly In[],
  p_bias: In,
  rows: number,
  cols1: number,
  row_stride1: number,
  acc_shift: number,
  bias_shift: number,
  vec_count: number,
) => Status;

/** One matrix times `vec_count` vectors. */
export interface BatchKernels {
  /**
   * `p_out[i][n] = p_mat1[n] . p_vec1[i] + p_bias[n]`. `p_vec1` lists `vec_count` arrays of `cols1` elements, and
   * `p_out` as many of `rows`. The matrix and the shifts, in -31..31, are as in `xa_nn_matXvec_16x16_64`. Strict mode
   * wants `cols1` and `row_stride1` multiples of 4, and arrays aligned to 16 bytes.
   */
  xa_nn_matXvec_batch_16x16_64: FixedPointBatch<BigInt64Array, Int16Array, Int16Array>;
  /** As {@link xa_nn_matXvec_batch_16x16_64}, with an 8-bit matrix. */
  xa_nn_matXvec_batch_8x16_64: FixedPointBatch<BigInt64Array, Int8Array, Int16Array>;
  /** As {@link xa_nn_matXvec_batch_16x16_64}, with 8-bit matrix, vectors and bias, saturated to 32 bits. */
  xa_nn_matXvec_batch_8x8_32: FixedPointBatch<Int32Array, Int8Array, Int8Array>;
  /** The layout of {@link xa_nn_matXvec_batch_16x16_64} in float32. Strict mode wants multiples of 2, not of 4. */
  xa_nn_matXvec_batch_f32xf32_f32: (
    p_out: readonly Float32Array[],
    p_mat1: Float32Array,
    p_vec1: readonly Float32Array[],
    p_bias: Float32Array,
    rows: number,
    cols1: number,
    row_stride1: number,
    vec_count: number,
  ) => Status;
  /**
   * The layout of {@link xa_nn_matXvec_batch_16x16_64} with the arithmetic of `xa_nn_matXvec_asym8uxasym8u_asym8u`:
   * the added zero biases are in -255..0, the output's is in 0..255. Strict mode wants only the alignment.
   */
  xa_nn_matXvec_batch_asym8uxasym8u_asym8u: (
    p_out: readonly Uint8Array[],
    p_mat1: Uint8Array,
    p_vec1: readonly Uint8Array[],
    p_bias: Int32Array,
    rows: number,
    cols1: number,
    row_stride1: number,
    vec_count: number,
    mat1_zero_bias: number,
    vec1_zero_bias: number,
    out_multiplier: number,
    out_shift: number,
    out_zero_bias: number,
  ) => Status;
  /**
   * Adds `(p_mat1[n] . vector i + p_bias[n]) * out_multiplier * 2^(out_shift - 31) + out_zero_bias` to
   * `p_out[i * rows + n]`, saturating once, as TFLM's integer LSTM does. The vectors lie back to back. The multiplier
   * is at least 0, the shift in -31..31, the zero bias in -32768..32767.
   */
  xa_nn_matXvec_acc_batch_sym8sx8_asym16s: (
    p_out: Int16Array,
    p_mat1: Int8Array,
    p_vec1: Int8Array,
    p_bias: Int32Array,
    rows: number,
    cols1: number,
    row_stride1: number,
    out_multiplier: number,
    out_shift: number,
    out_zero_bias: number,
    vec_count: number,
  ) => Status;
}

type Variant = [count: number, arithmetic: Arithmetic];

function batch<Tail extends unknown[]>(
  call: Call,
  types: Types,
  columnMultiple: number,
  readTail: (...tail: Tail) => Variant,
) {
  const operands = new Operands(call, types, { aligned: true, columnMultiple });
  return (
    p_out: readonly TypedArray[],
    p_mat1: TypedArray,
    p_vec1: readonly TypedArray[],
    p_bias: TypedArray,
    rows: number,
    cols1: number,
    row_stride1: number,
    ...tail: Tail
  ): void => {
    const [count, arithmetic] = readTail(...tail);
    const product = bindProduct(operands, FIRST_PRODUCT, {
      matrix: p_mat1,
      rows,
      columns: cols1,
      rowStride: row_stride1,
      zeroBiases: arithmetic,
      vectors: p_vec1,
      many: { count, stride: cols1, batch: true },
    });
    const stage = arithmetic.stage(operands, operands.bias("p_bias", p_bias, rows), rows);
    const output = operands.outputList("p_out", p_out, count, rows);
    multiply(call, product, null, vectorCube(types.output, count, rows), output, stage);
  };
}

function fixedPointTail(acc_shift: number, bias_shift: number, vec_count: number): Variant {
  return [vec_count, fixedPoint(acc_shift, bias_shift)];
}

function accumulatingBatch(call: Call): Body<BatchKernels["xa_nn_matXvec_acc_batch_sym8sx8_asym16s"]> {
  const operands = new Operands(call, ASYM8S);
  return (p_out, p_mat1, p_vec1, p_bias, rows, cols1, row_stride1, multiplier, shift, zeroPoint, count) => {
    checkNonNegative("out_multiplier", multiplier);
    checkShift("out_shift", shift);
    checkElement("out_zero_bias", zeroPoint, ElementType.Int16);
    const product = bindProduct(operands, FIRST_PRODUCT, {
      matrix: p_mat1,
      rows,
      columns: cols1,
      rowStride: row_stride1,
      zeroBiases: { inputZeroBias: 0, weightZeroBias: 0 },
      vectors: p_vec1,
      many: { count, stride: cols1 },
    });
    const bias = call.input("p_bias", p_bias, Int32Array, rows);
    const output = call.updatedOutput("p_out", p_out, Int16Array, count * rows);
    const sums = sumProducts(call, product);
    for (let first = 0; first < count * rows; first += rows) {
      call.wasm.accumulateRequantized(output + 2 * first, sums + 4 * first, bias, rows, multiplier, shift, zeroPoint);
    }
  };
}

export function batchKernels(call: Call): Bodies<BatchKernels> {
  const { Int32, Int64 } = ElementType;
  return {
    xa_nn_matXvec_batch_16x16_64: batch(call, { ...FIXED_16X16, output: Int64 }, 4, fixedPointTail),
    xa_nn_matXvec_batch_8x16_64: batch(call, { ...FIXED_8X16, output: Int64 }, 4, fixedPointTail),
    xa_nn_matXvec_batch_8x8_32: batch(call, { ...FIXED_8X8, output: Int32 }, 4, fixedPointTail),
    xa_nn_matXvec_batch_f32xf32_f32: batch(call, F32, 2, (vec_count) => [vec_count, floatingPoint()]),
    xa_nn_matXvec_batch_asym8uxasym8u_asym8u: batch(
      call,
      ASYM8U,
      1,
      (vec_count, mat1_zero_bias, vec1_zero_bias, ...scale) => [
        vec_count,
        perTensor(vec1_zero_bias, mat1_zero_bias, ...scale),
      ],
    ),
    xa_nn_matXvec_acc_batch_sym8sx8_asym16s: accumulatingBatch(call),
  };
}
