import type { TypedArray } from "../../runtime/arrays.js";
import { ElementType } from "../../runtime/generated/abi.js";
import type { Call } from "../call.js";
import type { Bodies, Body, Status } from "../types.js";
import { fixedPoint, floatingPoint, perTensor, type Arithmetic } from "./arithmetic.js";
import type { Product } from "./multiply.js";
import { ASYM8S, ASYM8U, F32, FIXED_16X16, FIXED_8X16, FIXED_8X8, Operands, type Types } from "./operands.js";
import { FIRST_PRODUCT, SECOND_PRODUCT, bindProduct, multiplyVector, type ZeroBiases } from "./product.js";

type FixedPointMatXvec<Out, Weights, In> = (
  p_out: Out,
  p_mat1: Weights,
  p_mat2: Weights | null,
  p_vec1: In,
  p_vec2: In | null,
  p_bias: In,
  rows: number,
  cols1: number,
  cols2: number,
  row_stride1: number,
  row_stride2: number,
  acc_shift: number,
  bias_shift: number,
) => Status;

type AsymmetricMatXvec<Bytes> = (
  p_out: Bytes,
  p_mat1: Bytes,
  p_mat2: Bytes | null,
  p_vec1: Bytes,
  p_vec2: Bytes | null,
  p_bias: Int32Array | null,
  rows: number,
  cols1: number,
  cols2: number,
  row_stride1: number,
  row_stride2: number,
  mat1_zero_bias: number,
  mat2_zero_bias: number,
  vec1_zero_bias: number,
  vec2_zero_bias: number,
  out_multiplier: number,
  out_shift: number,
  out_zero_bias: number,
) => Status;

/** Two matrices, each times its vector, into one sum for each row. */
export interface MatXvecKernels {
  /**
   * `p_out[n] = p_mat1[n] . p_vec1 + p_mat2[n] . p_vec2 + p_bias[n]` for `rows` rows. Row `n` of a matrix is `cols`
   * elements from `n * row_stride`, and `row_stride >= cols`. If `p_mat2` or `p_vec2` is null, the second product is
   * dropped and its other arguments are ignored.
   *
   * The sum is exact. The bias is first scaled by `2^bias_shift`, rounding down. The total is scaled by `2^acc_shift`,
   * with ties away from zero, and saturated. Both shifts are in -31..31.
   */
  xa_nn_matXvec_16x16_16: FixedPointMatXvec<Int16Array, Int16Array, Int16Array>;
  /** As {@link xa_nn_matXvec_16x16_16}, saturated to 32 bits. */
  xa_nn_matXvec_16x16_32: FixedPointMatXvec<Int32Array, Int16Array, Int16Array>;
  /** As {@link xa_nn_matXvec_16x16_16}, saturated to 64 bits. */
  xa_nn_matXvec_16x16_64: FixedPointMatXvec<BigInt64Array, Int16Array, Int16Array>;
  /** As {@link xa_nn_matXvec_16x16_16}, with 8-bit matrices. */
  xa_nn_matXvec_8x16_16: FixedPointMatXvec<Int16Array, Int8Array, Int16Array>;
  /** As {@link xa_nn_matXvec_16x16_16}, with 8-bit matrices, saturated to 32 bits. */
  xa_nn_matXvec_8x16_32: FixedPointMatXvec<Int32Array, Int8Array, Int16Array>;
  /** As {@link xa_nn_matXvec_16x16_16}, with 8-bit matrices, saturated to 64 bits. */
  xa_nn_matXvec_8x16_64: FixedPointMatXvec<BigInt64Array, Int8Array, Int16Array>;
  /** As {@link xa_nn_matXvec_16x16_16}, all in 8 bits. */
  xa_nn_matXvec_8x8_8: FixedPointMatXvec<Int8Array, Int8Array, Int8Array>;
  /** As {@link xa_nn_matXvec_16x16_16}, with 8-bit matrices, vectors and bias. */
  xa_nn_matXvec_8x8_16: FixedPointMatXvec<Int16Array, Int8Array, Int8Array>;
  /** As {@link xa_nn_matXvec_16x16_16}, with 8-bit matrices, vectors and bias, saturated to 32 bits. */
  xa_nn_matXvec_8x8_32: FixedPointMatXvec<Int32Array, Int8Array, Int8Array>;
  /** The layout of {@link xa_nn_matXvec_16x16_16} in float32, summed in no set order. */
  xa_nn_matXvec_f32xf32_f32: (
    p_out: Float32Array,
    p_mat1: Float32Array,
    p_mat2: Float32Array | null,
    p_vec1: Float32Array,
    p_vec2: Float32Array | null,
    p_bias: Float32Array,
    rows: number,
    cols1: number,
    cols2: number,
    row_stride1: number,
    row_stride2: number,
  ) => Status;
  /**
   * The layout of {@link xa_nn_matXvec_16x16_16} with TFLM's quantization. The zero biases of matrices and vectors
   * are added to their elements, so each is minus the zero point, in -127..128. A null bias is 0. The 32-bit sum is
   * scaled by `out_multiplier * 2^(out_shift - 31)`, with the multiplier above 0 and the shift in -31..31. Then
   * `out_zero_bias`, the output's zero point in -128..127, is added, and the result saturated.
   */
  xa_nn_matXvec_asym8sxasym8s_asym8s: AsymmetricMatXvec<Int8Array>;
  /** As {@link xa_nn_matXvec_asym8sxasym8s_asym8s}, with added zero biases in -255..0 and the output's in 0..255. */
  xa_nn_matXvec_asym8uxasym8u_asym8u: AsymmetricMatXvec<Uint8Array>;
  /** As {@link xa_nn_matXvec_asym8sxasym8s_asym8s}, for matrices whose zero point is 0. */
  xa_nn_matXvec_sym8sxasym8s_asym8s: (
    p_out: Int8Array,
    p_mat1: Int8Array,
    p_mat2: Int8Array | null,
    p_vec1: Int8Array,
    p_vec2: Int8Array | null,
    p_bias: Int32Array | null,
    rows: number,
    cols1: number,
    cols2: number,
    row_stride1: number,
    row_stride2: number,
    vec1_zero_bias: number,
    vec2_zero_bias: number,
    out_multiplier: number,
    out_shift: number,
    out_zero_bias: number,
  ) => Status;
}

