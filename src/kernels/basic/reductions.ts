import { refuse } from "../../runtime/errors.js";
import { ElementType, Reducer } from "../../runtime/generated/abi.js";
import { SCRATCH_BYTES, type Call } from "../call.js";
import { INT32_MAX, checkElement, checkInteger, checkOneOf, checkPositive, checkShift } from "../checks.js";
import { checkPrecision } from "../precision.js";
import { elementCount, type Shape } from "../shape.js";
import type { Bodies, IntegerList, Scratch, ScratchSize, Status } from "../types.js";
import { SUM_BYTES, meanScaling, prepareReduction, reducedShape } from "./reduce.js";

/** The values of `reduce_ops`. */
export const REDUCE_MAX = 0;
export const REDUCE_MEAN = 1;

const MAX_DIMENSIONS = 4;
const DSP_MAX_REDUCED_SIZE = 1024;

/** Reductions of dense, row-major tensors. */
export interface ReductionKernels {
  /**
   * The scratch for a reduction. `inp_precision` is a `PREC_*` code, and `reduce_ops` is `REDUCE_MAX` (0) or
   * `REDUCE_MEAN` (1). The other arguments are those of {@link xa_nn_reduce_max_4D_asym8s_asym8s}.
   */
  xa_nn_reduce_getsize_nhwc: (
    inp_precision: number,
    p_inp_shape: IntegerList,
    num_inp_dims: number,
    p_axis: IntegerList,
    num_axis_dims: number,
    reduce_ops: number,
  ) => ScratchSize;
  /**
   * The maximum over the 0 to 4 dimensions that `p_axis` lists, in any order; a repeated one counts once. Both shapes
   * have 1 to 4 dimensions, outermost first. `p_out_shape` may keep the reduced ones as 1, or drop them.
   * Strict mode limits a reduced dimension to 1024.
   */
  xa_nn_reduce_max_4D_asym8s_asym8s: (
    p_out: Int8Array,
    p_out_shape: IntegerList,
    p_inp: Int8Array,
    p_inp_shape: IntegerList,
    p_axis: IntegerList,
    num_out_dims: number,
    num_inp_dims: number,
    num_axis_dims: number,
    p_scratch_in: Scratch,
  ) => Status;
  /**
   * The mean of `x - inp_zero_bias`, times `out_multiplier * 2^(out_shift - 31)`, plus `out_zero_bias`. The multiplier
   * is above 0 and holds the ratio of the scales alone; the shift is in -31..31. Both zero biases are zero points, in
   * -128..127. Shapes and axes are as for {@link xa_nn_reduce_max_4D_asym8s_asym8s}.
   */
  xa_nn_reduce_mean_4D_asym8s_asym8s: (
    p_out: Int8Array,
    p_out_shape: IntegerList,
    p_inp: Int8Array,
    p_inp_shape: IntegerList,
    p_axis: IntegerList,
    num_out_dims: number,
    num_inp_dims: number,
    num_axis_dims: number,
    inp_zero_bias: number,
    out_multiplier: number,
    out_shift: number,
    out_zero_bias: number,
    p_scratch_in: Scratch,
  ) => Status;
}

interface Shapes {
  readonly shape: Shape;
  /** With the reduced dimensions as 1. */
  readonly resultShape: Shape;
}

function checkInput(
  call: Call,
  p_inp_shape: IntegerList,
  num_inp_dims: number,
  p_axis: IntegerList,
  num_axis_dims: number,
): Shapes {
  checkInteger("num_inp_dims", num_inp_dims, 1, MAX_DIMENSIONS);
  checkInteger("num_axis_dims", num_axis_dims, 0, MAX_DIMENSIONS);
  const shape = call.integers("p_inp_shape", p_inp_shape, num_inp_dims, 1);
  if (elementCount(shape) > INT32_MAX) refuse("p_inp_shape", shape, `describe at most ${INT32_MAX} elements`);
  const axes = call.integers("p_axis", p_axis, num_axis_dims, 0, num_inp_dims - 1);
  for (const axis of axes) call.strictAtMost(`p_inp_shape[${axis}]`, shape[axis], DSP_MAX_REDUCED_SIZE);
  return { shape, resultShape: reducedShape(shape, axes, true) };
}

