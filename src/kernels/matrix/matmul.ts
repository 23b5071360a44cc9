import type { TypedArray } from "../../runtime/arrays.js";
import { refuse } from "../../runtime/errors.js";
import { ElementType } from "../../runtime/generated/abi.js";
import type { Call } from "../call.js";
import { checkPositive } from "../checks.js";
import { vectorCube } from "../engine/description.js";
import type { Bodies, Status } from "../types.js";
import { fixedPoint, perChannel, perTensor, type Arithmetic } from "./arithmetic.js";
import { multiply } from "./multiply.js";
import { ASYM8S, ASYM8U, FIXED_8X8, Operands, SYM16S, type Types } from "./operands.js";
import { FIRST_PRODUCT, bindProduct, type ProductNames } from "./product.js";

type AsymmetricMatmul<Bytes> = (
  p_out: Bytes,
  p_mat1: Bytes,
  p_mat2: Bytes,
  p_bias: Int32Array | null,
  rows: number,
  cols: number,
  row_stride: number,
  vec_count: number,
  vec_offset: number,
  out_offset: number,
  out_stride: number,
  mat1_zero_bias: number,
  vec1_zero_bias: number,
  out_multiplier: number,
  out_shift: number,
  out_zero_bias: number,
) => Status;

type PerChannelMatmul<Data, Bias> = (
  p_out: Data,
  p_mat1: Int8Array,
  p_mat2: Data,
  p_bias: Bias | null,
  rows: number,
  cols: number,
  row_stride: number,
  vec_count: number,
  vec_offset: number,
  out_offset: number,
  out_stride: number,
  vec1_zero_bias: number,
  p_out_multiplier: Int32Array,
  p_out_shift: Int32Array,
  out_zero_bias: number,
) => Status;

/** Matrix products with strided outputs. Elements that a stride skips keep their values. */
export interface MatmulKernels {
  /**
   * `p_out[i * out_offset + n * out_stride] = p_mat1[n] . vector i + p_bias[n]`. Row `n` is `cols` elements from
   * `n * row_stride`; vector `i` is as many from `p_mat2[i * vec_offset]`. For an NHWC result `out_offset` is `rows`
   * and `out_stride` 1; for a row-major `rows x vec_count` one they are 1 and `vec_count`. All three steps are above
   * 0, and no two results may share an element. A null bias is 0. The shifts act as in `xa_nn_matXvec_8x8_8`.
   */
  xa_nn_matmul_8x8_8: (
    p_out: Int8Array,
    p_mat1: Int8Array,
    p_mat2: Int8Array,
    p_bias: Int8Array | null,
    rows: number,
    cols: number,
    row_stride: number,
    acc_shift: number,
    bias_shift: number,
    vec_count: number,
    vec_offset: number,
    out_offset: number,
    out_stride: number,
  ) => Status;
  /**
   * The layout of {@link xa_nn_matmul_8x8_8} with TFLM's quantization. `mat1_zero_bias` and `vec1_zero_bias` are minus
   * the zero points, in -127..128; `out_zero_bias` is the zero point, in -128..127. The scale is
   * `out_multiplier * 2^(out_shift - 31)`, with the multiplier above 0 and the shift in -31..31.
   */
  xa_nn_matmul_asym8sxasym8s_asym8s: AsymmetricMatmul<Int8Array>;
  /** As {@link xa_nn_matmul_asym8sxasym8s_asym8s}, with added zero biases in -255..0 and the output's in 0..255. */
  xa_nn_matmul_asym8uxasym8u_asym8u: AsymmetricMatmul<Uint8Array>;
  /**
   * As {@link xa_nn_matmul_asym8sxasym8s_asym8s}, for a matrix whose zero point is 0, with a multiplier (at least 0)
   * and a shift for each row.
   */
  xa_nn_matmul_per_chan_sym8sxasym8s_asym8s: PerChannelMatmul<Int8Array, Int32Array>;
  /**
   * As {@link xa_nn_matmul_per_chan_sym8sxasym8s_asym8s} for 16-bit data, with 64-bit sums and multipliers rounded to
   * 16 bits. Both zero biases must be 0. TFLM defines the result for shifts up to 7.
   */
  xa_nn_matmul_per_chan_sym8sxsym16s_sym16s: PerChannelMatmul<Int16Array, BigInt64Array>;
  /**
   * `p_out[n * out_stride] = (p_mat1[n] . p_vec1 + p_bias[n]) * out_multiplier * 2^(out_shift - 31)`, saturated to 16
   * bits: the feature step of TFLM's SVDF. `vec1_zero_bias` is minus the zero point, in -127..128. A null bias is 0.
   */
  xa_nn_matXvec_out_stride_sym8sxasym8s_16: (
    p_out: Int16Array,
    p_mat1: Int8Array,
    p_vec1: Int8Array,
    p_bias: Int32Array | null,
    rows: number,
    cols1: number,
    row_stride1: number,
    out_stride: number,
    vec1_zero_bias: number,
    out_multiplier: number,
    out_shift: number,
  ) => Status;
}

