import { ElementType, ElementwiseOperator } from "../../runtime/generated/abi.js";
import type { Call } from "../call.js";
import { checkPositive } from "../checks.js";
import type { Bodies, Body, Status } from "../types.js";
import { BinaryCall } from "./binary-call.js";
import { createOperation } from "./operation.js";

type FloatArithmetic = (p_out: Float32Array, p_inp1: Float32Array, p_inp2: Float32Array, num_elm: number) => Status;

/** Elementwise arithmetic without scales. */
export interface PlainArithmeticKernels {
  /** The float32 sums of `num_elm` pairs. `p_out` may be the same array as an input. */
  xa_nn_elm_add_f32xf32_f32: FloatArithmetic;
  /** The first input minus the second, for `num_elm` pairs. `p_out` may be the same array as an input. */
  xa_nn_elm_sub_f32xf32_f32: FloatArithmetic;
  /** The float32 products of `num_elm` pairs. `p_out` may be the same array as an input. */
  xa_nn_elm_mul_f32xf32_f32: FloatArithmetic;
  /**
   * `factor * first + (1 - factor) * second` in Q15, rounded with ties away from zero and saturated. Each array has
   * `num_elements` elements. Strict mode demands a multiple of 4, and arrays aligned to 8 bytes.
   */
  xa_nn_vec_interpolation_q15: (
    p_out: Int16Array,
    p_ifact: Int16Array,
    p_inp1: Int16Array,
    p_inp2: Int16Array,
    num_elements: number,
  ) => Status;
}

function floatArithmetic(call: Call, operator: ElementwiseOperator): Body<FloatArithmetic> {
  const kernel = new BinaryCall(call, Float32Array, createOperation(operator, ElementType.Float32));
  return (p_out, p_inp1, p_inp2, num_elm) => kernel.dense(p_out, p_inp1, p_inp2, num_elm);
}

export function plainArithmeticKernels(call: Call): Bodies<PlainArithmeticKernels> {
  return {
    xa_nn_elm_add_f32xf32_f32: floatArithmetic(call, ElementwiseOperator.Add),
    xa_nn_elm_sub_f32xf32_f32: floatArithmetic(call, ElementwiseOperator.Subtract),
    xa_nn_elm_mul_f32xf32_f32: floatArithmetic(call, ElementwiseOperator.Multiply),
    xa_nn_vec_interpolation_q15(p_out, p_ifact, p_inp1, p_inp2, num_elements) {
      checkPositive("num_elements", num_elements);
      call.strictMultiple("num_elements", num_elements, 4);
      const output = call.output("p_out", p_out, Int16Array, num_elements);
      const factors = call.input("p_ifact", p_ifact, Int16Array, num_elements);
      const first = call.input("p_inp1", p_inp1, Int16Array, num_elements);
      const second = call.input("p_inp2", p_inp2, Int16Array, num_elements);
      call.strictAlignment("p_out", p_out, 8);
      call.strictAlignment("p_ifact", p_ifact, 8);
      call.strictAlignment("p_inp1", p_inp1, 8);
      call.strictAlignment("p_inp2", p_inp2, 8);
      call.wasm.interpolateElements(output, factors, first, second, num_elements);
    },
  };
}