function checkOutputShape(call: Call, p_out_shape: IntegerList, num_out_dims: number, resultShape: Shape): void {
  checkInteger("num_out_dims", num_out_dims, 1, MAX_DIMENSIONS);
  const shape = call.integers("p_out_shape", p_out_shape, num_out_dims, 1);
  const withoutOnes = (sizes: Shape): string => sizes.filter((size) => size > 1).join();
  if (withoutOnes(shape) !== withoutOnes(resultShape)) {
    refuse("p_out_shape", shape, `be [${resultShape.join(", ")}], with or without its dimensions of size 1`);
  }
}

export function reductionKernels(call: Call): Bodies<ReductionKernels> {
  const { Int8, Int32 } = ElementType;
  return {
    xa_nn_reduce_getsize_nhwc(inp_precision, p_inp_shape, num_inp_dims, p_axis, num_axis_dims, reduce_ops) {
      checkPrecision("inp_precision", inp_precision);
      checkInput(call, p_inp_shape, num_inp_dims, p_axis, num_axis_dims);
      checkOneOf("reduce_ops", reduce_ops, [REDUCE_MAX, REDUCE_MEAN]);
      return SCRATCH_BYTES;
    },
    xa_nn_reduce_max_4D_asym8s_asym8s(
      p_out,
      p_out_shape,
      p_inp,
      p_inp_shape,
      p_axis,
      num_out_dims,
      num_inp_dims,
      num_axis_dims,
      p_scratch_in,
    ) {
      const { shape, resultShape } = checkInput(call, p_inp_shape, num_inp_dims, p_axis, num_axis_dims);
      checkOutputShape(call, p_out_shape, num_out_dims, resultShape);
      const output = call.output("p_out", p_out, Int8Array, elementCount(resultShape));
      const input = call.input("p_inp", p_inp, Int8Array, elementCount(shape));
      call.scratch("p_scratch_in", p_scratch_in);
      call.wasm.reduceElements(prepareReduction(call, Reducer.Maximum, Int8, shape, resultShape), output, input);
    },
    xa_nn_reduce_mean_4D_asym8s_asym8s(
      p_out,
      p_out_shape,
      p_inp,
      p_inp_shape,
      p_axis,
      num_out_dims,
      num_inp_dims,
      num_axis_dims,
      inp_zero_bias,
      out_multiplier,
      out_shift,
      out_zero_bias,
      p_scratch_in,
    ) {
      const { shape, resultShape } = checkInput(call, p_inp_shape, num_inp_dims, p_axis, num_axis_dims);
      checkOutputShape(call, p_out_shape, num_out_dims, resultShape);
      checkElement("inp_zero_bias", inp_zero_bias, Int8);
      checkPositive("out_multiplier", out_multiplier);
      checkShift("out_shift", out_shift);
      checkElement("out_zero_bias", out_zero_bias, Int8);
      const count = elementCount(resultShape);
      const output = call.output("p_out", p_out, Int8Array, count);
      const input = call.input("p_inp", p_inp, Int8Array, elementCount(shape));
      call.scratch("p_scratch_in", p_scratch_in);

      const groupSize = elementCount(shape) / count;
      const { multiplier, shift } = meanScaling(out_multiplier, out_shift, groupSize);
      const sums = call.reserve(count * SUM_BYTES);
      const zeroSum = Math.imul(inp_zero_bias, groupSize);
      call.wasm.reduceElements(prepareReduction(call, Reducer.Sum, Int8, shape, resultShape), sums, input);
      call.wasm.requantizeElements(Int8, output, Int32, sums, count, zeroSum, multiplier, shift, out_zero_bias);
    },
  };
}