type Variant = [arithmetic: Arithmetic, vec_count: number, vec_offset: number, out_offset: number, out_stride: number];

function greatestCommonDivisor(a: number, b: number): number {
  return b === 0 ? a : greatestCommonDivisor(b, a % b);
}

/** Which of two results a shared element kept would depend on the order of the work. */
function checkDistinctOutputs(count: number, rows: number, out_offset: number, out_stride: number): void {
  const divisor = greatestCommonDivisor(out_offset, out_stride);
  if (out_stride / divisor < count && out_offset / divisor < rows) {
    refuse("out_offset", out_offset, `give each result an element of its own, with out_stride ${out_stride}`);
  }
}

function matmul<Tail extends unknown[]>(
  call: Call,
  types: Types,
  names: ProductNames,
  readTail: (...tail: Tail) => Variant,
) {
  const operands = new Operands(call, types, { optionalBias: true });
  return (
    p_out: TypedArray,
    matrix: TypedArray,
    vectors: TypedArray,
    p_bias: TypedArray | null,
    rows: number,
    columns: number,
    rowStride: number,
    ...tail: Tail
  ): void => {
    const [arithmetic, count, vec_offset, out_offset, out_stride] = readTail(...tail);
    checkPositive("vec_offset", vec_offset);
    checkPositive("out_offset", out_offset);
    checkPositive("out_stride", out_stride);
    const many = { count, stride: vec_offset };
    const product = bindProduct(operands, names, {
      matrix,
      rows,
      columns,
      rowStride,
      zeroBiases: arithmetic,
      vectors,
      many,
    });
    checkDistinctOutputs(count, rows, out_offset, out_stride);
    const stage = arithmetic.stage(operands, operands.bias("p_bias", p_bias, rows), rows);
    const span = (count - 1) * out_offset + (rows - 1) * out_stride + 1;
    const output = operands.output("p_out", p_out, span, count * rows);
    // A step that is never taken may be any size.
    const cube = vectorCube(types.output, count, rows, count > 1 ? out_offset : span, rows > 1 ? out_stride : 1);
    multiply(call, product, null, cube, output, stage);
  };
}

function asymmetricTail(
  vec_count: number,
  vec_offset: number,
  out_offset: number,
  out_stride: number,
  mat1_zero_bias: number,
  vec1_zero_bias: number,
  ...scale: [out_multiplier: number, out_shift: number, out_zero_bias: number]
): Variant {
  return [perTensor(vec1_zero_bias, mat1_zero_bias, ...scale), vec_count, vec_offset, out_offset, out_stride];
}

function perChannelTail(
  vec_count: number,
  vec_offset: number,
  out_offset: number,
  out_stride: number,
  ...quantization: Parameters<typeof perChannel>
): Variant {
  return [perChannel(...quantization), vec_count, vec_offset, out_offset, out_stride];
}

export function matmulKernels(call: Call): Bodies<MatmulKernels> {
  const names = { ...FIRST_PRODUCT, vectors: "p_mat2", columns: "cols", rowStride: "row_stride" };
  return {
    xa_nn_matmul_8x8_8: matmul(call, FIXED_8X8, names, (acc_shift, bias_shift, ...layout) => [
      fixedPoint(acc_shift, bias_shift),
      ...layout,
    ]),
    xa_nn_matmul_asym8sxasym8s_asym8s: matmul(call, ASYM8S, names, asymmetricTail),
    xa_nn_matmul_asym8uxasym8u_asym8u: matmul(call, ASYM8U, names, asymmetricTail),
    xa_nn_matmul_per_chan_sym8sxasym8s_asym8s: matmul(call, ASYM8S, names, perChannelTail),
    xa_nn_matmul_per_chan_sym8sxsym16s_sym16s: matmul(call, SYM16S, names, perChannelTail),
    xa_nn_matXvec_out_stride_sym8sxasym8s_16: matmul(
      call,
      { ...ASYM8S, output: ElementType.Int16 },
      FIRST_PRODUCT,
      (out_stride, vec1_zero_bias, out_multiplier, out_shift) =>
        asymmetricTail(1, 1, 1, out_stride, 0, vec1_zero_bias, out_multiplier, out_shift, 0),
    ),
  };
}
