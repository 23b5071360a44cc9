import { ElementType } from "../../runtime/generated/abi.js";
import type { Call } from "../call.js";
import { checkPositive } from "../checks.js";
import { vectorCube } from "../engine/description.js";
import { prepareOutputStage } from "../engine/index.js";
import type { Bodies, Status } from "../types.js";
import { perTensor } from "./arithmetic.js";
import { runTask } from "./multiply.js";
import { ASYM8S, Operands } from "./operands.js";

/** Dot products of pairs of vectors. */
export interface DotKernels {
  /** Each input holds `num_vecs` vectors of `vec_length` elements back to back; `p_out[n]` comes from pair `n`. */
  xa_nn_dot_prod_f32xf32_f32: (
    p_out: Float32Array,
    p_inp1: Float32Array,
    p_inp2: Float32Array,
    vec_length: number,
    num_vecs: number,
  ) => Status;
  /**
   * `p_out[n] = (pair n's 32-bit dot product + bias_ptr[n]) * out_multiplier * 2^(out_shift - 31) + out_zero_bias`,
   * saturated: the time step of TFLM's SVDF. Each input holds `vec_count` vectors of `vec_length` elements back to
   * back. A null bias is 0. The multiplier is above 0, the shift in -31..31, the zero bias in -128..127.
   */
  xa_nn_dot_prod_16x16_asym8s: (
    p_out: Int8Array,
    p_inp1: Int16Array,
    p_inp2: Int16Array,
    bias_ptr: Int32Array | null,
    vec_length: number,
    out_multiplier: number,
    out_shift: number,
    out_zero_bias: number,
    vec_count: number,
  ) => Status;
}

export function dotKernels(call: Call): Bodies<DotKernels> {
  const { Int8, Int16, Int32, Float32 } = ElementType;
  const operands = new Operands(call, { ...ASYM8S, input: Int16 }, { optionalBias: true });
  return {
    xa_nn_dot_prod_f32xf32_f32(p_out, p_inp1, p_inp2, vec_length, num_vecs) {
      checkPositive("vec_length", vec_length);
      checkPositive("num_vecs", num_vecs);
      const output = call.output("p_out", p_out, Float32Array, num_vecs);
      const first = call.input("p_inp1", p_inp1, Float32Array, num_vecs * vec_length);
      const second = call.input("p_inp2", p_inp2, Float32Array, num_vecs * vec_length);
      call.wasm.sumPairs(Float32, output, first, second, vec_length, num_vecs);
    },
    xa_nn_dot_prod_16x16_asym8s(p_out, p_inp1, p_inp2, bias_ptr, vec_length, multiplier, shift, zeroPoint, vec_count) {
      checkPositive("vec_length", vec_length);
      checkPositive("vec_count", vec_count);
      const output = operands.output("p_out", p_out, vec_count);
      const first = operands.input("p_inp1", p_inp1, vec_count * vec_length);
      const second = operands.input("p_inp2", p_inp2, vec_count * vec_length);
      const bias = operands.bias("bias_ptr", bias_ptr, vec_count);
      const stage = perTensor(0, 0, multiplier, shift, zeroPoint).stage(operands, bias, vec_count);
      const sums = call.reserve(4 * vec_count);
      call.wasm.sumPairs(Int16, sums, first, second, vec_length, vec_count);
      runTask(call, prepareOutputStage(call, Int32, vectorCube(Int8, 1, vec_count), stage), output, sums);
    },
  };
}
