import { bytesOf, isTypedArray, type TypedArray } from "../../runtime/arrays.js";
import { refuse } from "../../runtime/errors.js";
import type { Call } from "../call.js";
import { checkFloat, checkInteger, checkPositive } from "../checks.js";
import { elementCount } from "../shape.js";
import type { Bodies, IntegerList, Status } from "../types.js";
import { prepareCopy } from "./copy.js";
import { broadcasting } from "./moves.js";

/** Filling, moving and repeating. */
export interface MemoryKernels {
  /**
   * Copies a row-major tensor, repeating its dimensions of size 1. Both shapes have `numDims` elements, from 1 to 8,
   * and each input dimension is 1 or the output's.
   */
  xa_nn_broadcast_8_8: (
    p_out: Int8Array,
    out_shape: IntegerList,
    p_in: Int8Array,
    in_shape: IntegerList,
    numDims: number,
  ) => Status;
  /** Writes `val` to `num_elm` floats. */
  xa_nn_memset_f32_f32: (p_out: Float32Array, val: number, num_elm: number) => Status;
  /** Moves `num_elm` bytes between typed arrays of any kind, which may overlap in any way. */
  xa_nn_memmove_8_8: (p_out: TypedArray, p_inp: TypedArray, num_elm: number) => Status;
}

function checkBytes(name: string, array: TypedArray, byteLength: number): void {
  if (!isTypedArray(array) || array.byteLength < byteLength) {
    refuse(name, array, `be a typed array of at least num_elm (${byteLength}) bytes`);
  }
}

export function memoryKernels(call: Call): Bodies<MemoryKernels> {
  const { heap } = call.runtime;
  return {
    xa_nn_broadcast_8_8(p_out, out_shape, p_in, in_shape, numDims) {
      checkInteger("numDims", numDims, 1, 8);
      const outputShape = call.integers("out_shape", out_shape, numDims, 1);
      const inputShape = call.integers("in_shape", in_shape, numDims, 1);
      const axis = inputShape.findIndex((size, i) => size !== 1 && size !== outputShape[i]);
      if (axis >= 0) refuse(`in_shape[${axis}]`, inputShape[axis], `be 1 or out_shape[${axis}] (${outputShape[axis]})`);
      const output = call.output("p_out", p_out, Int8Array, elementCount(outputShape));
      const input = call.input("p_in", p_in, Int8Array, elementCount(inputShape));
      prepareCopy(call, 1, [broadcasting(outputShape, inputShape)])(output, input);
    },
    xa_nn_memset_f32_f32(p_out, val, num_elm) {
      checkFloat("val", val);
      checkPositive("num_elm", num_elm);
      call.wasm.fillFloats(call.output("p_out", p_out, Float32Array, num_elm), val, num_elm);
    },
    xa_nn_memmove_8_8(p_out, p_inp, num_elm) {
      checkPositive("num_elm", num_elm);
      checkBytes("p_out", p_out, num_elm);
      checkBytes("p_inp", p_inp, num_elm);
      if (heap.owns(p_out.buffer) && heap.owns(p_inp.buffer)) {
        call.wasm.moveBytes(p_out.byteOffset, p_inp.byteOffset, num_elm);
      } else {
        // Copying into the heap or out of it would be the whole move already.
        bytesOf(p_out, num_elm).set(bytesOf(p_inp, num_elm));
      }
    },
  };
}