/** What a variant makes of the arguments after `row_stride2`. */
export interface MatXvecVariant {
  readonly arithmetic: Arithmetic;
  /** Without them, those of `arithmetic` serve both products. */
  readonly secondZeroBiases?: ZeroBiases;
  /** Takes the place of `multiplyVector`. */
  compute?(p_out: TypedArray, first: Product, second: Product | null, p_bias: TypedArray | null): void;
}

export function matXvec<Tail extends unknown[]>(operands: Operands, readTail: (...tail: Tail) => MatXvecVariant) {
  return (
    p_out: TypedArray,
    p_mat1: TypedArray,
    p_mat2: TypedArray | null,
    p_vec1: TypedArray,
    p_vec2: TypedArray | null,
    p_bias: TypedArray | null,
    rows: number,
    cols1: number,
    cols2: number,
    row_stride1: number,
    row_stride2: number,
    ...tail: Tail
  ): void => {
    const { arithmetic, secondZeroBiases = arithmetic, compute } = readTail(...tail);
    const first = bindProduct(operands, FIRST_PRODUCT, {
      matrix: p_mat1,
      rows,
      columns: cols1,
      rowStride: row_stride1,
      zeroBiases: arithmetic,
      vectors: p_vec1,
    });
    const second =
      p_mat2 === null || p_vec2 === null
        ? null
        : bindProduct(operands, SECOND_PRODUCT, {
            matrix: p_mat2,
            rows,
            columns: cols2,
            rowStride: row_stride2,
            zeroBiases: secondZeroBiases,
            vectors: p_vec2,
          });
    if (compute) compute(p_out, first, second, p_bias);
    else multiplyVector(operands, p_out, first, second, p_bias, arithmetic);
  };
}

function fixedPointTail(acc_shift: number, bias_shift: number): MatXvecVariant {
  return { arithmetic: fixedPoint(acc_shift, bias_shift) };
}

function asymmetricTail(
  mat1_zero_bias: number,
  mat2_zero_bias: number,
  vec1_zero_bias: number,
  vec2_zero_bias: number,
  out_multiplier: number,
  out_shift: number,
  out_zero_bias: number,
): MatXvecVariant {
  return {
    arithmetic: perTensor(vec1_zero_bias, mat1_zero_bias, out_multiplier, out_shift, out_zero_bias),
    secondZeroBiases: { inputZeroBias: vec2_zero_bias, weightZeroBias: mat2_zero_bias },
  };
}

export function matXvecKernels(call: Call): Bodies<MatXvecKernels> {
  const { Int8, Int16, Int32, Int64 } = ElementType;
  const fixed = (types: Types, output: ElementType): Body<FixedPointMatXvec<TypedArray, TypedArray, TypedArray>> =>
    matXvec(new Operands(call, { ...types, output }), fixedPointTail);
  const signed = new Operands(call, ASYM8S, { optionalBias: true });
  const unsigned = new Operands(call, ASYM8U, { optionalBias: true });
  return {
    xa_nn_matXvec_16x16_16: fixed(FIXED_16X16, Int16),
    xa_nn_matXvec_16x16_32: fixed(FIXED_16X16, Int32),
    xa_nn_matXvec_16x16_64: fixed(FIXED_16X16, Int64),
    xa_nn_matXvec_8x16_16: fixed(FIXED_8X16, Int16),
    xa_nn_matXvec_8x16_32: fixed(FIXED_8X16, Int32),
    xa_nn_matXvec_8x16_64: fixed(FIXED_8X16, Int64),
    xa_nn_matXvec_8x8_8: fixed(FIXED_8X8, Int8),
    xa_nn_matXvec_8x8_16: fixed(FIXED_8X8, Int16),
    xa_nn_matXvec_8x8_32: fixed(FIXED_8X8, Int32),
    xa_nn_matXvec_f32xf32_f32: matXvec(new Operands(call, F32), () => ({ arithmetic: floatingPoint() })),
    xa_nn_matXvec_asym8sxasym8s_asym8s: matXvec(signed, asymmetricTail),
    xa_nn_matXvec_asym8uxasym8u_asym8u: matXvec(unsigned, asymmetricTail),
    xa_nn_matXvec_sym8sxasym8s_asym8s: matXvec(signed, (...tail) => asymmetricTail(0, 0, ...tail)),
  };
}
