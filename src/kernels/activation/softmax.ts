import { elementTypeOf, type ArrayType, type TypedArray } from "../../runtime/arrays.js";
import { ByteSoftmax, ElementType } from "../../runtime/generated/abi.js";
import { roundUp } from "../../runtime/numbers.js";
import { storeStruct, type Space } from "../../runtime/space.js";
import { SCRATCH_BYTES, type Call } from "../call.js";
import { checkElement, checkNonNegative, checkPositive, checkShift } from "../checks.js";
import { checkPrecision } from "../precision.js";
import type { Bodies, Body, Scratch, ScratchSize, Status } from "../types.js";
import type { Activation } from "./unary.js";

type QuantizedSoftmax<Out, In> = (
  p_out: Out,
  p_vec: In,
  diffmin: number,
  input_left_shift: number,
  input_multiplier: number,
  vec_length: number,
  p_scratch: Scratch,
) => Status;

/** `e^x[n] / sum of e^x[k]`. Each array has `vec_length` elements. */
export interface SoftmaxKernels {
  /** Softmax from Q6.25 to Q16.15, in which 1.0 is 32768, within one step. */
  xa_nn_vec_softmax_32_32: Activation<Int32Array>;
  /** Softmax of floats of any size: the maximum is subtracted first. */
  xa_nn_vec_softmax_f32_f32: Activation<Float32Array>;
  /**
   * TFLM's 8-bit softmax; the output has scale 1/256 and zero point -128. `x - max(x)` times
   * `input_multiplier * 2^(input_left_shift - 31)` is the exponent in Q5.26. Elements with `x - max(x) < diffmin` take
   * no part, and give -128. The multiplier is at least 0, and the shift, which comes first, in -31..31.
   * Scratch: {@link get_softmax_scratch_size}.
   */
  xa_nn_vec_softmax_asym8s_asym8s: QuantizedSoftmax<Int8Array, Int8Array>;
  /** As {@link xa_nn_vec_softmax_asym8s_asym8s}, unsigned: the output's zero point is 0. */
  xa_nn_vec_softmax_asym8u_asym8u: QuantizedSoftmax<Uint8Array, Uint8Array>;
  /** As {@link xa_nn_vec_softmax_asym8s_asym8s}, to 16 bits: the output has scale 1/65536 and zero point -32768. */
  xa_nn_vec_softmax_asym8s_16: QuantizedSoftmax<Int16Array, Int8Array>;
  /** The scratch of a quantized softmax of `length` elements. The precisions are `PREC_*` codes. */
  get_softmax_scratch_size: (inp_precision: number, out_precision: number, length: number) => ScratchSize;
}

const TABLE_ENTRIES = 256;

/** Stores a softmax of bytes, with the table of its exponentials if that is asked for. */
export function storeByteSoftmax(space: Space, softmax: Omit<ByteSoftmax, "table">, tabulate: boolean): number {
  const { inputType, outputType, rows, length, lowestDifference, multiplier, shift } = softmax;
  const table = tabulate ? space.reserve(4 * TABLE_ENTRIES) : 0;
  const fields = { inputType, outputType, rows, length, lowestDifference, multiplier, shift, table };
  const struct = storeStruct(space, ByteSoftmax, fields);
  if (tabulate) space.runtime.wasm.tabulateExponentials(struct);
  return struct;
}

/** The working memory of a softmax of bytes, whose rows have `length` elements. */
export function byteSoftmaxScratch(length: number): number {
  return 4 * roundUp(length, 4);
}

function quantized<Out extends TypedArray, In extends TypedArray>(
  call: Call,
  outputArray: ArrayType<Out>,
  inputArray: ArrayType<In>,
): Body<QuantizedSoftmax<Out, In>> {
  const outputType = elementTypeOf(outputArray);
  const inputType = elementTypeOf(inputArray);
  return (p_out, p_vec, diffmin, shift, multiplier, length, p_scratch) => {
    checkElement("diffmin", diffmin, ElementType.Int32);
    checkShift("input_left_shift", shift);
    checkNonNegative("input_multiplier", multiplier);
    checkPositive("vec_length", length);
    const output = call.output("p_out", p_out, outputArray, length);
    const input = call.input("p_vec", p_vec, inputArray, length);
    call.scratch("p_scratch", p_scratch);
    call.strictAlignment("p_scratch", p_scratch, 16);
    const softmax = { inputType, outputType, rows: 1, length, lowestDifference: diffmin, multiplier, shift };
    const struct = storeByteSoftmax(call, softmax, length > TABLE_ENTRIES);
    call.wasm.softmaxBytes(struct, output, input, call.reserve(byteSoftmaxScratch(length)));
  };
}

export function softmaxKernels(call: Call): Bodies<SoftmaxKernels> {
  return {
    xa_nn_vec_softmax_32_32(p_out, p_vec, vec_length) {
      checkPositive("vec_length", vec_length);
      const output = call.output("p_out", p_out, Int32Array, vec_length);
      call.wasm.softmaxQ25(output, call.input("p_vec", p_vec, Int32Array, vec_length), vec_length);
    },
    xa_nn_vec_softmax_f32_f32(p_out, p_vec, vec_length) {
      checkPositive("vec_length", vec_length);
      const output = call.output("p_out", p_out, Float32Array, vec_length);
      call.wasm.softmaxFloats(output, call.input("p_vec", p_vec, Float32Array, vec_length), 1, vec_length, 1);
    },
    xa_nn_vec_softmax_asym8s_asym8s: quantized(call, Int8Array, Int8Array),
    xa_nn_vec_softmax_asym8u_asym8u: quantized(call, Uint8Array, Uint8Array),
    xa_nn_vec_softmax_asym8s_16: quantized(call, Int16Array, Int8Array),
    get_softmax_scratch_size(inp_precision, out_precision, length) {
      checkPrecision("inp_precision", inp_precision);
      checkPrecision("out_precision", out_precision);
      checkPositive("length", length);
      return SCRATCH_BYTES;
    },
  };
}
