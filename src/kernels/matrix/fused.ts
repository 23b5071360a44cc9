import type { TypedArray } from "../../runtime/arrays.js";
import { ElementType, Squash } from "../../runtime/generated/abi.js";
import type { Call } from "../call.js";
import { checkOneOf } from "../checks.js";
import type { Bodies, Body, Scratch, Status } from "../types.js";
import { fixedPoint, floatingPoint, type Arithmetic } from "./arithmetic.js";
import { multiplyAndSquash } from "./gate.js";
import { matXvec, type MatXvecVariant } from "./matvec.js";
import { F32, FIXED_16X16, FIXED_8X16, FIXED_8X8, Operands, type Types } from "./operands.js";

type FixedPointFused<Weights, Data> = (
  p_out: Data,
  p_mat1: Weights,
  p_mat2: Weights | null,
  p_vec1: Data,
  p_vec2: Data | null,
  p_bias: Int8Array | Int16Array | Int32Array | BigInt64Array,
  rows: number,
  cols1: number,
  cols2: number,
  row_stride1: number,
  row_stride2: number,
  acc_shift: number,
  bias_shift: number,
  bias_precision: number,
  p_scratch: Scratch,
) => Status;

type FloatFused = (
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
  p_scratch: Scratch,
) => Status;

/** Matrix x vector, then tanh or sigmoid. */
export interface FusedKernels {
  /**
   * The result of `xa_nn_matXvec_16x16_32`, read as Q6.25, through tanh to Q15, within one step. `bias_precision` is
   * the bits of an element of `p_bias`: 8, 16, 32 or 64. `p_scratch` has `4 * rows` bytes. Strict mode wants column
   * counts and row strides that are multiples of 4, and arrays aligned to 16 bytes.
   */
  xa_nn_matXvec_16x16_16_tanh: FixedPointFused<Int16Array, Int16Array>;
  /** As {@link xa_nn_matXvec_16x16_16_tanh}, through the sigmoid. */
  xa_nn_matXvec_16x16_16_sigmoid: FixedPointFused<Int16Array, Int16Array>;
  /** As {@link xa_nn_matXvec_16x16_16_tanh}, with 8-bit matrices. */
  xa_nn_matXvec_8x16_16_tanh: FixedPointFused<Int8Array, Int16Array>;
  /** As {@link xa_nn_matXvec_16x16_16_tanh}, with 8-bit matrices, through the sigmoid. */
  xa_nn_matXvec_8x16_16_sigmoid: FixedPointFused<Int8Array, Int16Array>;
  /** As {@link xa_nn_matXvec_16x16_16_tanh}, with 8-bit matrices and vectors, to Q7. */
  xa_nn_matXvec_8x8_8_tanh: FixedPointFused<Int8Array, Int8Array>;
  /** As {@link xa_nn_matXvec_16x16_16_tanh}, with 8-bit matrices and vectors, through the sigmoid to Q7. */
  xa_nn_matXvec_8x8_8_sigmoid: FixedPointFused<Int8Array, Int8Array>;
  /**
   * The tanh of the result of `xa_nn_matXvec_f32xf32_f32`. `p_scratch` has `4 * rows` bytes. Strict mode wants even
   * column counts and row strides, and arrays aligned to 16 bytes.
   */
  xa_nn_matXvec_f32xf32_f32_tanh: FloatFused;
  /** As {@link xa_nn_matXvec_f32xf32_f32_tanh}, through the sigmoid. */
  xa_nn_matXvec_f32xf32_f32_sigmoid: FloatFused;
}

const BIAS_PRECISIONS = [8, 16, 32, 64];
const BIAS_TYPES = [ElementType.Int8, ElementType.Int16, ElementType.Int32, ElementType.Int64];

function fusedVariant(
  operands: Operands,
  squash: Squash,
  arithmetic: Arithmetic,
  biasType: ElementType,
  p_scratch: TypedArray,
): MatXvecVariant {
  return {
    arithmetic,
    compute(p_out, first, second, p_bias) {
      const { rows } = first;
      const stage = arithmetic.stage(operands, operands.bias("p_bias", p_bias, rows, biasType), rows);
      const output = operands.output("p_out", p_out, rows);
      operands.scratch("p_scratch", p_scratch, 4 * rows);
      multiplyAndSquash(operands.call, first, second, stage, squash, operands.types.output, output);
    },
  };
}

function fixedPointFused(call: Call, types: Types, squash: Squash): Body<FixedPointFused<TypedArray, TypedArray>> {
  const operands = new Operands(call, types, { aligned: true, columnMultiple: 4 });
  return matXvec(operands, (acc_shift, bias_shift, bias_precision, p_scratch) => {
    checkOneOf("bias_precision", bias_precision, BIAS_PRECISIONS);
    const biasType = BIAS_TYPES[BIAS_PRECISIONS.indexOf(bias_precision)];
    return fusedVariant(operands, squash, fixedPoint(acc_shift, bias_shift), biasType, p_scratch);
  });
}

function floatFused(call: Call, squash: Squash): Body<FloatFused> {
  const operands = new Operands(call, F32, { aligned: true, columnMultiple: 2 });
  return matXvec(operands, (p_scratch) => fusedVariant(operands, squash, floatingPoint(), F32.bias, p_scratch));
}

export function fusedKernels(call: Call): Bodies<FusedKernels> {
  return {
    xa_nn_matXvec_16x16_16_tanh: fixedPointFused(call, FIXED_16X16, Squash.Tanh),
    xa_nn_matXvec_16x16_16_sigmoid: fixedPointFused(call, FIXED_16X16, Squash.Sigmoid),
    xa_nn_matXvec_8x16_16_tanh: fixedPointFused(call, FIXED_8X16, Squash.Tanh),
    xa_nn_matXvec_8x16_16_sigmoid: fixedPointFused(call, FIXED_8X16, Squash.Sigmoid),
    xa_nn_matXvec_8x8_8_tanh: fixedPointFused(call, FIXED_8X8, Squash.Tanh),
    xa_nn_matXvec_8x8_8_sigmoid: fixedPointFused(call, FIXED_8X8, Squash.Sigmoid),
    xa_nn_matXvec_f32xf32_f32_tanh: floatFused(call, Squash.Tanh),
    xa_nn_matXvec_f32xf32_f32_sigmoid: floatFused(call, Squash.Sigmoid),
  };
}
