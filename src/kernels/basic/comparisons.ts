import { Comparison, ElementType } from "../../runtime/generated/abi.js";
import type { Call } from "../call.js";
import type { Bodies, Body, Status } from "../types.js";
import { createComparison } from "./operation.js";
import { QuantizedCall } from "./quantized-call.js";

type Compare = (
  p_out: Int8Array,
  p_inp1: Int8Array,
  inp1_zero_bias: number,
  inp1_shift: number,
  inp1_multiplier: number,
  p_inp2: Int8Array,
  inp2_zero_bias: number,
  inp2_shift: number,
  inp2_multiplier: number,
  left_shift: number,
  num_elm: number,
) => Status;

/** Comparisons of quantized values. `p_out` may be the same array as an input. */
export interface ComparisonKernels {
  /**
   * Writes 1 where two values are equal, else 0, for `num_elm` pairs. First each becomes
   * `(x + zero_bias) * 2^left_shift`, times its `multiplier * 2^(shift - 31)`, rounded.
   *
   * A zero bias is minus the zero point, in -127..128. Multipliers are not negative, their shifts are in -31..31, and
   * `left_shift` is in 0..31 (TFLM uses 8).
   */
  xa_nn_elm_equal_asym8sxasym8s: Compare;
  /** As {@link xa_nn_elm_equal_asym8sxasym8s}, for `first != second`. */
  xa_nn_elm_notequal_asym8sxasym8s: Compare;
  /** As {@link xa_nn_elm_equal_asym8sxasym8s}, for `first > second`. */
  xa_nn_elm_greater_asym8sxasym8s: Compare;
  /** As {@link xa_nn_elm_equal_asym8sxasym8s}, for `first >= second`. */
  xa_nn_elm_greaterequal_asym8sxasym8s: Compare;
  /** As {@link xa_nn_elm_equal_asym8sxasym8s}, for `first < second`. */
  xa_nn_elm_less_asym8sxasym8s: Compare;
  /** As {@link xa_nn_elm_equal_asym8sxasym8s}, for `first <= second`. */
  xa_nn_elm_lessequal_asym8sxasym8s: Compare;
}

function compare(call: Call, comparison: Comparison): Body<Compare> {
  const kernel = new QuantizedCall(call, Int8Array, createComparison(comparison, ElementType.Int8), "shift");
  return (output, a, aBias, aShift, aMultiplier, b, bBias, bShift, bMultiplier, leftShift, count) => {
    kernel.setBiases(aBias, bBias);
    kernel.setRescaling(aShift, aMultiplier, bShift, bMultiplier, leftShift);
    kernel.dense(output, a, b, count);
  };
}

export function comparisonKernels(call: Call): Bodies<ComparisonKernels> {
  return {
    xa_nn_elm_equal_asym8sxasym8s: compare(call, Comparison.Equal),
    xa_nn_elm_notequal_asym8sxasym8s: compare(call, Comparison.NotEqual),
    xa_nn_elm_greater_asym8sxasym8s: compare(call, Comparison.Greater),
    xa_nn_elm_greaterequal_asym8sxasym8s: compare(call, Comparison.GreaterEqual),
    xa_nn_elm_less_asym8sxasym8s: compare(call, Comparison.Less),
    xa_nn_elm_lessequal_asym8sxasym8s: compare(call, Comparison.LessEqual),
  };
}
