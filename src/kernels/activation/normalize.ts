import { ElementType } from "../../runtime/generated/abi.js";
import type { Call } from "../call.js";
import { checkElement, checkPositive } from "../checks.js";
import type { Bodies, Status } from "../types.js";

/** L2 normalization. */
export interface NormalizationKernels {
  /** `x / sqrt(sum of x^2)` over `num_elm` floats of any size. A vector of zeros gives zeros. */
  xa_nn_l2_norm_f32: (p_out: Float32Array, p_inp: Float32Array, num_elm: number) => Status;
  /**
   * TFLM's L2 normalization of `num_elm` values `x - zero_point`, with `zero_point` in -128..127. The output has scale
   * 1/128 and zero point 0.
   */
  xa_nn_l2_norm_asym8s_asym8s: (p_out: Int8Array, p_inp: Int8Array, zero_point: number, num_elm: number) => Status;
}

/** Below the norm of any floats but zeros, which it keeps from being divided by 0. */
const LEAST_NORM = 1e-50;

export function normalizationKernels(call: Call): Bodies<NormalizationKernels> {
  return {
    xa_nn_l2_norm_f32(p_out, p_inp, num_elm) {
      checkPositive("num_elm", num_elm);
      const output = call.output("p_out", p_out, Float32Array, num_elm);
      call.wasm.normalizeFloats(output, call.input("p_inp", p_inp, Float32Array, num_elm), 1, num_elm, LEAST_NORM);
    },
    xa_nn_l2_norm_asym8s_asym8s(p_out, p_inp, zero_point, num_elm) {
      checkElement("zero_point", zero_point, ElementType.Int8);
      checkPositive("num_elm", num_elm);
      const output = call.output("p_out", p_out, Int8Array, num_elm);
      call.wasm.normalizeBytes(output, call.input("p_inp", p_inp, Int8Array, num_elm), 1, num_elm, zero_point);
    },
  };
}
